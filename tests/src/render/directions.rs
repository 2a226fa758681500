//! Normal maps, height maps and parallax on UVs that are turned, mirrored or not square.

use glam::{Vec2, Vec3, Vec4};
use graph_core::{ColorSpace, Inspect, Placement, Wire};
use serde_json::{Value as Json, json};
use weft::mesh::Mesh;
use weft::render::View;

use crate::folder::Folder;
use crate::support::case::{Case, document};
use crate::support::shot::{RENDERER, Shot, assert_near, picture, rgb};

/// A 64 by 16 image that rises by 1/128 with each texel to the right, and with each one down.
fn slope() -> Json {
    json!({ "texture": "slope", "color_space": "linear", "wrap": "clamp" })
}

/// A normal map that holds (0.36, 0.48, 0.8).
fn leaning() -> Json {
    json!({ "texture": "leaning", "color_space": "linear" })
}

/// The node `result` over the UV square.
fn shot(nodes: &Json) -> Shot {
    let mut shot = Shot::flat(33, document(nodes, &json!({})));
    shot.settings.view = View::Flat(Inspect::Node(Wire::parse("result")));
    for (name, image) in [
        ("slope", picture(64, 16, |x, y| Vec4::splat((x + y) as f32 / 128.0))),
        ("leaning", picture(2, 2, |_, _| Vec4::new(0.68, 0.74, 0.9, 1.0))),
    ] {
        let texture = RENDERER.upload_texture(&image, ColorSpace::Linear).unwrap();
        shot.textures.insert((name.to_owned(), ColorSpace::Linear), texture);
    }
    shot
}

/// A rectangle that faces +Z, with the whole UV square on it.
fn wall(width: f32, height: f32) -> Mesh {
    let folder = Folder::new();
    let corners = format!("v 0 0 0\nv {width} 0 0\nv {width} {height} 0\nv 0 {height} 0\n");
    folder.write("wall.obj", corners + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
    Mesh::open(&folder.path("wall.obj")).unwrap()
}

#[test]
fn a_normal_map_turns_and_mirrors_with_its_image() {
    let turn = json!(["uv.rotate", { "angle": 90 }]);
    let cases = [
        (json!({ "uv": ["uv.tile", { "tiling": [2, 5], "offset": "$V" }] }), [0.36, 0.48]),
        (json!({ "uv": ["uv.tile", { "tiling": "$V" }] }), [0.36, -0.48]),
        (json!({ "uv": ["uv.flip", { "horizontal": true, "vertical": false }] }), [-0.36, 0.48]),
        (json!({ "uv": turn }), [-0.48, 0.36]),
        (json!({ "uv": ["uv.place", { "angle": 180, "size": 3 }] }), [-0.36, -0.48]),
        (
            json!({ "a": turn, "b": ["uv.scroll", { "uv": "a" }], "uv": ["uv.warp", { "uv": "b" }] }),
            [-0.48, 0.36],
        ),
        (json!({ "a": turn, "uv": ["uv.cells", { "uv": "a" }] }), [-0.48, 0.36]),
        (json!({ "a": turn, "uv": ["math.fract", { "x": "a" }] }), [-0.48, 0.36]),
        (
            json!({ "a": turn, "b": ["pattern.bricks", { "uv": "a" }], "uv": ["uv.tile", { "uv": "b.uv" }] }),
            [-0.48, 0.36],
        ),
        // Noise that is added to the coordinates only pushes the image about.
        (
            json!({ "a": "input.uv", "b": "noise.gradient", "uv": ["math.subtract", { "a": "a", "b": "b" }] }),
            [0.36, 0.48],
        ),
        (
            json!({ "a": "input.uv", "b": ["vector.split", { "vector": "a" }], "uv": ["vector.combine2", { "x": "b.y", "y": "b.x" }] }),
            [-0.48, -0.36],
        ),
        // Y runs up, where V runs down.
        (json!({ "uv": "input.position" }), [0.36, -0.48]),
        (json!({ "uv": ["uv.projector", { "up": [-1, 0, 0] }] }), [-0.48, 0.36]),
        // On its seam, left of the center, U runs down and V to the left.
        (json!({ "uv": ["uv.polar", { "center": [5, 0.51] }] }), [0.48, -0.36]),
    ];
    for (mut nodes, [x, y]) in cases {
        nodes["result"] = json!(["texture.normal_map", { "texture": leaning(), "uv": "uv" }]);
        let mut shot = shot(&nodes);
        for (placement, live) in [(Placement::Auto, true), (Placement::Pixel, false)] {
            (shot.settings.options.placement, shot.settings.options.live) = (placement, live);
            let found = shot.centre();
            assert!(found.abs_diff_eq(Vec3::new(x, y, 0.8), 0.005), "{found}: {nodes}");
        }
    }
}

#[test]
fn a_normal_that_is_turned_by_hand_is_not_turned_twice() {
    let nodes = json!({
        "uv": ["uv.rotate", { "angle": 90 }],
        "map": ["texture.normal_map", { "texture": leaning(), "uv": "uv" }],
        "steep": ["normal.strength", { "normal": "map" }],
        "result": ["normal.rotate", { "normal": "steep", "angle": 90 }],
    });
    assert_near(shot(&nodes).centre(), Vec3::new(-0.48, 0.36, 0.8), 0.002);
}

#[test]
fn tiling_and_scrolling_cost_a_normal_map_nothing() {
    let cost = |uv: Json| {
        let result = json!(["texture.normal_map", { "texture": "$Image", "uv": "uv" }]);
        let nodes =
            json!({ "tiled": ["uv.tile", { "tiling": [2, 3] }], "uv": uv, "result": result });
        Case::new(nodes).explain().cost.pixel
    };
    assert_eq!(cost(json!(["uv.scroll", { "uv": "tiled" }])), cost(json!("input.uv")));
    assert!(cost(json!(["uv.rotate", { "angle": 30 }])) > cost(json!("input.uv")));
}

#[test]
fn a_height_map_has_the_slopes_that_it_has_on_the_surface() {
    // Over its width the image rises by 1/2, and down its height by 1/8. `depth` is in widths.
    let cases = [
        (json!("input.uv"), [4.0, 1.0], [-0.5, 0.5]),
        (json!("input.uv"), [1.0, 1.0], [-0.5, 0.125]),
        (json!(["uv.place", { "size": [1, 0.25] }]), [1.0, 1.0], [-0.5, 0.5]),
        (json!(["uv.place", { "size": [1, 4] }]), [4.0, 1.0], [-0.5, 0.125]),
        (json!(["uv.rotate", { "angle": 90 }]), [1.0, 4.0], [-0.5, -0.5]),
        (json!("uv.flip"), [4.0, 1.0], [-0.5, -0.5]),
    ];
    for (uv, [width, height], [x, y]) in cases {
        let result = json!(["texture.bump_map", { "texture": slope(), "uv": "uv", "depth": 1 }]);
        let mut shot = shot(&json!({ "uv": uv, "result": result }));
        shot.mesh = wall(width, height);
        let (found, expected) = (shot.centre(), Vec3::new(x, y, 1.0).normalize());
        assert!(
            found.abs_diff_eq(expected, 0.01),
            "{found}, not {expected}: {uv} on {width} by {height}"
        );
    }
}

#[test]
fn without_a_mesh_an_oblong_height_map_is_baked_as_if_not_stretched() {
    let folder = Folder::new();
    let slope = picture(64, 16, |x, y| Vec3::splat((x + y) as f32 / 128.0).extend(1.0));
    slope.write(&folder.path("slope.exr")).unwrap();
    let bump = json!(["texture.bump_map", { "texture": { "texture": "slope.exr" }, "depth": 1 }]);
    let material = crate::support::shot::material(document(&json!({ "bump": bump }), &json!({})));
    let value = Inspect::Node(Wire::parse("bump"));
    let baked = crate::bake::floats(&material, folder.root(), None, value, 9);
    assert_near(rgb(&baked, 4, 4), Vec3::new(-0.5, 0.5, 1.0).normalize(), 0.01);
}

#[test]
fn parallax_shifts_the_image_away_from_the_eye_however_it_lies() {
    // The line of sight sinks a tenth of the image's width, and goes 0.045 left and 0.06 down.
    let cases = [
        (json!("input.uv"), 1.0, [-0.045, 0.06]),
        (json!("input.uv"), 2.0, [-0.045, 0.12]),
        (json!("uv.flip"), 1.0, [-0.045, -0.06]),
        (json!(["uv.rotate", { "angle": 90 }]), 1.0, [-0.06, -0.045]),
        (json!(["uv.place", { "size": [1, 0.5] }]), 1.0, [-0.045, 0.12]),
    ];
    for (uv, width, shift) in cases {
        let result =
            json!(["uv.parallax", { "uv": "uv", "depth": 0.1, "view": [0.36, 0.48, 0.8] }]);
        let mut shot = shot(&json!({ "uv": uv, "result": result }));
        shot.mesh = wall(width, 1.0);
        assert_near(shot.centre(), (Vec2::from(shift) + 0.5).extend(0.0), 0.001);
    }
}

#[test]
fn what_runs_per_vertex_does_without_derivatives() {
    let nodes = json!({
        "polar": "uv.polar", "result": ["uv.parallax", { "uv": "polar" }, { "rate": "vertex" }],
        "bump": ["texture.bump_map", { "texture": "$Image", "uv": "polar" }],
        "lift": ["normal.to_world", { "normal": "bump" }],
    });
    let case =
        Case::with_outputs(nodes, json!({ "base_color": "result", "vertex_offset": "lift" }));
    let names = ["position", "normal", "uv"].map(str::to_owned);
    let case = case.set(|options| options.attributes = Some(names.into()));
    case.has_rates(&[("result", "vertex"), ("bump", "vertex")]);
}

#[test]
fn a_blur_is_round_on_an_oblong_image() {
    // A step 4 texels to the right must weigh as much as one 4 texels down.
    let edge = |is_past: fn(u32, u32) -> bool| {
        let inputs = json!({ "texture": slope(), "radius": 1.0 / 16.0, "uv": [0.5, 0.5] });
        let mut shot = shot(&json!({ "result": ["texture.blur", inputs] }));
        let image = picture(64, 16, |x, y| Vec4::splat(is_past(x, y).into()));
        let texture = RENDERER.upload_texture(&image, ColorSpace::Linear).unwrap();
        shot.textures.insert(("slope".to_owned(), ColorSpace::Linear), texture);
        shot.centre().x
    };
    let (across, down) = (edge(|x, _| x >= 36), edge(|_, y| y >= 12));
    assert!(across > 0.1 && (across - down).abs() < 0.001, "{across}, {down}");
}
