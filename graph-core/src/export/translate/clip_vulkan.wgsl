// Between Vulkan's clip space, where Y points down, and the shader's own. The flip is its own inverse.

fn weft_engine_clip(position: vec4f) -> vec4f {
    return vec4f(position.x, -position.y, position.zw);
}

fn weft_to_own_clip(m: mat4x4f) -> mat4x4f {
    return mat4x4f(weft_engine_clip(m[0]), weft_engine_clip(m[1]), weft_engine_clip(m[2]), weft_engine_clip(m[3]));
}

fn weft_from_own_clip(m: mat4x4f) -> mat4x4f {
    return mat4x4f(m[0], -m[1], m[2], m[3]);
}
