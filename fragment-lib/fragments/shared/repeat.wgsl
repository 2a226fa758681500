// The settings at which a tileable node cannot repeat, for its `@warn`.

fn is_whole(x: f32) -> bool {
    return abs(x - round(x)) < 0.001;
}

fn cuts_a_cell(scale: f32, tileable: bool) -> bool {
    return tileable & !is_whole(scale);
}

// Every other row is shifted, so the rows repeat in pairs.
fn cuts_a_pair_of_rows(count: vec2f, tileable: bool) -> bool {
    return tileable & !(is_whole(count.x) & is_whole(0.5 * count.y));
}

fn cuts_a_brick(count: vec2f, stagger: f32, tileable: bool) -> bool {
    return cuts_a_pair_of_rows(count * vec2f(1.0, select(1.0, 2.0, stagger == 0.0)), tileable);
}
