// The steps that the compiler adds to find how texture coordinates lie on the surface.
//! @include ../shared/guards.wgsl

/// The Jacobian of coordinates, from their values at three points one unit of the mesh's UVs apart.
/// @step jacobian.from_points
/// @title Jacobian
/// @writes jacobian
fn from_points(origin: vec2f, along_u: vec2f, along_v: vec2f) -> mat2x2f {
    return mat2x2f(along_u - origin, along_v - origin);
}

/// One of those values, after a node that scales its input.
/// @step jacobian.scale
/// @title Scaled Coordinates
/// @writes scaled
fn scale(value: vec4f, factor: vec4f) -> vec4f {
    return value * factor;
}

struct Changes {
    along_u: vec3f,
    along_v: vec3f,
}

/// How a value changes along the mesh's U and V, up to a common factor, from its change between
/// pixels. With `wraps`, a jump by a whole number does not count.
/// @step jacobian.measure
/// @title Change Along the Surface
/// @param uv_aspect default=1
fn measure(
    value: vec3f,
    wraps: bool,
    world_position: vec3f,
    world_normal: vec3f,
    world_tangent: vec3f,
    world_bitangent: vec3f,
    uv_aspect: f32,
) -> Changes {
    var changes = mat2x3f(dpdx(value), dpdy(value));
    if wraps {
        changes -= mat2x3f(round(changes[0]), round(changes[1]));
    }
    // The dual basis turns a step along the surface into pixels across and down.
    let across = dpdx(world_position);
    let dual_across = cross(dpdy(world_position), world_normal);
    let to_pixels = mat2x3f(dual_across, cross(world_normal, across)) * reciprocal_or_zero(dot(across, dual_across));
    // V runs against the bitangent.
    return Changes(changes * (world_tangent * to_pixels), changes * (world_bitangent * to_pixels) / -uv_aspect);
}
