//! The pictures that the example engines draw from exports: WGSL and SPIR-V through wgpu, Vulkan GLSL
//! and HLSL compiled by glslang, and the other GLSL through OpenGL.

use graph_core::{ClipSpace, ExportOptions, NormalMaps, Target};
use serde_json::json;
use weft::picture::Picture;

use super::outside::{self, draw};
use super::{Bench, Exported, awkward, in_parallel, languages, repository, with_parameters};
use crate::binary;
use crate::compiler::limits::terrain;
use crate::support::case::Case;

/// The side of the pictures of a plane, and how much of it the plane spans: its half-width of 1 over
/// the tangent of half the field of view, at the camera's distance.
pub const SIDE: u32 = 64;
const DISTANCE: f32 = 1.12 * std::f32::consts::SQRT_2 / 0.258_819;
const SPAN: f32 = 1.0 / (DISTANCE * 0.267_949_2);
const PLANE: [&str; 3] = ["--plane", "--size", "64"];

pub fn drawable() -> Vec<Target> {
    languages().filter(|&target| target != Target::Msl).collect()
}

/// The color of a plane at `(u, v)`.
pub fn at(picture: &Picture, u: f32, v: f32) -> [f32; 4] {
    let pixel = |share: f32| ((0.5 + (share - 0.5) * SPAN) * SIDE as f32) as u32;
    picture.pixel(pixel(u), pixel(v))
}

pub fn planes(bench: &Bench, case: &Case, more: &[&str]) -> Vec<(Target, Picture)> {
    let arguments = [&PLANE, more].concat();
    in_parallel(&drawable(), |&target| {
        (target, draw(&bench.export("plane", case, target), &arguments))
    })
}

/// The pictures hold 16-bit floats, whose steps are one part in 1,024.
#[track_caller]
fn assert_close(found: [f32; 4], expected: [f32; 3], what: impl std::fmt::Debug) {
    let is_close = |(a, b): (&f32, &f32)| (a - b).abs() <= 0.001 * b.abs().max(0.01);
    assert!(found.iter().zip(&expected).all(is_close), "{what:?}: {found:?} is not {expected:?}");
}

/// All but one pixel in 200 must agree to 1%, with a floor of one step of an 8-bit picture. Those few
/// lie on edges, where rounding decides which side is seen.
#[track_caller]
pub fn assert_alike(found: &Picture, expected: &Picture, what: impl std::fmt::Debug) {
    let (found, expected) = (found.to_f32(), expected.to_f32());
    let pixels = || found.chunks(4).zip(expected.chunks(4));
    let is_close = |(a, b): (&f32, &f32)| (a - b).abs() <= (0.01 * b.abs()).max(1.0 / 255.0);
    let wrong = pixels().filter(|(a, b)| !a.iter().zip(*b).all(is_close)).count();
    let lit = pixels().filter(|(_, b)| b[..3].iter().any(|&channel| channel > 0.02)).count();
    assert!(found.len() == expected.len() && lit > found.len() / 40, "{what:?} shows too little");
    assert!(wrong <= found.len() / 800, "{what:?}: {wrong} of {} pixels differ", found.len() / 4);
}

#[test]
fn exports_match_weft_render() {
    // Between them: images and bumps from derivatives, an offset with two sides, a mask, both kinds
    // of blending, a coat, parallax and sheen.
    let all = drawable();
    let samples: [(&str, &[Target]); 8] = [
        ("mossy_stones", &all),
        ("flag", &[Target::Wgsl, Target::Glsl330]),
        ("dissolve", &[Target::Wgsl, Target::Hlsl]),
        ("soap_bubble", &[Target::Wgsl, Target::Essl300]),
        ("shield", &[Target::Wgsl, Target::Glsl450]),
        ("car_paint", &[Target::Wgsl]),
        ("cobblestones", &[Target::Glsl450, Target::Hlsl]),
        ("velvet", &[Target::Spirv]),
    ];
    let is_thorough = crate::support::case::seeds(1).end > 1;
    // A driver picks a mipmap from one row of each 2 by 2 pixels, and OpenGL's is the other row.
    // Parallax makes the two differ.
    let top_down = [Target::Wgsl, Target::Glsl450, Target::Hlsl, Target::Spirv];
    let every = crate::samples::samples()
        .map(|(name, _)| (name, if name == "cobblestones" { &top_down[..] } else { &all[..] }));
    let samples = if is_thorough { every.collect() } else { samples.to_vec() };
    let bench = Bench::new();
    let exports = in_parallel(&samples, |(name, targets)| {
        let file = repository().join(format!("assets/samples/{name}.material.json"));
        let weft = |command: &str, rest: String| {
            let words = [command, file.to_str().unwrap()].into_iter().chain(rest.split(' '));
            binary::run(bench.folder.path(), &Vec::from_iter(words)).ok()
        };
        let plain = "--no-shadows --no-msaa --anisotropy 1 --background transparent";
        weft("render", format!("-o {name}.exr --size 96 --time 1.5 --environment sunset {plain}"));
        let expected = Picture::read(&bench.path(&format!("{name}.exr"))).unwrap();
        Vec::from_iter(targets.iter().map(|target| {
            let folder = format!("{name}-{}", target.name());
            weft("export", format!("-o {folder} --target {} --environment sunset", target.name()));
            let export = Exported::open(bench.path(&folder));
            assert_alike(&draw(&export, &["--size", "96", "--time", "1.5"]), &expected, folder);
            export.folder.join("manifest.json")
        }))
    });
    outside::check_manifests(&exports.concat()).unwrap();

    // With `--environment` the table is the renderer's own, and without it the one that is built in.
    let built_in = bench.export("table", &super::sample("velvet"), Target::Wgsl).folder;
    let [built_in, drawn] = [built_in, bench.path("velvet-spirv")].map(|folder| {
        let bytes = std::fs::read(folder.join("lighting/albedo_table.ktx2")).unwrap();
        bytemuck::pod_collect_to_vec::<u8, u16>(&bytes[bytes.len() - 32 * 32 * 8..])
    });
    // Neighbouring halves have neighbouring bits. Below 2^-10 another adapter may round as it likes.
    assert!(built_in.iter().zip(&drawn).all(|(a, b)| a.abs_diff(*b) <= 8 || *a.max(b) < 0x1400));
}

const CONVENTIONS: &str = "
/// @node test.conventions
/// @param uv default=@input.uv
/// @param screen default=@input.screen_position
/// @param facing default=@input.front_facing
/// @param pixel_position channel
/// @param clip_position channel
/// @param viewport_size channel
/// @param clip_from_world channel
/// @param world_from_clip channel
fn conventions(
    uv: vec2f,
    screen: vec2f,
    facing: f32,
    pixel_position: vec4f,
    clip_position: vec4f,
    viewport_size: vec2f,
    clip_from_world: mat4x4f,
    world_from_clip: mat4x4f,
) -> vec3f {
    let slopes = vec3f(1.0 - dpdy(uv).y, dpdyFine(uv.y), -dpdyCoarse(uv.y));
    let top = clip_from_world * vec4f(0.0, 1.0, 0.0, 1.0);
    let near = world_from_clip * vec4f(0.0, 1.0, 0.0, 1.0);
    let bands = array(
        slopes,
        vec3f(pixel_position.y, screen.y, facing),
        vec3f(pixel_position.z, clip_position.z / clip_position.w, top.z / top.w),
        vec3f(top.y / top.w, near.yz / near.w),
    );
    return bands[min(i32(uv.x * 4.0), 3)];
}";

#[test]
fn derivatives_screen_position_facing_and_depth_mean_the_same_in_every_target() {
    let mut case = Case::new(json!({ "result": "test.conventions" })).using(CONVENTIONS);
    case.material.settings.double_sided = true;
    let (near, far) = (DISTANCE / 40.0, DISTANCE * 400.0);
    let (depth, slope) = (far / (far - near) * (1.0 - near / DISTANCE), 1.0 / (SPAN * SIDE as f32));
    let row = ((0.5 - 0.25 * SPAN) * SIDE as f32).floor() + 0.5;
    let expected = [
        [1.0 - slope, slope, -slope],
        [row, row / SIDE as f32, 1.0],
        [depth; 3],
        [SPAN, near * 0.267_949_2, DISTANCE - near],
    ];
    let bench = Bench::new();
    let every = |target: Target| target.clip_spaces().iter().map(move |&space| (target, space));
    in_parallel(&Vec::from_iter(drawable().into_iter().flat_map(every)), |&(target, space)| {
        let mut options = ExportOptions::new(target);
        options.clip_space = Some(space);
        let picture = draw(&bench.export_with("plane", &case, &options), &PLANE);
        let (mut expected, mut v) = (expected, 0.25);
        if space == ClipSpace::Vulkan {
            // wgpu's viewport has a negative height, where this one needs a positive one. So the
            // picture is upside down, and with it what the rasteriser gives.
            (v, expected[0], expected[1][0]) =
                (0.75, [1.0 + slope, -slope, slope], SIDE as f32 - row);
        }
        for (band, expected) in (0..4).map(|band| band as f32).zip(expected) {
            assert_close(at(&picture, (band + 0.5) / 4.0, v), expected, (target, space, band));
        }
    });
}

#[test]
fn a_shader_that_reads_only_the_pixel_position_gets_the_size_of_the_picture() {
    let case = Case::new(json!({ "result": "input.pixel_position" }));
    for (target, picture) in planes(&Bench::new(), &case, &[]) {
        assert_close(picture.pixel(20, 17), [20.5, 17.5, 0.0], target);
    }
}

#[test]
fn wraps_draw_no_line_in_any_target() {
    let bench = Bench::new();
    // Its first level is 0.2 at both ends of U, and its last level 0.6.
    bench.image("a.png", [8, 1], |x, _| [if (2..6).contains(&x) { 255 } else { 51 }, 0, 0, 255]);
    let nodes = json!({
        "polar": ["uv.polar", { "center": [0.5, 0.52] }],
        "read": ["texture.sample", { "texture": "$A", "uv": "polar" }],
        "moved": ["uv.tile", { "uv": "polar", "offset": 0.125 }],
        "stripes": ["pattern.stripes", { "uv": "moved", "count": 4 }],
        "disk": ["shape.circle", { "uv": "polar", "radius": 0.2 }],
        "result": ["vector.combine3", { "x": "read", "y": "stripes", "z": "disk" }],
    });
    let image = json!({ "A": { "type": "texture", "value": "a.png", "color_space": "linear" } });
    for (target, picture) in planes(&bench, &with_parameters(Case::new(nodes), image), &[]) {
        for v in [0.48, 0.5, 0.51, 0.52, 0.53, 0.54, 0.56] {
            assert_close(at(&picture, 0.15, v), [0.2, 1.0, 0.0], (target, v));
        }
    }
}

#[test]
fn one_texture_is_read_with_two_samplers() {
    let source = "
fn read(image: texture_2d<f32>, how: sampler) -> f32 {
    return textureSampleLevel(image, how, vec2f(1.25, 0.5), 0.0).r;
}

/// @node test.crossed
fn crossed(a: texture_2d<f32>, a_sampler: sampler, b: texture_2d<f32>, b_sampler: sampler) -> vec3f {
    return vec3f(read(a, a_sampler), read(a, b_sampler), read(b, b_sampler) + read(b, a_sampler));
}";
    let bench = Bench::new();
    bench.image("a.png", [2, 1], |x, _| [[51, 102][x as usize], 0, 0, 255]);
    bench.image("b.png", [2, 1], |x, _| [[153, 255][x as usize], 0, 0, 255]);
    let image = |file, wrap| json!({ "type": "texture", "value": file, "wrap": wrap, "color_space": "linear" });
    let case =
        Case::new(json!({ "result": ["test.crossed", { "a": "$A", "b": "$B" }] })).using(source);
    // Past the right edge, repeating gives the left texel and clamping the right one.
    for (second, expected) in [("b.png", [0.2, 0.4, 1.6]), ("a.png", [0.2, 0.4, 0.6])] {
        let parameters = json!({ "A": image("a.png", "repeat"), "B": image(second, "clamp") });
        for (target, picture) in planes(&bench, &with_parameters(case.clone(), parameters), &[]) {
            assert_close(at(&picture, 0.5, 0.5), expected, target);
        }
    }
}

#[test]
fn parameters_with_awkward_names_are_set_by_the_manifest() {
    let bench = Bench::new();
    let (case, names) = awkward(&json!({ "type": "float", "value": 0 }));
    let changes =
        [("float", 1), ("_x", 2), ("a b", 4), ("a-b", 8), ("色", 16), ("GL_ES", 3), ("\"\n", 5)];
    let place = |name| names.iter().position(|own| *own == name).unwrap() + 1;
    let sum: usize = changes.iter().map(|&(name, value)| place(name) * value).sum();
    let flags = changes.map(|(name, value)| format!("--set={name}={value}"));
    for (target, picture) in planes(&bench, &case, &flags.each_ref().map(String::as_str)) {
        assert_eq!(at(&picture, 0.5, 0.5)[0], sum as f32, "{target:?}");
    }

    let (case, names) = awkward(&json!({ "type": "texture", "fallback": [1, 1, 1, 1] }));
    let sum = (names.len() * (names.len() + 1) / 2) as f32;
    for (target, picture) in planes(&bench, &case, &[]) {
        assert_eq!(at(&picture, 0.5, 0.5)[0], sum, "{target:?}");
    }
}

/// Smooth images for [`terrain`], each different.
fn paint_terrain(bench: &Bench) {
    let names = (0..4).flat_map(|n| {
        ["base_color", "normal", "roughness", "occlusion"].map(|map| format!("{map}{n}"))
    });
    for (seed, name) in (1..).zip(names.chain(["splat".to_owned()])) {
        bench.image(&format!("{name}.png"), [64, 64], |x, y| {
            let wave = |lane: u32| {
                ((x * (lane + 1) + y * (3 - lane)) as f32 * std::f32::consts::TAU / 64.0
                    + (seed * (lane + 2)) as f32)
                    .sin()
            };
            let [r, g, b, a] = [0, 1, 2, 3].map(wave);
            let (r, g, b) = if name.starts_with("normal") {
                (0.4 * r, 0.4 * g, (1.0 - 0.16 * (r * r + g * g)).sqrt())
            } else {
                (0.6 * r, 0.6 * g, 0.6 * b)
            };
            [r, g, b, 0.6 * a].map(|lane| (127.5 + 127.5 * lane).round() as u8)
        });
    }
}

#[test]
fn split_draws_give_the_picture_of_one_in_every_target() {
    let bench = Bench::new();
    paint_terrain(&bench);
    let all = drawable();
    let cases: [(&[&str], _, _, &[Target]); 3] = [
        (&[], 6, "pass pass", &all),
        (&["normal", "roughness"], 8, "sums sums pass", &all),
        // These layers meet in a height blend.
        (&["occlusion"], 10, "pass pass", &[Target::Wgsl]),
    ];
    for (maps, limit, outputs, targets) in cases {
        let case = terrain(4, maps).lit();
        let expected = draw(&bench.export("whole", &case, Target::Wgsl), &["--size", "64"]);
        let case = case.set(|options| options.max_textures = Some(limit));
        in_parallel(targets, |&target| {
            let export = bench.export("split", &case, target);
            assert_eq!(
                Vec::from_iter(export.draws().map(|draw| super::text(&draw["output"]))).join(" "),
                outputs
            );
            assert!(export.draws().all(|draw| super::list(&draw["textures"]).count() <= limit));
            assert_alike(&draw(&export, &["--size", "64"]), &expected, (target, limit));
        });
    }
}

#[test]
fn emulated_formats_give_the_picture_of_native_ones() {
    let bench = Bench::new();
    paint_terrain(&bench);
    // The second layer has no images, so it reads the fallbacks.
    ["base_color1.png", "normal1.png"]
        .into_iter()
        .for_each(|name| std::fs::remove_file(bench.path(name)).unwrap());
    let mut case = terrain(2, &["normal"]).lit();
    let missing = json!({ "texture": "base_color1.png", "fallback": [0.1, 0.5, 0.8, 1] });
    let mut document: serde_json::Value = serde_json::from_str(&case.material.to_json()).unwrap();
    document["nodes"]["base_color1"]["inputs"]["texture"] = missing;
    document["nodes"]["normal1"]["inputs"]["texture"]["fallback"] = json!([0.8, 0.5, 0.9, 1]);
    // Decoding after filtering is not the same as before it, so nothing is filtered.
    for node in ["splat", "base_color0", "normal0"] {
        document["nodes"][node]["inputs"]["texture"]["filter"] = json!("nearest");
    }
    case.material = graph_core::Material::from_json(&document.to_string()).unwrap();

    let arguments = ["--plane", "--size", "128"];
    let expected = draw(&bench.export("native", &case, Target::Wgsl), &arguments);
    for (target, normal_maps, word) in [
        (Target::Essl300, NormalMaps::Ag, "normal-ag"),
        (Target::Hlsl, NormalMaps::Rg, "normal-rg"),
    ] {
        let case = case
            .clone()
            .set(|options| (options.srgb_textures, options.normal_maps) = (false, normal_maps));
        let export = bench.export("emulated", &case, target);
        for encoding in ["srgb", word] {
            assert_eq!(
                super::list(&export.manifest["textures"])
                    .filter(|texture| texture["encoding"] == encoding)
                    .count(),
                2
            );
        }
        assert_alike(&draw(&export, &arguments), &expected, target);
    }
}
