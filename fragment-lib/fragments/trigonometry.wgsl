// Angles and waves. The plain functions take and give radians.
//! @include shared/guards.wgsl

alias T = f32;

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

/// The tangent of an angle in radians.
/// @node math.tan
/// @title Tangent of Angle
/// @generic T = f32 vec2f vec3f vec4f
fn tangent(x: T) -> T {
    let run = cos(x);
    return sin(x) / select(run, T(1e-8), run == T(0.0));
}

/// The angle in radians whose sine is `x`, which is first kept between -1 and 1.
/// @node math.asin
/// @title Arcsine
/// @generic T = f32 vec2f vec3f vec4f
fn arcsine(x: T) -> T {
    return asin(clamp(x, T(-1.0), T(1.0)));
}

/// The angle in radians whose cosine is `x`, which is first kept between -1 and 1.
/// @node math.acos
/// @title Arccosine
/// @generic T = f32 vec2f vec3f vec4f
fn arccosine(x: T) -> T {
    return acos(clamp(x, T(-1.0), T(1.0)));
}

/// The angle in radians whose tangent is `x`.
/// @node math.atan
/// @title Arctangent
/// @generic T = f32 vec2f vec3f vec4f
fn arctangent(x: T) -> T {
    return atan(x);
}

/// The angle in radians of the point (`x`, `y`), from -pi to pi. The origin gives zero.
/// @node math.atan2
/// @wraps out
/// @title Arctangent 2
/// @keywords angle
/// @generic T = f32 vec2f vec3f vec4f
/// @param x default=1
fn angle_of(y: T, x: T) -> T {
    return atan2(y, select(x, T(1.0), abs(x) + abs(y) == T(0.0)));
}

/// The hyperbolic sine. `x` counts as at most 80 in size, so that the result is finite.
/// @node math.sinh
/// @title Hyperbolic Sine
/// @generic T = f32 vec2f vec3f vec4f
fn hyperbolic_sine(x: T) -> T {
    return sinh(clamp(x, T(-80.0), T(80.0)));
}

/// The hyperbolic cosine: the curve of a hanging chain. `x` counts as at most 80 in size.
/// @node math.cosh
/// @title Hyperbolic Cosine
/// @keywords catenary
/// @generic T = f32 vec2f vec3f vec4f
fn hyperbolic_cosine(x: T) -> T {
    return cosh(clamp(x, T(-80.0), T(80.0)));
}

/// The hyperbolic tangent, which squeezes any number softly between -1 and 1.
/// @node math.tanh
/// @title Hyperbolic Tangent
/// @keywords soft clamp sigmoid
/// @generic T = f32 vec2f vec3f vec4f
fn hyperbolic_tangent(x: T) -> T {
    // Some GPUs divide two exponentials, which overflow.
    return tanh(clamp(x, T(-10.0), T(10.0)));
}

/// Converts degrees to radians.
/// @node math.radians
/// @title Degrees to Radians
/// @generic T = f32 vec2f vec3f vec4f
fn to_radians(x: T) -> T {
    return radians(x);
}

/// Converts radians to degrees.
/// @node math.degrees
/// @title Radians to Degrees
/// @generic T = f32 vec2f vec3f vec4f
fn to_degrees(x: T) -> T {
    return degrees(x);
}

/// Swings smoothly from `low` to `high` and back in each cycle.
/// @node math.sine_wave
/// @keywords oscillate pulse breathe time
/// @param x default=@input.time
/// @param frequency default=1 range=0..10 -- Cycles for each unit of `x`.
/// @param phase range=0..1 -- A head start, in cycles.
/// @param high default=1
fn sine_wave(x: f32, frequency: f32, phase: f32, low: f32, high: f32) -> f32 {
    return mix(low, high, 0.5 - 0.5 * cos(TAU * fract(x * frequency + phase)));
}

/// Goes evenly from `low` to `high` and back in each cycle.
/// @node math.triangle_wave
/// @keywords oscillate zigzag time
/// @param x default=@input.time
/// @param frequency default=1 range=0..10 -- Cycles for each unit of `x`.
/// @param phase range=0..1 -- A head start, in cycles.
/// @param high default=1
fn triangle_wave(x: f32, frequency: f32, phase: f32, low: f32, high: f32) -> f32 {
    return mix(high, low, abs(2.0 * fract(x * frequency + phase) - 1.0));
}

/// Goes evenly from `low` to `high` in each cycle, then drops.
/// @node math.sawtooth_wave
/// @wraps out
/// @keywords oscillate loop time
/// @param x default=@input.time
/// @param frequency default=1 range=0..10 -- Cycles for each unit of `x`.
/// @param phase range=0..1 -- A head start, in cycles.
/// @param high default=1
fn sawtooth_wave(x: f32, frequency: f32, phase: f32, low: f32, high: f32) -> f32 {
    return mix(low, high, fract(x * frequency + phase));
}

/// Starts each cycle at `low`, and jumps to `high` for its end.
/// @node math.square_wave
/// @jumps out
/// @keywords oscillate blink time
/// @param x default=@input.time
/// @param frequency default=1 range=0..10 -- Cycles for each unit of `x`.
/// @param phase range=0..1 -- A head start, in cycles.
/// @param high default=1
/// @param width default=0.5 range=0..1 -- The share of a cycle spent at `high`.
fn square_wave(x: f32, frequency: f32, phase: f32, low: f32, high: f32, width: f32) -> f32 {
    return select(low, high, fract(x * frequency + phase) >= 1.0 - width);
}
