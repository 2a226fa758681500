// The noises that others are built from, in the plane and in space.
//! @include hash.wgsl

// A blend weight with no slope and no curvature at 0 and 1, so that bumps show no creases.
fn fade(t: vec3f) -> vec3f {
    return t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
}

// The height at `arm` of a random slope through a lattice point.
fn slope(cell: vec3i, arm: vec3f, seed: i32) -> f32 {
    return dot(random3(cell, seed) * 2.0 - 1.0, arm);
}

// Gradient noise about 0. It seldom passes 0.6.
fn swell(p: vec2f, period: f32, seed: i32, tileable: bool) -> f32 {
    let low = plane_cell(floor(p), vec2f(period), tileable);
    let high = plane_cell(floor(p) + 1.0, vec2f(period), tileable);
    let f = vec3f(p - floor(p), 0.0);
    let t = fade(f);
    let top_left = slope(low, f, seed);
    let top_right = slope(vec3i(high.x, low.y, 0), f - vec3f(1.0, 0.0, 0.0), seed);
    let bottom_left = slope(vec3i(low.x, high.y, 0), f - vec3f(0.0, 1.0, 0.0), seed);
    let bottom_right = slope(high, f - vec3f(1.0, 1.0, 0.0), seed);
    return mix(mix(top_left, top_right, t.x), mix(bottom_left, bottom_right, t.x), t.y);
}

fn swell_face(cell: vec3i, f: vec3f, t: vec2f, seed: i32) -> f32 {
    let top_left = slope(cell, f, seed);
    let top_right = slope(cell + vec3i(1, 0, 0), f - vec3f(1.0, 0.0, 0.0), seed);
    let bottom_left = slope(cell + vec3i(0, 1, 0), f - vec3f(0.0, 1.0, 0.0), seed);
    let bottom_right = slope(cell + vec3i(1, 1, 0), f - vec3f(1.0, 1.0, 0.0), seed);
    return mix(mix(top_left, top_right, t.x), mix(bottom_left, bottom_right, t.x), t.y);
}

fn swell3d(p: vec3f, seed: i32) -> f32 {
    let cell = vec3i(floor(p));
    let f = p - floor(p);
    let t = fade(f);
    let back = swell_face(cell, f, t.xy, seed);
    let front = swell_face(cell + vec3i(0, 0, 1), f - vec3f(0.0, 0.0, 1.0), t.xy, seed);
    return mix(back, front, t.z);
}

// Three unrelated gradient noises.
fn swell_vector(p: vec3f, seed: i32) -> vec3f {
    return vec3f(swell3d(p, seed), swell3d(p, seed + 1), swell3d(p, seed + 2));
}

// Takes gradient noise to the range from 0 to 1.
fn centered(noise: f32) -> f32 {
    return saturate(0.5 + 0.75 * noise);
}
