//! The outside programs: validators, and the example engines that draw.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use graph_core::Target;
use serde_json::{Value as Json, json};
use weft::picture::Picture;

use super::{Exported, in_parallel, list, repository, text};

pub const STAGES: [(&str, &str); 2] = [("vertex", "vert"), ("fragment", "frag")];

/// What a command prints, as an error if it fails.
pub fn run(command: &mut Command) -> Result<String, String> {
    let output = (command.output())
        .unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test installs it"));
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(printed) } else { Err(format!("{command:?}\n{printed}")) }
}

#[track_caller]
pub fn output_of(command: &mut Command) -> String {
    run(command).unwrap_or_else(|error| panic!("{error}"))
}

pub fn glslang() -> Command {
    Command::new("glslangValidator")
}

fn node(script: &str) -> Command {
    let mut node = Command::new("node");
    node.arg(repository().join("tests/node").join(script));
    node
}

/// glslang, set to compile one stage of Vulkan GLSL or HLSL, and the SPIR-V file that it will write.
pub fn compiler(
    export: &Exported,
    draw: &Json,
    (stage, short): (&str, &str),
) -> (Command, PathBuf) {
    let (file, entry) = export.stage(draw, stage);
    let (mut command, spirv) = (glslang(), file.with_extension(format!("{short}.spv")));
    command.args(["-V", "-S", short, "-o"]).arg(&spirv).arg(file);
    if export.target == Target::Hlsl {
        command.args(["-D", "-e", entry]);
    }
    (command, spirv)
}

pub fn check_manifests(files: &[PathBuf]) -> Result<String, String> {
    run(node("manifests.js").arg(repository().join("schemas/manifest.schema.json")).args(files))
}

/// Puts each distinct shader through its validator, and each manifest through the schema. Returns
/// the complaints. MSL has no validator outside Apple's systems.
pub fn validate(exports: &[Exported]) -> Vec<String> {
    let (mut seen, mut commands) = (HashSet::new(), Vec::new());
    let (mut wgsl, mut opengl) = (Vec::new(), Vec::new());
    for (export, draw) in exports.iter().flat_map(|own| own.draws().map(move |draw| (own, draw))) {
        for stage in STAGES {
            let file = export.stage(draw, stage.0).0;
            let role = (export.target != Target::Wgsl).then_some(stage);
            if !seen.insert((role, std::fs::read(&file).unwrap())) {
                continue;
            }
            match export.target {
                Target::Wgsl => wgsl.push(file),
                Target::Glsl330 | Target::Essl300 => opengl.push(file),
                Target::Glsl450 | Target::Hlsl => commands.push(compiler(export, draw, stage).0),
                Target::Spirv => {
                    commands.push(Command::new("spirv-val"));
                    commands.last_mut().unwrap().args(["--target-env", "vulkan1.0"]).arg(file);
                }
                _ => {}
            }
        }
    }
    for (mut command, files) in [(node("tint.js"), wgsl), (glslang(), opengl)] {
        command.args(&files);
        commands.splice(..0, (!files.is_empty()).then_some(command));
    }
    let commands = Vec::from_iter(commands.into_iter().map(std::sync::Mutex::new));
    let mut results = in_parallel(&commands, |command| run(&mut command.lock().unwrap()));
    let manifests = exports.iter().map(|export| export.folder.join("manifest.json"));
    results.push(check_manifests(&Vec::from_iter(manifests)));
    results.into_iter().filter_map(Result::err).collect()
}

#[track_caller]
pub fn assert_valid(exports: &[Exported]) {
    let complaints = validate(exports);
    let shown = complaints.iter().take(5).map(|complaint| {
        let is_news = |line: &&str| !line.ends_with(".vert") && !line.ends_with(".frag");
        let lines = complaint.lines().filter(is_news).take(12);
        Vec::from_iter(lines.map(|line| String::from_iter(line.chars().take(300)))).join("\n")
    });
    assert!(
        complaints.is_empty(),
        "{} failed:\n{}",
        complaints.len(),
        Vec::from_iter(shown).join("\n\n")
    );
}

/// Compiles Vulkan GLSL or HLSL with glslang, and writes the manifest of the result.
fn as_spirv(export: &Exported, file: &Path) {
    // Direct3D numbers buffers, textures and samplers apart, and Vulkan together.
    const TEXTURES: u64 = 3;
    let mut draws = Vec::from_iter(export.draws().cloned());
    for draw in &mut draws {
        let samplers = TEXTURES + list(&draw["textures"]).count() as u64;
        for stage in STAGES {
            let (mut command, spirv) = compiler(export, draw, stage);
            if export.target == Target::Hlsl {
                command.args(["--stb", &TEXTURES.to_string(), "--ssb", &samplers.to_string()]);
            }
            output_of(&mut command);
            draw["stages"][stage.0]["file"] = json!(spirv);
        }
        if export.target == Target::Hlsl {
            let shift = |slot: &mut Json, by: u64| {
                slot["binding"] = json!(text(&slot["register"])[1..].parse::<u64>().unwrap() + by);
            };
            for texture in draw["textures"].as_array_mut().unwrap() {
                shift(texture, TEXTURES);
                texture.get_mut("sampler").into_iter().for_each(|sampler| shift(sampler, samplers));
            }
            // glslang numbers the inputs in order, whatever their semantics.
            let attributes = draw["attributes"].as_array_mut().unwrap().iter_mut();
            attributes.zip(0..).for_each(|(attribute, place)| attribute["location"] = json!(place));
        }
    }
    let mut manifest = draws.remove(0);
    (manifest["target"], manifest["further_draws"]) = (json!("spirv"), json!(draws));
    std::fs::write(file, manifest.to_string()).unwrap();
}

/// The picture that an example engine draws of an export, given `arguments`.
pub fn draw(export: &Exported, arguments: &[&str]) -> Picture {
    let mut manifest = export.folder.join("manifest.json");
    let engine = match export.target {
        Target::Glsl330 | Target::Essl300 => "draw-opengl",
        Target::Glsl450 | Target::Hlsl => {
            manifest.set_file_name("compiled.json");
            as_spirv(export, &manifest);
            "draw-wgpu"
        }
        _ => "draw-wgpu",
    };
    let program = crate::binary::path().with_file_name(engine);
    let picture = export.folder.join("picture.exr");
    let mut command = Command::new(program.with_extension(std::env::consts::EXE_EXTENSION));
    output_of(command.arg(manifest).arg(&picture).args(arguments).env_remove("DISPLAY"));
    Picture::read(&picture).unwrap()
}
