//! A build that is cut short leaves every manifest true, and the next one clears up after it.
#![cfg(unix)]

use std::os::unix::process::ExitStatusExt as _;

use super::outputs::resolved;
use super::*;

impl Studio {
    /// Builds until the copy of a large image, which comes after `m0` and `m1`, kills the program.
    fn die_in_a_build(&self, targets: &str) {
        self.write("art/z.material.json", textured("z.png"));
        self.write("art/z.png", "large ".repeat(20_000));
        let line = format!("build art --target {targets} -o out --no-cache -j 1");
        let mut shell = self.isolate(Command::new("sh"));
        shell.args(["-c", &format!("ulimit -c 0; ulimit -f 32; exec \"$0\" {line}")]);
        assert!(shell.arg(binary::path()).output().unwrap().status.signal().is_some());
        self.remove("art/z.material.json");
        assert!(self.tree("out").keys().any(|name| name.ends_with(".part")));
    }

    fn expect_true_manifests(&self) {
        let names = self.tree("out").into_keys().filter(|name| name.ends_with("/manifest.json"));
        let manifests = Vec::from_iter(names.map(|name| resolved(&self.path("out").join(name))));
        assert!(!manifests.is_empty());
    }
}

#[test]
fn the_next_build_sweeps_up_even_if_it_has_nothing_to_compile() {
    let studio = Studio::with_materials(1);
    let_time_pass();
    studio.build("out", "").counts([1, 0, 0]);
    studio.write("art/m1.material.json", scaled(7.0));
    studio.die_in_a_build("wgsl msl");
    studio.expect_true_manifests();
    studio.remove("art/m1.material.json");

    let mine = [
        "out/textures/0123456789abcdef01234567-mine.png",
        "out/wgsl/shaders/mine.wgsl",
        "out/wgsl/mine/manifest.json",
        "out/site/a.material/forward/index.html",
    ];
    mine.iter().for_each(|name| studio.write(name, "mine"));
    studio.build("out", "").counts([0, 1, 0]).quiet();
    mine.iter().for_each(|name| studio.remove(name));
    studio.assert_right("out", "");
}

#[test]
fn the_sweep_keeps_what_a_replaced_manifest_names() {
    let studio = Studio::with_materials(1);
    studio.build("out", "").ok();
    studio.edit("art/m0.material.json", "math.sin", "math.cos");
    studio.die_in_a_build("wgsl");

    // The export that the killed build finished is the last good one.
    studio.edit("art/m0.material.json", "math.cos", "math.cosine");
    studio.build("out", "").counts([0, 0, 1]);
    studio.expect_true_manifests();
    assert_eq!(studio.tree("out/wgsl/shaders").len(), 1);

    studio.edit("art/m0.material.json", "math.cosine", "math.sin");
    studio.build("out", "").counts([0, 1, 0]);
    studio.assert_right("out", "");
}

#[test]
fn nothing_is_swept_while_another_build_is_at_work() {
    let studio = Studio::with_materials(1);
    studio.die_in_a_build("msl");
    let running = fs::File::create(studio.path("out/.weft-unfinished-other")).unwrap();
    running.lock().unwrap();
    studio.build("out", "").ok();
    assert!(studio.path("out/msl/m0.material/forward/manifest.json").is_file());
    running.unlock().unwrap();
    studio.build("out", "").ok();
    studio.assert_right("out", "");
}

#[test]
fn an_export_that_cannot_be_finished_leaves_no_files() {
    let studio = Studio::with_materials(2);
    studio.write("out/wgsl/m1.material", "in the way");
    studio.build("out", "").counts([1, 0, 1]).says(1, &["cannot write"]);
    ["out/wgsl/m1.material", "art/m1.material.json"].iter().for_each(|name| studio.remove(name));
    studio.assert_right("out", "");
}
