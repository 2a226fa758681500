// Lighting.

const PI = 3.14159265;

/// The material's normal in world space.
/// @step surface.normal
/// @writes shading_normal
fn shading_normal(normal: vec3f, world_normal: vec3f, world_tangent: vec3f, world_bitangent: vec3f) -> vec3f {
    if all(normal == vec3f(0.0, 0.0, 1.0)) {
        return world_normal;
    }
    return normalize(world_tangent * normal.x + world_bitangent * normal.y + world_normal * normal.z);
}

/// Adds the sun, reflected by a GGX surface.
/// @step light.sun
/// @writes color
fn sun(
    color: vec3f,
    base_color: vec3f,
    metallic: f32,
    roughness: f32,
    shading_normal: vec3f,
    view_direction: vec3f,
    sun_direction: vec3f,
    sun_color: vec3f,
) -> vec3f {
    let halfway = normalize(view_direction + sun_direction);
    let n_l = saturate(dot(shading_normal, sun_direction));
    let n_v = max(dot(shading_normal, view_direction), 1e-4);
    let n_h = saturate(dot(shading_normal, halfway));
    let alpha = max(roughness * roughness, 0.002);
    let peak = n_h * n_h * (alpha * alpha - 1.0) + 1.0;
    let distribution = alpha * alpha / (PI * peak * peak);
    let visibility = 0.5 / mix(2.0 * n_l * n_v, n_l + n_v, alpha);
    let f0 = mix(vec3f(0.04), base_color, metallic);
    let fresnel = mix(f0, vec3f(1.0), pow(1.0 - saturate(dot(view_direction, halfway)), 5.0));
    let diffuse = base_color * (1.0 - metallic) / PI;
    return color + (diffuse + fresnel * distribution * visibility) * sun_color * n_l;
}
