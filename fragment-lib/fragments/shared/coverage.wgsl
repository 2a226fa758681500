// Anti-aliasing: the share of a pixel that a figure covers.

// How far `x` changes from one pixel to the next.
fn pixel_step(x: f32) -> f32 {
    return length(vec2f(dpdx(x), dpdy(x)));
}

// The side of a pixel in the plane of `p`, averaged over both directions.
fn pixel_side(p: vec2f) -> f32 {
    return length(vec4f(dpdx(p), dpdy(p))) * sqrt(0.5);
}

// The share of a pixel of side `pixel` in which a signed distance is negative.
fn covered(signed_distance: f32, pixel: f32) -> f32 {
    return saturate(0.5 - signed_distance / max(pixel, 1e-6));
}

// The share of a pixel under bands of `width` that are centered on the whole numbers. This box
// filter is exact up to a pixel of one period, where it has reached the mean and stays.
fn banded(x: f32, width: f32, pixel: f32) -> f32 {
    let reach = 0.5 * saturate(width);
    let away = abs(x - round(x));
    let side = min(pixel, 1.0);
    return covered(away - reach, side) - covered(away + reach, side) + covered(1.0 - reach - away, side);
}
