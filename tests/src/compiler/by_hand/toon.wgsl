struct Varyings {
    @builtin(position) clip_position: vec4f,
    @location(0) normal: vec3f,
    @location(1) to_eye: vec3f,
    @location(2) @interpolate(flat) steps: f32,
}

@vertex
fn vertex_main(mesh: Attributes) -> Varyings {
    let position = object.world_from_object * vec4f(mesh.position, 1.0);
    let normal = object.normal_from_object * mesh.normal;
    return Varyings(frame.clip_from_world * position, normal, frame.camera_position - position.xyz, f32(max(material.Bands, 2) - 1));
}

@fragment
fn pixel_main(in: Varyings) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    let view = normalize(in.to_eye);
    let light = dot(normal, frame.sun_direction);
    let level = saturate(light) * in.steps;
    let bands = (floor(level) + smoothstep(0.0, 0.03, fract(level))) / in.steps;

    // The halftone lies on the screen, so the size of a pixel in it is a constant.
    const PIXEL = 0.17262677;
    let radius = 0.6 - 0.3 / 0.62 - light * (0.3 / 0.62);
    let p = in.clip_position.xy * vec2f(0.14, 0.2);
    let arm = fract(vec2f(p.x + 0.5 * step(0.5, fract(0.5 * p.y)), p.y)) - 0.5;
    let dots = saturate(0.5 + (radius - length(arm)) / PIXEL) * saturate(radius * (2.0 / PIXEL));

    let peak = pow(clamp(dot(normal, normalize(frame.sun_direction + view)), 1e-6, 1.0), 90.0);
    let above = vec2f(peak * saturate(light * 10.0) - 0.5, abs(dot(normal, view)) - material.Outline);
    let across = dpdx(above);
    let down = dpdy(above);
    let edges = saturate(0.5 + above * inverseSqrt(max(across * across + down * down, vec2f(1e-12))));

    let glossy = mix(mix(material.Shadow, material.Light, bands), vec3f(1.2, 1.15, 1.0), edges.x);
    return vec4f(mix(material.Ink, glossy * (1.0 + vec3f(-0.6, -0.7, -0.45) * dots), edges.y), 1.0);
}
