const STEPS = array(0.25, 0.5, 1.0);

struct Walk {
    end: vec3f,
    length: f32,
}

fn turn(point: ptr<function, vec2f>, by: mat2x2f) {
    *point = by * *point;
}

/// @node seed.walk
/// @param count default=3
/// @param scale default=2
fn walk(start: vec2f, scale: f32, count: i32, mirror: bool) -> Walk {
    var point = start;
    var bits = u32(count) << 2u;
    for (var index = 0; index < count && bits != 0u; index++) {
        turn(&point, mat2x2f(0.0, 1.0, -1.0, 0.0));
        switch index % 3 {
            case 0, 2: { point.x += STEPS[index] / scale; }
            default: { continue; }
        }
        bits = (bits ^ 5u) >> 1u;
    }
    loop {
        point = pow(abs(point), vec2f(0.5));
        continuing { break if length(point) < 4.0; }
    }
    if mirror || point.y > 1.0 {
        return Walk(normalize(vec3f(point, 1.0)), smoothstep(0.0, 1.0, point.x));
    }
    return Walk(mix(start.xyx, vec3f(scale), sqrt(scale)), clamp(bitcast<f32>(bits), 0.0, log(scale)));
}
