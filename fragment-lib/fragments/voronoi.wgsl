// Cells around scattered points, one point in each square or cube of a lattice. Only the squares or
// cubes next to a position are searched.
//! @include shared/guards.wgsl
//! @include shared/hash.wgsl
//! @include shared/repeat.wgsl

struct Voronoi {
    out: f32,
    second: f32,
    random: f32,
    center: vec2f,
}

struct Voronoi3d {
    out: f32,
    second: f32,
    random: f32,
    center: vec3f,
}

// From the corner of a cell to its point.
fn feature_point(cell: vec3i, jitter: f32, seed: i32) -> vec3f {
    return 0.5 + (random3(cell, seed) - 0.5) * saturate(jitter);
}

struct Nearest {
    // The cell of the nearest point, and the offset to that point.
    cell: vec3f,
    delta: vec3f,
    // The squares of the two smallest distances.
    first: f32,
    second: f32,
}

fn keep_nearest(found: Nearest, cell: vec3f, delta: vec3f) -> Nearest {
    let square = dot(delta, delta);
    let wins = square < found.first;
    return Nearest(
        select(found.cell, cell, wins),
        select(found.delta, delta, wins),
        min(square, found.first),
        min(max(square, found.first), found.second),
    );
}

// From `p` to the point of `cell`.
fn delta_to_point(cell: vec2f, p: vec2f, scale: f32, jitter: f32, seed: i32, tileable: bool) -> vec3f {
    return vec3f(cell - p + feature_point(plane_cell(cell, vec2f(scale), tileable), jitter, seed).xy, 0.0);
}

fn find_nearest2d(p: vec2f, scale: f32, jitter: f32, seed: i32, tileable: bool) -> Nearest {
    var found = Nearest(vec3f(0.0), vec3f(0.0), 100.0, 100.0);
    for (var y = -1; y <= 1; y++) {
        for (var x = -1; x <= 1; x++) {
            let cell = floor(p) + vec2f(f32(x), f32(y));
            found = keep_nearest(found, vec3f(cell, 0.0), delta_to_point(cell, p, scale, jitter, seed, tileable));
        }
    }
    return found;
}

fn find_nearest3d(p: vec3f, jitter: f32, seed: i32) -> Nearest {
    var found = Nearest(vec3f(0.0), vec3f(0.0), 100.0, 100.0);
    for (var z = -1; z <= 1; z++) {
        for (var y = -1; y <= 1; y++) {
            for (var x = -1; x <= 1; x++) {
                let cell = floor(p) + vec3f(f32(x), f32(y), f32(z));
                found = keep_nearest(found, cell, cell - p + feature_point(vec3i(cell), jitter, seed));
            }
        }
    }
    return found;
}

// The distance to the plane halfway between two points. A point has no such plane with itself.
fn bisector_distance(own: vec3f, other: vec3f) -> f32 {
    let apart = other - own;
    return select(dot(0.5 * (own + other), normalize_or_zero(apart)), 100.0, dot(apart, apart) < 1e-8);
}

/// Cells round scattered points. Distances are measured in cells.
/// @node noise.voronoi
/// @jumps random center
/// @keywords worley cellular tileable
/// @param uv default=@input.uv
/// @param scale default=8 range=1..64
/// @param jitter default=1 range=0..1 -- 0 puts the points on a regular grid.
/// @param tileable -- Repeats with the unit square, if `scale` is whole.
/// @warn cuts_a_cell -- it cannot tile, as `scale` is not a whole number
/// @output out -- The distance to the nearest point.
/// @output second -- The distance to the next nearest.
/// @output random -- From 0 to 1, the same all over a cell.
/// @output center -- Where the nearest point is. Like `uv`, it grows by 1 from tile to tile.
fn voronoi(uv: vec2f, scale: f32, jitter: f32, seed: i32, tileable: bool) -> Voronoi {
    let found = find_nearest2d(uv * scale, scale, jitter, seed, tileable);
    let randoms = random(plane_cell(found.cell.xy, vec2f(scale), tileable), seed + 1);
    return Voronoi(sqrt(found.first), sqrt(found.second), randoms, uv + found.delta.xy * reciprocal_or_zero(scale));
}

/// Cells round points scattered in space. Distances are measured in cells.
/// @node noise.voronoi3d
/// @jumps random center
/// @title Voronoi 3D
/// @keywords worley cellular
/// @param position default=@input.rest_position
/// @param scale default=4 range=0.5..32
/// @param jitter default=1 range=0..1 -- 0 puts the points on a regular grid.
/// @output out -- The distance to the nearest point.
/// @output second -- The distance to the next nearest.
/// @output random -- From 0 to 1, the same all over a cell.
/// @output center -- Where the nearest point is.
fn voronoi3d(position: vec3f, scale: f32, jitter: f32, seed: i32) -> Voronoi3d {
    let found = find_nearest3d(position * scale, jitter, seed);
    let randoms = random(vec3i(found.cell), seed + 1);
    return Voronoi3d(sqrt(found.first), sqrt(found.second), randoms, position + found.delta * reciprocal_or_zero(scale));
}

struct Cracks {
    out: f32,
    random: f32,
}

/// The borders between the cells of Voronoi, for cracks of even width. It costs twice as much.
/// @node noise.cracks
/// @jumps random
/// @keywords voronoi edge border tileable
/// @param uv default=@input.uv
/// @param scale default=8 range=1..64
/// @param jitter default=1 range=0..1 -- 0 gives a square grid.
/// @param tileable -- Repeats with the unit square, if `scale` is whole.
/// @warn cuts_a_cell -- it cannot tile, as `scale` is not a whole number
/// @output out -- The distance to the nearest border, in cells.
/// @output random -- From 0 to 1, the same all over a cell.
fn cracks(uv: vec2f, scale: f32, jitter: f32, seed: i32, tileable: bool) -> Cracks {
    let p = uv * scale;
    let found = find_nearest2d(p, scale, jitter, seed, tileable);
    var gap = 100.0;
    for (var y = -1; y <= 1; y++) {
        for (var x = -1; x <= 1; x++) {
            let cell = floor(p) + vec2f(f32(x), f32(y));
            gap = min(gap, bisector_distance(found.delta, delta_to_point(cell, p, scale, jitter, seed, tileable)));
        }
    }
    return Cracks(gap, random(plane_cell(found.cell.xy, vec2f(scale), tileable), seed + 1));
}

/// The walls between the cells of Voronoi 3D. It costs twice as much.
/// @node noise.cracks3d
/// @title Cracks 3D
/// @keywords voronoi edge border
/// @param position default=@input.rest_position
/// @param scale default=4 range=0.5..32
/// @param jitter default=1 range=0..1 -- 0 gives cubes.
/// @output out -- The distance to the nearest wall, in cells.
/// @output random -- From 0 to 1, the same all over a cell.
fn cracks3d(position: vec3f, scale: f32, jitter: f32, seed: i32) -> Cracks {
    let p = position * scale;
    let found = find_nearest3d(p, jitter, seed);
    var gap = 100.0;
    for (var z = -1; z <= 1; z++) {
        for (var y = -1; y <= 1; y++) {
            for (var x = -1; x <= 1; x++) {
                let cell = floor(p) + vec3f(f32(x), f32(y), f32(z));
                gap = min(gap, bisector_distance(found.delta, cell - p + feature_point(vec3i(cell), jitter, seed)));
            }
        }
    }
    return Cracks(gap, random(vec3i(found.cell), seed + 1));
}
