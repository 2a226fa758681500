// Comparisons and choices.

alias T = f32;

/// Whether `a` is greater than `b`.
/// @node logic.greater
/// @jumps out
/// @keywords compare >
fn greater(a: f32, b: f32) -> bool {
    return a > b;
}

/// Picks one of two values.
/// @node logic.select
/// @jumps out
/// @keywords if branch switch
/// @generic T = f32 vec2f vec3f vec4f
/// @param if_true default=1
/// @output out space=if_true|if_false
fn choose(condition: bool, if_true: T, if_false: T) -> T {
    return select(if_false, if_true, condition);
}

/// Whether `a` is greater than `b` or equal to it.
/// @node logic.greater_equal
/// @jumps out
/// @title Greater or Equal
/// @keywords compare >=
fn at_least(a: f32, b: f32) -> bool {
    return a >= b;
}

/// Whether `a` is less than `b`.
/// @node logic.less
/// @jumps out
/// @keywords compare <
fn less(a: f32, b: f32) -> bool {
    return a < b;
}

/// Whether `a` is less than `b` or equal to it.
/// @node logic.less_equal
/// @jumps out
/// @title Less or Equal
/// @keywords compare <=
fn at_most(a: f32, b: f32) -> bool {
    return a <= b;
}

/// Whether `a` and `b` are the same, in every component.
/// @node logic.equal
/// @jumps out
/// @keywords compare == near
/// @generic T = f32 vec2f vec3f vec4f
/// @param tolerance default=0.00001 range=0..0.1 -- The largest difference that counts as none.
fn same(a: T, b: T, tolerance: f32) -> bool {
    return all(abs(a - b) <= T(tolerance));
}

/// Whether every component of `x` is from `low` to `high`, the ends included.
/// @node logic.between
/// @jumps out
/// @keywords compare range inside
/// @generic T = f32 vec2f vec3f vec4f
/// @param high default=1
fn between(x: T, low: T, high: T) -> bool {
    return all(x >= low) & all(x <= high);
}

/// Whether both are true.
/// @node logic.and
/// @keywords &&
fn both(a: bool, b: bool) -> bool {
    return a & b;
}

/// Whether at least one is true.
/// @node logic.or
/// @keywords ||
fn either(a: bool, b: bool) -> bool {
    return a | b;
}

/// Whether exactly one is true.
/// @node logic.xor
/// @title Exclusive Or
/// @keywords differ
fn just_one(a: bool, b: bool) -> bool {
    return a != b;
}

/// True for false, and false for true.
/// @node logic.not
/// @keywords invert !
fn opposite(x: bool) -> bool {
    return !x;
}

/// Picks one of three values by comparing `a` with `b`.
/// @node logic.compare
/// @jumps out
/// @keywords if branch
/// @generic T = f32 vec2f vec3f vec4f
/// @param if_greater default=1
/// @output out space=if_less|if_equal|if_greater
fn compare(a: f32, b: f32, if_less: T, if_equal: T, if_greater: T) -> T {
    return select(select(if_equal, if_greater, a > b), if_less, a < b);
}

/// Picks one of four values by number. A number past either end picks that end.
/// @node logic.pick
/// @jumps out
/// @keywords switch index case
/// @generic T = f32 vec2f vec3f vec4f
/// @param index range=0..3 -- 0 picks `a`.
/// @output out space=a|b|c|d
fn pick(index: i32, a: T, b: T, c: T, d: T) -> T {
    return select(select(a, b, index >= 1), select(c, d, index >= 3), index >= 2);
}
