//! The plain geometric shapes.

use std::f32::consts::PI;

use glam::Vec3;

use super::sheet::{Point, Sheets, around_y};
use crate::mesh::Mesh;

pub fn sphere() -> Mesh {
    let mut sheets = Sheets::default();
    sheets.add_unit(96, 48, |uv| {
        let (outward, tangent) = around_y(uv.x);
        let (sin, cos) = (uv.y * PI).sin_cos();
        let normal = outward * sin.max(0.0) + Vec3::Y * cos;
        Point {
            position: normal,
            normal,
            tangent,
            uv,
        }
    });
    sheets.into_mesh()
}

/// Each face shows the whole of UV space, and the four sides show it upright.
pub fn cube() -> Mesh {
    let mut sheets = Sheets::default();
    for (normal, tangent) in [
        (Vec3::Z, Vec3::X),
        (Vec3::X, Vec3::NEG_Z),
        (Vec3::NEG_Z, Vec3::NEG_X),
        (Vec3::NEG_X, Vec3::Z),
        (Vec3::Y, Vec3::X),
        (Vec3::NEG_Y, Vec3::X),
    ] {
        add_square(&mut sheets, 24, normal, normal, tangent, 2.0);
    }
    sheets.into_mesh()
}

/// Upright, facing +Z.
pub fn plane() -> Mesh {
    let mut sheets = Sheets::default();
    add_square(&mut sheets, 64, Vec3::ZERO, Vec3::Z, Vec3::X, 2.0);
    sheets.into_mesh()
}

pub fn bake_square() -> Mesh {
    let mut sheets = Sheets::default();
    add_square(
        &mut sheets,
        1,
        Vec3::new(0.5, 0.5, 0.0),
        Vec3::Z,
        Vec3::X,
        1.0,
    );
    sheets.into_mesh()
}

fn add_square(
    sheets: &mut Sheets,
    cells: u32,
    center: Vec3,
    normal: Vec3,
    tangent: Vec3,
    side: f32,
) {
    let up = normal.cross(tangent);
    sheets.add_unit(cells, cells, |uv| Point {
        position: center + (tangent * (uv.x - 0.5) + up * (0.5 - uv.y)) * side,
        normal,
        tangent,
        uv,
    });
}
