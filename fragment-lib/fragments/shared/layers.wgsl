// Puts the result of a blend mode on its base, by the formulas of the W3C's "Compositing and
// Blending". Colors are not premultiplied.
//
// `T` may have no fourth component to name, so an alpha is picked out by a mask: 1 in its
// component, and all 0 for a color that has no alpha.
//! @include guards.wgsl

alias T = vec3f;

// From 0 to 1. A color with no alpha is opaque.
fn alpha_of(color: T, alpha_mask: T) -> f32 {
    return select(length(saturate(color) * alpha_mask), 1.0, length(alpha_mask) == 0.0);
}

fn composited(base: T, layer: T, blended: T, amount: f32, base_alpha_mask: T, layer_alpha_mask: T) -> T {
    if length(base_alpha_mask + layer_alpha_mask) == 0.0 {
        return mix(base, blended, amount);
    }
    // A layer with no alpha, such as a tint, adjusts the base and keeps its shape.
    if length(layer_alpha_mask) == 0.0 {
        return select(mix(base, blended, amount), base, base_alpha_mask != T(0.0));
    }
    let base_alpha = alpha_of(base, base_alpha_mask);
    let layer_alpha = alpha_of(layer, layer_alpha_mask) * amount;
    let alpha = base_alpha + saturate(layer_alpha) * (1.0 - base_alpha);
    let base_share = select(base_alpha * (1.0 - layer_alpha) * reciprocal_or_zero(alpha), 1.0, layer_alpha == 0.0);
    let color = mix(mix(layer, blended, base_alpha), base, base_share);
    return select(color, T(alpha), layer_alpha_mask != T(0.0));
}
