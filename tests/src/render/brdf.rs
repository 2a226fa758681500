//! Single pixels against the surface model worked out independently.

use std::f32::consts::PI;

use glam::{DVec3, Vec3};
use serde_json::json;
use weft::mesh::Shape;
use weft::render::{Cone, Light, Sun};

use super::reference_brdf::Surface;
use crate::support::shot::{Shot, WHITE, assert_near};

const CLAY: Surface = Surface::CLAY;
const GOLD: Surface = Surface { base_color: DVec3::new(1.0, 0.77, 0.34), metallic: 1.0, ..CLAY };
const SURFACES: [Surface; 11] = [
    CLAY,
    Surface { roughness: 0.3, ..CLAY },
    Surface { base_color: DVec3::ZERO, roughness: 0.8, ..CLAY },
    Surface { ior: 2.4, specular: 0.6, specular_color: DVec3::new(0.3, 0.6, 1.0), ..CLAY },
    Surface { metallic: 0.5, ..CLAY },
    Surface { coat: 0.8, ..CLAY },
    Surface { sheen_color: DVec3::new(0.2, 0.5, 0.9), ..CLAY },
    Surface { roughness: 0.3, ..GOLD },
    Surface { roughness: 1.0, ..GOLD },
    Surface { anisotropy: 0.7, anisotropy_rotation: 0.6, ..GOLD },
    Surface { transmission: 0.75, ..CLAY },
];

/// The plane faces +Z with its tangent along +X, so the world is its tangent space.
fn plane_seen_from(surface: &Surface, yaw: f32, pitch: f32) -> (Shot, DVec3) {
    let mut shot = Shot::new(Shape::Plane, json!({})).with_parameters(&surface.outputs());
    shot.settings.camera.orbit(yaw, pitch);
    let view = shot.settings.camera.eye().normalize().as_dvec3();
    (shot, view)
}

#[track_caller]
fn assert_within_one_per_cent(found: Vec3, expected: DVec3, surface: &Surface) {
    let error = (found.as_dvec3() - expected).abs() / expected.max_element();
    assert!(error.cmplt(DVec3::splat(0.01)).all(), "{found}, not {expected}, for {surface:#?}");
}

#[test]
fn the_sun_is_reflected_by_the_textbook_brdf() {
    // Head-on, near the mirror direction, and far from it at a grazing angle.
    for (eye, sun) in
        [([0.0, 0.0], [0.3, 0.4]), ([0.8, 0.2], [-0.7, -0.1]), ([1.2, 0.0], [0.5, 0.9])]
    {
        for surface in &SURFACES {
            let (mut shot, view) = plane_seen_from(surface, eye[0], eye[1]);
            let sun = Sun { azimuth: sun[0], elevation: sun[1], color: Vec3::ONE, intensity: 2.0 };
            (shot.settings.sun, shot.settings.shadows) = (Some(sun), false);
            let light = sun.direction().as_dvec3();
            let expected = surface.brdf(view)(light) * 2.0 * light.z;
            assert_within_one_per_cent(shot.centre(), expected, surface);
        }
    }
}

#[test]
fn uniform_light_is_reflected_by_the_integral_of_that_brdf() {
    // The table of albedos is isotropic, and the integral leaves out what passes through.
    let plain = SURFACES.iter().filter(|surface| surface.anisotropy + surface.transmission == 0.0);
    for surface in plain {
        for yaw in [0.0, 0.9, 1.3] {
            let (mut shot, view) = plane_seen_from(surface, yaw, 0.0);
            shot.environment = WHITE.clone();
            assert_within_one_per_cent(shot.centre(), surface.albedo(view), surface);
        }
    }
}

fn chalk_under(lights: &[Light]) -> Vec3 {
    let mut shot = Shot::new(Shape::Plane, json!({ "outputs": { "specular": 0 } }));
    shot.settings.lights = lights.to_vec();
    shot.centre()
}

#[test]
fn point_lights_add_up_and_fall_off_with_the_square_of_the_distance() {
    let lamp = |position, color| Light { position, color, intensity: 25.0, cone: None };
    let lights = [
        lamp(Vec3::new(3.0, 0.0, 4.0), Vec3::X),
        lamp(Vec3::new(0.0, 0.0, 10.0), Vec3::Y),
        lamp(Vec3::new(0.0, 0.0, -2.0), Vec3::Z),
    ];
    assert_near(chalk_under(&lights), Vec3::new(0.8, 0.25, 0.0) / PI, 1e-3);
}

#[test]
fn a_spot_light_fades_between_its_cones_as_gltf_says() {
    let (inner, outer) = (0.2_f32, 0.6_f32);
    let halfway = ((0.4_f32.cos() - outer.cos()) / (inner.cos() - outer.cos())).powi(2);
    for (off_axis, share) in [(0.1, 1.0), (0.4, halfway), (0.7, 0.0)] {
        let cone = Some(Cone { direction: Vec3::NEG_Z.rotate_y(off_axis) * 3.0, inner, outer });
        let spot = Light { position: Vec3::Z, color: Vec3::ONE, intensity: PI, cone };
        assert_near(chalk_under(&[spot]), Vec3::splat(share), 2e-3);
    }
}
