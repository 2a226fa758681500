// The built-in environments, as radiance by direction. Each is exposed so that a white surface
// under it and its sun comes out near white. None has a sun's disc: the sun is a light, and moves.

// Azimuth turns from +Z towards +X. Both are in degrees.
fn towards(azimuth: f32, elevation: f32) -> vec3f {
    let angle = radians(vec2f(azimuth, elevation));
    return vec3f(sin(angle.x) * cos(angle.y), sin(angle.y), cos(angle.x) * cos(angle.y));
}

// Where a direction meets the plane of a lamp that is one unit away.
fn on_lamp(d: vec3f, centre: vec3f) -> vec2f {
    let right = normalize(cross(vec3f(0.0, 1.0, 0.0), centre));
    return vec2f(dot(d, right), dot(d, cross(centre, right))) / max(dot(d, centre), 1e-3);
}

// A lamp with rounded corners that is brightest in its middle.
fn softbox(d: vec3f, centre: vec3f, half_size: vec2f) -> f32 {
    let at = on_lamp(d, centre);
    let outside = length(max(abs(at) - half_size + 0.05, vec2f(0.0))) - 0.05;
    let from_middle = at / half_size;
    return (1.0 - smoothstep(-0.015, 0.015, outside)) * max(1.0 - 0.36 * dot(from_middle, from_middle), 0.0);
}

fn random(cell: vec2f) -> f32 {
    let at = vec2u(vec2i(cell) + 4096);
    var bits = at.x * 0x9e3779b1u + at.y * 0x85ebca77u;
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> 12u)) * 0x297a2d39u;
    return f32(bits >> 8u) / 16777216.0;
}

// Four octaves of value noise, between 0 and 1.
fn billows(start: vec2f) -> f32 {
    var at = start;
    var weight = 8.0 / 15.0;
    var sum = 0.0;
    for (var octave = 0; octave < 4; octave++) {
        let cell = floor(at);
        let t = smoothstep(vec2f(0.0), vec2f(1.0), at - cell);
        let low = mix(random(cell), random(cell + vec2f(1.0, 0.0)), t.x);
        let high = mix(random(cell + vec2f(0.0, 1.0)), random(cell + 1.0), t.x);
        sum += weight * mix(low, high, t.y);
        at = mat2x2f(1.7, 1.2, -1.2, 1.7) * at + 7.3;
        weight *= 0.5;
    }
    return sum;
}

// Noise on a ceiling above and a floor below: clouds, and the patches of the ground.
fn layer(d: vec3f, scale: vec2f) -> f32 {
    return billows(d.xz / (abs(d.y) + 0.16) * scale + sign(d.y) * 11.0);
}

// 1 below a line of hills.
fn land(d: vec3f) -> f32 {
    let ridge = 0.2 * billows(d.xz * 2.6 + 3.0) - 0.05;
    return 1.0 - smoothstep(-0.007, 0.007, d.y - max(ridge, 0.0));
}

@fragment
fn studio(in: Covered) -> @location(0) vec4f {
    let d = face_direction(in.uv);
    // The room is darkest behind the subject, which sets it off, and lighter behind the camera.
    let front = smoothstep(-0.9, 0.9, dot(d, towards(10.0, 20.0)));
    let walls = mix(0.045, 0.09, front) + 0.16 * smoothstep(0.1, 1.0, d.y);
    let sweep = mix(0.075, 0.3, front) * (1.0 - 0.25 * smoothstep(0.0, 0.9, -d.y)) + 0.32 * pow(max(dot(d, towards(-20.0, -22.0)), 0.0), 14.0);
    var light = vec3f(0.96, 0.99, 1.07) * mix(sweep, walls, smoothstep(-0.2, -0.14, d.y));
    // The key, a window of four panes; the fill; two rim lights; and one overhead.
    let key = towards(-28.0, 34.0);
    let bars = abs(on_lamp(d, key));
    light += vec3f(5.2, 5.0, 4.7) * softbox(d, key, vec2f(0.42, 0.34)) * smoothstep(0.008, 0.02, min(bars.x, bars.y));
    light += vec3f(1.15, 1.25, 1.42) * softbox(d, towards(92.0, 16.0), vec2f(0.36, 0.42));
    light += vec3f(3.8, 4.0, 4.4) * softbox(d, towards(142.0, 26.0), vec2f(0.11, 0.5));
    light += vec3f(2.2, 2.1, 1.95) * softbox(d, towards(-94.0, 16.0), vec2f(0.1, 0.42));
    light += vec3f(1.5) * softbox(d, towards(190.0, 72.0), vec2f(0.5, 0.2));
    // A card beside the camera, so that a flat metal face has something to show.
    light += vec3f(0.5) * softbox(d, towards(22.0, 2.0), vec2f(0.62, 0.2));
    return vec4f(light, 1.0);
}

@fragment
fn daylight(in: Covered) -> @location(0) vec4f {
    let d = face_direction(in.uv);
    let up = max(d.y, 0.0);
    let sunward = max(dot(d, towards(-35.0, 48.0)), 0.0);
    let haze = vec3f(0.78, 0.85, 0.92);
    var sky = mix(vec3f(0.13, 0.26, 0.56), haze, exp(-4.2 * up));
    sky += vec3f(1.0, 0.92, 0.78) * (0.3 * pow(sunward, 6.0) + 1.2 * pow(sunward, 60.0));
    let density = layer(d, vec2f(1.5));
    let cloud = mix(vec3f(1.25, 1.2, 1.12), vec3f(0.66, 0.68, 0.73), smoothstep(0.6, 0.8, density));
    sky = mix(sky, cloud, smoothstep(0.5, 0.66, density) * smoothstep(0.0, 0.14, up));
    let soil = mix(vec3f(0.105, 0.125, 0.06), vec3f(0.25, 0.21, 0.14), smoothstep(0.3, 0.7, density));
    let ground = mix(soil, haze * vec3f(0.3, 0.35, 0.38), smoothstep(-0.22, 0.08, d.y));
    return vec4f(mix(sky, ground, land(d)), 1.0);
}

@fragment
fn sunset(in: Covered) -> @location(0) vec4f {
    let d = face_direction(in.uv);
    let up = max(d.y, 0.0);
    let west = 0.5 + 0.5 * dot(d, towards(-55.0, 8.0));
    let band = mix(vec3f(0.6, 0.38, 0.3), vec3f(2.3, 0.85, 0.2), pow(west, 4.0));
    var sky = mix(vec3f(0.1, 0.18, 0.33), vec3f(0.33, 0.34, 0.42), exp(-2.6 * up));
    sky = mix(sky, band, exp(-up * mix(9.0, 4.0, west)));
    sky += vec3f(5.0, 2.6, 0.8) * pow(west, 150.0);
    let density = layer(d, vec2f(1.9, 0.8));
    let lit_side = mix(vec3f(0.55, 0.33, 0.28), vec3f(1.9, 0.85, 0.33), pow(west, 3.0));
    let cloud = mix(lit_side, vec3f(0.19, 0.17, 0.21), smoothstep(0.56, 0.76, density));
    sky = mix(sky, cloud, smoothstep(0.48, 0.64, density) * smoothstep(0.02, 0.2, up));
    let soil = vec3f(0.085, 0.07, 0.055) * (0.5 + density);
    let ground = soil + band * 0.11 * smoothstep(-0.3, 0.08, d.y);
    return vec4f(mix(sky, ground, land(d)), 1.0);
}

@fragment
fn night(in: Covered) -> @location(0) vec4f {
    let d = face_direction(in.uv);
    let up = max(d.y, 0.0);
    let moonward = max(dot(d, towards(-40.0, 42.0)), 0.0);
    var sky = mix(vec3f(0.035, 0.052, 0.1), vec3f(0.11, 0.12, 0.17), exp(-4.0 * up));
    sky += vec3f(0.25, 0.34, 0.55) * (0.35 * pow(moonward, 8.0) + 2.0 * pow(moonward, 120.0));
    sky *= 0.6 + 0.9 * layer(d, vec2f(1.2));

    // A skyline of blocks, some of whose windows are lit.
    let street = vec2f((atan2(d.x, d.z) / PI + 1.0) * 24.0, d.y * 8.0);
    let height = 0.25 + 1.5 * pow(random(vec2f(floor(street.x), 0.0)), 2.0);
    let windows = street * vec2f(4.0, 5.0);
    let lit = step(0.72, random(floor(windows) + 50.0)) * step(0.0, d.y);
    let pane = step(vec2f(0.3), fract(windows));
    let lamp = mix(vec3f(2.6, 1.35, 0.45), vec3f(0.9, 1.6, 2.2), step(0.75, random(floor(windows))));
    let ground = vec3f(0.034, 0.036, 0.044) + vec3f(0.075, 0.042, 0.02) * exp(-7.0 * abs(d.y));
    var light = mix(sky, ground + lamp * lit * pane.x * pane.y, step(street.y, height));
    light += vec3f(20.0, 11.0, 4.0) * softbox(d, towards(95.0, 24.0), vec2f(0.14, 0.1));
    light += vec3f(1.0, 5.0, 7.0) * softbox(d, towards(-105.0, 14.0), vec2f(0.06, 0.2));
    return vec4f(light, 1.0);
}
