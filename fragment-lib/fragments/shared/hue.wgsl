// Hue and brightness of linear Rec.709 colors.
//! @include guards.wgsl

fn luminance_of(color: vec3f) -> f32 {
    return dot(color, vec3f(0.2126, 0.7152, 0.0722));
}

fn max_channel(color: vec3f) -> f32 {
    return max(color.r, max(color.g, color.b));
}

fn min_channel(color: vec3f) -> f32 {
    return min(color.r, min(color.g, color.b));
}

// The fully saturated color of a hue, which goes from 0 to 1 from red through green and blue.
fn hue_to_rgb(hue: f32) -> vec3f {
    return saturate(abs(fract(hue + vec3f(0.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0);
}

// From 0 up to 1. Gray has the hue 0.
fn hue_of(color: vec3f) -> f32 {
    let top = max_channel(color);
    let sixths = (color.gbr - color.brg) * reciprocal_or_zero(top - min_channel(color)) + vec3f(0.0, 2.0, 4.0);
    return fract(select(select(sixths.b, sixths.g, color.g == top), sixths.r, color.r == top) / 6.0);
}
