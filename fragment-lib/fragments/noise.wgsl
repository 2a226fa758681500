// Noise. Its hashes use integers only, so it is the same on every GPU.

// A number from 0 to 1 for each point of the integer lattice.
fn hash(cell: vec3i) -> f32 {
    let bits = bitcast<vec3u>(cell) * vec3u(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
    var h = bits.x + bits.y + bits.z;
    h = (h ^ (h >> 16u)) * 0x7feb352du;
    h = (h ^ (h >> 15u)) * 0x846ca68bu;
    return f32(h >> 8u) / 16777216.0;
}

fn layer(cell: vec3i, t: vec2f) -> f32 {
    let top = mix(hash(cell), hash(cell + vec3i(1, 0, 0)), t.x);
    let bottom = mix(hash(cell + vec3i(0, 1, 0)), hash(cell + vec3i(1, 1, 0)), t.x);
    return mix(top, bottom, t.y);
}

fn lattice(p: vec3f) -> f32 {
    let cell = vec3i(floor(p));
    let f = fract(p);
    let t = f * f * (3.0 - 2.0 * f);
    return mix(layer(cell, t.xy), layer(cell + vec3i(0, 0, 1), t.xy), t.z);
}

/// Soft random blotches from 0 to 1.
/// @node noise.value
/// @title Value Noise
/// @keywords random
/// @param uv default=@input.uv
/// @param scale default=8 range=1..64
fn value_noise(uv: vec2f, scale: f32) -> f32 {
    let p = uv * scale;
    let f = fract(p);
    return layer(vec3i(vec2i(floor(p)), 0), f * f * (3.0 - 2.0 * f));
}

/// Clouds from 0 to 1 that fill space: layers of noise, each twice as fine as the last.
/// @node noise.fractal3d
/// @title Fractal Noise 3D
/// @keywords fbm clouds
/// @param position default=@input.object_position
/// @param scale default=4 range=0.5..32
/// @param octaves default=4 range=1..8
/// @param roughness default=0.5 range=0..1 -- How strong each layer is against the last.
fn fractal(position: vec3f, scale: f32, octaves: i32, roughness: f32) -> f32 {
    var p = position * scale;
    var sum = 0.0;
    var total = 0.0;
    var weight = 1.0;
    for (var i = 0; i < clamp(octaves, 1, 10); i++) {
        sum += weight * lattice(p);
        total += weight;
        weight *= abs(roughness);
        p = p * 2.0 + 17.3;
    }
    return sum / total;
}
