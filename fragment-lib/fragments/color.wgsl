// Colours, which are linear Rec.709 on every wire.

/// How bright a colour looks.
/// @node color.luminance
/// @keywords grey gray desaturate
/// @param color color
fn luminance(color: vec3f) -> f32 {
    return dot(color, vec3f(0.2126, 0.7152, 0.0722));
}

/// Makes a colour greyer or more vivid.
/// @node color.saturation
/// @param color color
/// @param amount default=1 range=0..2 -- 0 gives grey, 1 changes nothing.
fn saturation(color: vec3f, amount: f32) -> vec3f {
    return mix(vec3f(luminance(color)), color, amount);
}

/// Blends from one colour to another.
/// @node color.mix
/// @title Mix Colors
/// @keywords blend lerp
/// @param a color
/// @param b default=1 color
/// @param amount default=0.5 range=0..1
fn mix_colors(a: vec3f, b: vec3f, amount: f32) -> vec3f {
    return mix(a, b, amount);
}

/// Makes a colour from hue, saturation and value.
/// @node color.from_hsv
/// @title From HSV
/// @keywords rainbow
/// @param hue range=0..1
/// @param saturation default=1 range=0..1
/// @param value default=1 range=0..1
fn from_hsv(hue: f32, saturation: f32, value: f32) -> vec3f {
    let vivid = saturate(abs(fract(hue + vec3f(0.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0);
    return value * mix(vec3f(1.0), vivid, saturation);
}

/// Looks a number up in a gradient of up to eight colours.
/// @node color.gradient
/// @keywords ramp
/// @param x default=0.5 range=0..1
/// @param stops default=0,0,0,0,1,1,1,1 gradient
fn gradient(x: f32, stops: array<vec4f, 8>) -> vec3f {
    var color = stops[0].rgb;
    for (var i = 1; i < 8; i++) {
        let width = max(stops[i].w - stops[i - 1].w, 1e-6);
        color = mix(color, stops[i].rgb, saturate((x - stops[i - 1].w) / width));
    }
    return color;
}

/// Reshapes a number by a curve of up to eight points.
/// @node color.curve
/// @keywords tone
/// @param x default=0.5 range=0..1
/// @param points default=0,0,1,1,1,1,1,1 curve
fn curve(x: f32, points: array<vec4f, 8>) -> f32 {
    var y = points[0].y;
    for (var i = 1; i < 8; i++) {
        let a = points[i - 1];
        let b = points[i];
        let width = max(b.x - a.x, 1e-6);
        let t = saturate((x - a.x) / width);
        // One cubic Hermite segment, which adds nothing before its start.
        y += (b.y - a.y) * t * t * (3.0 - 2.0 * t) + width * t * (1.0 - t) * (a.w * (1.0 - t) - b.z * t);
    }
    return y;
}
