// Reading images.

/// Reads the colour and alpha of an image.
/// @node texture.sample
/// @title Sample Texture
/// @keywords image picture map
/// @param uv default=@input.uv
fn read(texture: texture_2d<f32>, texture_sampler: sampler, uv: vec2f) -> vec4f {
    return textureSample(texture, texture_sampler, uv);
}

/// Reads a tangent-space normal map with green up, ready for the normal output.
/// @node texture.normal_map
/// @keywords bump
/// @param texture default=0.5,0.5,1,1 linear
/// @param uv default=@input.uv
/// @param strength default=1 range=0..2
fn normal_map(texture: texture_2d<f32>, texture_sampler: sampler, uv: vec2f, strength: f32) -> vec3f {
    let normal = textureSample(texture, texture_sampler, uv).xyz * 2.0 - 1.0;
    return vec3f(normal.xy * strength, normal.z);
}
