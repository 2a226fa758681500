// Turns a latitude-longitude picture into a cube map. The middle of the picture lies towards -Z.

@group(0) @binding(1) var panorama: texture_2d<f32>;
@group(0) @binding(2) var panorama_sampler: sampler;

@fragment
fn unwrap_panorama(in: Covered) -> @location(0) vec4f {
    // Four taps to a texel, from the level whose texels are as far apart as the taps, so that a
    // small sun keeps its energy wherever it falls.
    let level = log2(f32(textureDimensions(panorama).y) / (4.0 * face.size));
    var sum = vec3f(0.0);
    for (var tap = 0u; tap < 4u; tap++) {
        let offset = (vec2f(f32(tap & 1u), f32(tap >> 1u)) - 0.5) * 0.5;
        let d = face_direction(in.uv + offset / face.size);
        let uv = vec2f(0.5 + atan2(d.x, -d.z) / (2.0 * PI), atan2(length(d.xz), d.y) / PI);
        sum += textureSampleLevel(panorama, panorama_sampler, uv, level).rgb;
    }
    return stored(sum * 0.25);
}
