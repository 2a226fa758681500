//! Image-based light: which way it faces, and how much of it arrives.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec3;
use serde_json::json;
use weft::mesh::Shape;
use weft::render::{Background, Environment};

use crate::support::shot::{Shot, assert_near, panorama};

/// Each channel grows along one axis.
fn axes() -> Environment {
    panorama(64, |direction| direction + 1.0)
}

/// Points the camera in several directions, and gives each picture's centre with the way to the eye.
fn from_all_round(shot: &mut Shot) -> Vec<(Vec3, Vec3)> {
    // So close a view that the sphere is flat within a pixel.
    shot.settings.camera.field_of_view = 0.01;
    let look = |(yaw, pitch)| {
        (shot.settings.camera.yaw, shot.settings.camera.pitch) = (yaw, pitch);
        (shot.centre(), shot.settings.camera.eye().normalize())
    };
    [(0.1, 0.1), (1.5, -0.3), (3.3, 0.2), (4.6, 0.4), (0.7, 1.3), (2.0, -1.2)].map(look).to_vec()
}

#[test]
fn a_mirror_shows_what_is_behind_the_camera_and_glass_what_is_ahead() {
    let mirror = json!({ "metallic": 1, "roughness": 0 });
    let glass = json!({ "transmission": 1, "roughness": 0, "specular": 0 });
    for (outputs, way) in [(mirror, 1.0), (glass, -1.0)] {
        let mut shot = Shot::new(Shape::Sphere, json!({ "outputs": outputs }));
        shot.environment = axes();
        for (found, to_eye) in from_all_round(&mut shot) {
            assert_near(found, to_eye * way + 1.0, 0.01);
        }
    }
}

#[test]
fn diffuse_light_is_the_cosine_weighted_mean() {
    // The cosine lobe keeps 2/3 of a linear term, and 1/4 of a quadratic one with no mean.
    let quadratic = |d: Vec3| Vec3::new(d.x * d.y + d.z * d.x, d.y * d.z, d.x * d.x - d.z * d.z);
    let mut shot = Shot::new(Shape::Sphere, json!({ "outputs": { "specular": 0 } }));
    shot.environment = panorama(64, |d| d + quadratic(d) + 2.0);
    for (found, normal) in from_all_round(&mut shot) {
        assert_near(found, normal * (2.0 / 3.0) + quadratic(normal) / 4.0 + 2.0, 0.01);
    }
}

#[test]
fn the_prefilter_blurs_by_the_ggx_lobe() {
    // Seen head-on, a lobe keeps as much of a linear term as its mean cosine.
    let mean_cosine = |roughness: f32| {
        let (mut weighted, mut total) = (0.0, 0.0);
        for step in 0..2000 {
            let angle = (step as f32 + 0.5) / 2000.0 * FRAC_PI_2;
            let half = angle / 2.0;
            let lobe = (half.cos().powi(2) * roughness.powi(4) + half.sin().powi(2)).powi(-2);
            weighted += lobe * angle.sin() * angle.cos().powi(2);
            total += lobe * angle.sin() * angle.cos();
        }
        weighted / total
    };
    let environment = axes();
    for roughness in [0.2, 0.4, 0.6, 0.8, 1.0] {
        let outputs = json!({ "metallic": 1, "roughness": roughness });
        let mut shot = Shot::new(Shape::Plane, json!({})).with_parameters(&outputs);
        shot.environment = environment.clone();
        assert_near(shot.centre(), Vec3::new(1.0, 1.0, 1.0 + mean_cosine(roughness)), 0.03);
    }
}

#[test]
fn a_small_bright_source_keeps_its_energy() {
    // A cap of 0.1 radians round +Z. Three bands give 17/16 of the true irradiance under a point.
    let radiance = 300_000.0;
    let mut shot = Shot::new(Shape::Plane, json!({ "outputs": { "specular": 0 } }));
    shot.environment =
        panorama(256, |d| Vec3::splat(if d.z > 0.1_f32.cos() { radiance } else { 0.0 }));
    let expected = radiance * 0.1_f32.sin().powi(2) * 17.0 / 16.0;
    assert_near(shot.centre(), Vec3::splat(expected), 0.03 * expected);
}

#[test]
fn a_sun_in_the_environment_makes_a_highlight_with_no_blotches() {
    // Near an edge of the cube map, where its texels are least even.
    let to_sun = Vec3::new(0.6, 0.45, 0.65).normalize();
    let mut shot =
        Shot::new(Shape::Sphere, json!({ "outputs": { "metallic": 1, "roughness": 0.4 } }));
    shot.environment =
        panorama(256, |d| Vec3::splat(if d.angle_between(to_sun) < 0.02 { 1e4 } else { 0.0 }));
    shot.settings.camera.field_of_view = 0.01;
    for off_axis in [0.3_f32, 0.7] {
        let start = to_sun.rotate_axis(to_sun.any_orthonormal_vector(), off_axis);
        let ring = (0..12).map(|step| {
            let to_eye = start.rotate_axis(to_sun, step as f32 * 0.52);
            (shot.settings.camera.yaw, shot.settings.camera.pitch) =
                (to_eye.x.atan2(to_eye.z), to_eye.y.asin());
            shot.centre().x
        });
        let (least, most) =
            ring.fold((f32::MAX, 0.0_f32), |(least, most), x| (least.min(x), most.max(x)));
        assert!(least > 0.1 && most < 1.25 * least, "{least} to {most} at {off_axis} from the sun");
    }
}

#[test]
fn the_light_and_the_background_turn_together() {
    let mut shot = Shot::new(Shape::Plane, json!({ "outputs": { "metallic": 1, "roughness": 0 } }));
    shot.environment = axes();
    shot.settings.environment_rotation = PI / 2.0;
    // A quarter turn brings what lay towards -X round to +Z, behind the camera.
    assert_near(shot.centre(), Vec3::new(0.0, 1.0, 1.0), 0.01);
    shot.settings.background = Background::Sharp;
    assert_near(shot.looking_at(Vec3::X * 5.0), Vec3::new(2.0, 1.0, 1.0), 0.01);
}
