//! Tone mapping, the debug views, skinning and the field of copies.

use glam::{Vec3, Vec4};
use graph_core::{Inspect, Placement, Wire};
use serde_json::json;
use weft::mesh::Shape;
use weft::render::{Background, Sun, ToneMap, View};

use crate::support::shot::{Shot, assert_near, colors, largest_difference, places, rgb};

const STEP: f32 = 1.0 / 255.0;

fn srgb(linear: Vec3) -> Vec3 {
    linear.map(|x| if x <= 0.003_130_8 { 12.92 * x } else { 1.055 * x.powf(1.0 / 2.4) - 0.055 })
}

fn shown(color: Vec3, tone_map: ToneMap, exposure: f32) -> Vec3 {
    let mut shot = Shot::new(
        Shape::Plane,
        json!({ "settings": { "shading": "unlit" }, "outputs": { "base_color": color.to_array() } }),
    );
    (shot.settings.tone_map, shot.settings.exposure, shot.settings.options.live) =
        (tone_map, exposure, true);
    rgb(&shot.display(), 16, 16)
}

#[test]
fn pbr_neutral_follows_its_specification() {
    let neutral = |color| shown(color, ToneMap::Neutral, 0.0);
    // Between the toe and the knee it takes off 0.04 and no more.
    assert_near(neutral(Vec3::new(0.7, 0.3, 0.1)), srgb(Vec3::new(0.66, 0.26, 0.06)), STEP);
    // In the toe, x² / 0.16.
    assert_near(neutral(Vec3::splat(0.04)), srgb(Vec3::splat(0.01)), STEP);
    // A peak of 4 becomes 1 - 0.24² / 3.48, and 31.15% of the way to white.
    assert_near(
        neutral(Vec3::new(4.0, 0.0, 0.0)),
        srgb(Vec3::new(0.98345, 0.30637, 0.30637)),
        STEP,
    );
}

#[test]
fn exposure_is_in_stops() {
    assert_near(
        shown(Vec3::new(0.125, 0.05, 1.0), ToneMap::None, 2.0),
        srgb(Vec3::new(0.5, 0.2, 1.0)),
        STEP,
    );
}

#[test]
fn the_filmic_curves_keep_greys_grey_and_rise_from_black_to_white() {
    for tone_map in [ToneMap::Agx, ToneMap::Aces] {
        let ramp =
            [0.0, 0.02, 0.18, 1.0, 4.0, 1000.0].map(|x| shown(Vec3::splat(x), tone_map, 0.0));
        assert!(ramp.iter().all(|grey| grey.max_element() - grey.min_element() < 1.5 * STEP));
        assert!(ramp.is_sorted_by(|a, b| a.x < b.x), "{ramp:?}");
        assert!(ramp[0].x == 0.0 && (ramp[2].x - 0.5).abs() < 0.03 && ramp[5].x > 0.99, "{ramp:?}");
    }
}

#[test]
fn an_output_or_a_node_is_shown_as_it_is() {
    let body = json!({
        "settings": { "blend": "add" },
        "nodes": { "loose": { "type": "probe.affine", "inputs": { "offset": [0.9, 0.5, 0.02] } } },
        "outputs": { "roughness": 0.25 },
    });
    let mut shot = Shot::in_studio(Shape::Sphere, body);
    shot.settings.exposure = 3.0;
    for (value, expected) in [
        (Inspect::Output("roughness".to_owned()), Vec3::splat(0.25)),
        (Inspect::Node(Wire::parse("loose")), Vec3::new(0.9, 0.5, 0.02)),
    ] {
        shot.settings.view = View::Inspect(value);
        assert_near(rgb(&shot.display(), 16, 16), srgb(expected), STEP);
    }
}

#[test]
fn a_node_sees_the_sun_in_a_view_that_is_not_lit() {
    let body = json!({ "nodes": { "sun": { "type": "probe.sun" } }, "outputs": { "base_color": { "from": "sun" } } });
    let mut shot = Shot::flat(1, body);
    assert_near(shot.centre(), Vec3::ZERO, 0.0);
    shot.settings.sun = Some(Sun { azimuth: 0.0, elevation: 0.0, color: Vec3::X, intensity: 2.0 });
    assert_near(shot.centre(), Vec3::X * 2.0, 0.0);
}

#[test]
fn the_uv_view_is_red_to_the_right_and_green_downwards() {
    let mut shot = Shot::new(Shape::Plane, json!({}));
    shot.settings.view = View::Uv;
    let [right, bottom] =
        [Vec3::new(0.9, 0.9, 0.0), Vec3::new(-0.9, -0.9, 0.0)].map(|at| shot.looking_at(at));
    assert!(right.x > 10.0 * right.y && bottom.y > 10.0 * bottom.x, "{right}, {bottom}");
}

#[test]
fn pixels_that_are_not_finite_are_marked_even_behind_a_clamp() {
    let is_magenta = |color: Vec3| color.x > 0.9 && color.y < 0.2 && color.z > 0.9;
    // The root of X is NaN on the left half.
    let body = json!({
        "nodes": { "at": { "type": "input.position" }, "root": { "type": "probe.root", "inputs": { "x": { "from": "at" } } } },
        "outputs": { "metallic": { "from": "root" } },
    });
    let mut shot = Shot::in_studio(Shape::Plane, body);
    assert!(colors(&shot.display()).all(|color| !is_magenta(color)));
    shot.settings.overlay.non_finite = true;
    let picture = shot.display();
    assert!(is_magenta(rgb(&picture, 12, 16)) && !is_magenta(rgb(&picture, 20, 16)));
}

#[test]
fn the_wireframe_follows_the_offset_and_leaves_faces_open() {
    let body = json!({ "settings": { "shading": "unlit" }, "outputs": { "base_color": 0, "vertex_offset": [5, 0, 0] } });
    let mut shot = Shot::new(Shape::Plane, body);
    (shot.settings.overlay.wireframe, shot.size) = (true, 64);
    shot.settings.camera.zoom(20.0);
    let wired = |shot: &Shot| colors(&shot.linear()).filter(|color| color.z > 0.1).count();
    assert_eq!(wired(&shot), 0);
    shot.settings.camera.target.x = 5.0;
    assert!((64..64 * 32).contains(&wired(&shot)), "{}", wired(&shot));
}

#[test]
fn the_cascade_view_tints_by_depth() {
    let mut shot = Shot::new(Shape::Plane, json!({}));
    shot.settings.overlay.cascades = true;
    shot.settings.camera.distance = 1.0;
    for (depth, tint) in [(0.3, Vec3::X), (1.0, Vec3::Y), (2.0, Vec3::Z), (5.0, Vec3::X + Vec3::Y)]
    {
        assert_near(shot.looking_at(Vec3::Z * (depth - 1.0)), tint * 0.2, 1e-3);
    }
}

#[test]
fn the_split_view_shows_automatic_placement_on_the_left() {
    // A pin on a step changes the picture, so the halves can be told apart.
    let body = json!({
        "settings": { "shading": "unlit" },
        "nodes": { "stripes": { "type": "probe.stripes", "rate": "vertex" } },
        "outputs": { "base_color": { "from": "stripes" } },
    });
    let mut shot = Shot::new(Shape::Plane, body);
    (shot.mesh, shot.size) = (weft::mesh::Mesh::bake_square(), 32);
    shot.settings.camera = weft::render::Camera::framing(&shot.mesh.bounds());
    let whole = [Placement::Auto, Placement::Pixel].map(|placement| {
        shot.settings.options.placement = placement;
        shot.linear()
    });
    assert!(largest_difference(&whole[0], &whole[1]) > 0.9);
    shot.settings.view = View::Split;
    let split = shot.linear();
    assert!(places(32, 32).all(|(x, y)| split.pixel(x, y) == whole[x as usize / 16].pixel(x, y)));
}

#[test]
fn four_samples_smooth_an_edge_and_a_transparent_background_shows_coverage() {
    let mut shot = Shot::new(Shape::Sphere, json!({ "settings": { "shading": "unlit" } }));
    shot.settings.background = Background::Transparent;
    for (msaa, levels) in [(false, vec![0, 4]), (true, vec![0, 1, 2, 3, 4])] {
        shot.settings.msaa = msaa;
        let picture = shot.display();
        let quarters = places(33, 33).map(|(x, y)| (picture.pixel(x, y)[3] * 4.0).round() as i32);
        assert_eq!(Vec::from_iter(std::collections::BTreeSet::from_iter(quarters)), levels);
    }
}

#[test]
fn the_gpu_skins_as_the_cpu_does() {
    let body = json!({ "nodes": { "at": { "type": "input.position" } }, "outputs": { "base_color": { "from": "at" } } });
    let mut shot = Shot::flat(256, body);
    (shot.mesh, shot.settings.time) = (Shape::Skinned.mesh(), 0.8);
    let (picture, mesh) = (shot.linear(), &shot.mesh);
    let pose = mesh.skin().unwrap().joint_matrices(0.8);
    let of = |name, vertex: usize, component: usize| {
        let attribute = mesh.attribute(name).unwrap();
        attribute.values[vertex * attribute.components + component]
    };
    let mut moved = 0.0_f32;
    for (vertex, &rest) in mesh.positions().iter().enumerate() {
        let [u, v] = [0, 1].map(|axis| of("uv", vertex, axis));
        if [u, v].iter().all(|at| (0.05..0.95).contains(at)) {
            let pull = |i| {
                pose[of("joints", vertex, i) as usize].transform_point3(rest.into())
                    * of("weights", vertex, i)
            };
            let posed: Vec3 = (0..4).map(pull).sum();
            // The nearest pixel's centre is up to half a pixel from the vertex.
            assert_near(rgb(&picture, (u * 256.0) as u32, (v * 256.0) as u32), posed, 0.02);
            moved = moved.max(posed.distance(rest.into()));
        }
    }
    assert!(moved > 0.2, "the pose must differ from the rest pose");
}

#[test]
fn each_copy_of_the_field_has_its_own_transform() {
    let body = json!({
        "settings": { "shading": "unlit" },
        "nodes": { "at": { "type": "input.position" } },
        "outputs": { "base_color": { "from": "at" } },
    });
    let mut shot = Shot::new(Shape::Plane, body);
    shot.settings.background = Background::Transparent;
    let far_tile = Vec3::new(-5.5, 12.25, 0.0);
    shot.settings.camera.target = far_tile;
    assert_eq!(Vec4::from(shot.linear().pixel(16, 16)), Vec4::ZERO);
    shot.settings.field = true;
    assert_near(shot.centre(), far_tile, 0.01);
    assert!(places(33, 33).all({
        let picture = shot.linear();
        move |(x, y)| picture.pixel(x, y)[3] == 1.0
    }));
}
