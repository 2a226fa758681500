//! Builds meshes from grids of points on parametric surfaces.

use glam::{Vec2, Vec3};

use crate::mesh::{Mesh, Vertices};

/// A point of a surface.
#[derive(Clone, Copy)]
pub struct Point {
    pub position: Vec3,
    pub normal: Vec3,
    /// The direction in which `uv.x` grows.
    pub tangent: Vec3,
    pub uv: Vec2,
}

#[derive(Default)]
pub struct GridBuilder {
    pub vertices: Vertices,
    pub indices: Vec<u32>,
}

impl GridBuilder {
    /// Adds a grid of `columns` by `rows` cells. Seen from the front, columns run right and rows run down.
    pub fn add(&mut self, columns: u32, rows: u32, point: impl Fn(u32, u32) -> Point) {
        let first = self.vertices.positions.len() as u32;
        for row in 0..=rows {
            for column in 0..=columns {
                let Point { position, normal, tangent, uv } = point(column, row);
                self.vertices.positions.push(position.into());
                self.vertices.normals.push(normal.into());
                self.vertices.tangents.push(tangent.extend(1.0).into());
                self.vertices.uv.push(uv.into());
            }
        }
        for row in 0..rows {
            for column in 0..columns {
                let top = first + row * (columns + 1) + column;
                let bottom = top + columns + 1;
                self.triangle([top, bottom, bottom + 1]);
                self.triangle([top, bottom + 1, top + 1]);
            }
        }
    }

    /// Adds a grid whose points are given by coordinates from 0 to 1.
    pub fn add_unit(&mut self, columns: u32, rows: u32, point: impl Fn(Vec2) -> Point) {
        self.add(columns, rows, |column, row| {
            point(Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32))
        });
    }

    /// Adds a smooth surface given by positions alone, over coordinates from 0 to 1. UVs run to `repeat`.
    pub fn add_surface(
        &mut self,
        columns: u32,
        rows: u32,
        repeat: Vec2,
        surface: impl Fn(Vec2) -> Vec3,
    ) {
        let step = 0.5 / Vec2::new(columns as f32, rows as f32);
        self.add_unit(columns, rows, |at| {
            let slope =
                |axis: Vec2| (surface(at + step * axis) - surface(at - step * axis)).normalize();
            let tangent = slope(Vec2::X);
            Point {
                position: surface(at),
                normal: slope(Vec2::Y).cross(tangent).normalize(),
                tangent,
                uv: at * repeat,
            }
        });
    }

    /// Leaves out the triangles that collapse where a row shrinks to a pole.
    fn triangle(&mut self, corners: [u32; 3]) {
        let [a, b, c] = corners.map(|index| Vec3::from(self.vertices.positions[index as usize]));
        if (b - a).cross(c - a).length_squared() > 1e-14 {
            self.indices.extend(corners);
        }
    }

    pub fn into_mesh(self) -> Mesh {
        Mesh::new(self.vertices, self.indices, None)
    }
}

/// The outward and the eastward direction at `u` turns about +Y. The seam is at the back.
pub fn around_y(u: f32) -> (Vec3, Vec3) {
    // Both ends of a row must meet exactly, or the seam shows as a crack.
    let (sin, cos) = ((u.rem_euclid(1.0) - 0.5) * std::f32::consts::TAU).sin_cos();
    (Vec3::new(sin, 0.0, cos), Vec3::new(cos, 0.0, -sin))
}
