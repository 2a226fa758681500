//! Caches in folders: the default one, its cap, further ones, damage, and builds that share them.

use std::process::Stdio;

use super::*;

/// What an entry becomes, from its own bytes and those of another.
type Damage = fn(&[u8], &[u8]) -> Vec<u8>;

/// The entries that hold WGSL, which leaves out the ledgers.
pub fn entries(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let holds_shader = |bytes: &[u8]| bytes.windows(7).any(|word| word == b"@vertex");
    let all = tree(folder).into_iter().filter(|(_, bytes)| holds_shader(bytes));
    all.map(|(name, bytes)| (folder.join(name), bytes)).collect()
}

#[test]
fn any_cache_replaces_the_default_one() {
    let studio = Studio::with_materials(2);
    let_time_pass();
    studio.build("out", "--cache a").counts([2, 0, 0]).quiet();
    studio.build("out", "--no-cache").counts([2, 0, 0]).quiet();
    assert!(!studio.path("home").exists());
    studio.build("out", "").counts([2, 0, 0]).quiet();
    assert_eq!(entries(&studio.path("home/cache/weft")).len(), 2);
    studio.build("out", "").counts([0, 2, 0]).quiet();
    studio.build("out", "--cache b").counts([2, 0, 0]).quiet();
    Run::of(studio.builder("out", "").env("WEFT_CACHE_DIR", "a")).counts([0, 2, 0]).quiet();

    // Up-to-date outputs do not keep a build from filling a cache that has been emptied.
    entries(&studio.path("b")).iter().for_each(|(path, _)| fs::remove_file(path).unwrap());
    studio.build("out", "--cache b").counts([2, 0, 0]).quiet();
}

#[test]
fn further_caches_are_filled_and_a_hit_is_copied_nearer() {
    let studio = Studio::with_materials(2);
    studio.build("one", "--cache mine --cache team").counts([2, 0, 0]);
    studio.build("two", "--cache yours --cache team").counts([0, 2, 0]).quiet();
    studio.build("three", "--cache yours").counts([0, 2, 0]).quiet();
    studio.assert_right("three", "");
}

#[test]
fn a_read_only_folder_serves_and_stays_as_it_is() {
    let studio = Studio::with_materials(2);
    studio.build("first", "--cache team").ok();
    studio.write("art/new.material.json", scaled(9.0));
    let (before, writable) =
        (studio.tree("team"), studio.path("team").metadata().unwrap().permissions());
    studio.build("a", "--cache mine --read-cache team --cache-size 0").counts([1, 2, 0]).quiet();

    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(studio.path("team"), read_only).unwrap();
    studio.build("b", "--cache team --cache-size 0").counts([1, 2, 0]).quiet();
    studio.build("c", "--cache team --cache other").counts([1, 2, 0]).quiet();
    studio.build("d", "--cache team --cache other").counts([0, 3, 0]).quiet();
    fs::set_permissions(studio.path("team"), writable).unwrap();
    assert_same(&studio.tree("team"), &before);
    studio.assert_right("d", "");
}

#[test]
fn a_folder_that_cannot_be_used_costs_one_warning() {
    let studio = Studio::with_materials(3);
    studio.write("file", "");
    for flags in ["--cache file", "--cache file/below", "--read-cache missing"] {
        studio.build("out", flags).counts([3, 0, 0]).warns_once(&["cannot open the folder"]);
    }
}

#[test]
fn the_cap_removes_what_was_used_longest_ago() {
    let studio = Studio::new();
    // The ledgers are small beside these entries.
    let big = |number: u32| {
        let mut big = scaled(f64::from(number + 2));
        big["parameters"]["Tint"]["group"] = "long ".repeat(20_000).into();
        studio.write("art/m.material.json", big);
        let_time_pass();
    };
    studio.write("cache/notes.txt", "x".repeat(1 << 20));
    big(0);
    studio.build("out", "--cache cache").counts([1, 0, 0]);
    let size = entries(&studio.path("cache"))[0].1.len();
    let cap = size * 7 / 2;
    for (number, is_there) in
        [(1, false), (2, false), (0, true), (3, false), (0, true), (2, true), (1, false)]
    {
        big(number);
        let mut command = studio.builder("out", "--cache cache");
        let run = Run::of(command.env("WEFT_CACHE_SIZE", cap.to_string()));
        run.counts([u64::from(!is_there), u64::from(is_there), 0]).quiet();
        let held: usize = studio.tree("cache").values().map(Vec::len).sum();
        assert!(held - (1 << 20) <= cap);
    }
    assert!(studio.path("cache/notes.txt").is_file());
}

#[test]
fn damage_costs_a_recompile_and_one_warning_and_then_heals() {
    let studio = Studio::with_materials(3);
    let_time_pass();
    studio.build("out", "--cache cache").ok();
    let (right, sound) = (studio.tree("out"), entries(&studio.path("cache")));
    let damages: [Damage; 5] = [
        |_, _| Vec::new(),
        |own, _| own[..own.len() / 2].to_vec(),
        |own, _| [own, b"\n"].concat(),
        |own, _| own.iter().map(|&byte| if byte == b'*' { b'+' } else { byte }).collect(),
        |_, other| other.to_vec(),
    ];
    for (number, damage) in damages.iter().enumerate() {
        let_time_pass();
        for (at, (path, bytes)) in sound.iter().enumerate() {
            fs::write(path, damage(bytes, &sound[(at + 1) % 3].1)).unwrap();
        }
        studio.build("out", "--cache cache").counts([3, 0, 0]).warns_once(&["damaged"]);
        let other = format!("other{number}");
        studio.build(&other, "--cache cache").counts([0, 3, 0]).quiet();
        assert_same(&studio.tree("out"), &right);
        assert_same(&studio.tree(&other), &right);
    }

    fs::File::create(&sound[0].0).unwrap().set_len(1 << 36).unwrap();
    fs::remove_file(&sound[1].0).unwrap();
    Run::of(Command::new("mkfifo").arg(&sound[1].0)).ok();
    fs::remove_file(&sound[2].0).unwrap();
    fs::create_dir(&sound[2].0).unwrap();
    studio.build("out", "--cache cache").counts([3, 0, 0]).warns_once(&["damaged"]);
    studio.build("last", "--cache cache").counts([1, 2, 0]).warns_once(&["damaged"]);
    assert_same(&studio.tree("last"), &right);
}

#[test]
fn a_well_sealed_entry_cannot_name_a_file_outside_the_output_folder() {
    let studio = Studio::with_materials(1);
    let build =
        |out| studio.run(&format!("build art --target three -o {out} --cache cache --json"));
    build("right").counts([1, 0, 0]);
    let is_product =
        |(_, bytes): &(String, Vec<u8>)| bytes.windows(10).any(|word| word == b"\"variants\"");
    let (name, sound) = studio.tree("cache").into_iter().find(is_product).unwrap();
    let key = blake3::Hash::from_hex(name.trim_end_matches(".weft")).unwrap();
    let line_end = |bytes: &[u8]| bytes.iter().position(|&byte| byte == b'\n').unwrap();
    let (mark, rest) = sound.split_at(line_end(&sound) + 1);
    let (header, contents) = rest[32..].split_at(line_end(&rest[32..]));
    let reseal = |pointer: &str, value: Json| {
        let mut header: Json = serde_json::from_slice(header).unwrap();
        *header.pointer_mut(pointer).unwrap() = value;
        let content = [header.to_string().as_bytes(), contents].concat();
        let checksum = blake3::keyed_hash(key.as_bytes(), &content);
        fs::write(studio.path("cache").join(&name), [mark, checksum.as_bytes(), &content].concat())
            .unwrap();
    };

    // A harmless name is taken, which shows that the seal is right.
    let file = "/0/variants/0/files/0/0";
    reseal(file, "renamed.js".into());
    build("renamed").counts([0, 1, 0]).quiet();
    assert!(studio.path("renamed/three/m0.material/forward/renamed.js").is_file());

    for (pointer, value) in [
        (file, json!("../../../../escaped.js")),
        (file, json!("a/../../../../../escaped.js")),
        (file, json!("..\\..\\..\\..\\escaped.js")),
        (file, json!(studio.path("escaped.js"))),
        ("/0/variants/0/files/0/1", json!(99)),
        ("/0/variants/0/images", json!([0])),
        ("/1/0", json!(u64::MAX)),
    ] {
        reseal(pointer, value);
        build("out").counts([1, 0, 0]).warns_once(&["damaged"]);
        assert!(!studio.path("escaped.js").exists());
        assert_same(&studio.tree("out"), &studio.tree("right"));
        studio.remove("out");
    }
}

#[test]
fn builds_at_the_same_time_share_a_cache_and_an_output_folder() {
    let studio = Studio::with_materials(24);
    let builds = [
        ("a", ""),
        ("b", "--cache-size 20K"),
        ("both", ""),
        ("both", ""),
        ("both", "--pass depth"),
    ];
    let running = builds.map(|(out, flags)| {
        let mut command = studio.builder(out, &format!("--cache cache {flags}"));
        command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
    });
    for ended in running.map(|child| child.wait_with_output().unwrap()) {
        assert!(ended.status.success() && ended.stderr.is_empty(), "{ended:?}");
    }
    studio.assert_right("a", "");
    studio.assert_right("b", "");
    studio.assert_right("both", "--pass forward,depth");
}
