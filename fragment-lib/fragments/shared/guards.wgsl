// Operations that WGSL leaves undefined for some inputs, made defined for all.
//
// A guard looks only at the operand that can go wrong. A division by a per-draw value therefore
// stays affine in its numerator, and can still move to the vertex stage.

const PI = 3.14159265;
const TAU = 6.28318531;

// One over `x`, or zero for zero.
fn reciprocal_or_zero(x: f32) -> f32 {
    return select(1.0 / select(x, 1.0, x == 0.0), 0.0, x == 0.0);
}

fn reciprocal_or_zero2(x: vec2f) -> vec2f {
    return vec2f(reciprocal_or_zero(x.x), reciprocal_or_zero(x.y));
}

// A power whose base counts as at least a millionth, and whose exponent as at least zero.
fn safe_pow(base: f32, exponent: f32) -> f32 {
    return pow(max(base, 1e-6), max(exponent, 0.0));
}

fn normalize_or_zero(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-30));
}

fn normalize_or_zero2(vector: vec2f) -> vec2f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-30));
}

// A unit tangent-space normal. Lighting cannot use a zero vector, so that becomes flat.
fn normalize_or_flat(normal: vec3f) -> vec3f {
    return normalize_or_zero(normal + vec3f(0.0, 0.0, 1e-12));
}

// The angle from +X towards +Y, from -pi to pi. It is zero at the origin.
fn polar_angle(vector: vec2f) -> f32 {
    return atan2(vector.y, select(vector.x, 1.0, all(vector == vec2f(0.0))));
}

// Rises from 0 to 1 as `x` goes from 0 to `width`. With no width it is a step.
fn ramp(x: f32, width: f32) -> f32 {
    return saturate(x / max(width, 1e-6));
}

// The same, with no corner at either end.
fn smooth_ramp(x: f32, width: f32) -> f32 {
    let t = ramp(x, width);
    return t * t * (3.0 - 2.0 * t);
}
