//! Normals, tangents, view directions and shadows on meshes that are moved, mirrored or skinned.

use fragment_lib::PortDefault;
use glam::Vec3;
use graph_core::{Inspect, Type, Value, Wire};
use serde_json::{Value as Json, json};
use weft::mesh::Shape;
use weft::render::{Sun, View};

use crate::support::case::document;
use crate::support::shot::{
    LIBRARY, Shot, assert_near, colors, largest_difference, mean_difference,
};

fn unlit(nodes: Json, outputs: Json) -> Json {
    document(&nodes, &outputs)
}

fn lit(nodes: Json, outputs: Json) -> Json {
    let mut body = unlit(nodes, outputs);
    body["settings"] = json!({});
    body
}

#[test]
fn the_frame_follows_every_node_that_turns_or_bends_the_mesh() {
    let offsets = [
        json!({ "offset": ["vertex.spin", { "axis": [1, 2, 0.5] }] }),
        json!({ "offset": ["vertex.twist", { "angle": 90 }] }),
        json!({ "offset": ["vertex.bend", { "angle": 30 }] }),
        json!({ "offset": ["vertex.stretch", { "amount": 0.5, "axis": [1, 1, 0] }] }),
        json!({ "offset": ["vertex.spherify", { "center": [0.6, 0, 0], "amount": 0.8 }] }),
        json!({ "offset": ["vertex.space_warp", { "center": [0, 0, 1.5], "radius": 3, "angle": 90 }] }),
        json!({ "offset": ["vertex.horizon", { "radius": 30 }] }),
        json!({ "offset": "vertex.billboard" }),
        // A part of one offset, added to another.
        json!({
            "spin": ["vertex.spin", { "speed": 40 }], "bend": "vertex.bend",
            "part": ["math.multiply", { "a": "spin", "b": 0.5 }],
            "offset": ["math.add", { "a": "part", "b": "bend" }],
        }),
    ];
    for mut nodes in offsets {
        let name = nodes.to_string();
        nodes["normal"] = json!("input.displaced_normal");
        nodes["tangent"] = json!("input.displaced_tangent");
        nodes["fit"] = json!(["probe.fit", { "normal": "normal", "tangent": "tangent" }]);
        let body = unlit(nodes, json!({ "vertex_offset": "offset", "base_color": "fit" }));
        let mut shot = Shot::new(Shape::Sphere, body);
        (shot.settings.time, shot.size) = (1.4, 64);
        let fits = Vec::from_iter(colors(&shot.linear()).filter(|fit| fit.z == 1.0));
        let mean = fits.iter().sum::<Vec3>() / fits.len() as f32;
        // The sphere's own facets are up to 3 degrees off.
        assert!(fits.len() > 500 && mean.min_element() > 0.998, "{mean}: {name}");
    }
}

#[test]
fn a_spun_sphere_looks_like_one_that_stands_still() {
    let nodes = json!({
        "spin": "vertex.spin", "rim": "mask.fresnel", "shine": "shade.highlight",
        "glow": ["math.add", { "a": "rim", "b": "shine" }],
        "both": ["normal.blend", { "base": "spin.normal", "detail": [0.3, 0.2, 1] }],
    });
    let surface = json!({
        "emissive": "glow", "metallic": 1, "anisotropy": 0.7, "anisotropy_rotation": 0.6,
        "coat": 1, "coat_roughness": 0.3, "normal": [0.3, 0.2, 1],
    });
    let mut spun = surface.clone();
    spun["vertex_offset"] = json!("spin");
    let mut wired = spun.clone();
    wired["normal"] = json!("both");
    for deferred in [false, true] {
        let [still, spun, wired] = [&surface, &spun, &wired].map(|outputs| {
            let mut shot = Shot::in_studio(Shape::Sphere, lit(nodes.clone(), outputs.clone()));
            (shot.settings.time, shot.settings.deferred, shot.settings.msaa) =
                (2.0, deferred, false);
            shot.display()
        });
        for turned in [spun, wired] {
            let gap = mean_difference(&still, &turned) * 255.0;
            assert!(gap < 0.5, "{gap}, deferred: {deferred}");
        }
    }
}

#[test]
fn a_mesh_does_not_shade_its_sunny_side_whatever_turned_it() {
    let turned = json!({
        "turn": "probe.half_turn", "normal": "input.normal",
        "back": ["math.multiply", { "a": "normal", "b": [-1, 1, -1] }],
        "local": ["normal.from_world", { "normal": "back" }],
    });
    for (shape, nodes, normal) in [
        (Shape::Sphere, turned, "local"),
        (Shape::Sphere, json!({ "turn": "probe.half_turn", "flat": "normal.faceted" }), "flat"),
        (Shape::Sphere, json!({ "turn": ["vertex.twist", { "angle": 150 }] }), "turn.normal"),
        (Shape::Plane, json!({ "turn": "vertex.billboard" }), "turn.normal"),
    ] {
        let outputs = json!({ "vertex_offset": "turn", "normal": normal, "roughness": 1 });
        let mut shot = Shot::new(shape, lit(nodes, outputs));
        let [azimuth, elevation] = [70_f32, 20.0].map(f32::to_radians);
        shot.settings.sun = Some(Sun { azimuth, elevation, color: Vec3::ONE, intensity: 3.0 });
        (shot.settings.camera.yaw, shot.settings.camera.pitch) = (azimuth, 0.0);
        for deferred in [false, true] {
            let [free, cast] = [false, true].map(|shadows| {
                (shot.settings.shadows, shot.settings.deferred) = (shadows, deferred);
                (shot.centre().x, colors(&shot.linear()).sum::<Vec3>().x)
            });
            // A matt white surface that all but faces a sun of 3 has a radiance near 3 / pi.
            assert!(free.0 > 0.8 && cast.1 > 0.98 * free.1, "{normal}: {free:?}, {cast:?}");
        }
    }
}

#[test]
fn the_view_is_from_where_the_surface_ends_up() {
    let nodes = json!({ "view": "input.view_direction", "depth": "input.view_depth" });
    for (shown, expected) in [("view", Vec3::Z), ("depth", Vec3::splat(4.0))] {
        let outputs = json!({ "vertex_offset": [3, 0, 1], "base_color": shown });
        let mut shot = Shot::new(Shape::Plane, unlit(nodes.clone(), outputs));
        let camera = &mut shot.settings.camera;
        (camera.yaw, camera.pitch, camera.distance) = (0.0, 0.0, 4.0);
        assert_near(shot.looking_at(Vec3::new(3.0, 0.0, 1.0)), expected, 0.002);
    }
}

#[test]
fn a_baked_normal_is_in_the_frame_of_the_mesh() {
    // A quarter turn about Y takes +Z to +X, and +X to -Z.
    let body = lit(
        json!({ "spin": "vertex.spin" }),
        json!({ "vertex_offset": "spin", "normal": [0.6, 0, 0.8] }),
    );
    let mut shot = Shot::flat(3, body);
    (shot.settings.view, shot.settings.time) = (View::Flat(Inspect::Output("normal".into())), 1.0);
    assert_near(shot.centre(), Vec3::new(0.8, 0.0, -0.6), 0.002);
}

#[test]
fn a_mirrored_object_keeps_its_bumps_the_right_way_up() {
    let nodes = json!({ "world": ["normal.to_world", { "normal": [0.36, 0.48, 0.8] }] });
    for scale in [[-1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [-1.0, -1.0, 1.0]] {
        let mut shot = Shot::flat(3, unlit(nodes.clone(), json!({ "base_color": "world" })));
        for (name, side) in [("world_from_object", 4), ("normal_from_object", 3)] {
            let diagonal = |at: usize| *scale.get(at / side).unwrap_or(&1.0);
            let entry = |at: usize| if at.is_multiple_of(side + 1) { diagonal(at) } else { 0.0 };
            let ty = Type::Matrix(side as u8, side as u8);
            let matrix = Value::new(ty, &Vec::from_iter((0..side * side).map(entry))).unwrap();
            shot.settings.options.constants.insert(name.to_owned(), matrix);
        }
        let expected = Vec3::new(0.36, 0.48, 0.8) * Vec3::from(scale.map(|one| one as f32));
        assert_near(shot.centre(), expected, 0.001);
    }
}

#[test]
fn no_pattern_slides_over_a_skin() {
    for node in LIBRARY.nodes() {
        let inputs = node.default_function().unwrap().inputs();
        let posed = PortDefault::Node("input.object_position".to_owned());
        assert!(inputs.iter().all(|port| port.default != posed), "{}", node.id());
    }

    let nodes = json!({ "noise": "noise.gradient3d", "posed": "input.object_position" });
    let mut shot = Shot::flat(16, unlit(nodes, json!({})));
    shot.mesh = weft::mesh::Mesh::open("skinned".as_ref()).unwrap();
    let [noise, posed] = ["noise", "posed"].map(|node| {
        shot.settings.view = View::Flat(Inspect::Node(Wire::parse(node)));
        let [before, after] = [0.0, 1.0].map(|time| {
            shot.settings.time = time;
            shot.linear()
        });
        largest_difference(&before, &after)
    });
    assert!(noise == 0.0 && posed > 0.1, "{noise}, {posed}");
}
