// Moving texture coordinates about.

/// Repeats and shifts texture coordinates.
/// @node uv.tile
/// @title Tile and Offset
/// @keywords tiling offset scale repeat
/// @param uv default=@input.uv
/// @param tiling default=1 -- How many times the image repeats.
fn tile(uv: vec2f, tiling: vec2f, offset: vec2f) -> vec2f {
    return uv * tiling + offset;
}

/// Slides texture coordinates as time passes.
/// @node uv.scroll
/// @keywords pan panner animate
/// @param uv default=@input.uv
/// @param speed default=0.1,0 -- In images a second.
/// @param time default=@input.time
fn scroll(uv: vec2f, speed: vec2f, time: f32) -> vec2f {
    return uv + speed * time;
}

/// Turns an image anticlockwise about a point.
/// @node uv.rotate
/// @keywords turn spin
/// @param uv default=@input.uv
/// @param angle range=-180..180 -- In degrees.
/// @param center default=0.5
fn rotate(uv: vec2f, angle: f32, center: vec2f) -> vec2f {
    let c = cos(radians(angle));
    let s = sin(radians(angle));
    let arm = uv - center;
    return center + vec2f(c * arm.x - s * arm.y, s * arm.x + c * arm.y);
}
