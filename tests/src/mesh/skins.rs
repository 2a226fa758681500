//! Skins and animation in glTF files.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Mat4, Vec3};
use serde_json::json;

use super::gltf_file::{GltfFile, TRIANGLE};
use super::{assert_valid, posed};

/// A triangle whose third corner, at (0, 1, 0), follows a joint at (0, 0.5, 0). The rest follows the root.
pub fn rigged<const N: usize>(path: &str, interpolation: &str, values: &[[f32; N]]) -> GltfFile {
    let mut file = GltfFile::new(&TRIANGLE);
    let joints = file.accessor(&[0, 0, 0, 0, 0, 0, 0, 0, 1, 9, 9, 9], 5121, "VEC4", 3);
    file.primitive()["attributes"]["JOINTS_0"] = joints.into();
    file.attribute("WEIGHTS_0", &[[0.5, 0.0, 0.0, 0.0]; 3]);
    let binds =
        [Mat4::IDENTITY, Mat4::from_translation(Vec3::Y * -0.5)].map(|bind| bind.to_cols_array());
    file.json["skins"] = json!([{"joints": [2, 1], "inverseBindMatrices": file.floats(&binds)}]);
    file.json["nodes"] = json!([
        {"mesh": 0, "skin": 0, "translation": [100, 0, 0]},
        {"translation": [0, 0.5, 0]},
        {"children": [1], "translation": [0, 0, 3]},
    ]);
    file.json["animations"] = json!([{
        "channels": [{"sampler": 0, "target": {"node": 1, "path": path}}],
        "samplers": [{"input": file.floats(&[[0.0], [2.0]]), "output": file.floats(values), "interpolation": interpolation}],
    }]);
    file
}

#[track_caller]
fn assert_tip(file: &GltfFile, time: f32, expected: [f32; 3]) {
    let mesh = file.read().unwrap();
    assert_valid(&mesh);
    let corners = posed(&mesh, time);
    assert_eq!(
        corners[1],
        Vec3::new(1.0, 0.0, 3.0),
        "the mesh node's own transform must not count"
    );
    assert!(corners[2].abs_diff_eq(expected.into(), 1e-4), "{} at {time} s", corners[2]);
}

#[test]
fn a_rotation_is_spherical_and_loops() {
    let file = rigged(
        "rotation",
        "LINEAR",
        &[[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2]],
    );
    let (sin, cos) = 22.5_f32.to_radians().sin_cos();
    for time in [0.5, 2.5, -1.5] {
        assert_tip(&file, time, [-0.5 * sin, 0.5 + 0.5 * cos, 3.0]);
    }
}

#[test]
fn translations_step_blend_or_follow_a_spline() {
    let (from, to) = ([0.0, 0.5, 0.0], [4.0, 0.5, 0.0]);
    assert_tip(&rigged("translation", "STEP", &[from, to]), 1.9, [0.0, 1.0, 3.0]);
    assert_tip(&rigged("translation", "LINEAR", &[from, to]), 0.5, [1.0, 1.0, 3.0]);
    // x = t³ / 2 has these ends, with slopes 0 and 6.
    let spline = [[0.0; 3], from, [0.0; 3], [6.0, 0.0, 0.0], to, [0.0; 3]];
    assert_tip(&rigged("translation", "CUBICSPLINE", &spline), 1.5, [1.6875, 1.0, 3.0]);
}

#[test]
fn an_unskinned_node_beside_a_skin_stands_still() {
    let mut file = rigged("scale", "LINEAR", &[[1.0; 3], [3.0; 3]]);
    let still = file.push("/nodes", json!({"mesh": 0, "translation": [0, 0, -1]}));
    file.push("/scenes/0/nodes", still.into());
    let corners = posed(&file.read().unwrap(), 1.0);
    assert_eq!([corners[2], corners[5]], [Vec3::new(0.0, 1.5, 3.0), Vec3::new(0.0, 1.0, -1.0)]);
}

#[test]
fn a_skin_with_too_many_joints_shows_its_first_pose() {
    let mut file = GltfFile::new(&TRIANGLE.repeat(50));
    let joints: Vec<u8> = (0..150).flat_map(|joint| [joint, 0, 0, 0]).collect();
    file.primitive()["attributes"]["JOINTS_0"] = file.accessor(&joints, 5121, "VEC4", 150).into();
    file.attribute("WEIGHTS_0", &[[1.0, 0.0, 0.0, 0.0]; 150]);
    let nodes: Vec<usize> =
        (0..150).map(|_| file.push("/nodes", json!({"translation": [0, 0, 7]}))).collect();
    file.json["skins"] = json!([{"joints": nodes}]);
    file.json["nodes"][0]["skin"] = 0.into();
    let mesh = file.read().unwrap();
    assert_valid(&mesh);
    assert!(mesh.skin().is_none() && mesh.positions().iter().all(|position| position[2] == 7.0));
    assert!(mesh.warnings()[0].contains("first pose"));
}
