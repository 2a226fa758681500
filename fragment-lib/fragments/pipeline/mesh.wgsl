// The steps that put a mesh on the screen, and the directions derived from it.

struct WorldVertex {
    world_position: vec3f,
    vertex_normal: vec3f,
    vertex_tangent: vec4f,
}

/// Takes a vertex from the mesh's space to the world.
/// @step mesh.transform
fn transform(
    object_position: vec3f,
    object_normal: vec3f,
    object_tangent: vec4f,
    world_from_object: mat4x4f,
    normal_from_object: mat3x3f,
) -> WorldVertex {
    let position = world_from_object * vec4f(object_position, 1.0);
    let tangent = world_from_object * vec4f(object_tangent.xyz, 0.0);
    return WorldVertex(position.xyz, normal_from_object * object_normal, vec4f(tangent.xyz, object_tangent.w));
}

/// Moves a vertex by the material's offset.
/// @step mesh.displace
/// @writes displaced_position
fn displace(world_position: vec3f, vertex_offset: vec3f) -> vec3f {
    return world_position + vertex_offset;
}

/// Projects a vertex through the camera.
/// @step mesh.project
/// @writes clip_position
fn project(displaced_position: vec3f, clip_from_world: mat4x4f) -> vec4f {
    return clip_from_world * vec4f(displaced_position, 1.0);
}

/// Lays a vertex out at its place in UV space.
/// @step mesh.unwrap
/// @writes clip_position
fn unwrap(uv: vec2f) -> vec4f {
    return vec4f(uv * vec2f(2.0, -2.0) + vec2f(-1.0, 1.0), 0.0, 1.0);
}

struct Frame {
    world_normal: vec3f,
    world_tangent: vec3f,
    world_bitangent: vec3f,
}

/// Derives the unit tangent frame from the interpolated one.
/// @step surface.frame
fn frame(vertex_normal: vec3f, vertex_tangent: vec4f) -> Frame {
    let normal = normalize(vertex_normal);
    let tangent = normalize(vertex_tangent.xyz);
    return Frame(normal, tangent, cross(normal, tangent) * vertex_tangent.w);
}

/// The direction to the camera, before the vertex offset.
/// @step surface.view
/// @writes view_direction
fn view(world_position: vec3f, camera_position: vec3f) -> vec3f {
    return normalize(camera_position - world_position);
}
