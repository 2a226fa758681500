// WGSL's built-in functions and operators, as its specification defines them, for the languages that
// lack them. Each id is WGSL's name in snake case. One that takes scalars also serves for each
// component of a vector, and may call any other.

alias T = i32;

/// A quotient that is rounded towards zero. Dividing by zero changes nothing.
/// @step emulated.divide
fn emulated_divide(a: i32, b: i32) -> i32 {
    let size = i32(u32(abs(a)) / u32(abs(b)));
    return select(size, -size, (a ^ b) < 0);
}

/// A remainder with the sign of the dividend.
/// @step emulated.remainder
fn emulated_remainder(a: i32, b: i32) -> i32 {
    let size = i32(u32(abs(a)) % u32(abs(b)));
    return select(size, -size, a < 0);
}

/// A remainder with the sign of the dividend.
/// @step emulated.float_remainder
fn emulated_float_remainder(a: f32, b: f32) -> f32 {
    return a - b * trunc(a / b);
}

/// @step emulated.asinh
fn emulated_asinh(x: f32) -> f32 {
    return sign(x) * log(abs(x) + sqrt(x * x + 1.0));
}

/// @step emulated.acosh
fn emulated_acosh(x: f32) -> f32 {
    return log(x + sqrt(x * x - 1.0));
}

/// @step emulated.atanh
fn emulated_atanh(x: f32) -> f32 {
    return 0.5 * log((1.0 + x) / (1.0 - x));
}

/// @step emulated.ldexp
fn emulated_ldexp(x: f32, exponent: i32) -> f32 {
    return x * exp2(f32(exponent));
}

/// @step emulated.modf_fract
fn emulated_modf_fract(x: f32) -> f32 {
    return x - trunc(x);
}

/// @step emulated.modf_whole
fn emulated_modf_whole(x: f32) -> f32 {
    return trunc(x);
}

/// The number with the exponent of one half.
/// @step emulated.frexp_fract
fn emulated_frexp_fract(x: f32) -> f32 {
    return select(bitcast<f32>((bitcast<u32>(x) & 0x807fffffu) | 0x3f000000u), x, x == 0.0);
}

/// @step emulated.frexp_exp
fn emulated_frexp_exp(x: f32) -> i32 {
    return select(i32((bitcast<u32>(x) >> 23u) & 255u) - 126, 0, x == 0.0);
}

/// Adds up the bits in pairs, then in fours, then in bytes.
/// @step emulated.count_one_bits
/// @generic T = i32 u32
fn emulated_count_one_bits(x: T) -> T {
    let pairs = u32(x) - ((u32(x) >> 1u) & 0x55555555u);
    let fours = (pairs & 0x33333333u) + ((pairs >> 2u) & 0x33333333u);
    return T((((fours + (fours >> 4u)) & 0x0f0f0f0fu) * 0x01010101u) >> 24u);
}

/// Sets every bit below the highest, and counts the rest.
/// @step emulated.count_leading_zeros
/// @generic T = i32 u32
fn emulated_count_leading_zeros(x: T) -> T {
    var bits = u32(x);
    for (var by = 1u; by < 32u; by *= 2u) {
        bits |= bits >> by;
    }
    return T(countOneBits(~bits));
}

/// @step emulated.count_trailing_zeros
/// @generic T = i32 u32
fn emulated_count_trailing_zeros(x: T) -> T {
    return T(countOneBits(~u32(x) & (u32(x) - 1u)));
}

/// The highest bit that is set, or for a negative number clear. With none, all bits are set.
/// @step emulated.first_leading_bit
/// @generic T = i32 u32
fn emulated_first_leading_bit(x: T) -> T {
    // The shifts fill every bit with the sign of an `i32`, and clear a `u32`.
    return T(31u - countLeadingZeros(u32(x ^ ((x >> 16u) >> 16u))));
}

/// @step emulated.first_trailing_bit
/// @generic T = i32 u32
fn emulated_first_trailing_bit(x: T) -> T {
    return T(select(countTrailingZeros(u32(x)), 0xffffffffu, u32(x) == 0u));
}

/// Swaps neighbouring bits, then pairs, and so on up to halves.
/// @step emulated.reverse_bits
/// @generic T = i32 u32
fn emulated_reverse_bits(x: T) -> T {
    var bits = u32(x);
    bits = ((bits >> 1u) & 0x55555555u) | ((bits & 0x55555555u) << 1u);
    bits = ((bits >> 2u) & 0x33333333u) | ((bits & 0x33333333u) << 2u);
    bits = ((bits >> 4u) & 0x0f0f0f0fu) | ((bits & 0x0f0f0f0fu) << 4u);
    bits = ((bits >> 8u) & 0x00ff00ffu) | ((bits & 0x00ff00ffu) << 8u);
    return T((bits >> 16u) | (bits << 16u));
}

/// @step emulated.extract_bits
/// @generic T = i32 u32
fn emulated_extract_bits(x: T, offset: u32, count: u32) -> T {
    let start = min(offset, 32u);
    let width = min(count, 32u - start);
    return select((x << (32u - start - width)) >> (32u - width), T(0), width == 0u);
}

/// @step emulated.insert_bits
/// @generic T = i32 u32
fn emulated_insert_bits(x: T, bits: T, offset: u32, count: u32) -> T {
    let start = min(offset, 32u);
    let width = min(count, 32u - start);
    let mask = (0xffffffffu >> (32u - width)) << start;
    return select(T((u32(x) & ~mask) | ((u32(bits) << start) & mask)), x, width == 0u);
}

/// @step emulated.pack4x_u8
fn emulated_pack4x_u8(value: vec4u) -> u32 {
    let bytes = (value & vec4u(255u)) << vec4u(0u, 8u, 16u, 24u);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

/// @step emulated.pack4x_i8
fn emulated_pack4x_i8(value: vec4i) -> u32 {
    return pack4xU8(vec4u(value));
}

/// @step emulated.pack4x_u8_clamp
fn emulated_pack4x_u8_clamp(value: vec4u) -> u32 {
    return pack4xU8(min(value, vec4u(255u)));
}

/// @step emulated.pack4x_i8_clamp
fn emulated_pack4x_i8_clamp(value: vec4i) -> u32 {
    return pack4xI8(clamp(value, vec4i(-128), vec4i(127)));
}

/// @step emulated.unpack4x_u8
fn emulated_unpack4x_u8(bits: u32) -> vec4u {
    return (vec4u(bits) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
}

/// @step emulated.unpack4x_i8
fn emulated_unpack4x_i8(bits: u32) -> vec4i {
    return vec4i(vec4u(bits) << vec4u(24u, 16u, 8u, 0u)) >> vec4u(24u);
}

/// @step emulated.dot4_u8_packed
fn emulated_dot4_u8_packed(a: u32, b: u32) -> u32 {
    return dot(unpack4xU8(a), unpack4xU8(b));
}

/// @step emulated.dot4_i8_packed
fn emulated_dot4_i8_packed(a: u32, b: u32) -> i32 {
    return dot(unpack4xI8(a), unpack4xI8(b));
}

/// @step emulated.pack4x8unorm
fn emulated_pack4x8unorm(value: vec4f) -> u32 {
    return pack4xU8(vec4u(floor(0.5 + 255.0 * saturate(value))));
}

/// @step emulated.pack4x8snorm
fn emulated_pack4x8snorm(value: vec4f) -> u32 {
    return pack4xI8(vec4i(floor(0.5 + 127.0 * clamp(value, vec4f(-1.0), vec4f(1.0)))));
}

/// @step emulated.unpack4x8unorm
fn emulated_unpack4x8unorm(bits: u32) -> vec4f {
    return vec4f(unpack4xU8(bits)) / 255.0;
}

/// @step emulated.unpack4x8snorm
fn emulated_unpack4x8snorm(bits: u32) -> vec4f {
    return max(vec4f(unpack4xI8(bits)) / 127.0, vec4f(-1.0));
}

fn pack_shorts(value: vec2i) -> u32 {
    return (u32(value.x) & 0xffffu) | (u32(value.y) << 16u);
}

/// @step emulated.pack2x16unorm
fn emulated_pack2x16unorm(value: vec2f) -> u32 {
    return pack_shorts(vec2i(floor(0.5 + 65535.0 * saturate(value))));
}

/// @step emulated.pack2x16snorm
fn emulated_pack2x16snorm(value: vec2f) -> u32 {
    return pack_shorts(vec2i(floor(0.5 + 32767.0 * clamp(value, vec2f(-1.0), vec2f(1.0)))));
}

/// @step emulated.unpack2x16unorm
fn emulated_unpack2x16unorm(bits: u32) -> vec2f {
    return vec2f(vec2u(bits & 0xffffu, bits >> 16u)) / 65535.0;
}

/// @step emulated.unpack2x16snorm
fn emulated_unpack2x16snorm(bits: u32) -> vec2f {
    return max(vec2f(vec2i(vec2u(bits << 16u, bits)) >> vec2u(16u)) / 32767.0, vec2f(-1.0));
}

// A half with the exponent field e is a whole number of steps of 2^(max(e, 1) - 25). Adding that
// number to the field lets a rounding carry into it.
fn half_bits(value: f32) -> i32 {
    let bits = bitcast<u32>(value);
    let field = clamp(i32((bits >> 23u) & 255u) - 112, 1, 31);
    let steps = round(min(abs(value), 65536.0) * bitcast<f32>(u32(152 - field) << 23u));
    return i32((bits >> 16u) & 0x8000u) | ((field - 1) * 1024 + i32(steps));
}

/// @step emulated.pack2x16float
fn emulated_pack2x16float(value: vec2f) -> u32 {
    return pack_shorts(vec2i(half_bits(value.x), half_bits(value.y)));
}

fn half_value(bits: u32) -> f32 {
    let field = max((bits >> 10u) & 31u, 1u);
    let size = f32((bits & 0x7fffu) - (field - 1u) * 1024u) * bitcast<f32>((field + 102u) << 23u);
    return select(size, -size, (bits & 0x8000u) != 0u);
}

/// @step emulated.unpack2x16float
fn emulated_unpack2x16float(bits: u32) -> vec2f {
    return vec2f(half_value(bits), half_value(bits >> 16u));
}

/// @step emulated.quantize_to_f16
fn emulated_quantize_to_f16(x: f32) -> f32 {
    return unpack2x16float(pack2x16float(vec2f(x, 0.0))).x;
}

/// One channel of the four texels that a bilinear read would blend.
/// @step emulated.texture_gather
fn emulated_gather(image: texture_2d<f32>, image_sampler: sampler, uv: vec2f, offset: vec2i, channel: i32) -> vec4f {
    let size = vec2f(textureDimensions(image));
    let first = floor(uv * size - 0.5) + vec2f(offset) + 0.5;
    return vec4f(
        textureSampleLevel(image, image_sampler, (first + vec2f(0.0, 1.0)) / size, 0.0)[channel],
        textureSampleLevel(image, image_sampler, (first + vec2f(1.0, 1.0)) / size, 0.0)[channel],
        textureSampleLevel(image, image_sampler, (first + vec2f(1.0, 0.0)) / size, 0.0)[channel],
        textureSampleLevel(image, image_sampler, first / size, 0.0)[channel],
    );
}

/// @step emulated.texture_sample_base_clamp_to_edge
fn emulated_clamp_to_edge(image: texture_2d<f32>, image_sampler: sampler, uv: vec2f) -> vec4f {
    let half_texel = 0.5 / vec2f(textureDimensions(image));
    return textureSampleLevel(image, image_sampler, clamp(uv, half_texel, 1.0 - half_texel), 0.0);
}
