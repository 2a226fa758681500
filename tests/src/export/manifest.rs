//! What a manifest says of each pass, and its schema.

use graph_core::{Blend, Export, ExportOptions, Target};
use serde_json::{Value as Json, json};

use super::outside::check_manifests;
use super::{Bench, awkward, in_pass, languages, list, repository, sample, text, with_parameters};
use crate::binary;
use crate::support::case::Case;

#[test]
fn the_schema_refuses_a_manifest_that_is_wrong() {
    let bench = Bench::new();
    let export = bench.export("stones", &sample("mossy_stones"), Target::Hlsl);
    let file = [export.folder.join("manifest.json")];
    check_manifests(&file).unwrap();
    for (pointer, value) in [
        ("/version", json!(2)),
        ("/stages/fragment", json!({ "file": "shader.hlsl" })),
        ("/uniform_blocks/0/members/0/offset", json!(-4)),
        ("/textures/3/sampler/wrap_u", json!("border")),
        ("/textures/3/register", json!("x3")),
    ] {
        let mut wrong = export.manifest.clone();
        *wrong.pointer_mut(pointer).unwrap() = value;
        std::fs::write(&file[0], wrong.to_string()).unwrap();
        assert!(check_manifests(&file).unwrap_err().contains(pointer), "{pointer}");
    }
}

/// A lit material with a parameter, and so a uniform or a texture, behind each of four outputs.
fn layered(blend: Blend) -> Case {
    let read = |name: &str| json!(["texture.sample", { "texture": format!("${name}") }]);
    let outputs = json!({ "base_color": "color", "opacity": "holes", "roughness": "$Rough", "vertex_offset": "$Lift" });
    let case =
        Case::with_outputs(json!({ "color": read("Color"), "holes": read("Holes") }), outputs);
    let (image, number) = (json!({ "type": "texture" }), json!({ "type": "float" }));
    let mut case = with_parameters(
        case.lit(),
        json!({ "Color": image, "Holes": image, "Rough": number, "Lift": number }),
    );
    case.material.settings.blend = blend;
    case
}

/// The names of all that a manifest asks an engine for, from `source`.
fn asked(manifest: &Json, source: &str) -> String {
    let members = list(&manifest["uniform_blocks"]).flat_map(|block| list(&block["members"]));
    let own = members.chain(list(&manifest["textures"])).filter(|entry| entry["source"] == source);
    let mut names = Vec::from_iter(own.map(|entry| text(&entry["name"])));
    names.sort_unstable();
    names.join(" ")
}

#[test]
fn each_pass_holds_only_what_it_needs() {
    let bench = Bench::new();
    let placing = "clip_from_world world_from_object";
    for (blend, pass, parameters, engine, attributes, targets) in [
        (Blend::Opaque, "depth", "Lift", placing, "position", 0),
        (Blend::Opaque, "shadow", "Lift", placing, "position", 0),
        (Blend::Mask, "depth", "Holes Lift", placing, "position uv", 0),
        (Blend::Mask, "shadow", "Holes Lift", placing, "position uv", 0),
        (Blend::Blend, "depth", "Lift", placing, "position", 0),
        (Blend::Blend, "shadow", "Holes Lift", placing, "position uv", 0),
        (
            Blend::Opaque,
            "gbuffer",
            "Color Lift Rough",
            "clip_from_world normal_from_object world_from_object",
            "position normal uv",
            2,
        ),
    ] {
        for target in languages() {
            let export = bench.export("layered", &in_pass(&layered(blend), pass), target);
            let (manifest, what) = (&export.manifest, (blend, pass, target));
            assert_eq!(
                (&*asked(manifest, "parameter"), &*asked(manifest, "engine")),
                (parameters, engine),
                "{what:?}"
            );
            let read = Vec::from_iter(
                list(&manifest["attributes"]).map(|attribute| text(&attribute["name"])),
            );
            assert_eq!(
                (&*read.join(" "), list(&manifest["color_targets"]).count()),
                (attributes, targets),
                "{what:?}"
            );
            assert!(!export.folder.join("lighting").exists());
        }
    }
}

#[test]
fn the_state_is_that_of_the_pass() {
    let bench = Bench::new();
    let state = |blend, double_sided, pass| {
        let mut case = in_pass(&layered(blend), pass);
        case.material.settings.double_sided = double_sided;
        let manifest = bench.export("state", &case, Target::Wgsl).manifest;
        let (state, mut words) = (&manifest["state"], vec![text(&manifest["geometry"])]);
        words.extend(["blend_mode", "depth_compare", "cull"].map(|key| text(&state[key])));
        words.extend(
            ["depth_write", "back_faces_first"].into_iter().filter(|key| state[key] == true),
        );
        words.extend(state.get("blend").map(|blend| text(&blend["color"]["dst"])));
        words.join(" ")
    };
    assert_eq!(state(Blend::Mask, false, "forward"), "mesh mask less back depth_write");
    assert_eq!(state(Blend::Add, false, "forward"), "mesh add less-equal back one");
    assert_eq!(
        state(Blend::Blend, true, "forward"),
        "mesh blend less-equal none back_faces_first one-minus-src-alpha"
    );
    assert_eq!(state(Blend::Blend, false, "depth"), "mesh opaque less back depth_write");
    assert_eq!(state(Blend::Blend, false, "shadow"), "mesh mask less none depth_write");
    assert_eq!(state(Blend::Blend, true, "gbuffer"), "mesh opaque less none depth_write");
    for (blend, pass) in [(Blend::Add, "deferred_light"), (Blend::Mask, "deferred_shadow")] {
        assert_eq!(state(blend, false, pass), "screen opaque greater none");
    }

    let Case { material, library, options } = in_pass(&layered(Blend::Blend), "gbuffer");
    let export =
        Export::new(&material, bench.folder.path(), &library, &options, &ExportOptions::default());
    assert!(export.unwrap().warnings.to_string().contains("cannot blend"));
}

#[test]
fn each_parameter_has_an_identifier_of_its_own() {
    let bench = Bench::new();
    for kind in ["float", "texture"] {
        let (case, names) = awkward(&json!({ "type": kind }));
        for target in languages() {
            let manifest = bench.export("names", &case, target).manifest;
            let identifiers =
                names.iter().map(|name| text(&manifest["parameters"][name]["identifier"]));
            assert_eq!(std::collections::BTreeSet::from_iter(identifiers).len(), names.len());
        }
    }
}

#[test]
fn the_command_line_writes_every_language_with_its_images() {
    let bench = Bench::new();
    let file = repository().join("assets/samples/mossy_stones.material.json");
    let export = |flags: &str| {
        let words = ["export", file.to_str().unwrap()].into_iter().chain(flags.split(' '));
        binary::run(bench.folder.path(), &Vec::from_iter(words))
    };
    for name in languages().map(Target::name) {
        assert_eq!(export(&format!("--target {name} -o {name}")).ok().err, "");
        let written = super::Exported::open(bench.path(name));
        let files = Vec::from_iter(
            list(&written.manifest["textures"]).filter_map(|texture| texture["file"].as_str()),
        );
        assert!(files.len() == 3 && files.iter().all(|file| written.folder.join(file).is_file()));
        for stage in ["vertex", "fragment"] {
            let shader = written.stage(&written.manifest, stage).0;
            assert_eq!(
                (shader.is_file(), shader.extension().unwrap() == "spv"),
                (true, name == "spirv")
            );
        }
    }
    export("--target spirv --clip-space vulkan -o down").ok();
    let conventions = &super::Exported::open(bench.path("down")).manifest["conventions"];
    assert_eq!(
        (text(&conventions["clip_space_y"]), text(&conventions["viewport_height"])),
        ("down", "positive")
    );
    export("--target hlsl --clip-space opengl -o none")
        .says(2, &["`hlsl`", "`opengl`", "`webgpu`"]);
    export("--target wgsl --environment nowhere -o none").says(1, &["nowhere", "studio"]);
    export("--target wgsl --max-textures 4 -o none").says(1, &["albedo", "bumps"]);
    assert!(!bench.path("none").exists());
}
