//! A ringed tentacle that sways on a chain of joints.

use std::f32::consts::TAU;

use glam::{Affine3A, Mat4, Quat, Vec2, Vec3, Vec4};

use super::grid::GridBuilder;
use super::lathe::Profile;
use crate::mesh::skin::{Bone, Interpolation, Joint, Key, Track};
use crate::mesh::{Mesh, Skin};

const JOINTS: usize = 10;
const SPACING: f32 = 2.0 / JOINTS as f32;
const SECONDS: f32 = 4.0;

pub fn tentacle() -> Mesh {
    let mut profile = Profile::default().arc(Vec2::new(0.0, 0.91), 0.09, [0.0, 84.0], 0.0);
    for step in 1..=110 {
        let down = step as f32 / 110.0;
        let rings = 1.0 + 0.035 * (down * 11.0 * TAU).sin() * (1.0 - down.powi(8));
        let radius = (0.09 + 0.24 * down + 0.18 * down.powi(9)) * rings;
        profile = profile.corner((radius, 0.91 - 1.86 * down), 0.0);
    }
    let mut grids = GridBuilder::default();
    let profile = profile.corner((0.52, -1.0), 0.02).corner((0.0, -1.0), 0.0);
    profile.revolve(&mut grids, 56, 1.0, 1.5, Affine3A::IDENTITY);

    let GridBuilder { mut vertices, indices } = grids;
    (vertices.joints, vertices.weights) =
        vertices.positions.iter().map(|p| influences(p[1])).unzip();
    let skin =
        Skin { bones: (0..JOINTS).map(bone).collect(), joints: (0..JOINTS).map(joint).collect() };
    Mesh::new(vertices, indices, Some(skin))
}

/// A quadratic B-spline over three joints, which bends without a kink.
fn influences(height: f32) -> ([f32; 4], [f32; 4]) {
    let place = ((height + 1.0) / SPACING - 0.5).max(-0.5);
    let (nearest, t) = ((place + 0.5).floor(), (place + 0.5).fract());
    let joint = |offset: f32| (nearest + offset).clamp(0.0, (JOINTS - 1) as f32);
    (
        [joint(-1.0), joint(0.0), joint(1.0), 0.0],
        [(1.0 - t) * (1.0 - t) / 2.0, 0.5 + t * (1.0 - t), t * t / 2.0, 0.0],
    )
}

fn joint(index: usize) -> Joint {
    let bone_from_mesh = Mat4::from_translation(Vec3::Y * (1.0 - SPACING * index as f32));
    Joint { bone: Some(index), bone_from_mesh }
}

/// A wave runs up the chain. The two lowest bones stand still, so the foot stays on the ground.
fn bone(index: usize) -> Bone {
    let swing = 0.5 * (index.saturating_sub(1) as f32 / JOINTS as f32).sqrt();
    let key = |step: u32| {
        let phase = step as f32 / 32.0 * TAU - index as f32 * 0.62;
        let turn = Quat::from_rotation_z(swing * phase.sin())
            * Quat::from_rotation_x(swing * 0.5 * phase.cos());
        Key { time: step as f32 / 32.0 * SECONDS, value: turn.into(), slopes: [Vec4::ZERO; 2] }
    };
    Bone {
        parent: index.checked_sub(1),
        translation: Track::Constant(Vec4::Y * if index == 0 { -1.0 } else { SPACING }),
        rotation: Track::Keys(Interpolation::Linear, (0..=32).map(key).collect()),
        scale: Track::Constant(Vec4::ONE),
    }
}
