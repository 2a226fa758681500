//! What wraps or jumps draws no line in the nodes that take derivatives.

use std::f32::consts::TAU;

use fragment_lib::compiler::Neighbors;
use glam::{Vec2, Vec3};
use graph_core::{ColorSpace, Inspect, Placement, Wire};
use serde_json::{Value as Json, json};
use weft::mesh::Shape;
use weft::picture::Picture;
use weft::render::View;

use super::call::Call;
use super::{assert_none, every_node};
use crate::support::case::Case;
use crate::support::shot::{
    RENDERER, Shot, assert_near, colors, largest_difference, picture, places, rgb,
};

const SIZE: u32 = 48;

/// An image of `side` texels, with each of `color` of its UV.
fn image(side: u32, color: impl Fn(Vec2) -> Vec3) -> Picture {
    let uv = |x, y| (Vec2::new(x as f32, y as f32) + 0.5) / side as f32;
    picture(side, side, |x, y| color(uv(x, y)).extend(1.0))
}

/// One wave across in red, and one down in green.
fn waves(side: u32) -> Picture {
    image(side, |uv| (0.5 + 0.5 * (TAU * uv).map(f32::cos)).extend(0.0))
}

/// The node `result` over the unit square, where the parameter `Image` is `image`.
fn shot(nodes: Json, image: &Picture) -> Shot {
    let mut shot = Shot::flat(SIZE, json!({}));
    shot.material = Case::new(nodes).material;
    shot.settings.anisotropy = Some(1);
    let texture = RENDERER.upload_texture(image, ColorSpace::Linear).unwrap();
    shot.textures.insert(("image".to_owned(), ColorSpace::Linear), texture);
    shot
}

fn reading(mut nodes: Json, kind: &str) -> Json {
    nodes["result"] = json!([kind, { "texture": "$Image", "uv": "at" }]);
    nodes
}

/// For each way to wrap or jump, a graph whose node `at` gives texture coordinates.
fn coordinates() -> Vec<Json> {
    let through = |source: Json, port: &str, scale: f32| {
        json!({
            "uv": "input.uv",
            "plane": ["uv.tile", { "tiling": 2.1, "offset": [-1.02, -1.07] }],
            "xy": ["vector.split", { "vector": "plane" }],
            "space": ["vector.combine3", { "x": "xy.x", "y": 0.3, "z": "xy.y" }],
            "is_right": ["logic.greater", { "a": "xy.x" }],
            "source": source,
            "passed": ["graph.reroute", { "value": format!("source.{port}") }],
            "turned": ["uv.rotate", { "uv": "passed", "angle": 30 }],
            "at": ["uv.tile", { "uv": "turned", "tiling": scale }],
        })
    };
    let mut all = vec![
        (json!(["uv.polar", { "center": [0.5, 0.52] }]), "out"),
        (json!(["uv.spherical", { "direction": "space" }]), "out"),
        (json!(["uv.cylindrical", { "position": "space" }]), "out"),
        (json!(["uv.box", { "position": "space", "normal": "space", "scale": 0.9 }]), "out"),
        (json!(["uv.pixelate", { "count": 2.1 }]), "out"),
        (json!(["uv.flipbook", { "time": "xy.x", "rate": 1, "columns": 2, "rows": 1 }]), "out"),
        (json!(["noise.voronoi", { "scale": 2 }]), "center"),
        (json!(["pattern.angular_ramp", { "center": 0.52 }]), "out"),
        (json!(["math.sawtooth_wave", { "x": "xy.x" }]), "out"),
        (json!(["math.modulo", { "a": "plane", "b": 0.9 }]), "out"),
        (json!(["logic.select", { "condition": "is_right", "if_true": "plane" }]), "out"),
    ];
    for id in ["math.fract", "math.wrap", "math.floor", "math.step"] {
        all.push((json!([id, { "x": "plane" }]), "out"));
    }
    for (id, port) in [
        ("uv.cells", "out"),
        ("uv.cells", "random"),
        ("uv.hex_cells", "out"),
        ("pattern.bricks", "uv"),
        ("pattern.hexagons", "uv"),
        ("pattern.scales", "uv"),
    ] {
        all.push((json!([id, { "count": [2.1, 2.3] }]), port));
    }
    let angle = through(json!(["math.atan2", { "y": "xy.y", "x": "xy.x" }]), "out", 1.0 / TAU);
    all.into_iter().map(|(source, port)| through(source, port, 1.0)).chain([angle]).collect()
}

#[test]
fn a_magnified_image_is_read_at_its_first_level_across_every_wrap_and_jump() {
    let (image, mut faults) = (waves(8), Vec::new());
    for nodes in coordinates() {
        let first_level = shot(reading(nodes.clone(), "texture.sample_level"), &image).linear();
        let mut read = shot(reading(nodes.clone(), "texture.sample"), &image);
        for placement in [Placement::Auto, Placement::Pixel] {
            read.settings.options.placement = placement;
            let gap = largest_difference(&read.linear(), &first_level);
            faults
                .extend((gap > 0.01).then(|| format!("{} {placement:?}: {gap}", nodes["source"])));
        }
    }
    assert_none(faults);
}

#[test]
fn a_minified_image_is_read_at_the_level_that_it_would_be_without_the_wrap() {
    let image = waves(64);
    // From less than one repeat in a pixel to exactly one, where a plain derivative is zero.
    for tiling in [5.3, 13.7, SIZE as f32, 1000.0] {
        let tiled = json!(["uv.tile", { "tiling": tiling }]);
        let wrapped = json!({ "tiled": tiled, "at": ["math.fract", { "x": "tiled" }] });
        let [plain, wrapped] = [json!({ "at": tiled }), wrapped]
            .map(|nodes| shot(reading(nodes, "texture.sample"), &image).linear());
        assert!(largest_difference(&plain, &wrapped) < 0.01, "{tiling}");
    }
    let far = json!({ "polar": "uv.polar", "at": ["uv.tile", { "uv": "polar", "tiling": 400 }] });
    for color in colors(&shot(reading(far, "texture.sample"), &image).linear()) {
        assert_near(color, Vec3::new(0.5, 0.5, 0.0), 0.01);
    }
}

#[test]
fn the_center_of_polar_coordinates_shows_no_spot() {
    let rings = image(256, |uv| Vec3::splat(0.5 + 0.5 * (TAU * uv.y).cos()));
    let drawn = shot(reading(json!({ "at": "uv.polar" }), "texture.sample"), &rings).linear();
    for (x, y) in places(SIZE, SIZE) {
        let arm = (Vec2::new(x as f32, y as f32) + 0.5) / SIZE as f32 - 0.5;
        assert_near(
            rgb(&drawn, x, y),
            Vec3::splat(0.5 + 0.5 * (2.0 * TAU * arm.length()).cos()),
            0.03,
        );
    }
}

/// Within the unit square, Absolute and Fraction both change nothing, but only Fraction may wrap.
/// So this compares each rewritten function with the plain one.
#[test]
fn every_node_that_takes_a_derivative_draws_the_same_from_neighbors() {
    let (mut faults, mut count) = (Vec::new(), 0);
    let library = fragment_lib::Library::builtin();
    for node in library.nodes().filter(|node| node.default_function().unwrap().needs_pixels()) {
        let mut call = Call::new(node.id());
        let ports = ["uv", "position", "height", "x", "distance", "a"];
        let is_input = |name: &&str| call.function.inputs().iter().any(|port| port.name == *name);
        let Some(port) = ports.into_iter().find(is_input) else { continue };
        for texture in ["texture", "along_z"] {
            if call.port(texture).is_some() {
                call = call.with_all(&format!("{texture}=ramp"));
            }
        }
        let mut shot = call.shot(&call.function.outputs()[0].name);
        (shot.size, shot.settings.options.live) = (2 * SIZE, false);
        let mut body = call.material();
        body["nodes"]["uv"] = json!({ "type": "input.uv" });
        body["nodes"]["node"]["inputs"][port] = json!({ "from": "fed" });
        let [plain, rewritten] = ["math.abs", "math.fract"].map(|kind| {
            body["nodes"]["fed"] = json!({ "type": kind, "inputs": { "x": { "from": "uv" } } });
            shot.material = crate::support::shot::material(body.clone());
            shot.linear()
        });
        // An edge's width is measured to the next pixel, where the GPU measures it within a quad.
        let gap = crate::support::shot::mean_difference(&plain, &rewritten);
        faults.extend((gap > 0.002).then(|| format!("{}: {gap}", node.id())));
        count += 1;
    }
    assert!(count > 50, "{count}");
    assert_none(faults);
}

#[test]
fn every_node_can_be_rewritten() {
    let fails = |call: &Call| {
        let kinds = [Neighbors::Continue, Neighbors::Differentiate];
        kinds.into_iter().any(|kind| call.function.with_neighbors(kind).is_none())
    };
    assert_none(every_node().iter().filter(|call| fails(call)).map(Call::name).collect());
}

#[test]
fn a_pattern_and_a_shape_show_no_line_at_a_wrap() {
    // The seam runs along the middle of a stripe.
    let stripes = json!({
        "polar": ["uv.polar", { "center": [0.5, 0.52] }],
        "at": ["uv.scroll", { "uv": "polar", "speed": [0.125, 0], "time": 1 }],
        "result": ["pattern.stripes", { "uv": "at", "count": 4 }],
    });
    let drawn = shot(stripes, &waves(1)).linear();
    (23..27).for_each(|y| assert_near(rgb(&drawn, 4, y), Vec3::ONE, 1e-4));

    // Each disk ends 0.1 from the borders of its cell, which is more than two pixels.
    let disks = json!({
        "at": ["uv.cells", { "count": 2.1 }],
        "result": ["shape.circle", { "uv": "at", "center": 0.2, "radius": 0.1 }],
    });
    let drawn = shot(disks, &waves(1)).linear();
    for (x, y) in places(SIZE, SIZE) {
        let within = ((Vec2::new(x as f32, y as f32) + 0.5) / SIZE as f32 * 2.1).fract();
        if within.distance(Vec2::splat(0.2)) > 0.14 {
            assert_near(rgb(&drawn, x, y), Vec3::ZERO, 0.0);
        }
    }
}

#[test]
fn bump_ignores_a_wrap_and_keeps_a_step() {
    let bumped = |kind: &str| {
        let nodes = json!({
            "tiled": ["uv.tile", { "tiling": 2.1 }],
            "height": [kind, { "x": "tiled" }],
            "result": ["normal.from_height", { "height": "height", "depth": 0.1 }],
        });
        shot(nodes, &waves(1)).linear()
    };
    for normal in colors(&bumped("math.fract")) {
        assert_near(normal, Vec3::new(-0.21, 0.0, 1.0).normalize(), 1e-3);
    }
    // The step lies between the columns 22 and 23, which share a quad.
    let steps = bumped("math.floor");
    assert_near(rgb(&steps, 22, 5), Vec3::new(-0.1 * SIZE as f32, 0.0, 1.0).normalize(), 1e-3);
    assert_near(rgb(&steps, 20, 5), Vec3::Z, 1e-3);
}

#[test]
fn a_normal_map_leans_the_same_way_across_a_wrap() {
    let leaning = image(2, |_| Vec3::new(0.8, 0.5, 0.9));
    let nodes = json!({
        "cells": ["uv.cells", { "count": 2.1 }],
        "half": ["uv.tile", { "uv": "cells", "tiling": 0.4 }],
        "at": ["uv.twirl", { "uv": "half", "angle": 0 }],
    });
    for normal in colors(&shot(reading(nodes, "texture.normal_map"), &leaning).linear()) {
        assert_near(normal, Vec3::new(0.6, 0.0, 0.8), 0.01);
    }
}

#[test]
fn a_thin_ellipse_and_a_clover_have_no_spot_in_the_middle() {
    let clover = json!(["shape.clover", { "center": 0.51 }]);
    assert_near(shot(json!({ "result": clover }), &waves(1)).centre(), Vec3::ONE, 0.0);

    let ellipse = json!(["shape.ellipse", { "size": [0.9, 0.1], "center": 0.51 }]);
    let drawn = shot(json!({ "result": ellipse }), &waves(1)).linear();
    (12..36).for_each(|x| assert_near(rgb(&drawn, x, 24), Vec3::ONE, 0.0));
}

#[test]
fn a_panorama_does_not_blend_its_poles() {
    let sky = image(16, |uv| Vec3::splat(f32::from(uv.y < 0.5)));
    for (up, level, expected) in [(1, 0.0, 1.0), (1, 1.5, 1.0), (-1, 3.0, 0.0)] {
        let inputs = json!({ "texture": "$Image", "direction": [0, up, 0], "level": level });
        let read = shot(json!({ "result": ["texture.panorama", inputs] }), &sky).centre();
        assert_near(read, Vec3::splat(expected), 1e-3);
    }
}

#[test]
fn a_projection_shows_no_seam_on_a_mesh() {
    let [read, first_level] = ["texture.sample", "texture.sample_level"].map(|kind| {
        let mut shot = shot(reading(json!({ "at": "uv.cylindrical" }), kind), &waves(4));
        shot.mesh = Shape::Sphere.mesh();
        shot.settings.camera = weft::render::Camera::framing(&shot.mesh.bounds());
        shot.settings.camera.yaw = 3.0;
        shot.settings.view = View::Inspect(Inspect::Node(Wire::parse("result")));
        shot.linear()
    });
    let middle = |picture: &Picture| Vec::from_iter((12..36).map(|x| rgb(picture, x, SIZE / 2)));
    middle(&read).into_iter().zip(middle(&first_level)).for_each(|(a, b)| assert_near(a, b, 0.01));
}

#[test]
fn only_a_wrap_that_reaches_a_derivative_costs_anything() {
    let is_plain = |nodes: Json| {
        let wgsl = Case::new(nodes).program().wgsl;
        wgsl.contains("textureSample(") && !wgsl.contains("dpdx")
    };
    let sampled = |nodes| reading(nodes, "texture.sample");
    assert!(is_plain(sampled(json!({ "at": "uv.tile" }))));
    assert!(!is_plain(sampled(json!({ "at": "uv.polar" }))));
    // These jump in time alone.
    assert!(is_plain(sampled(json!({ "at": "uv.flipbook" }))));
    assert!(is_plain(sampled(json!({
        "phase": "math.sawtooth_wave",
        "at": ["uv.tile", { "offset": "phase" }],
    }))));
    assert!(is_plain(json!({
        "wall": "pattern.bricks",
        "read": ["texture.sample", { "texture": "$Image" }],
        "result": ["math.multiply", { "a": "read", "b": "wall.random" }],
    })));
}

#[test]
fn a_wrapped_read_still_runs_per_vertex() {
    let nodes = reading(json!({ "at": "uv.polar" }), "texture.sample");
    let outputs = json!({ "base_color": "result", "vertex_offset": "result" });
    let wgsl = Case::with_outputs(nodes.clone(), outputs).program().wgsl;
    assert!(wgsl.contains("textureSampleLevel(") && wgsl.contains("textureSampleGrad("), "{wgsl}");

    let mut pinned = nodes;
    pinned["pinned"] = json!(["math.negate", { "x": "result" }, { "rate": "vertex" }]);
    let wgsl = Case::with_outputs(pinned, json!({ "base_color": "pinned" })).program().wgsl;
    assert!(wgsl.contains("textureSampleLevel(") && !wgsl.contains("dpdx"), "{wgsl}");
}

#[test]
fn a_user_s_fragments_wrap_and_read_through_a_subgraph() {
    let project = crate::folder::Folder::new();
    project.write(
        "fragments/own.wgsl",
        "fn fold(p: ptr<function, vec2f>) { if (*p).x > 0.0 && (*p).y > 0.0 { *p = *p % vec2f(1.0); } }
        /// @node own.nested
        /// @wraps out
        /// @param uv default=@input.uv
        fn nested(uv: vec2f) -> vec2f {
            var p = uv;
            for (var i = 0; i < 2; i++) { p *= 1.45; fold(&p); }
            return p;
        }
        fn tap(image: texture_2d<f32>, how: sampler, uv: vec2f) -> vec4f { return textureSample(image, how, uv); }
        /// @node own.read
        fn read(image: texture_2d<f32>, how: sampler, uv: vec2f, mode: i32) -> vec4f {
            var at = uv;
            switch mode { case 1: { at = at.yx; } default: { at += 0.25; } }
            return tap(image, how, at);
        }",
    );
    project.write("w.exr", waves(8).encode(&project.path("w.exr")).unwrap());
    let material = json!({
        "subgraphs": { "turn": {
            "parameters": { "uv": { "type": "vec2", "value": [0, 0] } },
            "nodes": { "turn": { "type": "uv.rotate", "inputs": { "uv": { "parameter": "uv" }, "angle": 20 } } },
            "outputs": { "out": { "from": "turn" } },
            "output_types": { "out": "vec2f" },
        } },
        "nodes": {
            "nested": { "type": "own.nested" },
            "turned": { "type": "subgraph:turn", "inputs": { "uv": { "from": "nested" } } },
            "read": { "type": "own.read", "inputs": { "image": { "texture": "w.exr" }, "uv": { "from": "turned" } } },
        },
    });
    crate::support::shot::material(material).save(&project.path("a.material.json")).unwrap();
    let [read, first_level] = ["", " --no-mipmaps"].map(|flag| {
        let line = format!("bake a.material.json --from read --size {SIZE} -o out.exr{flag}");
        crate::binary::run(project.root(), &Vec::from_iter(line.split(' '))).ok();
        Picture::read(&project.path("out.exr")).unwrap()
    });
    assert!(largest_difference(&read, &first_level) < 0.01);
}
