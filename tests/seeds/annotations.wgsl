alias T = f32;
const HALF = 0.5;

struct Parts {
    scaled: T,
    texel: vec4f,
}

/// Scales a value, and reads an image.
/// @node studio.every
/// @was studio.old_name
/// @title Every Annotation
/// @keywords all frozen
/// @generic T = f32 vec2f vec3f
/// @param x default=1 -- The value.
/// @param by default=0.5 range=0..2
/// @param tint default=1,1,1 color
/// @param mode choices=keep|halve
/// @param image default=1,0,1,1 linear
/// @param uv default=@input.uv
/// @param stops gradient
/// @param points curve
/// @param time channel
/// @output scaled -- The value, scaled.
fn every(
    x: T,
    by: f32,
    tint: vec3f,
    mode: i32,
    image: texture_2d<f32>,
    image_sampler: sampler,
    uv: vec2f,
    stops: array<vec4f, 8>,
    points: array<vec4f, 8>,
    time: f32,
) -> Parts {
    let texel = textureSample(image, image_sampler, uv) * vec4f(tint, 1.0);
    return Parts(x * by * select(1.0, HALF, mode == 1), texel + stops[1] * points[1].x + time);
}

/// Fades a color into a haze.
/// @step studio.haze
/// @writes color
/// @param strength default=1
fn hazy(color: vec3f, haze: vec4f, strength: f32) -> vec3f {
    return mix(color, haze.rgb, haze.a * strength);
}
