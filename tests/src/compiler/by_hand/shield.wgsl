struct Varyings {
    @builtin(position) clip_position: vec4f,
    @location(0) normal: vec3f,
    @location(1) to_eye: vec3f,
    @location(2) arm: vec3f,
    @location(3) cell: vec2f,
    @location(4) @interpolate(flat) count: vec2f,
    @location(5) @interpolate(flat) clocks: vec3f,
}

const TAU = 6.2831855;

@vertex
fn vertex_main(mesh: Attributes) -> Varyings {
    let position = (object.world_from_object * vec4f(mesh.position, 1.0)).xyz;
    let normal = object.normal_from_object * mesh.normal;
    let arm = position - material.Point;
    let clocks = vec3f(TAU * fract(frame.time * 0.8), frame.time * 0.3, 1.0 / max(material.Reach, 1e-6));
    let left = max(1.0 - length(arm) * clocks.z, 0.0);
    let height = left * left * sin(TAU / 0.4 * length(arm) - clocks.x);
    let moved = position + normalize(normal) * (0.025 * height);
    return Varyings(
        frame.clip_from_world * vec4f(moved, 1.0),
        normal,
        frame.camera_position - moved,
        arm,
        (mesh.uv + vec2f(0.008 * frame.time, 0.0)) * material.Cells,
        max(round(abs(material.Cells)), vec2f(1.0)),
        clocks,
    );
}

@fragment
fn pixel_main(in: Varyings) -> @location(0) vec4f {
    let far = length(in.arm);
    let left = max(1.0 - far * in.clocks.z, 0.0);
    let flash = max(left * left * sin(TAU / 0.4 * far - in.clocks.x), 0.0);

    let halved = in.cell * vec2f(1.0, 0.5);
    let even = round(halved) * vec2f(1.0, 2.0);
    let odd = floor(halved) * vec2f(1.0, 2.0) + vec2f(0.0, 1.0);
    let from_even = (in.cell - even) * vec2f(1.0, 0.8660254);
    let from_odd = (in.cell - odd - vec2f(0.5, 0.0)) * vec2f(1.0, 0.8660254);
    let is_odd = vec2(dot(from_odd, from_odd) < dot(from_even, from_even));
    let arm = abs(select(from_even, from_odd, is_odd));
    let cell = select(even, odd, is_odd);
    let bevel = smoothstep(0.375, 0.485, max(arm.x, dot(arm, vec2f(0.5, 0.8660254))));

    let wrapped = vec2u(cell - in.count * floor((cell + 0.5) / in.count));
    var bits = wrapped.x * 0x9e3779b1u + wrapped.y * 0x85ebca77u + 0x165667b1u;
    bits = (bits ^ (bits >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    let chance = f32((bits ^ (bits >> 16u)) >> 8u) / 16777216.0;
    let blink = cos(TAU * fract(in.clocks.y + chance));

    let rim = pow(max(1.0 - abs(dot(normalize(in.normal), normalize(in.to_eye))), 1e-6), 2.5);
    let energy = (flash * 0.75 + rim) * material.Strength + bevel * 0.3648 - blink * 0.12 + 0.1352;
    let shares = saturate(energy * 4.0 - vec4f(0.0, 1.0, 2.0, 3.0));
    const RISES = mat4x3f(0.004, 0.012, 0.07, 0.016, 0.148, 0.63, 0.08, 0.54, 0.4, 0.7, 0.6, 0.4);
    return vec4f(RISES * shares, 1.0);
}
