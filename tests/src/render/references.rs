//! Small pictures of whole scenes, against stored ones. They guard the look, for which there is no
//! formula. `WEFT_UPDATE_PICTURES=1` writes them anew; look at them before committing.

use std::path::Path;

use serde_json::json;
use weft::mesh::Shape;
use weft::picture::Picture;
use weft::render::{Background, Light, Sky, ToneMap, View};

use crate::support::shot::{RENDERER, Shot, differences, mean_difference};

/// Adapters differ in rounding everywhere, and in coverage along edges.
fn assert_looks_as_stored(name: &str, mut shot: Shot) {
    shot.size = 96;
    let drawn = shot.display();
    let file =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("src/render/pictures/{name}.png"));
    if std::env::var_os("WEFT_UPDATE_PICTURES").is_some() {
        drawn.write(&file).unwrap();
    }
    let stored = Picture::read(&file).unwrap();
    let mean = mean_difference(&drawn, &stored) * 255.0;
    let apart = differences(&drawn, &stored).iter().filter(|&&gap| gap * 255.0 > 16.0).count();
    if mean >= 1.0 || apart * 100 >= 96 * 96 {
        let kept = std::env::temp_dir().join(format!("weft-{name}.png"));
        drawn.write(&kept).unwrap();
        panic!(
            "{kept:?} differs from {file:?} by {mean} on average, and by much in {apart} pixels"
        );
    }
}

fn under(sky: Sky, shape: Shape, outputs: serde_json::Value) -> Shot {
    let mut shot = Shot::in_studio(shape, json!({ "outputs": outputs }));
    if sky != Sky::Studio {
        (shot.environment, shot.settings.sun) = (RENDERER.environment(sky), Some(sky.sun()));
    }
    shot
}

#[test]
fn car_paint_in_the_studio_with_occlusion() {
    let paint = json!({ "base_color": [0.5, 0.02, 0.02], "metallic": 0.5, "coat": 1 });
    let mut shot = under(Sky::Studio, Shape::ShaderBall, paint);
    (shot.settings.ground, shot.settings.deferred) = (true, true);
    assert_looks_as_stored("paint", shot);
}

#[test]
fn brushed_metal_in_daylight() {
    let steel = json!({ "metallic": 1, "roughness": 0.15, "anisotropy": 0.6 });
    let mut shot = under(Sky::Daylight, Shape::Sphere, steel);
    (shot.settings.background, shot.settings.tone_map) = (Background::Sharp, ToneMap::Aces);
    assert_looks_as_stored("brushed", shot);
}

#[test]
fn velvet_at_sunset() {
    let velvet = json!({ "base_color": [0.02, 0.05, 0.2], "roughness": 0.9, "sheen_color": [0.4, 0.6, 1], "sheen_roughness": 0.5 });
    let mut shot = under(Sky::Sunset, Shape::Cloth, velvet);
    (shot.settings.ground, shot.settings.tone_map) = (true, ToneMap::Agx);
    assert_looks_as_stored("velvet", shot);
}

#[test]
fn a_skinned_mesh_under_lamps_at_night() {
    let mut shot = under(Sky::Night, Shape::Skinned, json!({ "base_color": 0.6 }));
    let bounds = shot.mesh.bounds();
    shot.settings.lights = vec![Light::point_near(&bounds), Light::spot_on(&bounds)];
    (shot.settings.ground, shot.settings.time) = (true, 1.0);
    assert_looks_as_stored("night", shot);
}

#[test]
fn a_field_of_cubes_in_the_uv_view() {
    let mut shot = under(Sky::Studio, Shape::Cube, json!({}));
    (shot.settings.view, shot.settings.field) = (View::Uv, true);
    shot.settings.camera.zoom(0.5);
    assert_looks_as_stored("field", shot);
}
