//! The plain geometric shapes.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, Vec2, Vec3};

use super::grid::{GridBuilder, Point, around_y};
use super::lathe::Profile;
use crate::mesh::Mesh;

pub fn sphere() -> Mesh {
    let mut grids = GridBuilder::default();
    grids.add_unit(96, 48, |uv| {
        let (outward, tangent) = around_y(uv.x);
        let (sin, cos) = (uv.y * PI).sin_cos();
        let normal = outward * sin.max(0.0) + Vec3::Y * cos;
        Point { position: normal, normal, tangent, uv }
    });
    grids.into_mesh()
}

/// Each face shows the whole of UV space, and the four sides show it upright.
pub fn cube() -> Mesh {
    let mut grids = GridBuilder::default();
    for (normal, tangent) in [
        (Vec3::Z, Vec3::X),
        (Vec3::X, Vec3::NEG_Z),
        (Vec3::NEG_Z, Vec3::NEG_X),
        (Vec3::NEG_X, Vec3::Z),
        (Vec3::Y, Vec3::X),
        (Vec3::NEG_Y, Vec3::X),
    ] {
        add_square(&mut grids, 24, normal, normal, tangent, 2.0);
    }
    grids.into_mesh()
}

/// Upright, facing +Z.
pub fn plane() -> Mesh {
    let mut grids = GridBuilder::default();
    add_square(&mut grids, 64, Vec3::ZERO, Vec3::Z, Vec3::X, 2.0);
    grids.into_mesh()
}

/// The side shows UV space twice, and each cap shows it flat.
pub fn cylinder() -> Mesh {
    const RADIUS: f32 = 0.7;
    let mut grids = GridBuilder::default();
    let side = (0..=32)
        .fold(Profile::default(), |side, row| side.corner((RADIUS, 1.0 - row as f32 / 16.0), 0.0));
    side.revolve(&mut grids, 96, 2.0, 2.0, Affine3A::IDENTITY);
    for up in [1.0, -1.0] {
        grids.add_unit(96, 10, |at| {
            let offset = around_y(at.x).0 * RADIUS * if up > 0.0 { at.y } else { 1.0 - at.y };
            Point {
                position: offset + Vec3::Y * up,
                normal: Vec3::Y * up,
                tangent: Vec3::X,
                uv: Vec2::new(offset.x, offset.z * up) / 2.0 + 0.5,
            }
        });
    }
    grids.into_mesh()
}

/// Upright, with its hole facing +Z.
pub fn torus() -> Mesh {
    let mut grids = GridBuilder::default();
    grids.add_surface(96, 48, Vec2::new(2.0, 1.0), |at| {
        let outward = around_y(at.x).0;
        let (sin, cos) = (at.y.fract() * TAU).sin_cos();
        Vec3::new(outward.x, outward.z, 0.0) * (0.68 + 0.32 * sin) - Vec3::Z * 0.32 * cos
    });
    grids.into_mesh()
}

pub fn bake_square() -> Mesh {
    let mut grids = GridBuilder::default();
    add_square(&mut grids, 1, Vec3::new(0.5, 0.5, 0.0), Vec3::Z, Vec3::X, 1.0);
    grids.into_mesh()
}

fn add_square(
    grids: &mut GridBuilder,
    cells: u32,
    center: Vec3,
    normal: Vec3,
    tangent: Vec3,
    side: f32,
) {
    let up = normal.cross(tangent);
    grids.add_unit(cells, cells, |uv| Point {
        position: center + (tangent * (uv.x - 0.5) + up * (0.5 - uv.y)) * side,
        normal,
        tangent,
        uv,
    });
}
