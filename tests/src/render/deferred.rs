//! The G-buffer against the forward pass, and ambient occlusion.

use glam::Vec3;
use serde_json::{Value as Json, json};
use weft::mesh::Shape;
use weft::render::Light;

use crate::support::shot::{Shot, WHITE, differences, largest_difference, mean_difference};

fn surfaces() -> [Json; 5] {
    let nodes =
        json!({ "bumps": { "type": "probe.bumps" }, "stripes": { "type": "probe.stripes" } });
    let bumps = json!({ "from": "bumps" });
    [
        json!({ "nodes": nodes, "outputs": {
            "base_color": [0.6, 0.2, 0.1], "normal": bumps, "occlusion": 0.7, "emissive": [0, 0.02, 0.1],
            "ior": 1.8, "specular": 0.8, "specular_color": [1, 0.7, 0.4],
        } }),
        json!({ "nodes": nodes, "outputs": {
            "base_color": [0.9, 0.7, 0.4], "metallic": 1, "roughness": 0.35, "anisotropy": 0.7,
            "anisotropy_rotation": 0.5, "coat": 0.8, "coat_roughness": 0.2, "coat_normal": bumps,
        } }),
        json!({ "outputs": {
            "base_color": [0.1, 0.3, 0.5], "sheen_color": [0.5, 0.7, 0.9], "sheen_roughness": 0.5, "transmission": 0.4,
        } }),
        json!({
            "settings": { "blend": "mask", "double_sided": true },
            "nodes": nodes,
            "outputs": { "opacity": { "from": "stripes" } },
        }),
        json!({ "settings": { "shading": "unlit" }, "outputs": { "base_color": [2.5, 0.4, 0.1] } }),
    ]
}

/// The tolerance is the one that docs/rendering.md states.
#[test]
fn deferred_matches_forward_with_occlusion_off() {
    for body in surfaces() {
        let mut shot = Shot::in_studio(Shape::ShaderBall, body.clone());
        let bounds = shot.mesh.bounds();
        shot.settings.lights = vec![Light::point_near(&bounds), Light::spot_on(&bounds)];
        (shot.settings.msaa, shot.settings.ambient_occlusion) = (false, false);
        (shot.settings.ground, shot.size) = (true, 96);
        let forward = shot.display();
        shot.settings.deferred = true;
        let deferred = shot.display();
        let mean = mean_difference(&forward, &deferred) * 255.0;
        let apart =
            differences(&forward, &deferred).iter().filter(|&&gap| gap * 255.0 > 3.5).count();
        assert!(mean < 0.5 && apart * 200 < 96 * 96, "mean {mean}, {apart} pixels apart: {body}");
    }
}

#[test]
fn occlusion_darkens_corners_and_leaves_open_surfaces_alone() {
    let pair = |shot: &mut Shot| {
        (shot.settings.deferred, shot.environment, shot.size) = (true, WHITE.clone(), 129);
        [false, true].map(|on| {
            shot.settings.ambient_occlusion = on;
            shot.linear()
        })
    };
    for convex in [Shape::Sphere, Shape::Plane] {
        let mut shot = Shot::new(convex, json!({}));
        shot.settings.camera.orbit(0.9, 0.0);
        let [open, occluded] = pair(&mut shot);
        assert!(largest_difference(&open, &occluded) < 0.02, "{convex:?}");
    }

    // At the foot of a wall half of the sky is hidden.
    let mut shot = Shot::new(Shape::Plane, json!({}));
    shot.settings.ground = true;
    shot.settings.camera.orbit(0.0, 0.7);
    for (from_wall, seen) in [(0.06, 0.4..0.75), (1.5, 0.99..1.01)] {
        shot.settings.camera.target = Vec3::new(0.0, -1.0, from_wall);
        let [open, occluded] = pair(&mut shot).map(|picture| picture.pixel(64, 64)[0]);
        assert!(seen.contains(&(occluded / open)), "{} at {from_wall}", occluded / open);
    }
}
