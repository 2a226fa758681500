// WGSL's packing functions, for the versions of GLSL that lack them.

fn weft_pack4x8(lanes: vec4i) -> u32 {
    let bytes = (bitcast<vec4u>(lanes) & vec4u(255u)) << vec4u(0u, 8u, 16u, 24u);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

fn weft_pack4x8unorm(value: vec4f) -> u32 {
    return weft_pack4x8(vec4i(floor(0.5 + 255.0 * saturate(value))));
}

fn weft_pack4x8snorm(value: vec4f) -> u32 {
    return weft_pack4x8(vec4i(floor(0.5 + 127.0 * clamp(value, vec4f(-1.0), vec4f(1.0)))));
}

fn weft_pack2x16(lanes: vec2i) -> u32 {
    return (bitcast<u32>(lanes.x) & 0xffffu) | (bitcast<u32>(lanes.y) << 16u);
}

fn weft_pack2x16unorm(value: vec2f) -> u32 {
    return weft_pack2x16(vec2i(floor(0.5 + 65535.0 * saturate(value))));
}

fn weft_pack2x16snorm(value: vec2f) -> u32 {
    return weft_pack2x16(vec2i(floor(0.5 + 32767.0 * clamp(value, vec2f(-1.0), vec2f(1.0)))));
}

// A half with the exponent field e is a whole number of steps of 2^(max(e, 1) - 25). Adding that
// number to the field lets a rounding carry into it.
fn weft_half_bits(value: f32) -> i32 {
    let bits = bitcast<u32>(value);
    let field = clamp(i32((bits >> 23u) & 255u) - 112, 1, 31);
    let steps = round(min(abs(value), 65536.0) * bitcast<f32>(u32(152 - field) << 23u));
    return i32((bits >> 16u) & 0x8000u) | ((field - 1) * 1024 + i32(steps));
}

fn weft_pack2x16float(value: vec2f) -> u32 {
    return weft_pack2x16(vec2i(weft_half_bits(value.x), weft_half_bits(value.y)));
}

fn weft_half_value(bits: u32) -> f32 {
    let field = max((bits >> 10u) & 31u, 1u);
    let size = f32((bits & 0x7fffu) - (field - 1u) * 1024u) * bitcast<f32>((field + 102u) << 23u);
    return select(size, -size, (bits & 0x8000u) != 0u);
}

fn weft_unpack2x16float(bits: u32) -> vec2f {
    return vec2f(weft_half_value(bits), weft_half_value(bits >> 16u));
}
