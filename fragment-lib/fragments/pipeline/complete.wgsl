// The step for an engine whose meshes may come without normals or tangents.
//! @include ../shared/guards.wgsl

struct CompleteFrame {
    world_normal: vec3f,
    world_tangent: vec3f,
    world_bitangent: vec3f,
}

/// Works out what the mesh lacks of its frame, from how its position and UVs change between pixels.
/// @step surface.complete_frame
fn complete_frame(
    has_normals: bool,
    has_tangents: bool,
    world_normal: vec3f,
    world_tangent: vec3f,
    world_bitangent: vec3f,
    world_position: vec3f,
    displaced_position: vec3f,
    uv: vec2f,
    front_facing: bool,
) -> CompleteFrame {
    var normal = world_normal;
    if !has_normals {
        let to_viewer = cross(unit_or_zero(dpdy(displaced_position)), unit_or_zero(dpdx(displaced_position)));
        normal = unit_or_zero(select(-to_viewer, to_viewer, front_facing));
    }
    if has_tangents {
        return CompleteFrame(normal, world_tangent, world_bitangent);
    }
    let across = dpdx(world_position);
    let down = dpdy(world_position);
    let uv_across = dpdx(uv);
    let uv_down = dpdy(uv);
    let scale = reciprocal_or_zero(uv_across.x * uv_down.y - uv_across.y * uv_down.x);
    let along_u = (across * uv_down.y - down * uv_across.y) * scale;
    let along_v = (down * uv_across.x - across * uv_down.x) * scale;
    // Where the UVs do not change, any direction serves.
    let bitangent = unit_or_zero(cross(normal, select(along_u, world_tangent, scale == 0.0)));
    // V runs down an image, and the bitangent up it.
    let handedness = select(1.0, -1.0, dot(bitangent, along_v) > 0.0);
    return CompleteFrame(normal, cross(bitangent, normal), bitangent * handedness);
}
