// What every effect shares: the triangle that covers its target.

const PI = 3.14159265359;

struct Covered {
    @builtin(position) pixel: vec4f,
    // (0, 0) at the top left, (1, 1) at the bottom right.
    @location(0) uv: vec2f,
}

fn cover_uv(vertex: u32) -> vec2f {
    return vec2f(f32(vertex & 1u), f32(vertex >> 1u)) * 2.0;
}

fn clip_from_uv(uv: vec2f) -> vec2f {
    return uv * vec2f(2.0, -2.0) + vec2f(-1.0, 1.0);
}

@vertex
fn cover(@builtin(vertex_index) vertex: u32) -> Covered {
    let uv = cover_uv(vertex);
    return Covered(vec4f(clip_from_uv(uv), 0.0, 1.0), uv);
}

// `count`, written so that the driver cannot prove it uniform (the depth is always 0). lavapipe
// unrolls a loop with a uniform count, and recompiles the shader at every draw.
fn opaque_count(count: u32, in: Covered) -> u32 {
    return count + u32(in.pixel.z);
}

// Point `index` of `count`, spread evenly over the unit square: a Fibonacci lattice.
fn lattice(index: u32, count: u32) -> vec2f {
    return vec2f((f32(index) + 0.5) / f32(count), fract(f32(index) * 0.61803398875));
}

