// Comparisons and choices.

alias T = f32;

/// Whether `a` is greater than `b`.
/// @node logic.greater
/// @keywords compare >
fn greater(a: f32, b: f32) -> bool {
    return a > b;
}

/// Picks one of two values.
/// @node logic.select
/// @keywords if branch switch
/// @generic T = f32 vec2f vec3f vec4f
/// @param if_true default=1
fn choose(condition: bool, if_true: T, if_false: T) -> T {
    return select(if_false, if_true, condition);
}
