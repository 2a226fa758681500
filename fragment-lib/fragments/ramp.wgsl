// Values that change once over the image.
//! @include shared/coverage.wgsl
//! @include shared/guards.wgsl

alias T = f32;

/// Rises evenly from 0 at `start` to 1 at `end`, and goes on past them.
/// @node pattern.linear_ramp
/// @keywords gradient
/// @param uv default=@input.uv
/// @param end default=1,0
fn linear_ramp(uv: vec2f, start: vec2f, end: vec2f) -> f32 {
    let way = end - start;
    return dot(uv - start, way * reciprocal_or_zero(dot(way, way)));
}

/// Falls evenly from 1 at a point to 0 at a distance.
/// @node pattern.radial_ramp
/// @keywords gradient spot vignette
/// @param uv default=@input.uv
/// @param radius default=0.5 range=0..1
/// @param center default=0.5
fn radial_ramp(uv: vec2f, radius: f32, center: vec2f) -> f32 {
    return 1.0 - ramp(distance(uv, center), radius);
}

/// Rises from 0 to 1 clockwise round a point, from the top, like a clock's hand.
/// @node pattern.angular_ramp
/// @wraps out
/// @keywords gradient conic sweep
/// @param uv default=@input.uv
/// @param angle range=-180..180 -- Turns the start counterclockwise, in degrees.
/// @param center default=0.5
fn angular_ramp(uv: vec2f, angle: f32, center: vec2f) -> f32 {
    return fract(polar_angle(vec2f(center.y - uv.y, uv.x - center.x)) / TAU + angle / 360.0);
}

/// Falls evenly from 1 at a point to 0 at the sides of a rectangle, like a pyramid.
/// @node pattern.box_ramp
/// @keywords gradient square
/// @param uv default=@input.uv
/// @param size default=1
/// @param center default=0.5
fn box_ramp(uv: vec2f, size: vec2f, center: vec2f) -> f32 {
    let away = 2.0 * abs(uv - center);
    return 1.0 - max(ramp(away.x, size.x), ramp(away.y, size.y));
}

/// Blends between a value for each corner of the image.
/// @node pattern.corners
/// @title Four Corners
/// @keywords gradient bilinear ramp
/// @generic T = f32 vec2f vec3f vec4f
/// @param uv default=@input.uv
/// @param top_left color
/// @param top_right default=1 color
/// @param bottom_left default=1 color
/// @param bottom_right color
fn corners(uv: vec2f, top_left: T, top_right: T, bottom_left: T, bottom_right: T) -> T {
    let t = saturate(uv);
    return mix(mix(top_left, top_right, t.x), mix(bottom_left, bottom_right, t.x), t.y);
}

/// One value on each side of an anti-aliased line.
/// @node pattern.split
/// @title Split Image
/// @keywords halves wipe
/// @generic T = f32 vec2f vec3f vec4f
/// @param uv default=@input.uv
/// @param a color -- On the left, or above.
/// @param b default=1 color
/// @param edge default=0.5 range=0..1
/// @param axis choices=u|v
fn split(uv: vec2f, a: T, b: T, edge: f32, axis: i32) -> T {
    let x = select(uv.x, uv.y, axis == 1);
    return mix(a, b, edge_coverage(edge - x, filter_width(x)));
}
