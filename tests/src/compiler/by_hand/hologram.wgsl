struct Varyings {
    @builtin(position) clip_position: vec4f,
    @location(0) normal: vec3f,
    @location(1) to_eye: vec3f,
    @location(2) line: f32,
    @location(3) phase: f32,
    @location(4) @interpolate(flat) tint: vec3f,
}

fn random(cell: i32) -> f32 {
    var bits = u32(cell) * 0x9e3779b1u + 0x165667b1u;
    bits = (bits ^ (bits >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return f32((bits ^ (bits >> 16u)) >> 8u) / 16777216.0;
}

@vertex
fn vertex_main(mesh: Attributes) -> Varyings {
    let position = (object.world_from_object * vec4f(mesh.position, 1.0)).xyz;
    let climb = 0.5 - position.y + 0.06 * frame.time;
    let phase = climb * 0.7 + 0.7;
    let slip = select(0.01, 1.0, fract(phase) >= 0.94) * material.Glitch;
    let beat = frame.time * 11.0;
    let t = fract(beat);
    let flicker = mix(random(i32(beat)), random(i32(beat) + 1), t * t * t * (t * (t * 6.0 - 15.0) + 10.0));
    let moved = vec3f(position.x + slip, position.yz);
    return Varyings(
        frame.clip_from_world * vec4f(moved, 1.0),
        object.normal_from_object * mesh.normal,
        frame.camera_position - moved,
        -climb * material.Lines - 0.5,
        phase,
        material.Tint * mix(0.7, material.Brightness, flicker),
    );
}

@fragment
fn pixel_main(in: Varyings) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    let side = clamp(length(vec2f(dpdx(in.line), dpdy(in.line))), 1e-6, 1.0);
    let away = abs(in.line - round(in.line));
    let covered = saturate(0.5 + (vec3f(-1.0, -1.0, 1.0) * away + vec3f(0.2, -0.2, -0.8)) * (1.0 / side));
    let body = dot(covered, vec3f(0.22, -0.22, 0.22)) + select(0.01, 1.0, fract(in.phase) >= 0.94);
    let form = saturate(dot(normal, vec3f(-0.25, 0.5, 0.28125)) + 0.375);
    let rim = 1.0 - abs(dot(normal, normalize(in.to_eye)));
    return vec4f(in.tint * (body * form + rim * rim * rim), 1.0);
}
