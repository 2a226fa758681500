//! Outputs that are given values out of range, and attributes at the edges of triangles.

use glam::{Vec3, Vec4};
use graph_core::{Blend, ColorSpace, Output, Shading};
use serde_json::{Value as Json, json};
use weft::mesh::{Mesh, Shape};
use weft::render::Background;

use crate::folder::Folder;
use crate::support::case::{Case, document};
use crate::support::shot::{
    RENDERER, Shot, assert_near, colors, largest_difference, mean_difference, picture,
};

/// The most light that an output may give.
const BRIGHTEST: f32 = 65408.0;

/// A surface with every layer, where `output` is `value` in each component.
fn with(output: &Output, value: f32) -> Shot {
    let mut outputs = json!({
        "base_color": [0.6, 0.3, 0.2], "metallic": 0.3, "roughness": 0.5, "normal": [0.1, 0, 1],
        "emissive": [0, 0, 0.1], "occlusion": 0.8, "opacity": 1, "ior": 1.5, "specular": 1,
        "specular_color": [1, 1, 1], "coat": 0.5, "coat_roughness": 0.4, "coat_normal": [0, 0.1, 1],
        "sheen_color": [0.2, 0.2, 0.3], "sheen_roughness": 0.5, "anisotropy": 0.4,
        "anisotropy_rotation": 0.3, "transmission": 0.2,
    });
    let is_vector = output.ty().components() > 1;
    outputs[output.name] = if is_vector { json!([value, value, value]) } else { json!(value) };
    let mut shot = Shot::in_studio(Shape::Sphere, json!({})).with_parameters(&outputs);
    (shot.settings.msaa, shot.settings.ambient_occlusion) = (false, false);
    shot
}

#[test]
fn any_value_on_any_output_gives_a_sane_picture_forward_and_deferred() {
    for output in Output::ALL.iter().filter(|output| output.name != Output::VERTEX_OFFSET) {
        for value in [-1e30, -1.0, 0.0, 3.0, 1e30] {
            let what = format!("{} at {value}", output.name);
            let mut shot = with(output, value);
            let [(light, forward), (deferred_light, deferred)] = [false, true].map(|deferred| {
                shot.settings.deferred = deferred;
                let drawn = shot.draw().unwrap();
                (drawn.read_linear().unwrap(), drawn.read_display().unwrap())
            });
            let is_sane = |color: Vec3| color.is_finite() && color.min_element() >= 0.0;
            assert!(colors(&light).chain(colors(&deferred_light)).all(is_sane), "{what}");
            let gap = mean_difference(&forward, &deferred) * 255.0;
            assert!(gap < 0.5, "{what}: deferred differs by {gap}");

            let highest = match output.name {
                "emissive" => BRIGHTEST,
                "base_color" | "sheen_color" => 1.0,
                _ if output.range == Some((0.0, 1.0)) => 1.0,
                _ => continue,
            };
            let nearest = with(output, value.clamp(0.0, highest)).linear();
            assert_eq!(largest_difference(&light, &nearest), 0.0, "{what}");
        }
    }
}

#[test]
fn an_unlit_color_is_the_same_forward_and_deferred() {
    let body = document(&json!({}), &json!({ "base_color": [-0.5, 0.25, 3] }));
    let bright = document(&json!({}), &json!({ "base_color": [1e30, 1e30, -1e30] }));
    let brightest = Vec3::new(BRIGHTEST, BRIGHTEST, -BRIGHTEST);
    for (body, expected) in [(body, Vec3::new(-0.5, 0.25, 3.0)), (bright, brightest)] {
        let mut shot = Shot::new(Shape::Sphere, body);
        for deferred in [false, true] {
            shot.settings.deferred = deferred;
            // The G-buffer keeps 9 bits of the brightest channel.
            assert_near(shot.centre(), expected, expected.max_element() / 512.0);
        }
    }
}

#[test]
fn opacity_past_its_ends_acts_as_they_do() {
    let (color, behind) = (Vec3::new(0.5, 0.25, 0.0), Vec3::splat(0.75));
    for (blend, opacity, expected) in [
        (Blend::Blend, 2, color),
        (Blend::Blend, -1, behind),
        (Blend::Add, 2, color + behind),
        (Blend::Add, -1, behind),
    ] {
        let outputs = json!({ "base_color": [0.5, 0.25, -4], "opacity": opacity });
        let mut shot = Shot::new(Shape::Sphere, json!({})).with_parameters(&outputs);
        (shot.material.settings.shading, shot.material.settings.blend) = (Shading::Unlit, blend);
        shot.settings.background = Background::Color(behind);
        assert_near(shot.centre(), expected, 0.001);
    }
}

/// The colors of a square, black on its left and white on its right, that is seen at this angle with MSAA.
fn edge_on(nodes: &Json, degrees: f32) -> Vec<Vec3> {
    let folder = Folder::new();
    let corners = "v -1 -1 0 0 0 0\nv 1 -1 0 1 1 1\nv 1 1 0 1 1 1\nv -1 1 0 0 0 0\n";
    folder.write("a.obj", format!("{corners}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"));
    let mut shot = Shot::new(Shape::Plane, document(nodes, &json!({ "base_color": "result" })));
    (shot.mesh, shot.size) = (Mesh::open(&folder.path("a.obj")).unwrap(), 64);
    (shot.settings.msaa, shot.settings.camera.yaw) = (true, degrees.to_radians());
    // The mesh shows the middle third of this image, which is green.
    let atlas = picture(96, 1, |x, _| if (28..68).contains(&x) { Vec4::Y } else { Vec4::X * 9.0 });
    let atlas = RENDERER.upload_texture(&atlas, ColorSpace::Linear).unwrap();
    shot.textures.insert(("image".to_owned(), ColorSpace::Linear), atlas);
    colors(&shot.linear()).collect()
}

#[test]
fn no_attribute_is_read_outside_its_triangle() {
    let sharp = json!(["math.power", { "x": "value", "exponent": 16 }]);
    let cases = [
        json!({ "value": "input.vertex_color", "result": sharp }),
        json!({ "value": "input.uv", "result": sharp }),
        json!({ "value": "input.position", "result": sharp }),
        json!({
            "value": "input.vertex_color", "sharp": sharp, "line": ["mask.threshold", { "x": "value" }],
            "result": ["math.multiply", { "a": "sharp", "b": "line" }],
        }),
        json!({
            "uv": ["uv.place", { "size": 3 }],
            "result": ["texture.sample_level", { "texture": "$Image", "uv": "uv" }],
        }),
    ];
    for nodes in cases {
        let all = [80.0, 87.0, 89.0].map(|degrees| edge_on(&nodes, degrees)).concat();
        let brightest = all.iter().map(|color| color.max_element()).fold(0.0, f32::max);
        assert!((0.05..=1.001).contains(&brightest), "{brightest}: {nodes}");
    }
}

#[test]
fn derivatives_do_not_show_the_edges_of_triangles() {
    let nodes = json!({ "uv": "input.uv", "result": ["math.fwidth", { "x": "uv" }] });
    let mut shot = Shot::new(Shape::Plane, document(&nodes, &json!({ "base_color": "result" })));
    (shot.settings.camera.yaw, shot.settings.camera.pitch) = (0.0, 0.0);
    shot.settings.camera.zoom(3.0);
    let one_sample = shot.linear();
    shot.settings.msaa = true;
    assert!(shot.centre().x > 0.005 && largest_difference(&one_sample, &shot.linear()) < 1e-4);
}

#[test]
fn a_mask_cuts_out_after_everything_else() {
    let nodes = json!({
        "leaf": ["texture.sample", { "texture": "$Image" }],
        "bump": ["normal.from_height", { "height": "leaf" }],
    });
    let mut case = Case::with_outputs(nodes, json!({ "opacity": "leaf", "normal": "bump" })).lit();
    case.material.settings.blend = Blend::Mask;
    for pass in ["forward", "gbuffer"] {
        case.options.pass = pass.to_owned();
        let wgsl = case.program().wgsl;
        let steps = Vec::from_iter(wgsl.lines().filter_map(|line| line.strip_prefix("    // ")));
        assert!(steps.contains(&"surface.antialias"), "{wgsl}");
        assert_eq!(steps.last(), Some(&"output.cut_out"), "{wgsl}");
    }
}

#[test]
fn a_node_that_discards_does_so_after_every_derivative() {
    let nodes = json!({
        "holes": "test.holes", "result": ["texture.sample", { "texture": "$Image", "uv": "holes" }],
    });
    let source = "/// @node test.holes\n/// @param uv default=@input.uv
        fn holes(uv: vec2f) -> vec2f { if uv.x < 0.5 { discard; } return uv * 2.0; }";
    let mut case = Case::new(nodes).using(source);
    for pass in ["forward", "surface"] {
        case.options.pass = pass.to_owned();
        let wgsl = case.program().wgsl;
        assert!(wgsl.find("discard;").unwrap() > wgsl.rfind("textureSample(").unwrap(), "{wgsl}");
    }
}
