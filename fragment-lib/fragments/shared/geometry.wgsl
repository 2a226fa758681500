// Rotations and frames.
//! @include guards.wgsl

// Rotates from +X towards +Y, by an angle in radians.
fn rotated2d(vector: vec2f, angle: f32) -> vec2f {
    let c = cos(angle);
    let s = sin(angle);
    return vec2f(c * vector.x - s * vector.y, s * vector.x + c * vector.y);
}

// Rodrigues' rotation, by an angle in radians. About a zero axis nothing rotates.
fn rotated_about_axis(vector: vec3f, axis: vec3f, angle: f32) -> vec3f {
    let pole = normalize_or_zero(axis);
    let across = cross(pole, vector);
    return vector + across * sin(angle) + cross(pole, across) * (1.0 - cos(angle));
}

// The components of a world-space direction along a tangent frame.
fn to_tangent_frame(direction: vec3f, tangent: vec3f, bitangent: vec3f, normal: vec3f) -> vec3f {
    return vec3f(dot(direction, tangent), dot(direction, bitangent), dot(direction, normal));
}

// Where a direction falls in a latitude-longitude image, which has -Z in its middle and +Y on top.
fn latitude_longitude(direction: vec3f) -> vec2f {
    let longitude = polar_angle(vec2f(-direction.z, direction.x));
    return vec2f(0.5 + longitude / TAU, polar_angle(vec2f(direction.y, length(direction.xz))) / PI);
}

// The smaller of two numbers, with the corner rounded where they are within `width` of each other.
fn polynomial_smooth_min(a: f32, b: f32, width: f32) -> f32 {
    let overlap = max(width - abs(a - b), 0.0);
    return min(a, b) - overlap * overlap * (0.25 / max(width, 1e-6));
}

// A unit tangent for a surface whose UVs give none: level, or along X where the surface is level.
fn level_tangent(normal: vec3f) -> vec3f {
    let is_level = abs(normal.y) > 0.999 * length(normal);
    return normalize_or_zero(cross(select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, -normal.y), is_level), normal));
}

// -1 for a transform that mirrors, and 1 for any other.
fn handedness_of(transform: mat4x4f) -> f32 {
    return select(1.0, -1.0, dot(transform[0].xyz, cross(transform[1].xyz, transform[2].xyz)) < 0.0);
}
