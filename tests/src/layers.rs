//! The crates import one way, and the editor is optional.

use std::collections::BTreeSet;
use std::process::Command;

use crate::binary::Run;

/// The crates that `package` links on this system, itself included.
fn linked_by(package: &str, flags: &[&str]) -> BTreeSet<String> {
    let mut tree = Command::new(env!("CARGO"));
    tree.args(["tree", "--frozen", "--edges", "normal", "--prefix", "none", "--package", package]);
    let listed = Run::of(tree.args(flags).current_dir(env!("CARGO_MANIFEST_DIR"))).ok().out;
    listed.lines().filter_map(|line| line.split(' ').next()).map(str::to_owned).collect()
}

#[test]
fn without_default_features_no_gui_crate_is_linked() {
    let gui = ["weft-editor", "eframe", "egui", "epaint", "winit", "rfd"];
    let (full, headless) = (linked_by("weft", &[]), linked_by("weft", &["--no-default-features"]));
    for name in gui {
        assert!(full.contains(name) && !headless.contains(name), "{name}");
    }
    assert!(headless.contains("weft-build") && headless.contains("weft-bake"));
}

#[test]
fn the_compiler_and_the_asset_readers_need_no_gpu() {
    for package in ["graph-core", "weft-assets"] {
        let linked = linked_by(package, &[]);
        assert!(linked.contains("naga") && !linked.contains("wgpu"), "{package}");
    }
}
