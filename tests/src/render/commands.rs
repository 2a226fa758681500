//! `weft bake` and `weft render`, through the real binary.

use std::process::Command;

use glam::{Vec2, Vec3, Vec4};
use serde_json::{Value as Json, json};
use tempfile::TempDir;
use weft::mesh::Shape;
use weft::picture::{Picture, Pixels};
use weft::render::{Background, Light, Overlay, Sky, ToneMap, View};

use crate::binary::{self, Run};
use crate::support::shot::{
    RENDERER, Shot, assert_near, largest_difference, material, picture, places, rgb,
};

/// A folder that holds `a.material.json`, with the test nodes beside it.
struct Project(TempDir);

impl Project {
    fn new(body: Json) -> Self {
        let folder = tempfile::tempdir().unwrap();
        material(body).save(&folder.path().join("a.material.json")).unwrap();
        std::fs::create_dir(folder.path().join("fragments")).unwrap();
        std::fs::write(
            folder.path().join("fragments/probe.wgsl"),
            include_str!("../support/probe.wgsl"),
        )
        .unwrap();
        Self(folder)
    }

    /// Runs a command, given as one line that leaves out the material.
    fn run(&self, line: &str) -> Run {
        let words: Vec<_> = line.split(' ').chain(["a.material.json"]).collect();
        binary::run(self.0.path(), &words)
    }

    /// The picture that a command writes. It must print no warning.
    fn picture(&self, line: &str, file: &str) -> Picture {
        assert_eq!(self.run(&format!("{line} -o {file}")).ok().err, "");
        Picture::read(&self.0.path().join(file)).unwrap()
    }
}

#[test]
fn bake_gives_the_documented_square_under_both_placements() {
    let project = Project::new(json!({
        "settings": { "blend": "mask" },
        "parameters": { "Scale": { "type": "float", "value": 1 } },
        "nodes": {
            "uv": { "type": "input.uv" }, "uv1": { "type": "input.uv1" }, "at": { "type": "input.position" },
            "normal": { "type": "input.normal" }, "tangent": { "type": "input.tangent" },
            "paint": { "type": "input.vertex_color" }, "time": { "type": "input.time" },
            "moved": { "type": "input.displaced_position" },
            "far": { "type": "probe.affine", "inputs": { "x": { "from": "uv" }, "scale": { "parameter": "Scale" }, "offset": { "from": "time" } } },
        },
        "outputs": { "emissive": { "from": "far" }, "opacity": 0.125, "vertex_offset": [3, 0, 1] },
    }));
    type ByUv = fn(Vec2) -> Vec3;
    let cases: [(&str, ByUv); 9] = [
        ("--from uv", |uv| uv.extend(0.0)),
        ("--from uv1.out", |uv| uv.extend(0.0)),
        ("--from at", |uv| Vec3::new(uv.x, 1.0 - uv.y, 0.0)),
        ("--from moved", |uv| Vec3::new(uv.x + 3.0, 1.0 - uv.y, 1.0)),
        ("--from normal", |_| Vec3::Z),
        ("--from tangent", |_| Vec3::X),
        ("--from paint", |_| Vec3::ONE),
        ("--output opacity", |_| Vec3::splat(0.125)),
        ("--output emissive --time -2.5 --set Scale=100000", |uv| uv.extend(0.0) * 1e5 - 2.5),
    ];
    for placement in ["auto", "pixel"] {
        for (flags, expected) in cases {
            let baked = project
                .picture(&format!("bake {flags} --size 7 --placement {placement}"), "out.exr");
            assert_eq!((baked.width(), baked.height()), (7, 7));
            for (x, y) in places(7, 7) {
                let expected = expected((Vec2::new(x as f32, y as f32) + 0.5) / 7.0).extend(1.0);
                let found = Vec4::from(baked.pixel(x, y));
                let tolerance = 1e-6 * expected.abs().max_element();
                assert!(
                    found.abs_diff_eq(expected, tolerance),
                    "{flags}, {placement}: {found}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn the_reference_placement_ignores_a_pin() {
    // The stripes are 0 at all four corners, and 1 at U = 1/8.
    let project = Project::new(
        json!({ "nodes": { "stripes": { "type": "probe.stripes", "rate": "vertex" } } }),
    );
    for (placement, expected) in [("auto", 0.0), ("pixel", 1.0)] {
        project
            .run(&format!("bake --from stripes --size 4 --placement {placement} -o out.exr"))
            .ok();
        assert_eq!(
            Picture::read(&project.0.path().join("out.exr")).unwrap().pixel(0, 0)[0],
            expected
        );
    }
}

#[test]
fn uvs_beyond_the_picture_are_a_warning() {
    let project = Project::new(json!({}));
    let tiled = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 3 0\nvt 0 3\nf 1/1 2/2 3/3\n";
    std::fs::write(project.0.path().join("tiled.obj"), tiled).unwrap();
    project
        .run("bake --output opacity --mesh tiled.obj --size 4 -o out.exr")
        .says(0, &["warning", "tiled.obj", "0 to 1"]);
}

#[test]
fn a_baked_png_is_encoded_as_its_output_is_read() {
    let outputs = json!({ "base_color": [0.5, 2, -1], "roughness": 0.2, "normal": [0.6, -0.6, 1] });
    let project = Project::new(json!({ "outputs": outputs }));
    for (flags, expected) in [
        ("base_color", Pixels::U8(vec![188, 255, 0, 255])),
        ("base_color --encoding linear", Pixels::U8(vec![128, 255, 0, 255])),
        ("normal", Pixels::U8(vec![204, 51, 255, 255])),
        ("roughness --bits 16", Pixels::U16(vec![13107, 13107, 13107, 65535])),
    ] {
        let run = project.run(&format!("bake --size 1 --output {flags} -o deep/out.png")).ok();
        assert_eq!(run.err.contains("clipped"), flags.starts_with("base_color"), "{}", run.err);
        let baked = Picture::read(&project.0.path().join("deep/out.png")).unwrap();
        assert_eq!(baked.into_pixels(), expected, "{flags}");
    }
}

#[test]
fn an_image_is_read_from_beside_the_material_and_a_bad_one_is_a_warning() {
    let project = Project::new(json!({
        "parameters": { "Map": { "type": "texture", "value": "map.exr", "fallback": [0, 1, 0, 0.5] } },
        "nodes": { "read": { "type": "texture.sample", "inputs": { "texture": { "parameter": "Map" } } } },
    }));
    let (line, file) = ("bake --from read --size 2", project.0.path().join("map.exr"));
    for damage in [None, Some("not a picture")] {
        damage.inspect(|text| std::fs::write(&file, text).unwrap());
        project
            .run(&format!("{line} -o out.exr"))
            .says(0, &["warning", "a.material.json", "`Map`", "map.exr"]);
        let baked = Picture::read(&project.0.path().join("out.exr")).unwrap();
        assert_eq!(baked.pixel(1, 1), [0.0, 1.0, 0.0, 0.5]);
    }
    let image = picture(2, 2, |x, y| Vec4::new(x as f32 + 0.123_456_7, -1e6 * y as f32, 0.0, 0.25));
    image.write(&file).unwrap();
    assert_eq!(project.picture(line, "out.exr"), image);
}

#[test]
fn a_white_furnace_from_a_file_vanishes_and_a_png_is_tone_mapped() {
    let project = Project::new(json!({}));
    picture(4, 2, |_, _| Vec4::new(0.5, 0.5, 0.5, 1.0))
        .write(&project.0.path().join("grey.exr"))
        .unwrap();
    let line = "render --environment grey.exr --no-lights --size 24x16";
    let linear = project.picture(&format!("{line} --exposure 3"), "out.exr");
    assert_eq!((linear.width(), linear.height()), (24, 16));
    places(24, 16).for_each(|(x, y)| assert_near(rgb(&linear, x, y), Vec3::splat(0.5), 0.015));
    // PBR Neutral takes off 0.04, and 0.46 is 180.6 in sRGB.
    assert_near(rgb(&project.picture(line, "out.png"), 12, 8) * 255.0, Vec3::splat(180.6), 1.0);
}

#[test]
fn the_flags_of_render_are_the_previews_settings() {
    let body = json!({ "outputs": { "base_color": [0.8, 0.3, 0.1], "roughness": 0.3 } });
    let project = Project::new(body.clone());
    let compare = |flags: &str, change: &dyn Fn(&mut Shot)| {
        let mut shot = Shot::in_studio(Shape::Torus, body.clone());
        let plain = shot.display();
        change(&mut shot);
        let drawn = project.picture(&format!("render --mesh torus --size 33 {flags}"), "out.png");
        assert!(largest_difference(&drawn, &shot.display()) < 1.5 / 255.0, "{flags}");
        assert!(largest_difference(&drawn, &plain) > 0.1, "{flags} changed nothing");
    };
    compare(
        "--orbit -40,30 --zoom 0.5 --pan 0.1,-0.2 --ground --deferred --tone-map aces --exposure -1",
        &|shot| {
            let settings = &mut shot.settings;
            settings.camera.orbit(-65_f32.to_radians(), 15_f32.to_radians());
            settings.camera.zoom(0.5);
            settings.camera.pan(Vec2::new(0.1, -0.2));
            (settings.ground, settings.deferred) = (true, true);
            (settings.tone_map, settings.exposure) = (ToneMap::Aces, -1.0);
        },
    );
    compare(
        "--environment sunset --turn-environment 90 --background sharp --sun 0,90,3 --point 0,0,3,9",
        &|shot| {
            shot.environment = RENDERER.environment(Sky::Sunset);
            let settings = &mut shot.settings;
            (settings.environment_rotation, settings.background) =
                (90_f32.to_radians(), Background::Sharp);
            let mut sun = Sky::Sunset.sun();
            (sun.azimuth, sun.elevation, sun.intensity) = (0.0, 90_f32.to_radians(), 3.0);
            settings.sun = Some(sun);
            settings.lights.push(Light {
                position: Vec3::Z * 3.0,
                color: Vec3::ONE,
                intensity: 9.0,
                cone: None,
            });
        },
    );
    compare("--uv --wireframe --cascades --no-msaa --supersample 2", &|shot| {
        let settings = &mut shot.settings;
        (settings.view, settings.msaa, settings.supersample) = (View::Uv, false, 2);
        settings.overlay = Overlay { wireframe: true, cascades: true, non_finite: false };
    });
}

#[test]
fn a_preshader_and_a_custom_pipeline_are_drawn() {
    let project = Project::new(json!({
        "nodes": { "time": { "type": "input.time" }, "root": { "type": "probe.root", "inputs": { "x": { "from": "time" } } } },
        "outputs": { "base_color": { "from": "root" } },
    }));
    let baked =
        project.picture("bake --output base_color --time 6.25 --preshader --size 1", "out.exr");
    assert_near(rgb(&baked, 0, 0), Vec3::splat(2.5), 0.0);

    let pipeline = json!({
        "format": "weft-pipeline", "version": 1, "extends": "standard",
        "uniforms": { "glow": { "type": "vec3f", "default": [0.25, 0.5, 4] } },
        "sequences": { "shade": [{ "set": "color", "to": "glow" }] },
    });
    std::fs::write(project.0.path().join("glow.json"), pipeline.to_string()).unwrap();
    let drawn = project.picture("render --pipeline glow.json --size 9", "out.exr");
    assert_near(rgb(&drawn, 4, 4), Vec3::new(0.25, 0.5, 4.0), 0.0);
}

#[test]
fn bad_input_names_its_cause_and_writes_nothing() {
    let project = Project::new(json!({ "nodes": { "uv": { "type": "input.uv" } } }));
    std::fs::write(project.0.path().join("bare.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        .unwrap();
    for (line, code, words) in [
        ("bake -o x.exr", 2, &["--output", "--from"][..]),
        ("bake --output opacity --from uv -o x.exr", 2, &["--from"]),
        ("bake --from uv -o x.jpg", 2, &[".png or .exr"]),
        ("render --size 0 -o x.exr", 2, &["--size"]),
        ("render --time nan -o x.exr", 2, &["not a number"]),
        ("render --uv --split -o x.exr", 2, &["--split"]),
        ("bake --output roughnes -o x.exr", 1, &["a.material.json", "roughnes", "`roughness`"]),
        ("bake --from vu -o x.exr", 1, &["a.material.json", "vu"]),
        ("bake --from uv.x -o x.exr", 1, &["a.material.json", "`x`"]),
        ("bake --from uv --mesh bare.obj -o x.exr", 1, &["bare.obj", "no UVs"]),
        ("bake --from uv --size 1000000 -o x.exr", 1, &["1000000×1000000"]),
        ("render --mesh teapot -o x.exr", 1, &["teapot"]),
        ("render --environment dusk -o x.exr", 1, &["dusk", "sunset"]),
    ] {
        project.run(line).says(code, words);
        assert!(!project.0.path().join("x.exr").exists(), "{line}");
    }
}

#[test]
fn with_no_adapter_the_message_says_what_to_install() {
    let project = Project::new(json!({}));
    // No adapter answers to the backend that draws nothing.
    let output = Command::new(binary::path())
        .args(["render", "a.material.json", "-o", "out.png"])
        .current_dir(project.0.path())
        .env("WGPU_BACKEND", "noop")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        String::from_utf8_lossy(&output.stderr)
            .contains("apt install libvulkan1 mesa-vulkan-drivers")
    );
}

#[test]
fn an_environment_from_a_file_has_no_sun_unless_one_is_asked_for() {
    let project = Project::new(json!({}));
    image::RgbImage::new(8, 4).save(project.0.path().join("black.png")).unwrap();
    let middle = |flags: &str| {
        let line = format!("render --size 9 --mesh sphere --environment black.png{flags}");
        rgb(&project.picture(&line, "a.exr"), 4, 4).max_element()
    };
    assert_eq!(middle(""), 0.0);
    assert!(middle(" --sun 0,20") > 0.1);

    project.run("export --target wgsl --environment black.png -o out").ok();
    let manifest = std::fs::read_to_string(project.0.path().join("out/manifest.json")).unwrap();
    let manifest: Json = serde_json::from_str(&manifest).unwrap();
    let blocks = manifest["uniform_blocks"].as_array().unwrap();
    let mut members = blocks.iter().flat_map(|block| block["members"].as_array().unwrap());
    let sun = members.find(|member| member["name"] == "sun_color").unwrap();
    assert!(sun["value"].as_array().unwrap().iter().all(|part| part.as_f64() == Some(0.0)));
}
