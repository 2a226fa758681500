// Limiting numbers, and moving them from one range to another.
//! @include math.wgsl

/// Keeps `x` between `low` and `high`.
/// @node math.clamp
/// @keywords limit
/// @generic T = f32 vec2f vec3f vec4f
/// @param high default=1
/// @output out space=x
fn limit(x: T, low: T, high: T) -> T {
    return min(max(x, low), high);
}

/// Keeps `x` between 0 and 1.
/// @node math.saturate
/// @keywords clamp01
/// @generic T = f32 vec2f vec3f vec4f
/// @output out space=x
fn unit_limit(x: T) -> T {
    return saturate(x);
}

/// 0 where `x` is below `edge`, 1 elsewhere.
/// @node math.step
/// @jumps out
/// @keywords threshold
/// @generic T = f32 vec2f vec3f vec4f
/// @param edge default=0.5 range=0..1
fn threshold(x: T, edge: T) -> T {
    return step(edge, x);
}

/// Rises evenly from 0 where `x` is at `low` to 1 where it is at `high`, and stays there. Equal
/// ends make a step.
/// @node math.linear_step
/// @keywords ramp linstep
/// @generic T = f32 vec2f vec3f vec4f
/// @param low range=0..1
/// @param high default=1 range=0..1
fn linear_step(x: T, low: T, high: T) -> T {
    return saturate((x - low) / select(high - low, T(1e-12), high == low));
}

/// Eases from 0 where `x` is at `low` to 1 where it is at `high`. Equal ends make a step.
/// @node math.smoothstep
/// @keywords ease
/// @generic T = f32 vec2f vec3f vec4f
/// @param low range=0..1
/// @param high default=1 range=0..1
fn ease(x: T, low: T, high: T) -> T {
    let t = linear_step(x, low, high);
    return t * t * (3.0 - 2.0 * t);
}

/// Maps one range onto another, without clamping. An empty first range gives `to_low`.
/// @node math.remap
/// @keywords range fit
/// @generic T = f32 vec2f vec3f vec4f
/// @param from_high default=1
/// @param to_high default=1
fn remap(x: T, from_low: T, from_high: T, to_low: T, to_high: T) -> T {
    return to_low + (x - from_low) * quotient(to_high - to_low, from_high - from_low);
}

/// Like Smoothstep, with gentler ends that leave no crease in a bump.
/// @node math.smootherstep
/// @keywords ease quintic
/// @generic T = f32 vec2f vec3f vec4f
/// @param low range=0..1
/// @param high default=1 range=0..1
fn ease_gently(x: T, low: T, high: T) -> T {
    let t = linear_step(x, low, high);
    return t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
}

/// How far `x` is on the way from `a` to `b`, without clamping. Equal ends give zero.
/// @node math.inverse_blend
/// @keywords unlerp inverse lerp normalize
/// @generic T = f32 vec2f vec3f vec4f
/// @param b default=1
fn inverse_blend(x: T, a: T, b: T) -> T {
    return quotient(x - a, b - a);
}

/// Maps one range onto another, bending the middle by `gamma`, as an image editor's levels do.
/// @node math.levels
/// @keywords range remap gamma color
/// @generic T = f32 vec2f vec3f vec4f
/// @param from_low range=0..1
/// @param from_high default=1 range=0..1
/// @param gamma default=1 range=0.1..4 -- Above 1 brightens the middle.
/// @param to_low range=0..1
/// @param to_high default=1 range=0..1
/// @param clamped default=true -- Keeps the result within the second range.
fn levels(x: T, from_low: T, from_high: T, gamma: f32, to_low: T, to_high: T, clamped: bool) -> T {
    var t = inverse_blend(x, from_low, from_high);
    if clamped {
        t = saturate(t);
    }
    if gamma != 1.0 {
        t = signed_power(t, T(1.0 / max(gamma, 0.1)));
    }
    return mix(to_low, to_high, t);
}

/// Brings `x` into a range by going round: past `high` it starts again at `low`.
/// @node math.wrap
/// @wraps out
/// @keywords repeat loop
/// @generic T = f32 vec2f vec3f vec4f
/// @param high default=1
/// @output out jacobian=x
fn wrap(x: T, low: T, high: T) -> T {
    return low + modulo(x - low, high - low);
}

/// Brings `x` into a range by bouncing between its ends.
/// @node math.ping_pong
/// @keywords mirror bounce triangle
/// @generic T = f32 vec2f vec3f vec4f
/// @param high default=1
/// @output out jacobian=measured
fn ping_pong(x: T, low: T, high: T) -> T {
    return mix(high, low, abs(2.0 * fract(0.5 * inverse_blend(x, low, high)) - 1.0));
}

/// Bends the range from 0 to 1 so that its middle lands on `amount`. This is Schlick's bias.
/// @node math.bias
/// @keywords curve gamma
/// @generic T = f32 vec2f vec3f vec4f
/// @param amount default=0.5 range=0..1 -- 0.5 changes nothing.
fn bias(x: T, amount: f32) -> T {
    let t = saturate(x);
    return t / ((1.0 / clamp(amount, 0.001, 0.999) - 2.0) * (1.0 - t) + 1.0);
}

/// Bends the range from 0 to 1 into an S, which changes contrast and clips nothing.
/// @node math.gain
/// @keywords curve contrast sigmoid
/// @generic T = f32 vec2f vec3f vec4f
/// @param amount default=0.5 range=0..1 -- Above 0.5 steepens the middle, below flattens it.
fn gain(x: T, amount: f32) -> T {
    let swing = 2.0 * x - 1.0;
    return 0.5 + 0.5 * sign(swing) * bias(abs(swing), amount);
}

/// A smooth hump: 1 where `x` is at `center`, and 0 from `width` away on either side.
/// @node math.pulse
/// @keywords band bump peak
/// @generic T = f32 vec2f vec3f vec4f
/// @param center default=0.5 range=0..1
/// @param width default=0.1 range=0..1
fn pulse(x: T, center: T, width: T) -> T {
    return 1.0 - ease(abs(x - center), T(0.0), abs(width));
}

/// Turns an even slope into terraces.
/// @node math.terrace
/// @keywords stairs steps strata
/// @generic T = f32 vec2f vec3f vec4f
/// @param steps default=4 range=1..32 -- How many between 0 and 1.
/// @param softness default=0.25 range=0..1 -- The share of each step that rises.
fn terrace(x: T, steps: f32, softness: f32) -> T {
    let count = max(steps, 1.0);
    let reach = T(0.5 * saturate(softness));
    return (floor(x * count) + ease(fract(x * count), 0.5 - reach, 0.5 + reach)) / count;
}
