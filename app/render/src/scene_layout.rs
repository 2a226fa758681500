//! The positions of the mesh, its copies, and the ground under them.

use std::f32::consts::FRAC_PI_2;

use glam::{Mat4, Quat, Vec3};
use weft_assets::mesh::Bounds;

use super::Sphere;
use super::camera::radius_or_one;

/// Copies along each side of the field.
const FIELD_SIDE: i32 = 9;
/// How far a mesh may reach, in its radii. Skinned bounds are sampled at a few moments, so they get
/// some room.
pub(super) const REACH: f32 = 1.2;
/// The same for shadows, when the material moves vertices.
pub(super) const DISPLACED_REACH: f32 = 8.0;

/// One draw of a mesh.
#[derive(Clone, Copy)]
pub(super) struct Instance {
    pub world_from_object: Mat4,
    /// `None` if it is unknown, and then the instance is never culled.
    pub bounds: Option<Sphere>,
}

impl Instance {
    pub const IN_PLACE: Self = Self { world_from_object: Mat4::IDENTITY, bounds: None };
}

pub(super) struct SceneLayout {
    /// The copies of the mesh, the farthest from the eye first.
    pub copies: Vec<Instance>,
    /// Holds everything that casts a shadow.
    pub casters: Sphere,
    /// The middle of the ground, and the radius at which it has faded out.
    pub ground: Sphere,
}

impl SceneLayout {
    /// `displaced` means that the material moves vertices, so the mesh's bounds do not apply.
    pub fn new(bounds: &Bounds, field: bool, displaced: bool, eye: Vec3) -> Self {
        let (center, radius) = (bounds.center(), radius_or_one(bounds));
        let mut offsets = if field { field_offsets(bounds) } else { vec![Vec3::ZERO] };
        let away = |offset: &Vec3| eye.distance_squared(center + *offset);
        offsets.sort_by(|a, b| away(b).total_cmp(&away(a)));

        let middle = offsets.iter().sum::<Vec3>() / offsets.len() as f32;
        let spread = offsets.iter().map(|o| o.distance(middle)).fold(0.0, f32::max);
        let copy = |&offset: &Vec3| Instance {
            world_from_object: Mat4::from_translation(offset),
            bounds: (!displaced)
                .then_some(Sphere { center: center + offset, radius: REACH * radius }),
        };
        Self {
            copies: offsets.iter().map(copy).collect(),
            casters: Sphere {
                center: center + middle,
                radius: spread + radius * if displaced { DISPLACED_REACH } else { REACH },
            },
            ground: Sphere {
                // Low enough that a flat mesh which lies on it does not flicker.
                center: (center + middle).with_y(bounds.min.y - 0.003 * radius - 5e-4 * spread),
                radius: 2.0 * spread + 6.0 * radius,
            },
        }
    }

    /// Lays the unit square of `Mesh::bake_square` flat, as the ground.
    pub fn ground_instance(&self) -> Instance {
        let Sphere { center, radius } = self.ground;
        Instance {
            world_from_object: Mat4::from_scale_rotation_translation(
                Vec3::splat(2.0 * radius),
                Quat::from_rotation_x(-FRAC_PI_2),
                center + Vec3::new(-radius, 0.0, radius),
            ),
            bounds: None,
        }
    }
}

/// The offsets of the copies. A flat mesh is tiled edge to edge, as a wall or a floor, to show its
/// seams. Any other is placed in receding rows.
fn field_offsets(bounds: &Bounds) -> Vec<Vec3> {
    let extent = bounds.max - bounds.min;
    let flat = extent.cmplt(Vec3::splat(0.01 * extent.max_element()));
    let gap = 2.5 * radius_or_one(bounds);
    let (across, along) = match (flat.x, flat.y, flat.z) {
        (false, false, true) => (Vec3::X * extent.x, Vec3::Y * extent.y),
        (false, true, false) => (Vec3::X * extent.x, Vec3::NEG_Z * extent.z),
        _ => (Vec3::X * gap, Vec3::NEG_Z * gap),
    };
    let cell = |index: i32| {
        across * (index % FIELD_SIDE - FIELD_SIDE / 2) as f32 + along * (index / FIELD_SIDE) as f32
    };
    (0..FIELD_SIDE * FIELD_SIDE).map(cell).collect()
}
