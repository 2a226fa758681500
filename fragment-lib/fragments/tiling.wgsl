// Covering a surface with an image so that neither seams nor repeats show. Each takes three reads.
//! @include shared/geometry.wgsl
//! @include shared/hash.wgsl
//! @include shared/jacobian.wgsl

// Three weights that add up to one, with the largest made to stand out.
fn sharpen_weights(weights: vec3f, sharpness: f32) -> vec3f {
    let relative = max(weights, vec3f(1e-6)) / max(max(weights.x, weights.y), max(weights.z, 1e-6));
    let contrasted = pow(relative, vec3f(max(sharpness, 0.0)));
    return contrasted / (contrasted.x + contrasted.y + contrasted.z);
}

// The tilt of a normal map's texel: its normal, scaled so that Z is 1.
fn normal_slope(texel: vec4f) -> vec2f {
    return (texel.xy * 2.0 - 1.0) / max(texel.z * 2.0 - 1.0, 0.05);
}

struct Projections {
    x: vec4f,
    y: vec4f,
    z: vec4f,
}

// The image as seen from +X, +Y and +Z, upright on the walls.
fn sample_projections(texture: texture_2d<f32>, texture_sampler: sampler, p: vec3f) -> Projections {
    return Projections(
        textureSample(texture, texture_sampler, -p.zy),
        textureSample(texture, texture_sampler, p.xz),
        textureSample(texture, texture_sampler, vec2f(p.x, -p.y)),
    );
}

/// Casts an image along all three axes and blends by the normal, so the mesh needs no UVs.
/// @node texture.triplanar
/// @keywords box projection world
/// @param position default=@input.position
/// @param normal default=@input.normal space=position
/// @param scale default=1 range=0.1..8 -- Images to the meter.
/// @param sharpness default=4 range=1..16 -- Higher narrows the blends.
fn triplanar(
    texture: texture_2d<f32>,
    texture_sampler: sampler,
    position: vec3f,
    normal: vec3f,
    scale: f32,
    sharpness: f32,
) -> vec4f {
    let sides = sample_projections(texture, texture_sampler, position * scale);
    let weights = sharpen_weights(abs(normal), sharpness);
    return sides.x * weights.x + sides.y * weights.y + sides.z * weights.z;
}

/// Casts a normal map with green up along the world's three axes, ready for the normal output.
/// @node texture.triplanar_normal
/// @title Triplanar Normal Map
/// @keywords box projection world bump
/// @param texture default=0.5,0.5,1,1 linear
/// @param position default=@input.position
/// @param scale default=1 range=0.1..8 -- Images to the meter.
/// @param sharpness default=4 range=1..16 -- Higher narrows the blends.
/// @param strength default=1 range=0..2
/// @param world_normal channel
/// @param world_tangent channel
/// @param world_bitangent channel
/// @output out space=tangent
fn triplanar_normal(
    texture: texture_2d<f32>,
    texture_sampler: sampler,
    position: vec3f,
    scale: f32,
    sharpness: f32,
    strength: f32,
    world_normal: vec3f,
    world_tangent: vec3f,
    world_bitangent: vec3f,
) -> vec3f {
    let sides = sample_projections(texture, texture_sampler, position * scale);
    let weights = sharpen_weights(abs(world_normal), sharpness) * strength;
    let x = normal_slope(sides.x) * weights.x;
    let y = normal_slope(sides.y) * weights.y;
    let z = normal_slope(sides.z) * weights.z;
    // Each tilt is the downhill direction of a height field, so they add up in world space, and
    // only the part along the surface counts.
    let downhill = vec3f(y.x + z.x, x.y + z.y, -x.x - y.y);
    return normalize(vec3f(dot(downhill, world_tangent), dot(downhill, world_bitangent), 1.0));
}

struct Corners {
    a: vec2f,
    b: vec2f,
    c: vec2f,
    weights: vec3f,
}

// The centers of the three hexagons that meet about `p`, in a lattice skewed by 60 degrees.
fn nearest_hexagons(p: vec2f) -> Corners {
    let skewed = vec2f(p.x - p.y * 0.57735027, p.y * 1.15470054);
    let cell = floor(skewed);
    let f = skewed - cell;
    let past = f.x + f.y - 1.0;
    let weights = vec3f(abs(past), select(f, 1.0 - f.yx, past > 0.0));
    return Corners(cell + f32(past > 0.0), cell + vec2f(1.0, 0.0), cell + vec2f(0.0, 1.0), weights);
}

struct TileSample {
    texel: vec4f,
    angle: f32,
}

// The image as one hexagon shows it: shifted and rotated at random.
fn sample_tile(texture: texture_2d<f32>, texture_sampler: sampler, uv: vec2f, cell: vec2f, turn: f32) -> TileSample {
    let randoms = random3(vec3i(vec2i(cell), 0), 0);
    let angle = radians(turn) * (2.0 * randoms.z - 1.0);
    let at = rotated2d(uv, angle) + randoms.xy;
    return TileSample(textureSampleGrad(texture, texture_sampler, at, rotated2d(dpdx(uv), angle), rotated2d(dpdy(uv), angle)), angle);
}

/// Hides the repeats of an image by blending hexagonal patches of it, each shifted and turned at
/// random.
/// @node texture.hex_tile
/// @title Hex Tiling
/// @keywords stochastic bombing repeat
/// @param uv default=@input.uv
/// @param scale default=2 range=0.5..8 -- Patches across one image.
/// @param angle default=180 range=0..180 -- The most that a patch turns, in degrees.
/// @param sharpness default=6 range=1..16 -- Higher narrows the blends.
fn hex_tile(texture: texture_2d<f32>, texture_sampler: sampler, uv: vec2f, scale: f32, angle: f32, sharpness: f32) -> vec4f {
    let corners = nearest_hexagons(uv * scale);
    let weights = sharpen_weights(corners.weights, sharpness);
    return sample_tile(texture, texture_sampler, uv, corners.a, angle).texel * weights.x
        + sample_tile(texture, texture_sampler, uv, corners.b, angle).texel * weights.y
        + sample_tile(texture, texture_sampler, uv, corners.c, angle).texel * weights.z;
}

/// Hex Tiling for a normal map with green up. With the same settings it lines up with the color.
/// @node texture.hex_tile_normal
/// @title Hex Tiling Normal Map
/// @keywords stochastic bombing repeat bump
/// @param texture default=0.5,0.5,1,1 linear
/// @param uv default=@input.uv
/// @param scale default=2 range=0.5..8 -- Patches across one image.
/// @param angle default=180 range=0..180 -- The most that a patch turns, in degrees.
/// @param sharpness default=6 range=1..16 -- Higher narrows the blends.
/// @param strength default=1 range=0..2
/// @param jacobian jacobian_of=uv
/// @param uv_aspect channel default=1
/// @output out space=tangent
fn hex_tile_normal(
    texture: texture_2d<f32>,
    texture_sampler: sampler,
    uv: vec2f,
    scale: f32,
    angle: f32,
    sharpness: f32,
    strength: f32,
    jacobian: mat2x2f,
    uv_aspect: f32,
) -> vec3f {
    let corners = nearest_hexagons(uv * scale);
    let weights = sharpen_weights(corners.weights, sharpness) * strength;
    let a = sample_tile(texture, texture_sampler, uv, corners.a, angle);
    let b = sample_tile(texture, texture_sampler, uv, corners.b, angle);
    let c = sample_tile(texture, texture_sampler, uv, corners.c, angle);
    // A tile is rotated counterclockwise, and so are its normals.
    let downhill = rotated2d(normal_slope(a.texel), a.angle) * weights.x
        + rotated2d(normal_slope(b.texel), b.angle) * weights.y
        + rotated2d(normal_slope(c.texel), c.angle) * weights.z;
    return normalize(vec3f(tilt_on_mesh(downhill, jacobian, uv_aspect), 1.0));
}
