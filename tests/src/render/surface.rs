//! Shading modes, blend modes, sides, normals and the lesser outputs.

use std::f32::consts::PI;

use glam::Vec3;
use serde_json::json;
use weft::mesh::Shape;
use weft::render::{Background, Sun};

use crate::support::shot::{Shot, WHITE, assert_near};

#[test]
fn each_blend_mode_combines_with_the_background_by_its_formula() {
    let (color, behind) = (Vec3::new(0.75, 0.5, 0.0), Vec3::new(0.0, 0.25, 1.0));
    for (blend, opacity, expected) in [
        ("opaque", 0.25, color),
        ("mask", 0.25, behind),
        ("mask", 0.5, color),
        ("blend", 0.25, behind.lerp(color, 0.25)),
        ("add", 0.25, behind + color * 0.25),
    ] {
        let mut shot = Shot::new(
            Shape::Plane,
            json!({
                "settings": { "shading": "unlit", "blend": blend },
                "outputs": { "base_color": color.to_array(), "opacity": opacity },
            }),
        );
        shot.settings.background = Background::Color(behind);
        for deferred in [false, true] {
            shot.settings.deferred = deferred;
            assert_eq!(shot.linear().pixel(16, 16), expected.extend(1.0).to_array(), "{blend}");
        }
    }
}

#[test]
fn a_blended_double_sided_mesh_shows_its_back_under_its_front() {
    let mut shot = Shot::new(
        Shape::Cube,
        json!({
            "settings": { "shading": "unlit", "blend": "blend", "double_sided": true },
            "nodes": { "front": { "type": "input.front_facing" } },
            "outputs": { "base_color": { "from": "front" }, "opacity": 0.5 },
        }),
    );
    shot.settings.background = Background::Color(Vec3::ONE);
    assert_near(shot.centre(), Vec3::splat(0.75), 1e-3);
}

fn chalk_in_sun(body: serde_json::Value, azimuth: f32, elevation: f32) -> Shot {
    let mut shot = Shot::new(Shape::Plane, body);
    shot.settings.sun = Some(Sun { azimuth, elevation, color: Vec3::ONE, intensity: PI });
    shot
}

#[test]
fn a_back_face_is_culled_or_lit_as_a_front() {
    for (double_sided, expected) in [(false, 0.0), (true, 0.5_f32.cos())] {
        let body =
            json!({ "settings": { "double_sided": double_sided }, "outputs": { "specular": 0 } });
        let mut shot = chalk_in_sun(body, PI, 0.5);
        shot.settings.camera.orbit(PI, 0.0);
        assert_near(shot.centre(), Vec3::splat(expected), 2e-3);
    }
}

#[test]
fn a_normal_leans_right_with_red_and_up_with_green() {
    let body = json!({ "outputs": { "specular": 0, "normal": [2, 3, 6] } });
    for (azimuth, elevation) in [(0.9, 0.0), (0.0, 0.9), (-0.4, -0.3)] {
        let shot = chalk_in_sun(body.clone(), azimuth, elevation);
        let expected = shot.settings.sun.unwrap().direction().dot(Vec3::new(2.0, 3.0, 6.0) / 7.0);
        assert_near(shot.centre(), Vec3::splat(expected), 2e-3);
    }
}

#[test]
fn occlusion_dims_the_environment_but_neither_the_sun_nor_emission() {
    let outputs = json!({ "specular": 0, "occlusion": 0.25, "emissive": [0, 2, 8] });
    let mut shot = chalk_in_sun(json!({ "outputs": outputs }), 0.0, 0.0);
    shot.environment = WHITE.clone();
    assert_near(shot.centre(), Vec3::new(1.25, 3.25, 9.25), 0.01);
}

#[test]
fn weights_outside_their_range_are_clamped() {
    let lit = |low: f32, high: f32| {
        let outputs = json!({ "roughness": high, "metallic": low, "coat": high, "coat_roughness": high, "occlusion": high });
        Shot::in_studio(Shape::Sphere, json!({})).with_parameters(&outputs).linear()
    };
    assert_eq!(lit(-3.0, 7.0), lit(0.0, 1.0));
}
