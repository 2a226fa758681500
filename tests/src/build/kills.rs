//! An interrupted build leaves every manifest valid, and the next one cleans up after it.
#![cfg(unix)]

use std::os::unix::process::ExitStatusExt as _;

use super::outputs::resolved;
use super::*;

impl Project {
    /// Builds until the copy of a large image, which comes after `m0` and `m1`, kills the program.
    fn crash_during_build(&self, targets: &str) {
        self.write("art/z.material.json", textured("z.png"));
        self.write("art/z.png", "large ".repeat(20_000));
        let line = format!("build art --target {targets} -o out --no-cache -j 1");
        let mut shell = self.isolate(Command::new("sh"));
        shell.args(["-c", &format!("ulimit -c 0; ulimit -f 32; exec \"$0\" {line}")]);
        assert!(shell.arg(binary::path()).output().unwrap().status.signal().is_some());
        self.remove("art/z.material.json");
        assert!(self.tree("out").keys().any(|name| name.ends_with(".part")));
    }

    fn assert_manifests_are_valid(&self) {
        let names = self.tree("out").into_keys().filter(|name| name.ends_with("/manifest.json"));
        let manifests = Vec::from_iter(names.map(|name| resolved(&self.path("out").join(name))));
        assert!(!manifests.is_empty());
    }
}

#[test]
fn the_next_build_cleans_up_even_if_it_has_nothing_to_compile() {
    let project = Project::with_materials(1);
    wait_for_clock_tick();
    project.build("out", "").counts([1, 0, 0]);
    project.write("art/m1.material.json", scaled(7.0));
    project.crash_during_build("wgsl msl");
    project.assert_manifests_are_valid();
    project.remove("art/m1.material.json");

    let mine = [
        "out/textures/0123456789abcdef01234567-mine.png",
        "out/wgsl/shaders/mine.wgsl",
        "out/wgsl/mine/manifest.json",
        "out/site/a.material/forward/index.html",
    ];
    mine.iter().for_each(|name| project.write(name, "mine"));
    project.build("out", "").counts([0, 1, 0]).quiet();
    mine.iter().for_each(|name| project.remove(name));
    project.assert_matches_clean_build("out", "");
}

#[test]
fn the_clean_up_keeps_what_a_replaced_manifest_names() {
    let project = Project::with_materials(1);
    project.build("out", "").ok();
    project.edit("art/m0.material.json", "math.sin", "math.cos");
    project.crash_during_build("wgsl");

    // The export that the killed build finished is the last good one.
    project.edit("art/m0.material.json", "math.cos", "math.cosine");
    project.build("out", "").counts([0, 0, 1]);
    project.assert_manifests_are_valid();
    assert_eq!(project.tree("out/wgsl/shaders").len(), 1);

    project.edit("art/m0.material.json", "math.cosine", "math.sin");
    project.build("out", "").counts([0, 1, 0]);
    project.assert_matches_clean_build("out", "");
}

#[test]
fn nothing_is_cleaned_up_while_another_build_is_running() {
    let project = Project::with_materials(1);
    project.crash_during_build("msl");
    let running = fs::File::create(project.path("out/.weft-unfinished-other")).unwrap();
    running.lock().unwrap();
    project.build("out", "").ok();
    assert!(project.path("out/msl/m0.material/forward/manifest.json").is_file());
    running.unlock().unwrap();
    project.build("out", "").ok();
    project.assert_matches_clean_build("out", "");
}

#[test]
fn an_export_that_cannot_be_finished_leaves_no_files() {
    let project = Project::with_materials(2);
    project.write("out/wgsl/m1.material", "in the way");
    project.build("out", "").counts([1, 0, 1]).says(1, &["cannot write"]);
    ["out/wgsl/m1.material", "art/m1.material.json"].iter().for_each(|name| project.remove(name));
    project.assert_matches_clean_build("out", "");
}
