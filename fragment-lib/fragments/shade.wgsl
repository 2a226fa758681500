// Lighting by hand, for unlit materials in a drawn style and for effects on top of lit ones. These
// know one light's direction, and no shadows. All directions are in world space, of unit length.
//! @include shared/guards.wgsl

/// How much light a matte surface catches.
/// @node shade.diffuse
/// @keywords lambert wrap half
/// @param normal default=@input.displaced_normal space=world
/// @param light default=@input.sun_direction space=world
/// @param wrap range=0..1 -- How far light reaches round the back. 1 is half Lambert.
fn diffuse(normal: vec3f, light: vec3f, wrap: f32) -> f32 {
    return ramp(dot(normal, light) + wrap, 1.0 + wrap);
}

/// A Blinn-Phong highlight, from 0 to 1.
/// @node shade.highlight
/// @keywords specular blinn phong gloss
/// @param normal default=@input.displaced_normal space=world
/// @param light default=@input.sun_direction space=world
/// @param view default=@input.view_direction space=world
/// @param shininess default=64 range=1..512
fn highlight(normal: vec3f, light: vec3f, view: vec3f, shininess: f32) -> f32 {
    let peak = safe_pow(min(dot(normal, normalize_or_zero(light + view)), 1.0), shininess);
    // Light from behind gives none, and the ramp keeps that from showing as an edge.
    return peak * ramp(dot(normal, light), 0.1);
}

/// The streak of light across hair or thread, by Kajiya and Kay's model.
/// @node shade.strand_highlight
/// @keywords hair anisotropic specular
/// @param strand default=@input.displaced_bitangent space=world -- The direction of the fibers.
/// @param light default=@input.sun_direction space=world
/// @param view default=@input.view_direction space=world
/// @param shininess default=64 range=1..512
fn strand_highlight(strand: vec3f, light: vec3f, view: vec3f, shininess: f32) -> f32 {
    let along = dot(strand, normalize_or_zero(light + view));
    return safe_pow(1.0 - along * along, 0.5 * shininess);
}

/// Light in a few flat bands from 0 to 1, as in a cartoon.
/// @node shade.toon
/// @keywords cel bands
/// @param normal default=@input.displaced_normal space=world
/// @param light default=@input.sun_direction space=world
/// @param bands default=3 range=2..8 -- The first is the whole of the unlit side.
/// @param softness default=0.03 range=0..1 -- The share of each band that blends from the last.
fn toon(normal: vec3f, light: vec3f, bands: i32, softness: f32) -> f32 {
    let steps = f32(max(bands, 2) - 1);
    let level = saturate(dot(normal, light)) * steps;
    return (floor(level) + smooth_ramp(fract(level), softness)) / steps;
}

/// Warm towards the light and cool away from it, as in Gooch's technical illustrations.
/// @node shade.gooch
/// @keywords warm cool npr
/// @param normal default=@input.displaced_normal space=world
/// @param light default=@input.sun_direction space=world
/// @param warm default=0.8,0.8,0.7 color
/// @param cool default=0.3,0.3,0.8 color
fn gooch(normal: vec3f, light: vec3f, warm: vec3f, cool: vec3f) -> vec3f {
    return mix(cool, warm, 0.5 + 0.5 * dot(normal, light));
}

/// The glow of light that shines through wax, skin or a leaf towards the camera.
/// @node shade.translucency
/// @keywords subsurface backlight sss
/// @param normal default=@input.displaced_normal space=world
/// @param light default=@input.sun_direction space=world
/// @param view default=@input.view_direction space=world
/// @param distortion default=0.3 range=0..1 -- How much the surface bends the light.
/// @param power default=4 range=1..16 -- Higher narrows the glow.
fn translucency(normal: vec3f, light: vec3f, view: vec3f, distortion: f32, power: f32) -> f32 {
    return safe_pow(min(-dot(view, normalize_or_zero(light + normal * distortion)), 1.0), power);
}
