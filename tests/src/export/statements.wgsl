// Statements that the C family lacks, or that FXC refuses or warns of. No compiler knows `count`.

struct Grid {
    cells: array<vec2f, 3>,
    turn: mat3x3f,
}

fn double(value: ptr<function, vec3f>) -> f32 {
    *value *= 2.0;
    return (*value).x;
}

fn make_grid(x: f32) -> Grid {
    return Grid(array(vec2f(x), vec2f(0.5), vec2f(0.25)), mat3x3f());
}

/// @node statements.component
/// @param uv default=@input.uv
fn component(uv: vec2f, count: i32) -> vec3f {
    var color = vec3f(0.125);
    color[count - 2] = uv.x;
    for (var i = 0; i < count + 1; i++) {
        color[i % 3] += 0.1 * uv.y * f32(i);
    }
    return color;
}

/// @node statements.parts
/// @param uv default=@input.uv
fn parts(uv: vec2f, count: i32) -> vec3f {
    var grid = make_grid(uv.x);
    grid.cells[count - 1][count - 2] = uv.y;
    grid.turn[count - 1][count - 3] = uv.x;
    let doubled = double(&grid.turn[count - 1]);
    return vec3f(grid.cells[2] + make_grid(0.1).cells[count - 3], 0.25 * (doubled + grid.turn[2].x));
}

/// @node statements.early_returns
/// @param uv default=@input.uv
fn early_returns(uv: vec2f, count: i32) -> f32 {
    if uv.x < 0.2 {
        if uv.y < 0.5 {
            return 0.1;
        }
    }
    for (var i = 0; i < count; i++) {
        switch i32(uv.y * 4.0) - i {
            case 1: { return 0.2 * f32(i + 1); }
            case 2, 3: { continue; }
            default: {}
        }
        if uv.x > 0.8 {
            return 0.9;
        }
    }
    var steps = 0.0;
    loop {
        steps += 0.125;
        if steps > uv.x {
            return steps;
        }
    }
    return 0.0;
}

/// @node statements.stepping
/// @param uv default=@input.uv
fn stepping(uv: vec2f, count: i32) -> f32 {
    var sum = 0.0;
    var i = 0;
    loop {
        let stride = 1 + i32(uv.y * 2.0);
        if i == 1 {
            continue;
        }
        sum += 0.2 * uv.x;
        continuing {
            i += stride;
            break if i > count;
        }
    }
    return sum;
}

/// @node statements.uniform_reads
/// @param uv default=@input.uv
fn uniform_reads(image: texture_2d<f32>, image_sampler: sampler, uv: vec2f, count: i32) -> f32 {
    var sum = 0.0;
    for (var i = 0; i < count; i++) {
        sum += textureSample(image, image_sampler, uv + 0.01 * f32(i)).x;
    }
    return sum / f32(count + 1);
}

/// @node statements.varying_reads
/// @param uv default=@input.uv
fn varying_reads(image: texture_2d<f32>, image_sampler: sampler, uv: vec2f, count: i32) -> f32 {
    var sum = 0.0;
    for (var i = 0; i < count && sum < uv.x; i++) {
        sum += 0.25 * textureSample(image, image_sampler, uv + sum).x;
    }
    if uv.y > 0.5 {
        sum *= 0.5 * textureSampleBias(image, image_sampler, uv, 1.0, vec2i(1, -1)).y;
    }
    return sum;
}

/// @node statements.whole_numbers
/// @param uv default=@input.uv
fn whole_numbers(uv: vec2f, count: i32) -> vec3f {
    let cell = vec2i(uv * 8.0) - 4;
    let quotient = cell / count + cell % vec2i(count, 2);
    let flags = (cell > vec2i(0)) | (quotient == vec2i(1));
    let chosen = select(quotient, vec2i(1 << u32(count)), flags);
    return vec3f(vec2f(chosen + 4) / 16.0, f32(u32(uv.x * 9.0) / u32(count) % 2u));
}
