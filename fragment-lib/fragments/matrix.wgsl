// Matrices. They are listed column by column, and a vector is multiplied on their right.
//! @include shared/geometry.wgsl

alias M = mat3x3f;

/// Makes a 3 by 3 matrix from its columns: the vectors that it takes the three axes to.
/// @node matrix.combine3
/// @title Combine 3x3
/// @keywords make construct basis
/// @param x default=1,0,0
/// @param y default=0,1,0
/// @param z default=0,0,1
fn combine3(x: vec3f, y: vec3f, z: vec3f) -> mat3x3f {
    return mat3x3f(x, y, z);
}

/// Makes a 4 by 4 matrix from its columns. The last holds the translation.
/// @node matrix.combine4
/// @title Combine 4x4
/// @keywords make construct
/// @param x default=1,0,0,0
/// @param y default=0,1,0,0
/// @param z default=0,0,1,0
/// @param w default=0,0,0,1
fn combine4(x: vec4f, y: vec4f, z: vec4f, w: vec4f) -> mat4x4f {
    return mat4x4f(x, y, z, w);
}

struct Columns3 {
    x: vec3f,
    y: vec3f,
    z: vec3f,
}

/// The columns of a 3 by 3 matrix, or the top left of a larger one.
/// @node matrix.split3
/// @title Split 3x3
/// @keywords columns axes
/// @generic M = mat3x3f mat4x4f
/// @param matrix default=1
fn split3(matrix: M) -> Columns3 {
    return Columns3(matrix[0].xyz, matrix[1].xyz, matrix[2].xyz);
}

struct Columns4 {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    w: vec4f,
}

/// The columns of a 4 by 4 matrix.
/// @node matrix.split4
/// @title Split 4x4
/// @keywords columns
/// @param matrix default=1
fn split4(matrix: mat4x4f) -> Columns4 {
    return Columns4(matrix[0], matrix[1], matrix[2], matrix[3]);
}

/// The matrix that turns about an axis, counterclockwise when the axis points at you.
/// @node matrix.rotation
/// @title Rotation Matrix
/// @param axis default=0,1,0
/// @param angle range=-180..180 -- In degrees.
fn rotation_matrix(axis: vec3f, angle: f32) -> mat3x3f {
    return mat3x3f(
        rotated_about_axis(vec3f(1.0, 0.0, 0.0), axis, radians(angle)),
        rotated_about_axis(vec3f(0.0, 1.0, 0.0), axis, radians(angle)),
        rotated_about_axis(vec3f(0.0, 0.0, 1.0), axis, radians(angle)),
    );
}

/// The matrix that scales, then turns, then moves.
/// @node matrix.compose
/// @title Compose Transform
/// @keywords trs mapping euler
/// @param rotation -- In degrees: about X first, then Y, then Z.
/// @param scale default=1
fn compose(translation: vec3f, rotation: vec3f, scale: vec3f) -> mat4x4f {
    let c = cos(radians(rotation));
    let s = sin(radians(rotation));
    return mat4x4f(
        vec4f(c.y * c.z, c.y * s.z, -s.y, 0.0) * scale.x,
        vec4f(s.x * s.y * c.z - c.x * s.z, s.x * s.y * s.z + c.x * c.z, s.x * c.y, 0.0) * scale.y,
        vec4f(c.x * s.y * c.z + s.x * s.z, c.x * s.y * s.z - s.x * c.z, c.x * c.y, 0.0) * scale.z,
        vec4f(translation, 1.0),
    );
}

/// The matrix that does `b` first, and then `a`.
/// @node matrix.multiply
/// @title Multiply Matrices
/// @keywords product concatenate
/// @generic M = mat3x3f mat4x4f
/// @param a default=1
/// @param b default=1
fn product(a: M, b: M) -> M {
    return a * b;
}

/// Swaps rows with columns, which undoes a pure rotation.
/// @node matrix.transpose
/// @generic M = mat3x3f mat4x4f
/// @param matrix default=1
fn transposed(matrix: M) -> M {
    return transpose(matrix);
}

/// The factor by which a matrix scales volumes. It is negative if the matrix mirrors.
/// @node matrix.determinant
/// @generic M = mat3x3f mat4x4f
/// @param matrix default=1
fn volume(matrix: M) -> f32 {
    return determinant(matrix);
}

/// The 3 by 3 matrix that undoes this one, or zeros if none does.
/// @node matrix.inverse3
/// @title Inverse 3x3
/// @keywords invert
/// @param matrix default=1
fn inverse3(matrix: mat3x3f) -> mat3x3f {
    let cofactors = mat3x3f(cross(matrix[1], matrix[2]), cross(matrix[2], matrix[0]), cross(matrix[0], matrix[1]));
    return transpose(cofactors) * reciprocal_or_zero(dot(matrix[0], cofactors[0]));
}

// The vector whose dot product with any `v` is the determinant of the columns `v`, `a`, `b`, `c`.
fn cross4(a: vec4f, b: vec4f, c: vec4f) -> vec4f {
    let bc = cross(b.xyz, c.xyz);
    return vec4f(a.w * bc + b.w * cross(c.xyz, a.xyz) + c.w * cross(a.xyz, b.xyz), -dot(a.xyz, bc));
}

/// The 4 by 4 matrix that undoes this one, or zeros if none does.
/// @node matrix.inverse4
/// @title Inverse 4x4
/// @keywords invert
/// @param matrix default=1
fn inverse4(matrix: mat4x4f) -> mat4x4f {
    let cofactors = mat4x4f(
        cross4(matrix[1], matrix[2], matrix[3]),
        cross4(matrix[2], matrix[0], matrix[3]),
        cross4(matrix[0], matrix[1], matrix[3]),
        cross4(matrix[1], matrix[0], matrix[2]),
    );
    return transpose(cofactors) * reciprocal_or_zero(dot(matrix[0], cofactors[0]));
}

/// Applies a matrix to a direction, or to a color. Translation has no effect.
/// @node matrix.transform_direction
/// @keywords multiply vector
/// @generic M = mat3x3f mat4x4f
/// @param matrix default=1
fn transform_direction(matrix: M, direction: vec3f) -> vec3f {
    return mat3x3f(matrix[0].xyz, matrix[1].xyz, matrix[2].xyz) * direction;
}

/// Applies a matrix to a point, with its translation.
/// @node matrix.transform_point
/// @keywords multiply position
/// @param matrix default=1
/// @param position default=@input.position
fn transform_point(matrix: mat4x4f, position: vec3f) -> vec3f {
    return (matrix * vec4f(position, 1.0)).xyz;
}

/// Applies a matrix to a vector of four components.
/// @node matrix.transform4
/// @title Transform Vector 4
/// @keywords multiply homogeneous
/// @param matrix default=1
fn transform4(matrix: mat4x4f, vector: vec4f) -> vec4f {
    return matrix * vector;
}
