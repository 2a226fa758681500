// MaterialX's arithmetic, where it differs from the library's own.
//! @include ../shared/geometry.wgsl

alias T = f32;
alias M = f32;

/// MaterialX's `round`: rounds to the nearest whole number. A half goes to the even one.
/// @node materialx.round
/// @jumps out
/// @title MaterialX Round
/// @generic T = f32 vec2f vec3f vec4f
fn round_to_even(x: T) -> T {
    return round(x);
}

/// MaterialX's `smoothstep`, which is a step at `high` unless `low` is below that.
/// @node materialx.smoothstep
/// @title MaterialX Smoothstep
/// @generic T = f32 vec2f vec3f vec4f
/// @param high default=1
fn smooth_step(x: T, low: T, high: T) -> T {
    let t = saturate((x - low) / max(high - low, T(1e-20)));
    return select(t * t * (3.0 - 2.0 * t), T(1.0), x >= high);
}

/// MaterialX's `switch`: one of ten values. From 10 on it gives zero.
/// @node materialx.switch
/// @jumps out
/// @title MaterialX Switch
/// @generic M = f32 vec2f vec3f vec4f mat3x3f mat4x4f
/// @param which range=0..9 -- Anything below 1 picks `in1`.
fn one_of_ten(which: f32, in1: M, in2: M, in3: M, in4: M, in5: M, in6: M, in7: M, in8: M, in9: M, in10: M) -> M {
    if which < 1.0 { return in1; }
    if which < 2.0 { return in2; }
    if which < 3.0 { return in3; }
    if which < 4.0 { return in4; }
    if which < 5.0 { return in5; }
    if which < 6.0 { return in6; }
    if which < 7.0 { return in7; }
    if which < 8.0 { return in8; }
    if which < 9.0 { return in9; }
    if which < 10.0 { return in10; }
    return M();
}

const SHIFT_FIRST = 1;

/// MaterialX's `place2d`: moves texture coordinates so that an image is scaled, turned and shifted.
/// @node materialx.place
/// @title MaterialX Place 2D
/// @param texcoord default=@uv.flip
/// @param scale default=1
/// @param angle range=-180..180 -- In degrees.
/// @param order choices=scale_first|offset_first
fn place(texcoord: vec2f, pivot: vec2f, scale: vec2f, angle: f32, offset: vec2f, order: i32) -> vec2f {
    if order == SHIFT_FIRST {
        return pivot + rotated2d(texcoord - pivot - offset, -radians(angle)) * reciprocal_or_zero2(scale);
    }
    return pivot - offset + rotated2d((texcoord - pivot) * reciprocal_or_zero2(scale), -radians(angle));
}

/// MaterialX's `normalmap`, in tangent space. Black, as a missing image gives, counts as flat.
/// @node materialx.normal_map
/// @title MaterialX Normal Map
/// @param color default=0.5,0.5,1
/// @param scale default=1 range=0..2 -- The strength across and up.
/// @output out space=tangent
fn normal_map(color: vec3f, scale: vec2f) -> vec3f {
    return select((2.0 * color - 1.0) * vec3f(scale, 1.0), vec3f(0.0, 0.0, 1.0), all(color == vec3f(0.0)));
}

/// MaterialX's `heighttonormal`: the color of a normal map, from the slope of `height` over `texcoord`.
/// @node materialx.height_to_normal
/// @sees_jumps
/// @title MaterialX Height to Normal
/// @param scale default=1 range=0..16 -- At 16, a height of 1 is one unit of `texcoord`.
/// @param texcoord default=@uv.flip
fn height_to_normal(height: f32, scale: f32, texcoord: vec2f) -> vec3f {
    let point = vec3f(texcoord, height);
    let stretch = vec3f(1.0, 1.0, scale / 16.0);
    let square = cross(dpdxFine(point) * stretch, dpdyFine(point) * stretch);
    let upwards = select(square, -square, square.z < 0.0);
    return 0.5 + 0.5 * select(normalize_or_zero(upwards), vec3f(0.0, 0.0, 1.0), length(square) < 1e-8);
}
