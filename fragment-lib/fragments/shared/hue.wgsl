// Hue and brightness of linear Rec.709 colors.
//! @include guards.wgsl

fn brightness(color: vec3f) -> f32 {
    return dot(color, vec3f(0.2126, 0.7152, 0.0722));
}

fn strongest(color: vec3f) -> f32 {
    return max(color.r, max(color.g, color.b));
}

fn weakest(color: vec3f) -> f32 {
    return min(color.r, min(color.g, color.b));
}

// The purest color of a hue, which counts turns from red through green and blue.
fn vivid(hue: f32) -> vec3f {
    return saturate(abs(fract(hue + vec3f(0.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0);
}

// From 0 up to 1. Gray has the hue 0.
fn hue_of(color: vec3f) -> f32 {
    let top = strongest(color);
    let sixths = (color.gbr - color.brg) * reciprocal_or_zero(top - weakest(color)) + vec3f(0.0, 2.0, 4.0);
    return fract(select(select(sixths.b, sixths.g, color.g == top), sixths.r, color.r == top) / 6.0);
}
