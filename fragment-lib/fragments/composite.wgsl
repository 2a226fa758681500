// Porter and Duff's operators, on colors that are already multiplied by their alpha. `amount` fades
// from `base` to the result. An alpha past 0 or 1 acts as 0 or 1.

fn alpha_clamped(color: vec4f) -> vec4f {
    return vec4f(color.rgb, saturate(color.a));
}

// Every operator is a sum of the two colors, each with a factor.
fn weighted_sum(base: vec4f, base_factor: f32, layer: vec4f, layer_factor: f32, amount: f32) -> vec4f {
    let below = alpha_clamped(base);
    return mix(below, below * saturate(base_factor) + alpha_clamped(layer) * saturate(layer_factor), amount);
}

/// Puts the layer in front of the base.
/// @node composite.over
/// @keywords alpha normal
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn over(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return weighted_sum(base, 1.0 - layer.a, layer, 1.0, amount);
}

/// Like Over, for shapes that avoid each other within a pixel, so that a shared edge leaves no gap.
/// @node composite.disjoint_over
/// @keywords alpha
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn disjoint_over(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return weighted_sum(base, (1.0 - layer.a) / clamp(base.a, 1e-6, 1.0), layer, 1.0, amount);
}

/// Keeps the layer only where the base is.
/// @node composite.inside
/// @keywords in alpha clip
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn inside(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return weighted_sum(base, 0.0, layer, base.a, amount);
}

/// Keeps the layer only where the base is not.
/// @node composite.outside
/// @keywords out alpha holdout
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn outside(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return weighted_sum(base, 0.0, layer, 1.0 - base.a, amount);
}

/// Keeps the base only where the layer is.
/// @node composite.mask
/// @title Mask by Alpha
/// @keywords stencil
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn mask(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return weighted_sum(base, layer.a, layer, 0.0, amount);
}

/// Paints the layer on the base, and keeps the shape of the base.
/// @node composite.atop
/// @keywords alpha
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn atop(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return weighted_sum(base, 1.0 - layer.a, layer, base.a, amount);
}

/// Like Over, for a layer that is not yet multiplied by its alpha.
/// @node composite.matte
/// @keywords straight alpha decal
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn matte(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return weighted_sum(base, 1.0 - layer.a, vec4f(layer.rgb, 1.0), layer.a, amount);
}
