// Blurs a cube map by the GGX lobe of one roughness, seen along the normal.

@group(0) @binding(1) var radiance: texture_cube<f32>;
@group(0) @binding(2) var radiance_sampler: sampler;

// The same light at the size of the target.
@fragment
fn resample_cube(in: Covered) -> @location(0) vec4f {
    let level = log2(f32(textureDimensions(radiance).x) / face.size);
    return textureSampleLevel(radiance, radiance_sampler, face_direction(in.uv), level);
}

@fragment
fn prefilter(in: Covered) -> @location(0) vec4f {
    let normal = face_direction(in.uv);
    let pole = select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(normal.y) > 0.9999);
    let tangent = normalize(cross(pole, normal));
    let bitangent = cross(normal, tangent);
    let alpha2 = pow(face.roughness, 4.0);
    let side = f32(textureDimensions(radiance).x);
    let texel_angle = 4.0 * PI / (6.0 * side * side);

    // Half vectors beyond 45° reflect below the horizon. They are this share of the lobe's far
    // end, and no sample is spent on them.
    let reach = 1.0 / (1.0 + alpha2);
    var sum = vec4f(0.0);
    for (var i = 0u; i < face.samples; i++) {
        let point = lattice(i, face.samples);
        let share = point.x * reach;
        let cos2_half = (1.0 - share) / (1.0 + (alpha2 - 1.0) * share);
        let cos_light = 2.0 * cos2_half - 1.0;
        let turn = 2.0 * PI * point.y;
        let across = (tangent * cos(turn) + bitangent * sin(turn)) * sqrt(1.0 - cos_light * cos_light);

        // Each sample reads the level whose texels are as large as the solid angle it stands for.
        let spread = cos2_half * (alpha2 - 1.0) + 1.0;
        let density = alpha2 / (4.0 * PI * spread * spread * reach);
        let level = 0.5 * log2(1.0 / (f32(face.samples) * density * texel_angle)) + 0.5;
        let light = textureSampleLevel(radiance, radiance_sampler, normal * cos_light + across, level);
        sum += vec4f(light.rgb, 1.0) * cos_light;
    }
    return sum / sum.a;
}
