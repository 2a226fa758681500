// Building vectors, taking them apart, and measuring them.

alias T = vec3f;

struct Components {
    x: f32,
    y: f32,
    z: f32,
    w: f32,
}

/// Takes a vector or a colour apart.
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

/// Makes a vector or a colour of three numbers.
/// @node vector.combine3
/// @title Combine 3
/// @keywords make vec3 rgb
fn combine3(x: f32, y: f32, z: f32) -> vec3f {
    return vec3f(x, y, z);
}

/// Makes a vector or a colour of four numbers.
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
fn dot_product(a: T, b: T) -> f32 {
    return dot(a, b);
}

/// The cross product, which is at right angles to both vectors.
/// @node vector.cross
/// @title Cross Product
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
fn unit(vector: T) -> T {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-30));
}
