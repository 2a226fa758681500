// Values to type in once and wire to several places.

/// A number.
/// @node input.float
/// @keywords constant value scalar
fn number(value: f32) -> f32 {
    return value;
}

/// A color.
/// @node input.color
/// @keywords constant rgb colour
/// @param value default=0.8 color
fn color(value: vec3f) -> vec3f {
    return value;
}

/// A color with alpha.
/// @node input.color4
/// @title Color with Alpha
/// @keywords constant rgba
/// @param value default=0.8,0.8,0.8,1 color
fn color4(value: vec4f) -> vec4f {
    return value;
}

/// A vector of two numbers.
/// @node input.vec2
/// @title Vector 2
/// @keywords constant
fn pair(value: vec2f) -> vec2f {
    return value;
}

/// A vector of three numbers.
/// @node input.vec3
/// @title Vector 3
/// @keywords constant
/// @output out space=value
fn triple(value: vec3f) -> vec3f {
    return value;
}

/// A vector of four numbers.
/// @node input.vec4
/// @title Vector 4
/// @keywords constant
/// @output out space=value
fn quadruple(value: vec4f) -> vec4f {
    return value;
}

/// A whole number. A wire into it loses its fraction.
/// @node input.int
/// @title Integer
/// @keywords constant
fn whole(value: i32) -> i32 {
    return value;
}

/// True or false. A wire into it is true unless it is zero.
/// @node input.bool
/// @title Boolean
/// @keywords constant toggle
fn flag(value: bool) -> bool {
    return value;
}
