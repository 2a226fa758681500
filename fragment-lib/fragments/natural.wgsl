// Irregular patterns of natural materials, from 0 to 1.
//! @include shared/geometry.wgsl
//! @include shared/lattice.wgsl
//! @include shared/repeat.wgsl

/// The growth rings of a trunk that stands along Y. Each darkens slowly to 1, then drops to 0.
/// @node pattern.wood
/// @title Wood Rings
/// @keywords grain timber
/// @param position default=@input.rest_position
/// @param scale default=12 range=1..64 -- Rings to the meter.
/// @param distortion default=0.1 range=0..0.5 -- How far the rings wander, in meters.
fn wood(position: vec3f, scale: f32, distortion: f32, seed: i32) -> f32 {
    let p = position * vec3f(2.0, 0.5, 2.0);
    let wander = perlin_noise3d(p, seed) + 0.2 * perlin_noise3d(p * 4.0, seed + 1);
    let year = fract((length(position.xz) + distortion * wander) * scale);
    return min(year * year / 0.64, 5.0 * (1.0 - year));
}

/// Straight scratches, scattered at random, which taper at both ends.
/// @node pattern.scratches
/// @keywords wear damage fibers tileable
/// @param uv default=@input.uv
/// @param scale default=8 range=1..64 -- Scratches across. Each is up to two such cells long.
/// @param width default=0.02 range=0..0.2 -- In cells.
/// @param angle range=-90..90 -- In degrees, counterclockwise from level.
/// @param spread default=90 range=0..90 -- The most that a scratch turns from `angle`, in degrees.
/// @param tileable -- Repeats with the unit square, if `scale` is whole.
/// @warn cuts_a_cell -- it cannot tile, as `scale` is not a whole number
fn scratches(uv: vec2f, scale: f32, width: f32, angle: f32, spread: f32, seed: i32, tileable: bool) -> f32 {
    let p = uv * scale;
    var depth = 0.0;
    for (var y = -1; y <= 1; y++) {
        for (var x = -1; x <= 1; x++) {
            let cell = floor(p) + vec2f(f32(x), f32(y));
            let randoms = random3(plane_cell(cell, vec2f(scale), tileable), seed);
            let delta = rotated2d(p - cell - randoms.xy, radians(angle + spread * (2.0 * randoms.z - 1.0)));
            depth = max(depth, 1.0 - delta.x * delta.x - 2.0 * abs(delta.y) / max(width, 1e-6));
        }
    }
    return depth;
}

/// The height of water on which rain falls. It is 0.5 where the water is calm.
/// @node pattern.raindrops
/// @keywords ripples puddle water tileable
/// @param uv default=@input.uv
/// @param scale default=6 range=1..32 -- Drops across.
/// @param speed default=0.7 range=0..4 -- Drops a second at each place.
/// @param tileable -- Repeats with the unit square, if `scale` is whole.
/// @warn cuts_a_cell -- it cannot tile, as `scale` is not a whole number
/// @param time default=@input.time
fn raindrops(uv: vec2f, scale: f32, speed: f32, seed: i32, tileable: bool, time: f32) -> f32 {
    let p = uv * scale;
    var height = 0.0;
    for (var y = -1; y <= 1; y++) {
        for (var x = -1; x <= 1; x++) {
            let cell = floor(p) + vec2f(f32(x), f32(y));
            let randoms = random3(plane_cell(cell, vec2f(scale), tileable), seed);
            let age = fract(time * speed + randoms.z);
            // Three ripples trail a front, which travels one cell as they die away.
            let behind = ramp(age - distance(p, cell + randoms.xy), 0.45);
            height += sin(3.0 * TAU * behind) * sin(PI * behind) * (1.0 - age) * (1.0 - age);
        }
    }
    return saturate(0.5 + 0.5 * height);
}

/// The bright net that sunlight draws on the bottom of a pool.
/// @node pattern.caustics
/// @keywords water light underwater
/// @param position default=@input.position
/// @param scale default=3 range=0.5..16
/// @param sharpness default=6 range=1..16
/// @param speed default=0.3 range=0..2
/// @param time default=@input.time
fn caustics(position: vec3f, scale: f32, sharpness: f32, speed: f32, time: f32) -> f32 {
    // Light gathers along the zero lines of two noises that drift past each other.
    let drift = vec3f(0.6, 0.64, 0.48) * (time * speed);
    let p = position * scale;
    let first = 1.0 - 2.0 * abs(perlin_noise3d(p + drift, 0));
    let second = 1.0 - 2.0 * abs(perlin_noise3d(p - drift + 0.5, 1));
    return 0.5 * (safe_pow(first, sharpness) + safe_pow(second, sharpness));
}
