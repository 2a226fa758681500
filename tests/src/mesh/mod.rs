//! Generated meshes, and meshes read from small files that the tests write.

mod damaged;
mod gltf;
pub mod gltf_file;
mod obj;
mod shapes;
mod skins;

use glam::{Vec3, Vec4};
use weft::mesh::{Mesh, MeshError};

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Mesh, MeshError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    Mesh::open(&path)
}

/// An attribute at each corner of each triangle, padded with zeros.
fn corners(mesh: &Mesh, name: &str) -> Vec<Vec4> {
    let attribute = mesh.attribute(name).unwrap_or_else(|| panic!("no {name}"));
    let value = |&index: &u32| {
        let mut padded = [0.0; 4];
        let first = index as usize * attribute.components;
        padded[..attribute.components]
            .copy_from_slice(&attribute.values[first..][..attribute.components]);
        Vec4::from(padded)
    };
    mesh.indices().iter().map(value).collect()
}

/// Each triangle's area, along the normal that its winding gives.
fn areas(mesh: &Mesh) -> Vec<Vec3> {
    let area = |p: &[Vec4]| (p[1] - p[0]).truncate().cross((p[2] - p[0]).truncate()) / 2.0;
    corners(mesh, "position").chunks(3).map(area).collect()
}

#[track_caller]
fn assert_corners<const N: usize>(mesh: &Mesh, name: &str, expected: &[[f32; N]]) {
    let found = corners(mesh, name);
    assert_eq!(found.len(), expected.len(), "{name}: {found:?}");
    for (corner, expected) in found.iter().zip(expected) {
        let close = (0..N).all(|at| (corner[at] - expected[at]).abs() < 1e-4);
        assert!(close, "{name}: expected {expected:?}, found {corner} in {found:?}");
    }
}

/// What the renderer relies on in every mesh.
#[track_caller]
fn assert_valid(mesh: &Mesh) {
    let count = mesh.positions().len();
    assert!(!mesh.indices().is_empty() && mesh.indices().len().is_multiple_of(3));
    assert!(mesh.indices().iter().all(|&index| (index as usize) < count));
    for attribute in mesh.attributes() {
        assert_eq!(attribute.values.len(), count * attribute.components, "{}", attribute.name);
        assert!(attribute.values.iter().all(|value| value.is_finite()), "{}", attribute.name);
    }
    for (normal, tangent) in corners(mesh, "normal").iter().zip(corners(mesh, "tangent")) {
        assert!((normal.length() - 1.0).abs() < 1e-3, "{normal}");
        assert!(
            (tangent.truncate().length() - 1.0).abs() < 1e-3 && tangent.w.abs() == 1.0,
            "{tangent}"
        );
        assert!(normal.dot(tangent).abs() < 1e-2, "{normal} and {tangent}");
    }
    assert_eq!(mesh.skin().is_some(), mesh.attribute("joints").is_some());
    if let Some(skin) = mesh.skin() {
        let joints = skin.joint_matrices(0.3).len() as f32;
        assert!(corners(mesh, "joints").iter().all(|used| used.max_element() < joints));
        assert!(
            corners(mesh, "weights")
                .iter()
                .all(|weights| (weights.element_sum() - 1.0).abs() < 1e-4)
        );
    }
}

/// Where the skin puts each corner at `time`.
fn posed(mesh: &Mesh, time: f32) -> Vec<Vec3> {
    let matrices = mesh.skin().unwrap().joint_matrices(time);
    let (joints, weights) = (corners(mesh, "joints"), corners(mesh, "weights"));
    let pose = |(at, position): (usize, &Vec4)| {
        (0..4)
            .map(|k| {
                matrices[joints[at][k] as usize].transform_point3(position.truncate())
                    * weights[at][k]
            })
            .sum()
    };
    corners(mesh, "position").iter().enumerate().map(pose).collect()
}
