// The steps of the toon pipeline: light in flat bands, an inked outline, and fog that lies low.

/// Lights the surface with a few flat bands of sun, over an even fill light.
/// @step toon.bands
/// @writes color
/// @param bands default=3
/// @param fill default=0.16,0.18,0.26
fn banded(
    base_color: vec3f,
    emissive: vec3f,
    shading_normal: vec3f,
    sun_direction: vec3f,
    sun_color: vec3f,
    sunlit: f32,
    bands: f32,
    fill: vec3f,
) -> vec3f {
    let light = saturate(dot(shading_normal, sun_direction)) * step(0.5, sunlit) * bands;
    // Each edge is one pixel wide, so that it does not alias.
    let edge = saturate(fract(light) / max(fwidth(light), 1e-5));
    let level = (floor(light) + edge) / bands;
    // A white surface that faces a sun of strength pi has radiance 1.
    return base_color * (fill + sun_color * (level * 0.31830987)) + emissive;
}

/// Darkens the surface where it turns away from the eye.
/// @step toon.outline
/// @writes color
/// @param width default=0.25
fn inked(color: vec3f, mesh_normal: vec3f, to_eye: vec3f, width: f32) -> vec3f {
    if width <= 0.0 {
        return color;
    }
    let facing = dot(mesh_normal, to_eye);
    return color * mix(0.05, 1.0, saturate((facing - width) / max(fwidth(facing), 1e-5)));
}

/// Fades the color into a fog that thins out exponentially with height.
/// @step fog.height
/// @writes color
fn fogged(
    color: vec3f,
    displaced_position: vec3f,
    camera_position: vec3f,
    fog_color: vec3f,
    fog_density: f32,
    fog_falloff: f32,
) -> vec3f {
    // The density is fog_density * exp(-fog_falloff * y). Its mean along the ray is the density
    // at the surface times (1 - exp(-rise)) / rise, which tends to 1 for a level ray.
    let rise = fog_falloff * (camera_position.y - displaced_position.y);
    let mean = select((1.0 - exp(-rise)) / rise, 1.0 - 0.5 * rise, abs(rise) < 0.01);
    let depth = distance(camera_position, displaced_position) * exp(-fog_falloff * displaced_position.y) * mean;
    return mix(fog_color, color, exp(-fog_density * depth));
}
