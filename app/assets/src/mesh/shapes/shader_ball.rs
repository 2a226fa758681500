//! The shader ball: a grooved globe with a pearl sunk in its crown, resting in
//! a ring of twisted cord on a turned plinth.
//!
//! The globe shows broad curvature, the crown and the groove show cavities and
//! sharp edges, the cord shows tight curves, and the plinth shows flat faces.

use std::f32::consts::TAU;

use glam::{Affine3A, Quat, Vec2, Vec3};

use super::grid::{GridBuilder, around_y};
use super::lathe::{Profile, polar};
use crate::mesh::Mesh;

/// Metres of surface for one unit of UV, about the same on every piece.
const TILE: f32 = 2.6;
const RADIUS: f32 = 0.84;
const CENTER: Vec3 = Vec3::new(0.0, 0.16, 0.0);

pub fn shader_ball() -> Mesh {
    let mut grids = GridBuilder::default();
    // The crown leans to the viewer and to the right. It takes the place of the pole, where UVs pinch.
    let lean = Quat::from_rotation_z(-0.42) * Quat::from_rotation_x(0.5);
    let world_from_globe = Affine3A::from_rotation_translation(lean, CENTER);
    globe().revolve(&mut grids, 96, 2.0, TILE, world_from_globe);

    // The pearl's poles lie sideways, down in the crown.
    let pearl = Profile::default().arc(Vec2::ZERO, 0.25, [0.0, 180.0], 0.0);
    let sunk =
        Affine3A::from_rotation_translation(Quat::from_rotation_z(TAU / 4.0), Vec3::Y * 0.53);
    pearl.revolve(&mut grids, 48, 1.0, TILE * 0.6, world_from_globe * sunk);

    cord(&mut grids);
    plinth().revolve(&mut grids, 96, 2.0, TILE, Affine3A::IDENTITY);
    grids.into_mesh()
}

fn globe() -> Profile {
    const EDGE: f32 = 0.014;
    Profile::default()
        // The bowl of the crown, seen from inside, and a ledge around it.
        .arc(Vec2::new(0.0, 0.64), 0.35, [180.0, 92.0], EDGE)
        .corner((0.43, 0.628), EDGE)
        .arc(Vec2::ZERO, RADIUS, [33.0, 42.0], EDGE)
        // A fine incised line.
        .corner(polar(RADIUS - 0.022, 43.2), 0.004)
        .arc(Vec2::ZERO, RADIUS, [44.4, 79.0], EDGE)
        // A deep square groove.
        .corner(polar(RADIUS - 0.09, 79.5), EDGE)
        .corner(polar(RADIUS - 0.09, 85.5), EDGE)
        .arc(Vec2::ZERO, RADIUS, [86.0, 180.0], EDGE)
}

/// Three strands wound about a circle. Each closes on itself after one lap.
fn cord(grids: &mut GridBuilder) {
    const TWISTS: f32 = 5.0;
    for strand in 0..3 {
        let axis = |u: f32| {
            let (outward, _) = around_y(u);
            let (sin, cos) = ((u * TWISTS + strand as f32 / 3.0) * TAU).sin_cos();
            outward * (0.57 + 0.058 * cos) + Vec3::Y * (-0.585 + 0.058 * sin)
        };
        grids.add_surface(120, 12, Vec2::new(2.0, 0.15), |at| {
            let forward = (axis(at.x + 1e-3) - axis(at.x - 1e-3)).normalize();
            let outward = around_y(at.x).0.reject_from_normalized(forward).normalize();
            let (sin, cos) = (at.y * TAU).sin_cos();
            axis(at.x) - (outward * cos + forward.cross(outward) * sin) * 0.058
        });
    }
}

fn plinth() -> Profile {
    Profile::default()
        .corner((0.0, -0.7), 0.0)
        .corner((0.72, -0.7), 0.016)
        .corner((0.72, -0.755), 0.012)
        .arc(Vec2::new(0.7, -0.81), 0.055, [-10.0, -170.0], 0.0)
        .corner((0.8, -0.866), 0.008)
        .corner((0.84, -0.9), 0.008)
        .corner((0.84, -1.0), 0.014)
        .corner((0.0, -1.0), 0.0)
}
