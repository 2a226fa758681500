// Porter and Duff's operators, on colors that are already multiplied by their alpha. `amount` fades
// from `base` to the result.

/// Puts the layer in front of the base.
/// @node composite.over
/// @keywords alpha normal
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn over(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return mix(base, layer + base * (1.0 - layer.a), amount);
}

/// Like Over, for shapes that avoid each other within a pixel, so that a shared edge leaves no gap.
/// @node composite.disjoint_over
/// @keywords alpha
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn disjoint_over(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    let room = saturate((1.0 - layer.a) / max(base.a, 1e-6));
    return mix(base, layer + base * room, amount);
}

/// Keeps the layer only where the base is.
/// @node composite.inside
/// @keywords in alpha clip
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn inside(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return mix(base, layer * base.a, amount);
}

/// Keeps the layer only where the base is not.
/// @node composite.outside
/// @keywords out alpha holdout
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn outside(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return mix(base, layer * (1.0 - base.a), amount);
}

/// Keeps the base only where the layer is.
/// @node composite.mask
/// @title Mask by Alpha
/// @keywords stencil
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn mask(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return mix(base, base * layer.a, amount);
}

/// Paints the layer on the base, and keeps the shape of the base.
/// @node composite.atop
/// @keywords alpha
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn atop(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return mix(base, layer * base.a + base * (1.0 - layer.a), amount);
}

/// Like Over, for a layer that is not yet multiplied by its alpha.
/// @node composite.matte
/// @keywords straight alpha decal
/// @param base color
/// @param layer color
/// @param amount default=1 range=0..1
fn matte(base: vec4f, layer: vec4f, amount: f32) -> vec4f {
    return mix(base, vec4f(layer.rgb * layer.a, layer.a) + base * (1.0 - layer.a), amount);
}
