// How a value differs between neighboring pixels. None of these can feed the vertex offset.

alias T = f32;

/// How much `x` grows from one pixel to the next on its right.
/// @node math.ddx
/// @sees_jumps
/// @title Derivative X
/// @keywords dpdx dfdx
/// @generic T = f32 vec2f vec3f vec4f
fn across(x: T) -> T {
    return dpdx(x);
}

/// How much `x` grows from one pixel to the next below it.
/// @node math.ddy
/// @sees_jumps
/// @title Derivative Y
/// @keywords dpdy dfdy
/// @generic T = f32 vec2f vec3f vec4f
fn down(x: T) -> T {
    return dpdy(x);
}

/// How much `x` changes over a pixel: the sizes of both derivatives, added.
/// @node math.fwidth
/// @sees_jumps
/// @title Filter Width
/// @keywords derivative ddxy
/// @generic T = f32 vec2f vec3f vec4f
fn filter_width(x: T) -> T {
    return fwidth(x);
}
