// The blend modes of image editors. Each puts `layer` on `base`, with the opacity `amount`.
//! @include shared/hue.wgsl

alias T = f32;

fn screened(base: T, layer: T) -> T {
    return base + layer - base * layer;
}

fn hard_lit(base: T, layer: T) -> T {
    return select(screened(base, 2.0 * layer - 1.0), base * 2.0 * layer, layer <= T(0.5));
}

fn dodged(base: T, layer: T) -> T {
    return min(base / max(1.0 - layer, T(1e-6)), T(1.0));
}

fn burned(base: T, layer: T) -> T {
    return 1.0 - dodged(1.0 - base, 1.0 - layer);
}

/// Darkens, like one slide on another. White changes nothing.
/// @node blend.multiply
/// @title Multiply Blend
/// @keywords tint
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=1 color
/// @param amount default=1 range=0..1
fn multiply(base: T, layer: T, amount: f32) -> T {
    return mix(base, base * layer, amount);
}

/// Lightens, like two projectors on one screen. Black changes nothing.
/// @node blend.screen
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer color
/// @param amount default=1 range=0..1
fn screen(base: T, layer: T, amount: f32) -> T {
    return mix(base, screened(base, layer), amount);
}

/// Multiplies where the base is dark, and screens where it is light. Mid gray changes nothing.
/// @node blend.overlay
/// @keywords contrast detail
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=0.5 color
/// @param amount default=1 range=0..1
fn overlay(base: T, layer: T, amount: f32) -> T {
    return mix(base, hard_lit(layer, base), amount);
}

/// Multiplies where the layer is dark, and screens where it is light.
/// @node blend.hard_light
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=0.5 color
/// @param amount default=1 range=0..1
fn hard_light(base: T, layer: T, amount: f32) -> T {
    return mix(base, hard_lit(base, layer), amount);
}

/// Darkens or lightens gently, and never reaches black or white.
/// @node blend.soft_light
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=0.5 color
/// @param amount default=1 range=0..1
fn soft_light(base: T, layer: T, amount: f32) -> T {
    let lightest = select(sqrt(max(base, T(0.25))), ((16.0 * base - 12.0) * base + 4.0) * base, base <= T(0.25));
    let room = select(lightest - base, base * (1.0 - base), layer <= T(0.5));
    return mix(base, base + (2.0 * layer - 1.0) * room, amount);
}

/// Keeps the darker of the two, in each channel.
/// @node blend.darken
/// @keywords min
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=1 color
/// @param amount default=1 range=0..1
fn darken(base: T, layer: T, amount: f32) -> T {
    return mix(base, min(base, layer), amount);
}

/// Keeps the lighter of the two, in each channel.
/// @node blend.lighten
/// @keywords max
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer color
/// @param amount default=1 range=0..1
fn lighten(base: T, layer: T, amount: f32) -> T {
    return mix(base, max(base, layer), amount);
}

/// Brightens the base by raising its contrast, up to white.
/// @node blend.dodge
/// @title Color Dodge
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer color
/// @param amount default=1 range=0..1
fn dodge(base: T, layer: T, amount: f32) -> T {
    return mix(base, dodged(base, layer), amount);
}

/// Darkens the base by raising its contrast, down to black.
/// @node blend.burn
/// @title Color Burn
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=1 color
/// @param amount default=1 range=0..1
fn burn(base: T, layer: T, amount: f32) -> T {
    return mix(base, burned(base, layer), amount);
}

/// Adds the layer, with no upper limit.
/// @node blend.add
/// @title Add Blend
/// @keywords plus linear dodge
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer color
/// @param amount default=1 range=0..1
fn add(base: T, layer: T, amount: f32) -> T {
    return mix(base, base + layer, amount);
}

/// Takes the layer away, with no lower limit.
/// @node blend.subtract
/// @title Subtract Blend
/// @keywords minus
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer color
/// @param amount default=1 range=0..1
fn subtract(base: T, layer: T, amount: f32) -> T {
    return mix(base, base - layer, amount);
}

/// Divides by the layer, which undoes Multiply. The layer counts as at least a thousandth.
/// @node blend.divide
/// @title Divide Blend
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=1 color
/// @param amount default=1 range=0..1
fn divide(base: T, layer: T, amount: f32) -> T {
    return mix(base, base / max(layer, T(0.001)), amount);
}

/// Darkens by as much as the layer falls short of white, down to black.
/// @node blend.linear_burn
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=1 color
/// @param amount default=1 range=0..1
fn linear_burn(base: T, layer: T, amount: f32) -> T {
    return mix(base, max(base + layer - 1.0, T(0.0)), amount);
}

/// Adds twice what the layer is above mid gray, and stays between 0 and 1.
/// @node blend.linear_light
/// @keywords detail
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=0.5 color
/// @param amount default=1 range=0..1
fn linear_light(base: T, layer: T, amount: f32) -> T {
    return mix(base, saturate(base + 2.0 * layer - 1.0), amount);
}

/// Burns where the layer is dark, and dodges where it is light.
/// @node blend.vivid_light
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=0.5 color
/// @param amount default=1 range=0..1
fn vivid_light(base: T, layer: T, amount: f32) -> T {
    return mix(base, select(dodged(base, 2.0 * layer - 1.0), burned(base, 2.0 * layer), layer <= T(0.5)), amount);
}

/// Darkens to a dark layer, and lightens to a light one.
/// @node blend.pin_light
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer default=0.5 color
/// @param amount default=1 range=0..1
fn pin_light(base: T, layer: T, amount: f32) -> T {
    return mix(base, min(max(base, 2.0 * layer - 1.0), 2.0 * layer), amount);
}

/// How far apart the two are, in each channel.
/// @node blend.difference
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer color
/// @param amount default=1 range=0..1
fn difference(base: T, layer: T, amount: f32) -> T {
    return mix(base, abs(base - layer), amount);
}

/// Like Difference, with less contrast. White inverts the base.
/// @node blend.exclusion
/// @generic T = f32 vec3f vec4f
/// @param base default=0.5 color
/// @param layer color
/// @param amount default=1 range=0..1
fn exclusion(base: T, layer: T, amount: f32) -> T {
    return mix(base, base + layer - 2.0 * base * layer, amount);
}

// The color at another luminance. If that leaves the range from 0 to 1, it is grayed until it fits.
fn at_brightness(color: vec3f, wanted: f32) -> vec3f {
    let tint = color - brightness(color);
    let room = min(ramp(wanted, -weakest(tint)), ramp(1.0 - wanted, strongest(tint)));
    return wanted + tint * room;
}

// The hue of `color`, with its channels as far apart as those of `model`.
fn as_vivid_as(color: vec3f, model: vec3f) -> vec3f {
    let spread = strongest(color) - weakest(color);
    return (color - weakest(color)) * ((strongest(model) - weakest(model)) * reciprocal_or_zero(spread));
}

/// Takes the hue of the layer, and the saturation and luminance of the base.
/// @node blend.hue
/// @title Hue Blend
/// @param base default=0.5 color
/// @param layer default=1,0,0 color
/// @param amount default=1 range=0..1
fn hue(base: vec3f, layer: vec3f, amount: f32) -> vec3f {
    return mix(base, at_brightness(as_vivid_as(layer, base), brightness(base)), amount);
}

/// Takes the saturation of the layer, and the hue and luminance of the base.
/// @node blend.saturation
/// @title Saturation Blend
/// @param base default=0.5 color
/// @param layer default=1,0,0 color
/// @param amount default=1 range=0..1
fn saturation(base: vec3f, layer: vec3f, amount: f32) -> vec3f {
    return mix(base, at_brightness(as_vivid_as(base, layer), brightness(base)), amount);
}

/// Takes the hue and saturation of the layer, and the luminance of the base.
/// @node blend.color
/// @title Color Blend
/// @keywords colorize tint
/// @param base default=0.5 color
/// @param layer default=1,0,0 color
/// @param amount default=1 range=0..1
fn colorize(base: vec3f, layer: vec3f, amount: f32) -> vec3f {
    return mix(base, at_brightness(layer, brightness(base)), amount);
}

/// Takes the luminance of the layer, and the hue and saturation of the base.
/// @node blend.luminosity
/// @title Luminosity Blend
/// @param base default=0.5 color
/// @param layer default=0.5 color
/// @param amount default=1 range=0..1
fn luminosity(base: vec3f, layer: vec3f, amount: f32) -> vec3f {
    return mix(base, at_brightness(base, brightness(layer)), amount);
}
