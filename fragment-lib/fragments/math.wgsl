// Arithmetic on numbers, and on vectors one component at a time.

alias T = f32;

/// Adds `a` and `b`.
/// @node math.add
/// @keywords plus sum +
/// @generic T = f32 vec2f vec3f vec4f
fn sum(a: T, b: T) -> T {
    return a + b;
}

/// Takes `b` from `a`.
/// @node math.subtract
/// @keywords minus -
/// @generic T = f32 vec2f vec3f vec4f
fn difference(a: T, b: T) -> T {
    return a - b;
}

/// Multiplies `a` by `b`.
/// @node math.multiply
/// @keywords times scale tint *
/// @generic T = f32 vec2f vec3f vec4f
/// @param a default=1
/// @param b default=1
fn product(a: T, b: T) -> T {
    return a * b;
}

/// Divides `a` by `b`. Dividing by zero gives zero.
/// @node math.divide
/// @keywords /
/// @generic T = f32 vec2f vec3f vec4f
/// @param b default=1
fn quotient(a: T, b: T) -> T {
    let by_zero = b == T(0.0);
    return select(a / select(b, T(1.0), by_zero), T(0.0), by_zero);
}

/// Multiplies `a` by `b`, then adds `c`.
/// @node math.multiply_add
/// @keywords mad scale bias
/// @generic T = f32 vec2f vec3f vec4f
/// @param b default=1
fn multiply_add(a: T, b: T, c: T) -> T {
    return a * b + c;
}

/// Changes the sign.
/// @node math.negate
/// @generic T = f32 vec2f vec3f vec4f
fn negate(x: T) -> T {
    return -x;
}

/// Takes `x` from one, which inverts a mask.
/// @node math.one_minus
/// @keywords invert
/// @generic T = f32 vec2f vec3f vec4f
fn one_minus(x: T) -> T {
    return 1.0 - x;
}

/// Drops the sign.
/// @node math.abs
/// @title Absolute
/// @generic T = f32 vec2f vec3f vec4f
fn absolute(x: T) -> T {
    return abs(x);
}

/// The smaller of `a` and `b`.
/// @node math.min
/// @title Minimum
/// @generic T = f32 vec2f vec3f vec4f
fn minimum(a: T, b: T) -> T {
    return min(a, b);
}

/// The larger of `a` and `b`.
/// @node math.max
/// @title Maximum
/// @generic T = f32 vec2f vec3f vec4f
fn maximum(a: T, b: T) -> T {
    return max(a, b);
}

/// Keeps `x` between `low` and `high`.
/// @node math.clamp
/// @keywords limit
/// @generic T = f32 vec2f vec3f vec4f
/// @param high default=1
fn limit(x: T, low: T, high: T) -> T {
    return min(max(x, low), high);
}

/// Keeps `x` between 0 and 1.
/// @node math.saturate
/// @keywords clamp01
/// @generic T = f32 vec2f vec3f vec4f
fn unit_limit(x: T) -> T {
    return saturate(x);
}

/// Rounds down.
/// @node math.floor
/// @generic T = f32 vec2f vec3f vec4f
fn round_down(x: T) -> T {
    return floor(x);
}

/// What is left after rounding down: a ramp from 0 to 1 that repeats.
/// @node math.fract
/// @keywords fraction repeat
/// @generic T = f32 vec2f vec3f vec4f
fn fraction(x: T) -> T {
    return fract(x);
}

/// Raises `x` to a power. A base of zero or less gives zero.
/// @node math.power
/// @keywords pow
/// @generic T = f32 vec2f vec3f vec4f
/// @param exponent default=2
fn power(x: T, exponent: T) -> T {
    let positive = x > T(0.0);
    return select(T(0.0), pow(select(T(1.0), x, positive), exponent), positive);
}

/// The square root. A negative number gives zero.
/// @node math.sqrt
/// @title Square Root
/// @generic T = f32 vec2f vec3f vec4f
fn square_root(x: T) -> T {
    return sqrt(max(x, T(0.0)));
}

/// The sine of an angle in radians.
/// @node math.sin
/// @title Sine
/// @keywords wave
/// @generic T = f32 vec2f vec3f vec4f
fn sine(x: T) -> T {
    return sin(x);
}

/// The cosine of an angle in radians.
/// @node math.cos
/// @title Cosine
/// @keywords wave
/// @generic T = f32 vec2f vec3f vec4f
fn cosine(x: T) -> T {
    return cos(x);
}

/// Blends from `a` to `b`.
/// @node math.blend
/// @keywords mix lerp interpolate
/// @generic T = f32 vec2f vec3f vec4f
/// @param amount default=0.5 range=0..1 -- 0 gives a, 1 gives b.
fn blend(a: T, b: T, amount: f32) -> T {
    return mix(a, b, amount);
}

/// 0 where `x` is below `edge`, 1 elsewhere.
/// @node math.step
/// @keywords threshold
/// @generic T = f32 vec2f vec3f vec4f
/// @param edge default=0.5 range=0..1
fn threshold(x: T, edge: T) -> T {
    return step(edge, x);
}

/// Eases from 0 where `x` is at `low` to 1 where it is at `high`.
/// @node math.smoothstep
/// @keywords ease
/// @generic T = f32 vec2f vec3f vec4f
/// @param low range=0..1
/// @param high default=1 range=0..1
fn ease(x: T, low: T, high: T) -> T {
    let t = saturate(quotient(x - low, high - low));
    return t * t * (3.0 - 2.0 * t);
}

/// Maps one range onto another, without clamping.
/// @node math.remap
/// @keywords range fit
/// @generic T = f32 vec2f vec3f vec4f
/// @param from_high default=1
/// @param to_high default=1
fn remap(x: T, from_low: T, from_high: T, to_low: T, to_high: T) -> T {
    return to_low + (x - from_low) * quotient(to_high - to_low, from_high - from_low);
}
