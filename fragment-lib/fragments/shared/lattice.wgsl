// Gradient noise in 2D and 3D, which other noises are built from.
//! @include hash.wgsl

// Perlin's quintic, whose first and second derivatives are zero at 0 and 1, so that bumps show no creases.
fn quintic_fade(t: vec3f) -> vec3f {
    return t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
}

// The dot product of a lattice point's random gradient with `delta`, the offset from that point.
fn gradient_dot(cell: vec3i, delta: vec3f, seed: i32) -> f32 {
    return dot(random3(cell, seed) * 2.0 - 1.0, delta);
}

// Gradient noise with a mean of 0. Its magnitude is rarely above 0.6.
fn perlin_noise2d(p: vec2f, period: f32, seed: i32, tileable: bool) -> f32 {
    let low = plane_cell(floor(p), vec2f(period), tileable);
    let high = plane_cell(floor(p) + 1.0, vec2f(period), tileable);
    let f = vec3f(p - floor(p), 0.0);
    let t = quintic_fade(f);
    let top_left = gradient_dot(low, f, seed);
    let top_right = gradient_dot(vec3i(high.x, low.y, 0), f - vec3f(1.0, 0.0, 0.0), seed);
    let bottom_left = gradient_dot(vec3i(low.x, high.y, 0), f - vec3f(0.0, 1.0, 0.0), seed);
    let bottom_right = gradient_dot(high, f - vec3f(1.0, 1.0, 0.0), seed);
    return mix(mix(top_left, top_right, t.x), mix(bottom_left, bottom_right, t.x), t.y);
}

fn perlin_noise_face(cell: vec3i, f: vec3f, t: vec2f, seed: i32) -> f32 {
    let top_left = gradient_dot(cell, f, seed);
    let top_right = gradient_dot(cell + vec3i(1, 0, 0), f - vec3f(1.0, 0.0, 0.0), seed);
    let bottom_left = gradient_dot(cell + vec3i(0, 1, 0), f - vec3f(0.0, 1.0, 0.0), seed);
    let bottom_right = gradient_dot(cell + vec3i(1, 1, 0), f - vec3f(1.0, 1.0, 0.0), seed);
    return mix(mix(top_left, top_right, t.x), mix(bottom_left, bottom_right, t.x), t.y);
}

fn perlin_noise3d(p: vec3f, seed: i32) -> f32 {
    let cell = vec3i(floor(p));
    let f = p - floor(p);
    let t = quintic_fade(f);
    let back = perlin_noise_face(cell, f, t.xy, seed);
    let front = perlin_noise_face(cell + vec3i(0, 0, 1), f - vec3f(0.0, 0.0, 1.0), t.xy, seed);
    return mix(back, front, t.z);
}

// Three unrelated gradient noises.
fn perlin_noise_vector(p: vec3f, seed: i32) -> vec3f {
    return vec3f(perlin_noise3d(p, seed), perlin_noise3d(p, seed + 1), perlin_noise3d(p, seed + 2));
}

// Takes gradient noise to the range from 0 to 1.
fn noise_to_unit_range(noise: f32) -> f32 {
    return saturate(0.5 + 0.75 * noise);
}
