// Edit this file in any text editor. Weft reloads it whenever it is saved.
// Each parameter is an input and the result is the output. Return a struct for several outputs.

/// Soft stripes of one color.
/// @node custom.template
/// @param uv default=@input.uv
/// @param color default=1,0.4,0.1 color
/// @param count default=8 range=1..32 -- How many stripes there are.
fn stripes(uv: vec2f, color: vec3f, count: f32) -> vec3f {
    let wave = sin(uv.x * count * 6.2831853) * 0.5 + 0.5;
    return color * wave;
}
