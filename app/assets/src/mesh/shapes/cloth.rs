//! A square of cloth draped over an unseen ball, with folds for judging sheen.

use glam::{Vec2, Vec3};

use super::grid::GridBuilder;
use crate::mesh::Mesh;

const BALL: f32 = 0.62;
const HALF_SIDE: f32 = 1.62;
/// The angle from the top, in radians, at which the cloth leaves the ball.
const LEAVES: f32 = 1.3;

/// It has a second, inner surface, so that a one-sided material also shows from below.
pub fn cloth() -> Mesh {
    let mut grids = GridBuilder::default();
    grids.add_surface(112, 112, Vec2::ONE, |uv| drape(uv, 0.0));
    grids.add_surface(80, 80, Vec2::ONE, |uv| drape(Vec2::new(1.0 - uv.x, uv.y), 0.014));
    grids.into_mesh()
}

fn drape(uv: Vec2, inset: f32) -> Vec3 {
    let flat = (uv - 0.5) * 2.0 * HALF_SIDE;
    let (distance, bearing) = (flat.length(), flat.y.atan2(flat.x));
    let (sin, cos) = (distance / BALL).min(LEAVES).sin_cos();
    let hanging = (distance - BALL * LEAVES).max(0.0);

    // The cloth's spare width goes into folds, which deepen downwards.
    let loose = (distance - BALL * 0.75).max(0.0);
    let depth = 0.2 * loose * loose / (0.45 + loose * loose);
    let phase =
        bearing * 8.0 + 0.9 * (bearing * 3.0 + 1.0).sin() + 0.5 * (bearing * 2.0 + loose).sin();
    let fold = phase.cos() + 0.22 * (bearing * 13.0 - loose * 1.5).sin();

    let radius = (BALL - inset) * sin + hanging * cos * 0.55 + depth * fold;
    let height = (BALL - inset) * cos - hanging * sin + 0.38;
    // Swinging each fold sideways rounds its crest and narrows its valley.
    let (z, x) = (bearing + depth * 0.3 * phase.sin()).sin_cos();
    Vec3::new(x * radius, height, z * radius)
}
