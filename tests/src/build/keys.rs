//! What changes a cache key, and what does not.

use super::*;

/// A change to the project, and how many of its six materials and instances it affects.
type Change = (&'static str, Edit, u64);
type Edit = fn(&Project);

const CHANGES: &[Change] = &[
    ("a constant", |s| s.edit("art/plain.material.json", "2.0", "3.0"), 3),
    (
        "a default that an instance overrides",
        |s| s.edit("art/plain.material.json", "0.25", "0.75"),
        1,
    ),
    ("an override", |s| s.edit("art/kin/child.instance.json", "[0,1,0]", "[0,1,1]"), 2),
    (
        "a setting",
        |s| s.edit("art/custom.material.json", r#""unlit""#, r#""unlit","blend":"add""#),
        1,
    ),
    ("a fragment", |s| s.edit("art/fragments/rings.wgsl", "fract", "sin"), 1),
    ("an include", |s| s.edit("common/count.wgsl", "7.0", "8.0"), 1),
    ("an implied node", |s| s.edit("art/fragments/place.wgsl", "0.375", "0.875"), 1),
    ("a subgraph", |s| s.edit("art/fragments/group.subgraph.json", "0.625", "0.125"), 1),
    ("its image", |s| s.write_image("images/grain.png", 11), 1),
    ("a layer", |s| s.edit("layers/moss.material.json", r#".png""#, r#".png","wrap":"clamp""#), 1),
    ("its image", |s| s.write_image("images/moss.png", 21), 1),
    (
        "comments and tooltips",
        |s| {
            let node = "/// A tooltip.\n/// @keywords more\n/// @node";
            s.edit("art/fragments/rings.wgsl", "/// @node", node);
            s.edit("common/count.wgsl", " 8.0", " /* was 7 */ // rings\n 8.0");
            let mut group = s.json("art/fragments/group.subgraph.json");
            group["doc"] = json!("A tooltip.");
            s.write("art/fragments/group.subgraph.json", group);
        },
        0,
    ),
    ("a title", |s| s.edit("art/fragments/rings.wgsl", "@keywords more", "@title Other"), 1),
    ("a fragment that nothing uses", |s| s.edit("art/fragments/spare.wgsl", "0.125", "0.5"), 0),
    ("a broken one", |s| s.write("art/fragments/draft.wgsl", "/// @node my.draft\nfn ("), 0),
    (
        "a fragment's file name",
        |s| {
            fs::rename(s.path("art/fragments/place.wgsl"), s.path("art/fragments/at.wgsl")).unwrap()
        },
        0,
    ),
    (
        "formatting",
        |s| drop(s.run("fmt art/plain.material.json art/fragments/group.subgraph.json").ok()),
        0,
    ),
    (
        "node positions",
        |s| {
            for name in [
                "art/plain.material.json",
                "art/fragments/group.subgraph.json",
                "layers/moss.material.json",
            ] {
                let mut moved = s.json(name);
                moved["layout"] = json!({ "nodes": { "read": [5, 6], "uv": [7, 8] } });
                s.write(name, moved);
            }
        },
        0,
    ),
    ("a replaced built-in, beside a layer", |s| s.write("layers/fragments/sample.wgsl", OWN_UV), 1),
    ("its removal", |s| s.remove("layers/fragments"), 0),
    (
        "a replaced built-in",
        |s| s.write("art/fragments/sub/uv.wgsl", OWN_UV.replace("0.5", "0.25")),
        6,
    ),
];

const OWN_UV: &str = "/// @node input.uv\nfn own() -> vec2f { return vec2f(0.5); }\n";

#[test]
fn a_change_recompiles_only_what_it_affects() {
    let project = Project::with_every_kind_of_file();
    wait_for_clock_tick();
    project.build("out", "").counts([6, 0, 0]);
    for &(what, change, concerned) in CHANGES {
        println!("{what}");
        change(&project);
        wait_for_clock_tick();
        project.build("out", "").counts([concerned, 6 - concerned, 0]);
        project.assert_matches_clean_build("out", "");
    }
}

#[test]
fn every_option_is_part_of_the_key() {
    let project = Project::new();
    project.write("art/m.material.json", textured("t.png"));
    project.write_image("art/t.png", 1);
    let pipeline =
        json!({ "format": "weft-pipeline", "version": 1, "extends": "standard", "name": "one" });
    project.write("engine/p.json", pipeline);
    for flags in [
        "",
        "--pass depth",
        "--placement pixel",
        "--max-interpolators 3",
        "--max-textures 3",
        "--no-srgb-textures",
        "--normal-maps rg",
        "--preshader",
        "--attributes normal",
        "--pipeline toon",
        "--pipeline engine/p.json",
        "--set Image=lost.png",
    ] {
        println!("{flags}");
        project.build("out", flags).counts([1, 0, 0]);
        project.build("other", flags).counts([0, 1, 0]);
    }
    project.edit("engine/p.json", "one", "two");
    project.build("out", "--pipeline engine/p.json").counts([1, 0, 0]);
    for (flags, counts) in
        [("", [1, 0, 0]), ("--clip-space vulkan", [1, 0, 0]), ("-j 1", [0, 1, 0])]
    {
        project.run(&format!("build art --target spirv -o out --json {flags}")).counts(counts);
    }
}

#[test]
fn a_pipelines_own_step_is_part_of_the_key() {
    let project = Project::with_materials(1);
    let pass = json!({ "steps": ["$vertex", "my.paint"], "targets": ["painted"] });
    let pipeline = json!({ "format": "weft-pipeline", "version": 1, "extends": "standard", "passes": { "forward": pass } });
    project.write("engine/p.json", pipeline);
    project.write(
        "engine/fragments/paint.wgsl",
        "struct Paint { painted: vec4f }\n/// @step my.paint\nfn paint() -> Paint { return Paint(vec4f(0.375)); }\n",
    );
    let flags = "--pipeline engine/p.json";
    project.build("out", flags).counts([1, 0, 0]);
    project.edit("engine/fragments/paint.wgsl", "0.375", "0.875");
    project.build("out", flags).counts([1, 0, 0]);
    project.assert_matches_clean_build("out", flags);
}

#[test]
fn another_checkout_has_the_same_keys_and_the_same_bytes() {
    let [here, there] = [(); 2].map(|()| Project::with_every_kind_of_file());
    [&here, &there].iter().for_each(|project| project.remove("images/grain.png"));
    let build = |project: &Project, folder: &Path| {
        let mut command = project.command("build --target wgsl,spirv,three -o out --json --cache");
        Run::of(command.arg(here.path("shared")).arg(folder))
    };
    build(&here, Path::new("art")).counts([6, 0, 0]);
    let warning = build(&there, &there.path("art")).counts([0, 6, 0]).err;
    assert!(warning.contains("`../images/grain.png` is missing"), "{warning}");
    assert_same(&here.tree("out"), &there.tree("out"));

    // Nor does it matter where in the project a material lies.
    fs::rename(
        there.path("art/plain.material.json"),
        there.path_with_folders("art/a/b/c.material.json"),
    )
    .unwrap();
    there.remove("art/kin");
    Run::of(there.build_command("moved", "--cache").arg(here.path("shared"))).counts([0, 4, 0]);
    there.assert_matches_clean_build("moved", "");
}

#[test]
#[cfg(unix)]
fn an_edit_that_keeps_the_size_and_the_time_is_seen() {
    let project = Project::with_every_kind_of_file();
    wait_for_clock_tick();
    project.build("out", "").ok();
    for name in ["art/custom.material.json", "common/count.wgsl", "images/moss.png"] {
        let (path, mut bytes) = (project.path(name), fs::read(project.path(name)).unwrap());
        let time = path.metadata().unwrap().modified().unwrap();
        match name.rsplit('.').next() {
            Some("json") => project.edit(name, "\"it\"", "\"at\""),
            Some("wgsl") => project.edit(name, "7.0", "9.0"),
            _ => {
                *bytes.last_mut().unwrap() ^= 1;
                fs::write(&path, bytes).unwrap();
            }
        }
        fs::File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
        wait_for_clock_tick();
        project.build("out", "").counts([1, 5, 0]);
        project.assert_matches_clean_build("out", "");
    }
}

#[test]
fn a_pages_key_covers_everything_that_it_embeds() {
    let project = Project::new();
    project.write("art/first.material.json", textured("t.png"));
    project.write("art/second.material.json", textured("t.png"));
    project.write_image("art/t.png", 1);
    project.write("shape.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    let changes: [(&str, Edit); 5] = [
        ("", |_| ()),
        ("", |s| s.write_image("art/t.png", 2)),
        ("", |s| {
            s.edit(
                "art/second.material.json",
                "\"version\":1",
                r#""version":1,"layout":{"mesh":"cube"}"#,
            )
        }),
        ("--mesh shape.obj", |_| ()),
        ("--mesh shape.obj", |s| s.edit("shape.obj", "v 1 0 0", "v 2 0 1")),
    ];
    for (flags, change) in changes {
        change(&project);
        wait_for_clock_tick();
        project.run(&format!("build art --target html -o out -j 1 {flags}")).ok();
        project
            .run(&format!("export art/second.material.json --target html -o alone {flags}"))
            .ok();
        let built = project.read("out/html/second.material/forward/index.html");
        assert!(built == project.read("alone/index.html"), "{flags}");
    }
}
