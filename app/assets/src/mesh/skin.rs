//! Skeletons and their animation: joint matrices as a function of time.

use glam::{Mat4, Quat, Vec4};

use super::part::VertexTransform;
use super::{Bounds, Vertices};

/// The joints that move a mesh, with one looping animation.
#[derive(Clone, Debug)]
pub struct Skin {
    /// A parent comes before its children.
    pub(super) bones: Vec<Bone>,
    pub(super) joints: Vec<Joint>,
}

/// A node of the skeleton.
#[derive(Clone, Debug)]
pub(super) struct Bone {
    pub parent: Option<usize>,
    pub translation: Track,
    pub rotation: Track,
    pub scale: Track,
}

/// What a vertex's joint index refers to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Joint {
    /// `None` for parts of the mesh that are not animated.
    pub bone: Option<usize>,
    pub bone_from_mesh: Mat4,
}

/// A vector or a quaternion over time.
#[derive(Clone, Debug)]
pub(super) enum Track {
    Constant(Vec4),
    /// At least one key, in order of time.
    Keys(Interpolation, Vec<Key>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Interpolation {
    Step,
    Linear,
    Cubic,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Key {
    pub time: f32,
    pub value: Vec4,
    /// Slopes into and out of the key, for cubic interpolation.
    pub slopes: [Vec4; 2],
}

impl Skin {
    /// No skin has more joints than this, so a pipeline can hold them in a uniform array.
    pub const MAX_JOINTS: usize = 128;

    /// Seconds after which the animation repeats; zero if there is none.
    pub fn duration(&self) -> f32 {
        let tracks = self.bones.iter().flat_map(|b| [&b.translation, &b.rotation, &b.scale]);
        tracks.map(Track::end).fold(0.0, f32::max)
    }

    /// Each joint's `world_from_mesh` at `time` seconds.
    pub fn joint_matrices(&self, time: f32) -> Vec<Mat4> {
        let duration = self.duration();
        let time = if duration > 0.0 { time.rem_euclid(duration) } else { 0.0 };
        let mut world_from_bone: Vec<Mat4> = Vec::with_capacity(self.bones.len());
        for bone in &self.bones {
            let parent = bone.parent.map_or(Mat4::IDENTITY, |parent| world_from_bone[parent]);
            world_from_bone.push(parent * bone.parent_from_bone(time));
        }
        let matrix = |joint: &Joint| {
            joint.bone.map_or(Mat4::IDENTITY, |bone| world_from_bone[bone]) * joint.bone_from_mesh
        };
        self.joints.iter().map(matrix).collect()
    }

    /// Applies the pose at `time` to the vertices, and drops their joints.
    pub(super) fn apply_pose(&self, vertices: &mut Vertices, time: f32) {
        let matrices = self.joint_matrices(time);
        for index in 0..vertices.positions.len() {
            VertexTransform::new(blend(&matrices, vertices, index).as_dmat4())
                .apply(vertices, index);
        }
        vertices.joints.clear();
        vertices.weights.clear();
    }

    /// The bounds of the vertices at evenly spaced times of the animation.
    pub(super) fn swept_bounds(&self, vertices: &Vertices) -> Bounds {
        let moments = if self.duration() > 0.0 { 12 } else { 1 };
        let mut points = Vec::new();
        for moment in 0..moments {
            let matrices = self.joint_matrices(self.duration() * moment as f32 / moments as f32);
            points.extend((0..vertices.positions.len()).map(|index| {
                blend(&matrices, vertices, index).transform_point3(vertices.positions[index].into())
            }));
        }
        Bounds::around(points.into_iter())
    }
}

/// The weighted sum of the joint matrices that move one vertex.
fn blend(matrices: &[Mat4], vertices: &Vertices, index: usize) -> Mat4 {
    let influences = vertices.joints[index].into_iter().zip(vertices.weights[index]);
    influences.map(|(joint, weight)| matrices[joint as usize] * weight).sum()
}

impl Bone {
    fn parent_from_bone(&self, time: f32) -> Mat4 {
        let slerp = |a, b, t| Vec4::from(unit_rotation(a).slerp(unit_rotation(b), t));
        Mat4::from_scale_rotation_translation(
            self.scale.at(time, Vec4::lerp).truncate(),
            unit_rotation(self.rotation.at(time, slerp)),
            self.translation.at(time, Vec4::lerp).truncate(),
        )
    }
}

fn unit_rotation(value: Vec4) -> Quat {
    value.try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4)
}

impl Track {
    fn end(&self) -> f32 {
        match self {
            Self::Constant(_) => 0.0,
            Self::Keys(_, keys) => keys.last().map_or(0.0, |key| key.time),
        }
    }

    fn at(&self, time: f32, mix: impl Fn(Vec4, Vec4, f32) -> Vec4) -> Vec4 {
        let (interpolation, keys) = match self {
            Self::Constant(value) => return *value,
            Self::Keys(interpolation, keys) => (interpolation, keys),
        };
        let next = keys.partition_point(|key| key.time <= time);
        let (from, to) = (&keys[next.saturating_sub(1)], &keys[next.min(keys.len() - 1)]);
        let span = to.time - from.time;
        if span <= 0.0 {
            return from.value;
        }
        let t = (time - from.time) / span;
        match interpolation {
            Interpolation::Step => from.value,
            Interpolation::Linear => mix(from.value, to.value, t),
            // The cubic Hermite basis.
            Interpolation::Cubic => {
                from.value.lerp(to.value, t * t * (3.0 - 2.0 * t))
                    + from.slopes[1] * (span * t * (1.0 - t) * (1.0 - t))
                    - to.slopes[0] * (span * t * t * (1.0 - t))
            }
        }
    }
}
