//! Files as people really save them, and as they edit them by hand.

use std::fs;

use serde_json::json;

use super::Project;
use crate::binary;

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let text = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        text.into_bytes(),
    ]
}

const PIPELINE: &str =
    "{\n\"format\": \"weft-pipeline\",\n\"version\": 1,\n\"extends\": \"toon\"\n}\n";
const MESH: &str = "v 0 0 0\nv 1.5 0 0\nv 0 1.5 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n";

#[test]
fn a_project_from_windows_gives_the_same_shader_and_picture() {
    let clean = Project::new();
    clean.write("p.json", PIPELINE);
    clean.write("m.obj", MESH);
    let results = |project: &Project, [material, pipeline, mesh]: [&str; 3]| {
        for command in ["export --target wgsl -o out", "render --size 8 -o out/shot.exr"] {
            let files = [material, "--pipeline", pipeline, "--mesh", mesh];
            let arguments = Vec::from_iter(command.split(' ').chain(files));
            let mut weft = binary::command(project.root(), &arguments);
            assert_eq!(binary::Run::of(weft.env("LC_ALL", "tr_TR.ISO-8859-9")).ok().err, "");
        }
        ["shader.wgsl", "shot.exr"].map(|name| fs::read(project.path("out").join(name)).unwrap())
    };
    let expected = results(&clean, ["m.json", "p.json", "m.obj"]);

    let names = [
        "Мои 素材/M.MATERIAL.JSON",
        "Мои 素材/P.JSON",
        "Мои 素材/M.OBJ",
        "Мои 素材/fragments/MINE.WGSL",
    ];
    let material = clean.read("m.json").replace("art work/", "..\\\\art work\\\\");
    let texts = [&material, PIPELINE, MESH, &clean.read("fragments/mine.wgsl")].map(encodings);
    for encoding in 0..texts[0].len() {
        let project = Project::new();
        fs::create_dir_all(project.path("Мои 素材/fragments")).unwrap();
        for (name, texts) in names.iter().zip(&texts) {
            fs::write(project.path(name), &texts[encoding]).unwrap();
        }
        assert!(
            results(&project, [names[0], names[1], names[2]]) == expected,
            "encoding {encoding}"
        );
    }
}

#[test]
fn a_path_to_another_material_may_have_backslashes() {
    let project = Project::new();
    project.write(
        "parts/red.json",
        r#"{"format":"weft-material","version":1,"outputs":{"base_color":[1,0,0]}}"#,
    );
    project.material("m.json", |material| {
        material["nodes"]["red"] = json!({ "type": "material:parts\\red.json" });
        material["outputs"] = json!({ "surface": { "from": "red" } });
    });
    assert_eq!(project.bake("m.json --output base_color"), [1.0, 0.0, 0.0, 1.0]);
}

#[test]
#[cfg(target_os = "linux")]
fn an_image_in_another_letter_case_is_found_with_one_warning() {
    let project = Project::new();
    let expected = project.bake("m.json --from read");
    project.material("m.json", |material| {
        material["parameters"]["Gold"]["value"] = json!("Art Work/GOLD.PNG")
    });
    assert_eq!(project.bake("m.json --from read"), expected);
    for command in
        ["check m.json", "export m.json --target wgsl -o out", "render m.json --size 8 -o a.png"]
    {
        let run = project
            .run(command)
            .says(0, &["`Art Work/GOLD.PNG`", "`art work/gold.png`", "letter case"]);
        assert_eq!(run.err.lines().count(), 1, "{}", run.err);
    }
    assert!(project.path("out/textures/gold.png").is_file());
}

const BY_HAND: &str = r#"{
  "format": "weft-material",
  "version": 1,
  "settings": {
    "blend": "mask"
  },
  "parameters": {
    "Tint": { "type": "color3", "value": [1, 0, 0] }
  },
  "nodes": {
    "wave": { "type": "subgraph:Wave" },
    "mixed": {
      "type": "math.blend",
      "inputs": {
        "a": { "parameter": "Tint" },
        "amount": { "from": "wave.out" }
      }
    }
  },
  "outputs": {
    "base_color": { "from": "mixed" }
  },
  "subgraphs": {
    "Wave": {
      "nodes": {
        "sine": {
          "type": "math.sin",
          "inputs": { "x": 1 }
        }
      },
      "outputs": { "out": { "from": "sine" } },
      "output_types": { "out": "f32" }
    }
  }
}"#;

#[test]
fn a_typo_is_reported_with_its_line_its_cause_and_the_nearest_name() {
    let project = Project::new();
    for (right, wrong, code, line, words) in [
        ("\"mask\"", "\"mask\",", 1, 6, "trailing comma"),
        ("\"mask\"", "\"mask\" // for now", 1, 5, "comments"),
        ("\"mixed\": {\n", "\"wave\": {\n", 1, 12, "duplicate key `wave`"),
        ("  \"nodes\": {\n    \"w", "<<<<<<< HEAD\n  \"nodes\": {\n    \"w", 1, 10, "merge"),
        ("\"mask\"", "\"maks\"", 1, 5, "did you mean `mask`"),
        ("\"blend\":", "\"blnd\":", 0, 5, "did you mean `blend`"),
        ("\"settings\"", "\"setings\"", 0, 4, "did you mean `settings`"),
        ("\"value\"", "\"vaule\"", 0, 8, "did you mean `value`"),
        ("math.blend", "math.blnd", 1, 13, "did you mean `math.blend`"),
        ("\"type\": \"math.blend", "\"tpye\": \"math.blend", 1, 13, "did you mean `type`"),
        ("\"inputs\": {\n", "\"input\": {\n", 0, 14, "did you mean `inputs`"),
        ("\"amount\"", "\"amuont\"", 1, 16, "did you mean `amount`"),
        ("\"parameter\":", "\"paramter\":", 1, 15, "did you mean `parameter`"),
        ("wave.out", "wave.otu", 1, 16, "did you mean `out`"),
        ("wave.out", "wav.out", 1, 16, "did you mean `wave`"),
        ("base_color", "base_colour", 1, 21, "did you mean `base_color`"),
        ("\"x\": 1", "\"y\": 1", 1, 28, "`x`"),
        ("\"inputs\": { \"x", "\"imputs\": { \"x", 0, 28, "did you mean `inputs`"),
        ("\"from\": \"sine\"", "\"from\": \"sien\"", 1, 31, "did you mean `sine`"),
        ("\"from\": \"sine\"", "\"from\": \"mixed\"", 1, 31, "no such node; use one of `sine`"),
        ("{ \"out\": { \"from", "{ \"otu\": { \"from", 1, 31, "no such output; did you mean `out`"),
        ("base_color", "surfce", 1, 21, "did you mean `surface`"),
        ("subgraph:Wave", "subgraph:Wav", 1, 11, "did you mean `subgraph:Wave`"),
        ("subgraph:Wave", "subgrap:Wave", 1, 11, "did you mean `subgraph:Wave`"),
        ("subgraph:Wave", "materal:a.json", 1, 11, "did you mean `material:a.json`"),
        ("\"format\"", "\"fromat\"", 1, 2, "did you mean `format`"),
        ("\"version\"", "\"verison\"", 1, 3, "did you mean `version`"),
        ("weft-material", "weft-instanse", 1, 2, "must be \"weft-instance\""),
        ("\"mask\"", "\"mask\" ,", 1, 6, "trailing comma in line 5"),
        ("\"mask\"", "“mask”", 1, 5, "straight double quotes"),
        ("\"mask\"", "\u{a0}\"mask\"", 1, 5, "U+00A0"),
        ("\"mask\"", "\"art\\mask\"", 1, 5, "backslash"),
        ("\"version\": 1,", "\"version\": 1", 1, 4, "a comma is missing"),
        ("\"version\": 1,", "\"version\": 1,,", 1, 3, "a comma too many"),
        ("\"version\"", "<<<<<<< HEAD\n\"version\"", 1, 3, "merge"),
    ] {
        assert_eq!(BY_HAND.matches(right).count(), 1, "{right}");
        project.write("h.json", BY_HAND.replace(right, wrong).replace('\n', "\r\n"));
        let run = project.run("check h.json").says(code, &[words]);
        let at = |end| run.err.contains(&format!("h.json: line {line}{end}"));
        assert!(at(':') || at(','), "not at line {line}: {}", run.err);
    }
}

#[test]
fn a_typo_in_a_parent_is_reported_in_the_parent() {
    let project = Project::new();
    project.write("h.json", BY_HAND.replace("amount", "amuont"));
    project.write("i.json", r#"{"format": "weft-instance", "version": 1, "parent": "h.json"}"#);
    project.run("check i.json").says(1, &["i.json: line 16 of h.json: node `mixed`"]);
    project.write("i.json", project.read("i.json").replace("\"parent", "\n\"praent"));
    project.run("check i.json").says(1, &["i.json: line 2: ", "did you mean `parent`"]);
}

#[test]
#[cfg(unix)]
fn a_material_can_be_checked_from_a_pipe() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    std::io::Write::write_all(&mut writer, BY_HAND.as_bytes()).unwrap();
    drop(writer);
    binary::Run::of(binary::command(".".as_ref(), &["check", "/dev/stdin"]).stdin(reader)).ok();
}

#[test]
fn subgraph_and_pipeline_files_are_checked_by_themselves() {
    let project = Project::new();
    project.write("p.json", PIPELINE);
    assert_eq!(project.run("check p.json").ok().err, "");
    project.write("p.json", PIPELINE.replace('1', "\"1\""));
    project.run("check p.json").says(1, &["line 3", "whole number"]);
    project.write("p.json", PIPELINE.replace("extends", "extend"));
    project.run("check p.json").says(1, &["line 4", "did you mean `extends`"]);
    project.write(
        "p.json",
        PIPELINE.replace("\"toon\"", "\"toon\", \"sequences\": {\"lighting\": [\"light.son\"]}"),
    );
    let run = project.run("check p.json").says(1, &["line 4", "did you mean `light.sun`"]);
    assert_eq!(run.err.lines().count(), 1);
    project.write("p.json", project.read("p.json").replace("lighting", "ligthing"));
    for command in ["check p.json", "explain m.json --pipeline p.json"] {
        project.run(command).says(0, &["p.json: line 4", "no effect; did you mean `lighting`"]);
    }
    project.write(
        "fragments/s.subgraph.json",
        "{\"format\":\"weft-subgraph\",\"version\":1,\"id\":\"my.s\",\"nodes\":{\"n\":{\"type\":\"my.stretch\",\n\"inputs\":{\"bye\":1}}}}",
    );
    project
        .run("check fragments/s.subgraph.json")
        .says(1, &["line 2: node `n`, port `bye`", "`by`"]);
    let (old, name) = ("fragments/s.subgraph.json", "fragments/deeper/s.subgraph.json");
    project.write(name, project.read(old).replace("inputs", "imputs"));
    fs::remove_file(project.path(old)).unwrap();
    project.run(&format!("check {name}")).says(0, &["line 2: node `n`: the key `imputs`"]);
}

#[test]
fn a_file_from_a_newer_version_is_refused_and_never_overwritten() {
    let project = Project::new();
    project.material("new.material.json", |material| material["version"] = json!(7));
    project.write("out/manifest.json", r#"{"format": "weft-manifest", "version": 7}"#);
    project.write("a.gltf", r#"{"asset": {"version": "2.0"}, "materials": [{}]}"#);
    let before = ["new.material.json", "out/manifest.json"].map(|name| project.read(name));
    for command in [
        "check new.material.json",
        "fmt new.material.json",
        "import a.gltf -o new.material.json",
        "export m.json --target wgsl -o out",
    ] {
        project.run(command).says(1, &["version 7"]);
    }
    let manifest = "built/wgsl/a.material/forward/manifest.json";
    project.write(manifest, &before[1]);
    project.write("p/a.material.json", BY_HAND);
    project.run("build p --target wgsl -o built --no-cache").says(1, &["version 7"]);
    assert_eq!(project.read(manifest), before[1]);
    let saved = graph_core::Material::default().save(&project.path("new.material.json"));
    assert!(saved.unwrap_err().to_string().contains("version 7"));
    assert_eq!(["new.material.json", "out/manifest.json"].map(|name| project.read(name)), before);
}
