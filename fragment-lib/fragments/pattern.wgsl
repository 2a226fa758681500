// Regular patterns and masks.

/// A chessboard of 0 and 1, with 0 at the top left.
/// @node pattern.checker
/// @keywords chess grid
/// @param uv default=@input.uv
/// @param squares default=8 -- How many squares across and down.
fn checker(uv: vec2f, squares: vec2f) -> f32 {
    let cell = floor(uv * squares);
    return 2.0 * fract(0.5 * (cell.x + cell.y));
}

/// 0 where the surface faces the camera, rising to 1 at its outline.
/// @node mask.fresnel
/// @keywords rim edge
/// @param normal default=@input.normal
/// @param view default=@input.view_direction
/// @param power default=5 range=0.5..10
fn fresnel(normal: vec3f, view: vec3f, power: f32) -> f32 {
    return pow(max(1.0 - abs(dot(normal, view)), 1e-6), power);
}
