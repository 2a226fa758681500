//! A failed or interrupted write leaves every old file intact.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::io::Write as _;
use std::os::unix::fs::{MetadataExt as _, PermissionsExt as _};
use std::os::unix::process::{CommandExt as _, ExitStatusExt as _};
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use graph_core::files::TEMPORARY_PREFIX;
use serde_json::json;

use super::Folder;
use crate::binary::{self, Run};
use crate::support::model::{embed, png, square};

/// Each writes small files first, and later one of over 32 kB.
const COMMANDS: [&str; 7] = [
    "fmt in/m.material.json",
    "export in/m.material.json --target wgsl -o out",
    "export in/m.material.json --target html -o out",
    "import in/model.glb --replace -o out/m.material.json",
    "bake in/m.material.json --all --size 128 -o out",
    "render in/m.material.json --output emissive --mesh plane --size 384 -o out/m.png",
    "build in --target wgsl --no-cache -o out",
];

/// No file may pass 32 blocks, which are 16 or 32 kB by the shell. A write beyond that fails as on a
/// full disk, and kills the program unless it ignores the signal.
const SMALL_FILE_LIMIT: &str = "ulimit -f 32";
const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 32";

fn noise(side: u32, seed: u64) -> Vec<u8> {
    png(side, |x, y| {
        fastrand::Rng::with_seed(seed << 32 | u64::from(x << 16 | y)).u32(..).to_le_bytes()
    })
}

impl Folder {
    /// Writes inputs that differ in every output with `version`.
    fn write_inputs(&self, version: u64) {
        self.write("in/map.png", noise(128, version));
        let tint = version as f64 / 4.0;
        let material = json!({
            "format": "weft-material",
            "version": 1,
            "nodes": {
                "map": { "type": "texture.sample", "inputs": { "texture": { "texture": "map.png" } } },
                "tint": { "type": "math.multiply", "inputs": { "a": { "from": "map" }, "b": tint } },
            },
            "outputs": { "base_color": [tint, 0, 0], "emissive": { "from": "tint" } },
            "layout": { "frames": { "notes": { "text": "long ".repeat(10_000) } } },
        });
        self.write("in/m.material.json", material.to_string());
        let textured = json!({ "baseColorTexture": { "index": 0 } });
        let mut model = square(json!([
            { "name": "Plain", "pbrMetallicRoughness": { "roughnessFactor": tint } },
            { "name": "Wood", "pbrMetallicRoughness": textured },
        ]));
        embed(&mut model, "wood", &noise(128, version));
        self.write("in/model.glb", model.glb());
    }

    /// A folder with the outputs of `line`, and newer inputs.
    fn outdated(line: &str) -> Self {
        let folder = Self::new();
        folder.write_inputs(1);
        folder.run_after(":", line).ok();
        folder.write_inputs(2);
        folder
    }

    /// Expects all that was there `before` to be as it was. A build may have added files that
    /// nothing names yet, and marks the export as outdated in its index.
    #[track_caller]
    fn assert_unchanged(&self, before: &BTreeMap<String, blake3::Hash>, line: &str) {
        let now = self.contents();
        let is_kept = |name: &&String| !name.ends_with("build.json") && !name.starts_with("out/.");
        for name in before.keys().filter(is_kept) {
            assert_eq!(now.get(name), before.get(name), "{name} after `{line}`");
        }
        if let Ok(index) = fs::read(self.path("out/build.json")) {
            serde_json::from_slice::<serde_json::Value>(&index).unwrap();
        }
    }

    fn temporaries(&self) -> Vec<String> {
        let is_temporary =
            |name: &String| name.contains(TEMPORARY_PREFIX) && name.ends_with(".part");
        self.contents().into_keys().filter(is_temporary).collect()
    }

    /// Runs `line` as a user who can read all folders and write in none.
    fn run_read_only(&self, line: &str) -> Run {
        // The user `nobody` may have no way to where the program was built.
        let home = Folder::new();
        let program = home.path("weft");
        fs::hard_link(binary::path(), &program)
            .or_else(|_| fs::copy(binary::path(), &program).map(drop))
            .unwrap();
        let set_modes = |folder: &Folder, mode| {
            for folder in folder.folders() {
                fs::set_permissions(folder, Permissions::from_mode(mode)).unwrap();
            }
        };
        set_modes(&home, 0o755);
        set_modes(self, 0o555);
        let mut command = self.command(&program, ":", line);
        if self.root().metadata().unwrap().uid() == 0 {
            command.uid(65534).gid(65534);
        }
        let run = Run::of(&mut command);
        set_modes(self, 0o755);
        run
    }
}

#[test]
fn a_full_disk_a_read_only_folder_or_a_kill_damages_no_old_file() {
    for line in COMMANDS {
        let folder = Folder::outdated(line);
        let before = folder.contents();

        let full = folder.run_after(FULL_DISK, line).says(1, &["cannot", "File too large"]);
        assert!(!full.err.contains(TEMPORARY_PREFIX), "{}", full.err);
        folder.assert_unchanged(&before, line);
        assert_eq!(folder.temporaries(), [""; 0], "{line}");

        folder.run_read_only(line).says(1, &["cannot", "Permission denied"]);
        folder.assert_unchanged(&before, line);

        let died = folder.command(binary::path(), SMALL_FILE_LIMIT, line).output().unwrap().status;
        assert!(died.signal().is_some() && !folder.temporaries().is_empty(), "{line}: {died}");
        folder.assert_unchanged(&before, line);

        // The next run gives what one in a new folder does.
        folder.run_after(":", line).ok();
        let fresh = Folder::new();
        fresh.write_inputs(2);
        fresh.run_after(":", line).ok();
        let mut expected = fresh.contents();
        assert!(expected.iter().any(|(name, hash)| before.get(name) != Some(hash)));
        expected.retain(|name, _| !name.starts_with("out/."));
        let now = folder.contents();
        assert!(expected.iter().all(|(name, hash)| now.get(name) == Some(hash)), "{line}");
    }
}

#[test]
fn a_killed_export_keeps_the_old_one_and_its_temporary_files_are_removed_later() {
    let line = COMMANDS[1];
    let folder = Folder::outdated(line);
    // The manifest is last, and a pipe that no one reads holds the export up there.
    fs::remove_file(folder.path("out/manifest.json")).unwrap();
    let before = folder.contents();
    let pipe = "mkfifo out/manifest.json; (echo > out/manifest.json &)";
    let mut export =
        folder.command(binary::path(), pipe, line).stdout(Stdio::null()).spawn().unwrap();
    let has_begun = || {
        let mut names =
            folder.path("out").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
        names.any(|name| name.to_string_lossy().starts_with(TEMPORARY_PREFIX))
    };
    while !has_begun() {
        assert_eq!(export.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(5));
    }
    export.kill().unwrap();
    assert_eq!(export.wait().unwrap().signal(), Some(9));
    fs::remove_file(folder.path("out/manifest.json")).unwrap();
    folder.assert_unchanged(&before, line);

    let litter = folder.temporaries();
    folder.run_after(":", line).ok();
    assert_eq!(folder.temporaries(), litter, "they could be another program's, at work");
    for name in litter {
        let file = File::options().write(true).open(folder.path(&name)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(25 * 60 * 60)).unwrap();
    }
    folder.write_inputs(3);
    folder.run_after(":", line).ok();
    assert_eq!(folder.temporaries(), [""; 0]);
}

#[test]
fn an_export_that_stops_between_two_renames_says_so_until_the_next() {
    let line = "export in/m.material.json --target glsl330 -o out";
    let folder = Folder::outdated(line);
    // The table comes after the shaders, and a pipe in its place holds the export up there.
    let table = folder.path("out/lighting/albedo_table.ktx2");
    let bytes = fs::read(&table).unwrap();
    fs::remove_file(&table).unwrap();
    Run::of(Command::new("mkfifo").arg(&table)).ok();
    fs::remove_file(folder.path("out/shader.vert")).unwrap();
    let manifest = folder.read("out/manifest.json");
    std::thread::scope(|scope| {
        let export = scope.spawn(|| folder.run_after(":", line));
        let mut pipe = File::options().write(true).open(&table).unwrap();
        // The vertex shader's rename will work, and the fragment shader's will not.
        fs::remove_file(folder.path("out/shader.frag")).unwrap();
        folder.write("out/shader.frag/in the way", "");
        pipe.write_all(&bytes).unwrap();
        drop(pipe);
        export.join().unwrap().says(1, &["shader.frag"]);
    });
    assert!(folder.path("out/shader.vert").is_file());
    assert_eq!(folder.read("out/manifest.json"), manifest);
    assert!(folder.path("out/manifest.pending.json").is_file());

    fs::remove_dir_all(folder.path("out/shader.frag")).unwrap();
    fs::remove_file(&table).unwrap();
    // With no manifest, only the pending one tells that the image there is not the artist's own.
    fs::remove_file(folder.path("out/manifest.json")).unwrap();
    folder.run_after(":", line).ok();
    let fresh = Folder::new();
    fresh.write_inputs(2);
    fresh.run_after(":", line).ok();
    assert_eq!(folder.contents(), fresh.contents());
}
