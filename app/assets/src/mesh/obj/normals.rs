//! Normals for the corners that an OBJ file gives none.

use glam::{DVec3, Vec3};

use super::{Polygons, Smoothing};

/// The cosine of 35°. Where the file has no smoothing groups, a sharper edge is a crease.
const CREASE: f64 = 0.819;

/// A corner is smoothed with at most this many others, so that a huge fan stays linear in time.
const MAX_NEIGHBOURS: usize = 512;

/// The file's normal at each corner, or else the angle-weighted mean of the adjacent faces that are
/// smooth with it.
pub fn of_corners(polygons: &Polygons) -> Vec<Vec3> {
    let given = |corner: &super::Corner| corner.normal.map(|at| Vec3::from(polygons.normals[at]));
    let mut normals: Vec<Vec3> =
        polygons.corners.iter().map(|c| given(c).unwrap_or_default()).collect();
    if polygons.corners.iter().all(|corner| corner.normal.is_some()) {
        return normals;
    }

    let mut wedges = wedges(polygons);
    wedges.sort_by_key(|wedge| wedge.position);
    for around in wedges.chunk_by(|a, b| a.position == b.position) {
        for wedge in around.iter().filter(|wedge| polygons.corners[wedge.corner].normal.is_none()) {
            let smooth =
                around.iter().take(MAX_NEIGHBOURS).filter(|other| wedge.is_smooth_with(other));
            let sum: DVec3 = smooth.map(|other| other.normal * other.angle).sum();
            normals[wedge.corner] = sum.normalize_or(wedge.normal).as_vec3();
        }
    }
    normals
}

/// One face's corner at a position.
struct Wedge {
    position: usize,
    corner: usize,
    smoothing: Smoothing,
    normal: DVec3,
    /// Weighting by angle gives the same normal however the faces are cut up.
    angle: f64,
}

impl Wedge {
    fn is_smooth_with(&self, other: &Self) -> bool {
        self.smoothing == other.smoothing
            && match self.smoothing {
                Smoothing::Unstated => self.normal.dot(other.normal) > CREASE,
                Smoothing::Off => false,
                Smoothing::Group(_) => true,
            }
    }
}

fn wedges(polygons: &Polygons) -> Vec<Wedge> {
    let mut wedges = Vec::with_capacity(polygons.corners.len());
    for face in &polygons.faces {
        let normal = polygons.face_normal(face);
        let (start, count) = (face.corners.start, face.corners.len());
        for (offset, corner) in face.corners.clone().enumerate() {
            let edge =
                |step| polygons.point(start + (offset + step) % count) - polygons.point(corner);
            let (next, previous) = (edge(1), edge(count - 1));
            wedges.push(Wedge {
                position: polygons.corners[corner].position,
                corner,
                smoothing: face.smoothing,
                normal,
                angle: next.cross(previous).length().atan2(next.dot(previous)),
            });
        }
    }
    wedges
}
