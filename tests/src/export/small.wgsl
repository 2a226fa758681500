// The fragments of the snapshots, which so depend on no built-in one.

/// Projects a vertex.
/// @step small.project
/// @writes clip_position
fn project(position: vec3f, clip_from_world: mat4x4f) -> vec4f {
    return clip_from_world * vec4f(position, 1.0);
}

/// Shows the base color.
/// @step small.show
/// @writes final_color
fn show(base_color: vec3f, opacity: f32) -> vec4f {
    return vec4f(base_color, opacity);
}

/// Averages reads along a line, and stops at the first clear texel.
/// @node small.streak
/// @param uv channel
fn streak(image: texture_2d<f32>, image_sampler: sampler, uv: vec2f, taps: i32) -> vec3f {
    const SPACING = 0.01;
    var sum = vec3f(0.0);
    for (var tap = 0; tap < taps; tap++) {
        let texel = textureSampleLevel(image, image_sampler, uv + SPACING * f32(tap), 0.0);
        if texel.a < 0.5 {
            break;
        }
        sum += texel.rgb;
    }
    return sum / f32(taps);
}

/// Mirrors bright channels.
/// @node small.solarize
fn solarize(color: vec3f, threshold: f32) -> vec3f {
    return select(color, 1.0 - color, color > vec3f(threshold));
}

struct Cell {
    index: i32,
    edge: f32,
}

/// Divides the picture into bands.
/// @node small.bands
/// @param pixel_position channel
fn bands(pixel_position: vec4f, turn: mat3x3f) -> Cell {
    let height = (turn * pixel_position.xyz).y / 16.0;
    return Cell(i32(height) % 3, saturate(fract(height) / dpdy(height)));
}

/// Lights one channel.
/// @node small.channel
fn channel(index: i32, amount: f32) -> vec3f {
    var color = vec3f(0.0);
    color[index] = amount;
    return color;
}
