// The last steps of a pass.

/// Whether a masked material keeps this pixel: 1 or 0. It is for an engine that cuts out by itself.
/// @step output.coverage
/// @writes coverage
fn coverage(opacity: f32, alpha_cutoff: f32) -> f32 {
    return f32(saturate(opacity) >= alpha_cutoff);
}

/// Drops the pixels that a masked material leaves out.
/// @step output.cut_out
fn cut_out(opacity: f32, alpha_cutoff: f32) {
    if saturate(opacity) < alpha_cutoff {
        discard;
    }
}

/// Joins a color and its opacity, which is not premultiplied.
/// @step output.color
/// @writes final_color
fn with_opacity(color: vec3f, opacity: f32) -> vec4f {
    return vec4f(color, opacity);
}
