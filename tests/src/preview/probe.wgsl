alias T = f32;

/// @node probe.color
/// @param color default=1,1,1
fn color(color: vec3f) -> vec3f {
    return color;
}

/// @node probe.scale
/// @generic T = f32 vec3f
/// @param by default=1
fn scale(value: T, by: f32) -> T {
    return value * by;
}

/// @node probe.swap
fn swap(color: vec3f) -> vec3f {
    return color.bgr;
}

/// @node probe.ramp
/// @param uv default=@input.uv
fn ramp(uv: vec2f) -> vec3f {
    return vec3f(uv, 0.0);
}

/// Takes 4 KiB of uniforms.
/// @node probe.bulky
fn bulky(color: vec3f, table: array<vec4f, 256>) -> vec3f {
    return color + table[0].rgb;
}
