// The steps that the linker adds for a target that lacks a texture format, or enough texture units.

/// Decodes a texel of an sRGB image that is stored in a plain format.
/// @step decode.srgb
/// @writes texel
fn from_srgb(texel: vec4f) -> vec4f {
    let curved = pow((max(texel.rgb, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4));
    return vec4f(select(curved, texel.rgb / 12.92, texel.rgb <= vec3f(0.04045)), texel.a);
}

fn with_z(xy: vec2f) -> vec4f {
    let slope = xy * 2.0 - 1.0;
    return vec4f(xy, sqrt(saturate(1.0 - dot(slope, slope))) * 0.5 + 0.5, 1.0);
}

/// Completes a texel of a normal map that has X in red and Y in green.
/// @step decode.normal_rg
/// @writes texel
fn from_rg(texel: vec4f) -> vec4f {
    return with_z(texel.rg);
}

/// Completes a texel of a normal map that has X in alpha and Y in green.
/// @step decode.normal_ag
/// @writes texel
fn from_ag(texel: vec4f) -> vec4f {
    return with_z(texel.ag);
}

/// What a draw's layers add: the result with them, less the result with no layer at all.
/// @step layers.share
/// @writes share
fn added(with_layers: vec4f, without: vec4f) -> vec4f {
    return with_layers - without;
}

/// Reads what the earlier draws have added up at this pixel.
/// @step layers.sum
/// @writes sum
fn added_up(sums: texture_2d<f32>, pixel_position: vec4f) -> vec4f {
    return textureLoad(sums, vec2i(pixel_position.xy), 0);
}

/// Takes one number from each of four vectors.
/// @step layers.pack
/// @writes packed
fn pack(a: vec4f, i: i32, b: vec4f, j: i32, c: vec4f, k: i32, d: vec4f, l: i32) -> vec4f {
    return vec4f(a[i], b[j], c[k], d[l]);
}
