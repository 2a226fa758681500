// Building vectors, taking them apart, and measuring them.
//! @include shared/geometry.wgsl

alias T = vec3f;

struct Components {
    x: f32,
    y: f32,
    z: f32,
    w: f32,
}

/// Takes a vector or a color apart.
/// @node vector.split
/// @keywords separate channels rgba
fn split(vector: vec4f) -> Components {
    return Components(vector.x, vector.y, vector.z, vector.w);
}

/// Makes a vector of two numbers.
/// @node vector.combine2
/// @title Combine 2
/// @keywords make vec2
fn combine2(x: f32, y: f32) -> vec2f {
    return vec2f(x, y);
}

/// Makes a vector or a color of three numbers.
/// @node vector.combine3
/// @title Combine 3
/// @keywords make vec3 rgb
fn combine3(x: f32, y: f32, z: f32) -> vec3f {
    return vec3f(x, y, z);
}

/// Makes a vector or a color of four numbers.
/// @node vector.combine4
/// @title Combine 4
/// @keywords make vec4 rgba
/// @param w default=1
fn combine4(x: f32, y: f32, z: f32, w: f32) -> vec4f {
    return vec4f(x, y, z, w);
}

/// The dot product: for unit vectors, the cosine of the angle between them.
/// @node vector.dot
/// @title Dot Product
/// @generic T = vec2f vec3f vec4f
/// @param b space=a
fn dot_product(a: T, b: T) -> f32 {
    return dot(a, b);
}

/// The cross product, which is at right angles to both vectors.
/// @node vector.cross
/// @title Cross Product
/// @param b space=a
/// @output out space=a|b
fn cross_product(a: vec3f, b: vec3f) -> vec3f {
    return cross(a, b);
}

/// The length of a vector.
/// @node vector.length
/// @keywords magnitude
/// @generic T = vec2f vec3f vec4f
fn magnitude(vector: T) -> f32 {
    return length(vector);
}

/// The distance between two points.
/// @node vector.distance
/// @generic T = vec2f vec3f vec4f
fn apart(a: T, b: T) -> f32 {
    return distance(a, b);
}

/// Scales a vector to unit length. A zero vector stays zero.
/// @node vector.normalize
/// @keywords unit direction
/// @generic T = vec2f vec3f vec4f
/// @output out space=vector
fn unit(vector: T) -> T {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-30));
}

/// Adds a fourth component to a vector, or alpha to a color.
/// @node vector.append
/// @keywords combine rgba alpha
/// @param w default=1
/// @output out space=xyz
fn append(xyz: vec3f, w: f32) -> vec4f {
    return vec4f(xyz, w);
}

/// Makes a vector of four numbers from two of two.
/// @node vector.join
/// @keywords combine pack
fn join(xy: vec2f, zw: vec2f) -> vec4f {
    return vec4f(xy, zw);
}

/// One component of a vector, or one channel of a color.
/// @node vector.component
/// @keywords extract channel index
/// @param index choices=x|y|z|w
fn component(vector: vec4f, index: i32) -> f32 {
    return select(select(vector.x, vector.y, index >= 1), select(vector.z, vector.w, index >= 3), index >= 2);
}

/// Puts the components of a vector in another order.
/// @node vector.swizzle
/// @keywords shuffle reorder channels
/// @param x choices=x|y|z|w
/// @param y default=y choices=x|y|z|w
/// @param z default=z choices=x|y|z|w
/// @param w default=w choices=x|y|z|w
fn swizzle(vector: vec4f, x: i32, y: i32, z: i32, w: i32) -> vec4f {
    return vec4f(component(vector, x), component(vector, y), component(vector, z), component(vector, w));
}

struct Extremes {
    smallest: f32,
    largest: f32,
}

/// The smallest and the largest of three components.
/// @node vector.extremes
/// @keywords min max channel
fn extremes(vector: vec3f) -> Extremes {
    return Extremes(min(vector.x, min(vector.y, vector.z)), max(vector.x, max(vector.y, vector.z)));
}

/// Shortens a vector that is longer than `limit`, and keeps its direction.
/// @node vector.limit_length
/// @keywords clamp magnitude
/// @generic T = vec2f vec3f vec4f
/// @param limit default=1 range=0..4
/// @output out space=vector
fn limit_length(vector: T, limit: f32) -> T {
    return vector * ramp(limit, length(vector));
}

/// The angle between two vectors, in degrees from 0 to 180. A zero vector gives zero.
/// @node vector.angle
/// @title Angle Between
/// @param a default=1,0,0
/// @param b default=0,1,0 space=a
fn angle_between(a: vec3f, b: vec3f) -> f32 {
    return degrees(polar_angle(vec2f(dot(a, b), length(cross(a, b)))));
}

/// The part of a vector that lies along `direction`.
/// @node vector.project
/// @keywords along parallel
/// @generic T = vec2f vec3f vec4f
/// @param direction default=0,1,0,0 space=vector
/// @output out space=vector|direction
fn project(vector: T, direction: T) -> T {
    return direction * (dot(vector, direction) * reciprocal_or_zero(dot(direction, direction)));
}

/// What is left of a vector without its part along `direction`.
/// @node vector.reject
/// @keywords flatten plane perpendicular
/// @generic T = vec2f vec3f vec4f
/// @param direction default=0,1,0,0 space=vector
/// @output out space=vector|direction
fn reject(vector: T, direction: T) -> T {
    return vector - project(vector, direction);
}

/// Bounces a vector off a surface.
/// @node vector.reflect
/// @keywords mirror
/// @param normal default=@input.normal space=vector -- Of unit length.
/// @output out space=vector|normal
fn bounce(vector: vec3f, normal: vec3f) -> vec3f {
    return reflect(vector, normal);
}

/// Bends a ray as it enters a surface. A ray that cannot enter gives zero.
/// @node vector.refract
/// @keywords snell glass
/// @param vector default=0,0,-1 -- Towards the surface, of unit length.
/// @param normal default=@input.normal space=vector -- Of unit length.
/// @param ior default=1.5 range=1..3 -- The index of refraction inside, over that outside.
/// @output out space=vector|normal
fn bend(vector: vec3f, normal: vec3f, ior: f32) -> vec3f {
    return refract(vector, normal, reciprocal_or_zero(ior));
}

/// Reverses a vector if it points away from `direction`.
/// @node vector.face
/// @title Face Towards
/// @keywords faceforward flip
/// @param vector default=@input.normal
/// @param direction default=@input.view_direction space=vector
/// @output out space=vector
fn face(vector: vec3f, direction: vec3f) -> vec3f {
    return select(vector, -vector, dot(vector, direction) < 0.0);
}

/// Turns a vector of the plane from +X towards +Y.
/// @node vector.rotate2d
/// @title Rotate 2D
/// @param vector default=1,0
/// @param angle range=-180..180 -- In degrees.
fn rotate2d(vector: vec2f, angle: f32) -> vec2f {
    return rotated2d(vector, radians(angle));
}

/// Turns a vector about an axis, counterclockwise when the axis points at you.
/// @node vector.rotate3d
/// @title Rotate About Axis
/// @param axis default=0,1,0
/// @param angle range=-180..180 -- In degrees.
fn rotate3d(vector: vec3f, axis: vec3f, angle: f32) -> vec3f {
    return rotated_about_axis(vector, axis, radians(angle));
}

/// Turns evenly from one direction to another, by the shortest way. The result has unit length.
/// @node vector.slerp
/// @title Blend Directions
/// @keywords spherical interpolate
/// @param a default=1,0,0
/// @param b default=0,1,0
/// @param amount default=0.5 range=0..1
/// @output out space=a|b
fn slerp(a: vec3f, b: vec3f, amount: f32) -> vec3f {
    return rotated_about_axis(normalize_or_zero(a), cross(a, b), radians(angle_between(a, b)) * amount);
}

/// Makes a vector from two angles and a length.
/// @node vector.from_spherical
/// @keywords direction polar
/// @param azimuth range=-180..180 -- In degrees, from +Z towards +X.
/// @param elevation range=-90..90 -- In degrees, up from level.
/// @param radius default=1
fn from_spherical(azimuth: f32, elevation: f32, radius: f32) -> vec3f {
    let level = cos(radians(elevation));
    return radius * vec3f(level * sin(radians(azimuth)), sin(radians(elevation)), level * cos(radians(azimuth)));
}

struct Spherical {
    azimuth: f32,
    elevation: f32,
    radius: f32,
}

/// Takes a vector apart into two angles and a length.
/// @node vector.to_spherical
/// @wraps azimuth
/// @keywords direction polar
/// @output azimuth -- In degrees, from +Z towards +X.
/// @output elevation -- In degrees, up from level.
fn to_spherical(vector: vec3f) -> Spherical {
    let elevation = polar_angle(vec2f(length(vector.xz), vector.y));
    return Spherical(degrees(polar_angle(vector.zx)), degrees(elevation), length(vector));
}
