// Making and adjusting colors, which are linear Rec.709 on every wire.
//! @include shared/hash.wgsl
//! @include shared/hue.wgsl

alias T = vec3f;

/// How bright a color looks.
/// @node color.luminance
/// @keywords grey gray desaturate
/// @param color color
fn luminance(color: vec3f) -> f32 {
    return luminance_of(color);
}

/// Makes a color grayer or more vivid.
/// @node color.saturation
/// @param color color
/// @param amount default=1 range=0..2 -- 0 gives gray, 1 changes nothing.
fn saturation(color: vec3f, amount: f32) -> vec3f {
    return mix(vec3f(luminance_of(color)), color, amount);
}

/// Blends from one color to another.
/// @node color.mix
/// @title Mix Colors
/// @keywords blend lerp
/// @param a color
/// @param b default=1 color
/// @param amount default=0.5 range=0..1
/// @output out space=a|b
fn mix_colors(a: vec3f, b: vec3f, amount: f32) -> vec3f {
    return mix(a, b, amount);
}

fn mix_gradient_stop(color: vec3f, x: f32, last: vec4f, next: vec4f) -> vec3f {
    if all(last == next) {
        return color;
    }
    return mix(color, next.rgb, saturate((x - last.w) / max(next.w - last.w, 1e-6)));
}

/// Looks a number up in a gradient of up to eight colors.
/// @node color.gradient
/// @keywords ramp
/// @param x default=0.5 range=0..1
/// @param stops default=0,0,0,0,1,1,1,1 gradient
fn gradient(x: f32, stops: array<vec4f, 8>) -> vec3f {
    // Written out, so that the stops which are not used fold away.
    var color = mix_gradient_stop(stops[0].rgb, x, stops[0], stops[1]);
    color = mix_gradient_stop(color, x, stops[1], stops[2]);
    color = mix_gradient_stop(color, x, stops[2], stops[3]);
    color = mix_gradient_stop(color, x, stops[3], stops[4]);
    color = mix_gradient_stop(color, x, stops[4], stops[5]);
    color = mix_gradient_stop(color, x, stops[5], stops[6]);
    return mix_gradient_stop(color, x, stops[6], stops[7]);
}

// One cubic Hermite segment of a curve, which adds nothing before its start.
fn hermite_segment(x: f32, a: vec4f, b: vec4f) -> f32 {
    if all(a == b) {
        return 0.0;
    }
    let width = max(b.x - a.x, 1e-6);
    let t = saturate((x - a.x) / width);
    return (b.y - a.y) * t * t * (3.0 - 2.0 * t) + width * t * (1.0 - t) * (a.w * (1.0 - t) - b.z * t);
}

/// Reshapes a number by a curve of up to eight points.
/// @node color.curve
/// @keywords tone
/// @param x default=0.5 range=0..1
/// @param points default=0,0,1,1,1,1,1,1 curve
fn curve(x: f32, points: array<vec4f, 8>) -> f32 {
    var y = points[0].y;
    y += hermite_segment(x, points[0], points[1]);
    y += hermite_segment(x, points[1], points[2]);
    y += hermite_segment(x, points[2], points[3]);
    y += hermite_segment(x, points[3], points[4]);
    y += hermite_segment(x, points[4], points[5]);
    y += hermite_segment(x, points[5], points[6]);
    y += hermite_segment(x, points[6], points[7]);
    return y;
}

/// Shifts the hue of a color, and scales its saturation and value.
/// @node color.adjust_hsv
/// @title Adjust HSV
/// @keywords hue shift rotate
/// @param color color
/// @param hue range=-0.5..0.5 -- In turns of the color wheel.
/// @param saturation default=1 range=0..2
/// @param value default=1 range=0..2
fn adjust_hsv(color: vec3f, hue: f32, saturation: f32, value: f32) -> vec3f {
    let top = max_channel(color);
    return value * (top - (top - min_channel(color)) * saturation * (1.0 - hue_to_rgb(hue_of(color) + hue)));
}

/// Pushes values away from a pivot, or draws them towards it. Alpha stays as it is.
/// @node color.contrast
/// @generic T = f32 vec2f vec3f vec4f
/// @param color color
/// @param amount default=1 range=0..4 -- 0 gives the pivot, 1 changes nothing.
/// @param pivot default=0.5 range=0..1
/// @param color_alpha_mask channel
fn contrasted(color: T, amount: f32, pivot: f32, color_alpha_mask: T) -> T {
    return select((color - pivot) * amount + pivot, color, color_alpha_mask != T(0.0));
}

/// Brightens or darkens in stops, as a camera does.
/// @node color.exposure
/// @keywords brightness intensity ev
/// @param color default=1 color
/// @param stops range=-8..8 -- Each doubles the light.
fn exposed(color: vec3f, stops: f32) -> vec3f {
    return color * exp2(min(stops, 64.0));
}

/// Brightens or darkens the middle tones, and leaves black and white alone.
/// @node color.gamma
/// @keywords power midtones
/// @param color color
/// @param gamma default=1 range=0.1..4 -- Above 1 brightens.
fn with_gamma(color: vec3f, gamma: f32) -> vec3f {
    if gamma == 1.0 {
        return color;
    }
    return sign(color) * pow(max(abs(color), vec3f(1e-30)), vec3f(1.0 / max(gamma, 0.1)));
}

/// Grades a color. The adjustments apply from the top down.
/// @node color.correct
/// @title Color Correct
/// @keywords grade lift gamma gain
/// @param color default=1 color
/// @param hue range=-0.5..0.5 -- In turns of the color wheel.
/// @param saturation default=1 range=0..2
/// @param gamma default=1 range=0.1..4 -- Above 1 brightens the middle tones.
/// @param lift range=-0.5..0.5 -- What black becomes.
/// @param gain default=1 range=0..2 -- What white becomes.
/// @param contrast default=1 range=0..4
/// @param pivot default=0.5 range=0..1 -- The value that contrast leaves alone.
/// @param exposure range=-8..8 -- In stops.
fn correct(
    color: vec3f,
    hue: f32,
    saturation: f32,
    gamma: f32,
    lift: f32,
    gain: f32,
    contrast: f32,
    pivot: f32,
    exposure: f32,
) -> vec3f {
    var graded = color;
    if hue != 0.0 {
        graded = adjust_hsv(graded, hue, 1.0, 1.0);
    }
    graded = with_gamma(mix(vec3f(luminance_of(graded)), graded, saturation), gamma);
    graded = (graded * (1.0 - lift) + lift) * gain;
    return exposed(graded * contrast + pivot * (1.0 - contrast), exposure);
}

/// The negative of a color. What is brighter than white becomes black.
/// @node color.invert
/// @title Invert Color
/// @param color color
/// @param amount default=1 range=0..1
fn invert(color: vec3f, amount: f32) -> vec3f {
    return mix(color, max(1.0 - color, vec3f(0.0)), amount);
}

/// Reduces each channel to a few even levels from 0 to 1. Alpha stays as it is.
/// @node color.posterize
/// @keywords quantize bands
/// @generic T = f32 vec2f vec3f vec4f
/// @param color color
/// @param levels default=4 range=2..16
/// @param color_alpha_mask channel
fn posterize(color: T, levels: i32, color_alpha_mask: T) -> T {
    let count = f32(max(levels, 2));
    return select(saturate(floor(color * count) / (count - 1.0)), color, color_alpha_mask != T(0.0));
}

/// Makes each channel from a weighted sum of all three.
/// @node color.channel_mixer
/// @keywords matrix sepia swap
/// @param color color
/// @param red default=1,0,0 -- How much of each channel goes into red.
/// @param green default=0,1,0
/// @param blue default=0,0,1
fn channel_mixer(color: vec3f, red: vec3f, green: vec3f, blue: vec3f) -> vec3f {
    return vec3f(dot(color, red), dot(color, green), dot(color, blue));
}

/// Swaps one color for another, and keeps the variation about it.
/// @node color.replace
/// @title Replace Color
/// @keywords key recolor
/// @param color color
/// @param key default=1,0,0 color -- The color to replace.
/// @param replacement default=0,0,1 color
/// @param tolerance default=0.1 range=0..1 -- Colors this near the key change fully.
/// @param softness default=0.1 range=0..1
fn replace(color: vec3f, key: vec3f, replacement: vec3f, tolerance: f32, softness: f32) -> vec3f {
    return color + (replacement - key) * (1.0 - smooth_ramp(distance(color, key) - tolerance, softness));
}

/// Makes the color `white` look neutral, at the brightness that it had.
/// @node color.white_balance
/// @keywords temperature cast neutral
/// @param color color
/// @param white default=1 color -- The color of the light, such as a Blackbody.
fn white_balance(color: vec3f, white: vec3f) -> vec3f {
    return color * (luminance_of(white) / max(white, vec3f(1e-4)));
}

/// Multiplies a color by its alpha, as the Composite nodes expect.
/// @node color.premultiply
/// @keywords alpha
/// @param color default=0,0,0,1 color
fn premultiply(color: vec4f) -> vec4f {
    return vec4f(color.rgb * color.a, color.a);
}

/// Divides a color by its alpha. With no alpha the color is black.
/// @node color.unpremultiply
/// @keywords alpha straight
/// @param color default=0,0,0,1 color
fn unpremultiply(color: vec4f) -> vec4f {
    return vec4f(color.rgb * reciprocal_or_zero(color.a), color.a);
}

/// An endless smooth palette: each channel is a cosine of `x`.
/// @node color.palette
/// @title Cosine Palette
/// @keywords rainbow ramp
/// @param x range=0..1
/// @param middle default=0.5 color
/// @param swing default=0.5 color
/// @param frequency default=1 -- Cycles of each channel for each unit of `x`.
/// @param phase default=0,0.33,0.67 -- In cycles.
fn palette(x: f32, middle: vec3f, swing: vec3f, frequency: vec3f, phase: vec3f) -> vec3f {
    return middle + swing * cos(TAU * (frequency * x + phase));
}

/// A random color for each value of `x`, within ranges of hue, saturation and value.
/// @node color.random
/// @title Random Color
/// @keywords variation id
/// @param x -- Something that is constant over each part, such as a cell's `random`.
/// @param hue default=0,1 -- The lowest and the highest.
/// @param saturation default=0.8,1
/// @param value default=1,1
fn random_color(x: f32, hue: vec2f, saturation: vec2f, value: vec2f, seed: i32) -> vec3f {
    let hsv = mix(vec3f(hue.x, saturation.x, value.x), vec3f(hue.y, saturation.y, value.y), random3(number_cell(x), seed));
    return hsv.z * mix(vec3f(1.0), hue_to_rgb(hsv.x), hsv.y);
}

// Typical wavelengths of red, green and blue light, in nanometers.
const WAVELENGTHS = vec3f(610.0, 550.0, 465.0);

/// The color of something that glows with heat, with its strongest channel at 1.
/// @node color.blackbody
/// @keywords temperature kelvin fire incandescent
/// @param temperature default=3000 range=1000..15000 -- In kelvins, kept from 1000 to 15000.
fn blackbody(temperature: f32) -> vec3f {
    // Krystek's rational fit of the Planckian locus in CIE 1960 (u, v), by thousands of kelvins.
    let t = clamp(temperature, 1000.0, 15000.0) / 1000.0;
    let u = (0.860117757 + t * (0.154118254 + t * 0.128641212)) / (1.0 + t * (0.842420235 + t * 0.708145163));
    let v = (0.317398726 + t * (0.0422806245 + t * 0.0420481691)) / (1.0 + t * (-0.0289741816 + t * 0.161456053));
    let rgb_from_xyz = mat3x3f(3.24097, -0.96924, 0.05563, -1.53738, 1.87597, -0.20398, -0.49861, 0.04156, 1.05697);
    let color = max(rgb_from_xyz * vec3f(3.0 * u, 2.0 * v, 4.0 - u - 10.0 * v), vec3f(0.0));
    return color / max_channel(color);
}

/// The shifting colors of a soap bubble or an oil slick: how strongly the reflections from the two
/// sides of a film reinforce each other, at one wavelength for each channel.
/// @node color.thin_film
/// @keywords iridescence interference rainbow
/// @param thickness default=400 range=0..1200 -- In nanometers.
/// @param ior default=1.33 range=1..2.5
/// @param normal default=@input.normal space=world
/// @param view default=@input.view_direction space=world
fn thin_film(thickness: f32, ior: f32, normal: vec3f, view: vec3f) -> vec3f {
    let facing = dot(normal, view);
    let path_difference = 2.0 * thickness * sqrt(max(ior * ior - 1.0 + facing * facing, 0.0));
    // The outer reflection flips its phase, so a film with no thickness is dark.
    return 0.5 - 0.5 * cos(TAU * path_difference / WAVELENGTHS);
}

/// The share of light that gets through a tinted medium, by the Beer-Lambert law.
/// @node color.absorption
/// @keywords depth water glass attenuation
/// @param color default=0.5,0.8,0.9 color -- What gets through one meter.
/// @param depth default=1 range=0..10 -- In meters.
fn absorption(color: vec3f, depth: f32) -> vec3f {
    return pow(clamp(color, vec3f(1e-6), vec3f(1.0)), vec3f(max(depth, 0.0)));
}
