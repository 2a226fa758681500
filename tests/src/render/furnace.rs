//! A white surface in uniform light must vanish: it may neither gain nor lose energy.

use glam::{DVec3, Vec3};
use serde_json::json;
use weft::mesh::Shape;

use super::reference_brdf::Surface;
use crate::support::shot::{Shot, WHITE, colors};

const CHALK: Surface = Surface { base_color: DVec3::ONE, ..Surface::CLAY };

fn assert_matches_background(surface: Surface) {
    for tenths in 0..=10 {
        let roughness = f64::from(tenths) / 10.0;
        let surface =
            Surface { roughness, coat_roughness: roughness, sheen_roughness: roughness, ..surface };
        let mut shot = Shot::new(Shape::Sphere, json!({})).with_parameters(&surface.outputs());
        // The background is left out, so that a sphere which was not drawn cannot pass.
        shot.settings.background = weft::render::Background::Color(Vec3::splat(-1.0));
        (shot.environment, shot.size) = (WHITE.clone(), 48);
        let picture = shot.linear();
        let sphere: Vec<_> = colors(&picture).filter(|&color| color != Vec3::NEG_ONE).collect();
        assert!(sphere.len() > 48 * 48 / 2);
        for color in sphere {
            assert!(color.abs_diff_eq(Vec3::ONE, 0.03), "{color} for {surface:#?}");
        }
    }
}

#[test]
fn white_metal() {
    assert_matches_background(Surface { metallic: 1.0, ..CHALK });
}

#[test]
fn white_dielectric() {
    assert_matches_background(CHALK);
}

#[test]
fn every_layer_at_once() {
    assert_matches_background(Surface {
        metallic: 0.4,
        ior: 2.0,
        coat: 1.0,
        sheen_color: DVec3::ONE,
        anisotropy: 0.8,
        transmission: 0.5,
        ..CHALK
    });
}
