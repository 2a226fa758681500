//! Caches in folders: the default one, its cap, further ones, damage, and builds that share them.

use std::process::Stdio;

use super::*;

/// What an entry becomes, from its own bytes and those of another.
type Damage = fn(&[u8], &[u8]) -> Vec<u8>;

/// The entries that hold WGSL, which leaves out the build states.
pub fn entries(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let holds_shader = |bytes: &[u8]| bytes.windows(7).any(|word| word == b"@vertex");
    let all = tree(folder).into_iter().filter(|(_, bytes)| holds_shader(bytes));
    all.map(|(name, bytes)| (folder.join(name), bytes)).collect()
}

#[test]
fn any_cache_replaces_the_default_one() {
    let project = Project::with_materials(2);
    wait_for_clock_tick();
    project.build("out", "--cache a").counts([2, 0, 0]).quiet();
    project.build("out", "--no-cache").counts([2, 0, 0]).quiet();
    assert!(!project.path("home").exists());
    project.build("out", "").counts([2, 0, 0]).quiet();
    assert_eq!(entries(&project.path("home/cache/weft")).len(), 2);
    project.build("out", "").counts([0, 2, 0]).quiet();
    project.build("out", "--cache b").counts([2, 0, 0]).quiet();
    Run::of(project.build_command("out", "").env("WEFT_CACHE_DIR", "a")).counts([0, 2, 0]).quiet();

    // Up-to-date outputs do not keep a build from filling a cache that has been emptied.
    entries(&project.path("b")).iter().for_each(|(path, _)| fs::remove_file(path).unwrap());
    project.build("out", "--cache b").counts([2, 0, 0]).quiet();
}

#[test]
fn further_caches_are_filled_and_a_hit_is_copied_nearer() {
    let project = Project::with_materials(2);
    project.build("one", "--cache mine --cache team").counts([2, 0, 0]);
    project.build("two", "--cache yours --cache team").counts([0, 2, 0]).quiet();
    project.build("three", "--cache yours").counts([0, 2, 0]).quiet();
    project.assert_matches_clean_build("three", "");
}

#[test]
fn a_read_only_folder_serves_and_stays_as_it_is() {
    let project = Project::with_materials(2);
    project.build("first", "--cache team").ok();
    project.write("art/new.material.json", scaled(9.0));
    let (before, writable) =
        (project.tree("team"), project.path("team").metadata().unwrap().permissions());
    project.build("a", "--cache mine --read-cache team --cache-size 0").counts([1, 2, 0]).quiet();

    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(project.path("team"), read_only).unwrap();
    project.build("b", "--cache team --cache-size 0").counts([1, 2, 0]).quiet();
    project.build("c", "--cache team --cache other").counts([1, 2, 0]).quiet();
    project.build("d", "--cache team --cache other").counts([0, 3, 0]).quiet();
    fs::set_permissions(project.path("team"), writable).unwrap();
    assert_same(&project.tree("team"), &before);
    project.assert_matches_clean_build("d", "");
}

#[test]
fn a_folder_that_cannot_be_used_costs_one_warning() {
    let project = Project::with_materials(3);
    project.write("file", "");
    for flags in ["--cache file", "--cache file/below", "--read-cache missing"] {
        project.build("out", flags).counts([3, 0, 0]).warns_once(&["cannot open the folder"]);
    }
}

#[test]
fn the_size_limit_removes_the_least_recently_used_entries() {
    let project = Project::new();
    // The build states are small beside these entries.
    let big = |number: u32| {
        let mut big = scaled(f64::from(number + 2));
        big["parameters"]["Tint"]["group"] = "long ".repeat(20_000).into();
        project.write("art/m.material.json", big);
        wait_for_clock_tick();
    };
    project.write("cache/notes.txt", "x".repeat(1 << 20));
    big(0);
    project.build("out", "--cache cache").counts([1, 0, 0]);
    let size = entries(&project.path("cache"))[0].1.len();
    let cap = size * 7 / 2;
    for (number, is_there) in
        [(1, false), (2, false), (0, true), (3, false), (0, true), (2, true), (1, false)]
    {
        big(number);
        let mut command = project.build_command("out", "--cache cache");
        let run = Run::of(command.env("WEFT_CACHE_SIZE", cap.to_string()));
        run.counts([u64::from(!is_there), u64::from(is_there), 0]).quiet();
        let held: usize = project.tree("cache").values().map(Vec::len).sum();
        assert!(held - (1 << 20) <= cap);
    }
    assert!(project.path("cache/notes.txt").is_file());
}

#[test]
fn a_damaged_entry_costs_a_recompile_and_one_warning_and_is_replaced() {
    let project = Project::with_materials(3);
    wait_for_clock_tick();
    project.build("out", "--cache cache").ok();
    let (right, sound) = (project.tree("out"), entries(&project.path("cache")));
    let damages: [Damage; 5] = [
        |_, _| Vec::new(),
        |own, _| own[..own.len() / 2].to_vec(),
        |own, _| [own, b"\n"].concat(),
        |own, _| own.iter().map(|&byte| if byte == b'*' { b'+' } else { byte }).collect(),
        |_, other| other.to_vec(),
    ];
    for (number, damage) in damages.iter().enumerate() {
        wait_for_clock_tick();
        for (at, (path, bytes)) in sound.iter().enumerate() {
            fs::write(path, damage(bytes, &sound[(at + 1) % 3].1)).unwrap();
        }
        project.build("out", "--cache cache").counts([3, 0, 0]).warns_once(&["damaged"]);
        let other = format!("other{number}");
        project.build(&other, "--cache cache").counts([0, 3, 0]).quiet();
        assert_same(&project.tree("out"), &right);
        assert_same(&project.tree(&other), &right);
    }

    fs::File::create(&sound[0].0).unwrap().set_len(1 << 36).unwrap();
    fs::remove_file(&sound[1].0).unwrap();
    Run::of(Command::new("mkfifo").arg(&sound[1].0)).ok();
    fs::remove_file(&sound[2].0).unwrap();
    fs::create_dir(&sound[2].0).unwrap();
    project.build("out", "--cache cache").counts([3, 0, 0]).warns_once(&["damaged"]);
    project.build("last", "--cache cache").counts([1, 2, 0]).warns_once(&["damaged"]);
    assert_same(&project.tree("last"), &right);
}

#[test]
fn an_entry_with_a_valid_checksum_cannot_name_a_file_outside_the_output_folder() {
    let project = Project::with_materials(1);
    let build =
        |out| project.run(&format!("build art --target three -o {out} --cache cache --json"));
    build("right").counts([1, 0, 0]);
    let is_product =
        |(_, bytes): &(String, Vec<u8>)| bytes.windows(10).any(|word| word == b"\"variants\"");
    let (name, sound) = project.tree("cache").into_iter().find(is_product).unwrap();
    let key = blake3::Hash::from_hex(name.trim_end_matches(".weft")).unwrap();
    let line_end = |bytes: &[u8]| bytes.iter().position(|&byte| byte == b'\n').unwrap();
    let (mark, rest) = sound.split_at(line_end(&sound) + 1);
    let (header, contents) = rest[32..].split_at(line_end(&rest[32..]));
    let reseal = |pointer: &str, value: Json| {
        let mut header: Json = serde_json::from_slice(header).unwrap();
        *header.pointer_mut(pointer).unwrap() = value;
        let content = [header.to_string().as_bytes(), contents].concat();
        let checksum = blake3::keyed_hash(key.as_bytes(), &content);
        fs::write(
            project.path("cache").join(&name),
            [mark, checksum.as_bytes(), &content].concat(),
        )
        .unwrap();
    };

    // A harmless name is accepted, which shows that the checksum is right.
    let file = "/0/variants/0/files/0/0";
    reseal(file, "renamed.js".into());
    build("renamed").counts([0, 1, 0]).quiet();
    assert!(project.path("renamed/three/m0.material/forward/renamed.js").is_file());

    for (pointer, value) in [
        (file, json!("../../../../escaped.js")),
        (file, json!("a/../../../../../escaped.js")),
        (file, json!("..\\..\\..\\..\\escaped.js")),
        (file, json!(project.path("escaped.js"))),
        ("/0/variants/0/files/0/1", json!(99)),
        ("/0/variants/0/images", json!([0])),
        ("/1/0", json!(u64::MAX)),
    ] {
        reseal(pointer, value);
        build("out").counts([1, 0, 0]).warns_once(&["damaged"]);
        assert!(!project.path("escaped.js").exists());
        assert_same(&project.tree("out"), &project.tree("right"));
        project.remove("out");
    }
}

#[test]
fn builds_at_the_same_time_share_a_cache_and_an_output_folder() {
    let project = Project::with_materials(24);
    let builds = [
        ("a", ""),
        ("b", "--cache-size 20K"),
        ("both", ""),
        ("both", ""),
        ("both", "--pass depth"),
    ];
    let running = builds.map(|(out, flags)| {
        let mut command = project.build_command(out, &format!("--cache cache {flags}"));
        command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
    });
    for ended in running.map(|child| child.wait_with_output().unwrap()) {
        assert!(ended.status.success() && ended.stderr.is_empty(), "{ended:?}");
    }
    project.assert_matches_clean_build("a", "");
    project.assert_matches_clean_build("b", "");
    project.assert_matches_clean_build("both", "--pass forward,depth");
}
