// Nodes for the renderer's tests, which so depend on none of the library's maths.

/// @node probe.affine
/// @param scale default=1
fn affine(x: vec3f, scale: vec3f, offset: vec3f) -> vec3f {
    return x * scale + offset;
}

/// @node probe.root
fn root(x: f32) -> f32 {
    return sqrt(x);
}

/// @node probe.sun
/// @param sun_color channel
fn sun(sun_color: vec3f) -> vec3f {
    return sun_color;
}

/// Bumps, as a tangent-space normal.
/// @node probe.bumps
/// @param uv default=@input.uv
fn bumps(uv: vec2f) -> vec3f {
    return vec3f(0.3 * sin(uv * 40.0), 1.0);
}

/// 1 and 0 in turn across U.
/// @node probe.stripes
/// @param uv default=@input.uv
fn stripes(uv: vec2f) -> f32 {
    return step(0.5, fract(uv.x * 6.0));
}
