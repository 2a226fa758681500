// Helpers for GLSL, a paragraph each. A shader gets those that it calls. `@each` repeats one with T
// as each listed type, and I, U and B as the int, uint and bool types of the same size.

// @each int ivec2 ivec3 ivec4 uint uvec2 uvec3 uvec4
T weft_remainder(T a, T b) { return (a - b * (a / b)) * T(B(b)); }

// @each uint uvec2 uvec3 uvec4 int ivec2 ivec3 ivec4
I weft_bitCount(T x) {
    U n = U(x) - ((U(x) >> 1u) & 0x55555555u);
    n = (n & 0x33333333u) + ((n >> 2u) & 0x33333333u);
    return I((((n + (n >> 4u)) & 0x0f0f0f0fu) * 0x01010101u) >> 24u);
}

// @each uint uvec2 uvec3 uvec4
I weft_findMSB(T x) {
    for (uint by = 1u; by < 32u; by *= 2u) { x |= x >> by; }
    return weft_bitCount(x) - 1;
}

// @each int ivec2 ivec3 ivec4
I weft_findMSB(T x) { return weft_findMSB(U(x ^ (x >> 31))); }

// @each uint uvec2 uvec3 uvec4 int ivec2 ivec3 ivec4
I weft_findLSB(T x) { return weft_findMSB(U(x) & (~U(x) + 1u)); }

// @each uint uvec2 uvec3 uvec4 int ivec2 ivec3 ivec4
T weft_bitfieldReverse(T x) {
    U n = U(x);
    n = ((n >> 1u) & 0x55555555u) | ((n & 0x55555555u) << 1u);
    n = ((n >> 2u) & 0x33333333u) | ((n & 0x33333333u) << 2u);
    n = ((n >> 4u) & 0x0f0f0f0fu) | ((n & 0x0f0f0f0fu) << 4u);
    n = ((n >> 8u) & 0x00ff00ffu) | ((n & 0x00ff00ffu) << 8u);
    return T((n >> 16u) | (n << 16u));
}

// @each uint uvec2 uvec3 uvec4 int ivec2 ivec3 ivec4
T weft_bitfieldExtract(T x, int offset, int bits) {
    return bits == 0 ? T(0) : (x << (32 - offset - bits)) >> (32 - bits);
}

// @each uint uvec2 uvec3 uvec4 int ivec2 ivec3 ivec4
T weft_bitfieldInsert(T x, T insert, int offset, int bits) {
    uint mask = bits == 0 ? 0u : (0xffffffffu >> (32 - bits)) << offset;
    return T((U(x) & ~mask) | ((U(insert) << offset) & mask));
}

// @each float vec2 vec3 vec4
T weft_ldexp(T x, I exponent) { return x * exp2(T(exponent)); }

// @each float vec2 vec3 vec4
T weft_mix(T a, T b, T amount) { return mix(a, b, amount); }

// @each vec2 vec3 vec4
T weft_mix(T a, T b, float amount) { return mix(a, b, amount); }
T weft_mix(T a, T b, B pick) { return mix(a, b, pick); }

// @each ivec2 ivec3 ivec4 uvec2 uvec3 uvec4 bvec2 bvec3 bvec4
T weft_mix(T a, T b, B pick) { return T(U(a) * U(not(pick)) + U(b) * U(pick)); }

vec4 weft_textureGatherOffset(highp sampler2D image, vec2 uv, ivec2 offset, int channel) {
    vec2 size = vec2(textureSize(image, 0));
    vec2 first = floor(uv * size - 0.5) + vec2(offset) + 0.5;
    return vec4(
        textureLod(image, (first + vec2(0.0, 1.0)) / size, 0.0)[channel],
        textureLod(image, (first + vec2(1.0, 1.0)) / size, 0.0)[channel],
        textureLod(image, (first + vec2(1.0, 0.0)) / size, 0.0)[channel],
        textureLod(image, first / size, 0.0)[channel]);
}

vec4 weft_textureGather(highp sampler2D image, vec2 uv, int channel) {
    return weft_textureGatherOffset(image, uv, ivec2(0), channel);
}

vec4 weft_texel_from_top(highp sampler2D image, ivec2 at, int level) {
    return texelFetch(image, ivec2(at.x, textureSize(image, level).y - 1 - at.y), level);
}
uvec4 weft_texel_from_top(highp usampler2D image, ivec2 at, int level) {
    return texelFetch(image, ivec2(at.x, textureSize(image, level).y - 1 - at.y), level);
}

// Defined further down, where naga puts them.
uint weft_pack2x16float(vec2 value);

vec2 weft_unpack2x16float(uint bits);
