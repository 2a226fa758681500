// What the mesh, the camera and the clock know. A `channel` parameter is read from the pipeline.

/// The first set of texture coordinates. (0, 0) is the top left of an image.
/// @node input.uv
/// @title UV
/// @keywords texcoord coordinates
/// @param uv channel
fn first_uv(uv: vec2f) -> vec2f {
    return uv;
}

/// The second set of texture coordinates, or the first on a mesh that has only one.
/// @node input.uv1
/// @title Second UV
/// @keywords texcoord lightmap
/// @param uv1 channel
fn second_uv(uv1: vec2f) -> vec2f {
    return uv1;
}

/// The colour painted on the mesh, with alpha. White on a mesh that has none.
/// @node input.vertex_color
/// @param vertex_color channel
fn painted(vertex_color: vec4f) -> vec4f {
    return vertex_color;
}

/// The position in world space, before the material's vertex offset.
/// @node input.position
/// @keywords world point
/// @param world_position channel
fn position(world_position: vec3f) -> vec3f {
    return world_position;
}

/// The position in world space, after the material's vertex offset. It cannot feed that offset.
/// @node input.displaced_position
/// @param displaced_position channel
fn displaced(displaced_position: vec3f) -> vec3f {
    return displaced_position;
}

/// The position in the mesh's own space, which stays put when the object moves.
/// @node input.object_position
/// @keywords local model
/// @param object_position channel
fn local_position(object_position: vec3f) -> vec3f {
    return object_position;
}

/// The mesh's normal in world space, of unit length.
/// @node input.normal
/// @param world_normal channel
fn normal(world_normal: vec3f) -> vec3f {
    return world_normal;
}

/// The direction in which U grows, in world space, of unit length.
/// @node input.tangent
/// @param world_tangent channel
fn tangent(world_tangent: vec3f) -> vec3f {
    return world_tangent;
}

/// The direction of a normal map's green, in world space, of unit length.
/// @node input.bitangent
/// @keywords binormal
/// @param world_bitangent channel
fn bitangent(world_bitangent: vec3f) -> vec3f {
    return world_bitangent;
}

/// The direction from the surface to the camera, in world space, of unit length.
/// @node input.view_direction
/// @keywords eye camera
/// @param view_direction channel
fn to_camera(view_direction: vec3f) -> vec3f {
    return view_direction;
}

/// The camera's position in world space.
/// @node input.camera_position
/// @keywords eye
/// @param camera_position channel
fn camera(camera_position: vec3f) -> vec3f {
    return camera_position;
}

/// The position on the screen, from (0, 0) at the top left to (1, 1) at the bottom right.
/// @node input.screen_position
/// @param clip_position channel
fn on_screen(clip_position: vec4f) -> vec2f {
    return clip_position.xy / clip_position.w * vec2f(0.5, -0.5) + 0.5;
}

/// True on the front of a triangle, false on its back.
/// @node input.front_facing
/// @keywords side backface
/// @param front_facing channel
fn facing(front_facing: bool) -> bool {
    return front_facing;
}

/// The time in seconds.
/// @node input.time
/// @keywords clock animate
/// @param time channel
fn seconds(time: f32) -> f32 {
    return time;
}

/// A number.
/// @node input.float
/// @keywords constant value scalar
fn number(value: f32) -> f32 {
    return value;
}

/// A colour.
/// @node input.color
/// @keywords constant rgb colour
/// @param value default=0.8 color
fn color(value: vec3f) -> vec3f {
    return value;
}
