//! What users have stored keeps working. Files under `frozen/` are never changed, only added to.

mod names;
mod schemas;

use std::path::{Path, PathBuf};

use glam::Vec3;
use weft::picture::Picture;

use crate::binary::run;
use crate::support::shot::{assert_near, rgb};

const DOCUMENTS: [&str; 5] = [
    "every.material.json",
    "layer.material.json",
    "every.instance.json",
    "fragments/double.subgraph.json",
    "renamed.material.json",
];

/// The linear value of the sRGB byte 188.
const GREY: f32 = 0.5029;

fn frozen() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("frozen")
}

/// The middle of the picture that a command draws of the version 1 files.
fn drawn(command: &str) -> Vec3 {
    let scratch = tempfile::tempdir().unwrap();
    let out = scratch.path().join("out.exr");
    let last = ["--size", "9", "-o", out.to_str().unwrap()];
    let arguments = Vec::from_iter(command.split(' ').chain(last));
    run(&frozen().join("1"), &arguments).ok();
    rgb(&Picture::read(&out).unwrap(), 4, 4)
}

#[test]
fn version_1_opens_with_no_warning_and_saves_as_it_was() {
    let folder = frozen().join("1");
    for command in [&["check"][..], &["fmt", "--check"]] {
        assert_eq!(run(&folder, &[command, &DOCUMENTS].concat()).ok().err, "");
    }
    assert_eq!(run(&folder, &["check", "limited.pipeline.json"]).ok().err, "");
    for pass in ["forward", "parts"] {
        let arguments =
            ["check", DOCUMENTS[0], "--pipeline", "every.pipeline.json", "--pass", pass];
        assert_eq!(run(&folder, &arguments).ok().err, "");
    }
}

#[test]
fn version_1_means_what_it_did() {
    for (file, output, expected) in [
        ("material", "base_color", [1.0, GREY, 0.0]),
        ("material", "metallic", [0.75; 3]),
        ("material", "roughness", [0.25; 3]),
        ("material", "specular", [0.625; 3]),
        ("material", "specular_color", [0.25, 0.125, 0.0625]),
        ("material", "occlusion", [0.5; 3]),
        ("material", "coat", [0.375; 3]),
        ("material", "coat_normal", [0.0, 1.0, 0.0]),
        ("material", "emissive", [0.25, 188.0 / 255.0 + 0.125, 0.5625]),
        ("instance", "base_color", [0.0, GREY, 1.0]),
        ("instance", "occlusion", [0.0; 3]),
        ("instance", "coat_normal", [1.0, 0.0, 0.0]),
    ] {
        assert_near(
            drawn(&format!("bake every.{file}.json --output {output}")),
            expected.into(),
            2e-3,
        );
    }
    let renamed = drawn("bake renamed.material.json --output roughness --set Shine=0.375");
    assert_near(renamed, Vec3::splat(0.625), 2e-3);
    let hazy = drawn("render every.material.json --pipeline every.pipeline.json --mesh sphere");
    assert_near(hazy, Vec3::new(1.0, 0.75 * GREY, 0.0), 2e-3);
}
