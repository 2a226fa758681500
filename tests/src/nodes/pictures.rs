//! What shows only in a whole picture: anti-aliasing, and nodes that depend on a mesh's shape.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec3;
use graph_core::{Inspect, Wire};
use serde_json::json;
use weft::mesh::Shape;
use weft::render::View;

use super::assert_none;
use super::call::Call;
use crate::support::shot::{Shot, assert_near, colors, material};

fn reds(call: &str, size: u32) -> Vec<f32> {
    let shot = Shot { size, ..Call::new(call).shot("out") };
    colors(&shot.linear()).map(|color| color.x).collect()
}

#[test]
fn edges_are_soft_and_enclose_the_right_area() {
    let areas = [
        ("shape.circle", PI * 0.16),
        ("shape.ellipse", PI * 0.1),
        ("shape.rectangle size=0.7,0.45", 0.315),
        ("shape.polygon", 1.5 * 3_f32.sqrt() * 0.16),
        ("shape.star", 5.0 * 0.45 * 0.18 * (PI / 5.0).sin()),
        ("shape.line", 0.1 * 0.5_f32.sqrt() + PI * 0.0025),
        ("shape.arc", 0.07 * PI),
        ("shape.cross", 0.28),
        ("shape.clover", 0.16 + 2.0 * PI * 0.04),
        ("shape.heart", 0.2025 * (1.0 + PI / 4.0)),
        ("pattern.checker squares=6", 0.5),
        ("pattern.stripes count=5 width=0.3", 0.3),
        ("pattern.chevron count=2,3 width=0.3", 0.3),
        ("pattern.waves count=2,3 width=0.3", 0.3),
        ("pattern.grid count=5", 0.19),
        ("pattern.crosshatch count=3", 0.19),
        ("pattern.dots count=3", PI * 0.09),
        // Four wedges of 45 degrees, each to the middle of a side.
        ("pattern.rays count=4", (PI / 8.0).tan()),
        ("pattern.truchet count=3", PI * 0.1),
        ("pattern.bricks count=3,6", 0.9 * 0.95),
        ("pattern.hexagons count=3,4", 0.81),
        ("pattern.weave count=5 width=0.7", 0.91),
    ];
    let fault = |(call, area): (&str, f32)| {
        let pixels = reds(call, 64);
        let found = pixels.iter().sum::<f32>() / pixels.len() as f32;
        let soft = pixels.iter().filter(|share| (0.1..0.9).contains(*share)).count();
        ((found - area).abs() > 0.005 || soft < 32)
            .then(|| format!("{call}: an area of {found}, not {area}, and {soft} soft pixels"))
    };
    assert_none(areas.into_iter().filter_map(fault).collect());
}

#[test]
fn patterns_finer_than_a_pixel_become_their_mean() {
    for (call, mean) in [
        ("pattern.checker squares=37", 0.5),
        ("pattern.checker3d scale=37", 0.5),
        ("pattern.stripes count=37 width=0.3 angle=20", 0.3),
        ("pattern.chevron count=37 width=0.3", 0.3),
        ("pattern.grid count=37", 0.19),
        ("pattern.bricks count=37,74", 0.9 * 0.95),
        ("pattern.weave count=37 width=0.7", 0.91),
        ("pattern.dots count=37", PI * 0.09),
        ("pattern.hexagons count=37", 0.81),
        ("pattern.truchet count=37", PI * 0.1),
    ] {
        for share in reds(call, 8) {
            assert!((share - mean).abs() < 1e-3, "{call}: {share}, not {mean}");
        }
    }
}

/// The node's value where the camera's axis meets `shape`, seen from these angles.
fn on_mesh(mut shot: Shot, shape: Shape, yaw: f32, pitch: f32) -> Vec3 {
    shot.settings.view = View::Inspect(Inspect::Node(Wire::parse("node")));
    let camera = &mut shot.settings.camera;
    (camera.target, camera.distance, camera.yaw, camera.pitch) = (Vec3::ZERO, 5.0, yaw, pitch);
    Shot { mesh: shape.mesh(), size: 129, ..shot }.centre()
}

#[test]
fn curvature_is_that_of_the_mesh() {
    let at = |shape| on_mesh(Call::new("mask.curvature radius=0.7").shot("out"), shape, 0.3, 0.03);
    // Mean curvatures: 1 on the unit sphere, and half of 1 / 0.7 on the cylinder.
    assert_near(at(Shape::Sphere), Vec3::splat(0.85), 0.01);
    assert_near(at(Shape::Cylinder), Vec3::splat(0.75), 0.01);
}

#[test]
fn triplanar_normals_lean_the_same_way_on_each_face() {
    let call = Call::new("texture.triplanar_normal texture=tilted strength=2");
    for (yaw, pitch) in [(0.0, 0.0), (FRAC_PI_2, 0.0), (0.0, 1.5)] {
        let normal = on_mesh(call.shot("out"), Shape::Cube, yaw, pitch);
        assert_near(normal, Vec3::new(2.0, 1.0, 2.0) / 3.0, 0.002);
    }
}

#[test]
fn bumps_and_facets_follow_a_slope_from_any_side() {
    // The height 0.5 x + y has the normal (-0.5, -1, 1).
    let mut shot = Call::new("normal.faceted").shot("out");
    let mut body = json!({
        "nodes": {
            "position": { "type": "input.position" },
            "height": { "type": "vector.dot", "inputs": { "a": { "from": "position" }, "b": [0.5, 1, 0] } },
            "raise": { "type": "vertex.inflate", "inputs": { "height": { "from": "height" }, "amount": 1 } },
            "node": { "type": "normal.from_height", "inputs": { "height": { "from": "height" }, "depth": 1 } },
        },
    });
    let expected = Vec3::new(-1.0, -2.0, 2.0) / 3.0;
    shot.material = material(body.clone());
    assert_near(on_mesh(shot, Shape::Plane, 0.7, -0.4), expected, 0.002);

    body["nodes"]["node"] = json!({ "type": "normal.faceted" });
    body["outputs"] = json!({ "vertex_offset": { "from": "raise" } });
    let shot = Shot::new(Shape::Plane, body);
    assert_near(on_mesh(shot, Shape::Plane, -0.3, -0.4), expected, 0.002);
}
