// Between OpenGL's clip space, where depth runs from -w to w, and the shader's own, from 0 to w.

fn weft_engine_clip(position: vec4f) -> vec4f {
    return vec4f(position.xy, 2.0 * position.z - position.w, position.w);
}

fn weft_own_clip(position: vec4f) -> vec4f {
    return vec4f(position.xy, 0.5 * (position.z + position.w), position.w);
}

fn weft_to_own_clip(m: mat4x4f) -> mat4x4f {
    return mat4x4f(weft_own_clip(m[0]), weft_own_clip(m[1]), weft_own_clip(m[2]), weft_own_clip(m[3]));
}

fn weft_from_own_clip(m: mat4x4f) -> mat4x4f {
    return mat4x4f(m[0], m[1], 2.0 * m[2], m[3] - m[2]);
}
