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

/// How well a normal and a tangent fit the triangle as it is drawn: two cosines, and 1.
/// @node probe.fit
/// @param displaced_position channel
/// @param uv channel
fn fit(normal: vec3f, tangent: vec3f, displaced_position: vec3f, uv: vec2f) -> vec3f {
    let across = dpdx(displaced_position);
    let down = dpdy(displaced_position);
    let area = dpdx(uv.x) * dpdy(uv.y) - dpdy(uv.x) * dpdx(uv.y);
    let along_u = (across * dpdy(uv.y) - down * dpdx(uv.y)) / area;
    return vec3f(dot(normal, normalize(cross(down, across))), dot(tangent, normalize(along_u)), 1.0);
}

/// The offset of a half turn about Y, from a node that says nothing of its normals.
/// @node probe.half_turn
/// @param position default=@input.position
fn half_turn(position: vec3f) -> vec3f {
    return position * vec3f(-2.0, 0.0, -2.0);
}
