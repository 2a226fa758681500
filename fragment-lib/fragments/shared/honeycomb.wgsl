// The lattice of hexagons, with points at the top and bottom.

// The distance between rows of hexagons of width 1.
const ROW_PITCH = 0.8660254;

struct Hexagon {
    // Its column and row. Odd rows lie half a column to the right.
    cell: vec2f,
    // From its center, in widths.
    delta: vec2f,
}

// The hexagon that holds `p`, which counts columns and rows. Even and odd rows each make a
// rectangular lattice, and the nearer of their nearest points wins.
fn hexagon_at(p: vec2f) -> Hexagon {
    let even = vec2f(round(p.x), 2.0 * round(0.5 * p.y));
    let odd = vec2f(floor(p.x), 2.0 * floor(0.5 * p.y) + 1.0);
    let from_even = (p - even) * vec2f(1.0, ROW_PITCH);
    let from_odd = (p - odd - vec2f(0.5, 0.0)) * vec2f(1.0, ROW_PITCH);
    let is_odd = dot(from_odd, from_odd) < dot(from_even, from_even);
    return Hexagon(select(even, odd, is_odd), select(from_even, from_odd, is_odd));
}

// The distance from a point inside a hexagon to its nearest side.
fn hexagon_edge_distance(delta: vec2f) -> f32 {
    return 0.5 - max(abs(delta.x), dot(abs(delta), vec2f(0.5, ROW_PITCH)));
}
