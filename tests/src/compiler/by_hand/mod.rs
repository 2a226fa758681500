//! Three samples against the best shaders that could be written for them by hand.
//!
//! Each file holds what follows the linked shader's uniforms and attributes. To see the counts of
//! docs/performance.md, run `scripts/test by_hand --nocapture`.

pub mod draw;

use std::process::Command;

use graph_core::Program;
use serde_json::json;

use crate::support::case::Case;

/// The instructions in the pixel stage's functions after `spirv-opt -O`, labels aside.
fn pixel_instructions(wgsl: &str) -> usize {
    use naga::back::spv;
    let module = naga::front::wgsl::parse_str(wgsl)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
    let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default())
        .validate(&module)
        .unwrap();
    let stage = spv::PipelineOptions {
        shader_stage: naga::ShaderStage::Fragment,
        entry_point: Program::PIXEL_ENTRY.to_owned(),
    };
    let options = spv::Options { force_loop_bounding: false, ..Default::default() };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("raw.spv"),
        bytemuck::cast_slice(&spv::write_vec(&module, &info, &options, Some(&stage)).unwrap()),
    )
    .unwrap();
    let run = |tool: &str, arguments: &[&str]| {
        let output = Command::new(tool)
            .args(arguments)
            .current_dir(folder.path())
            .output()
            .expect("install spirv-tools");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run("spirv-opt", &["-O", "raw.spv", "-o", "small.spv"]);
    let listing = run("spirv-dis", &["small.spv"]);
    listing
        .lines()
        .skip_while(|line| !line.contains("OpFunction "))
        .filter(|line| !line.contains("OpLabel") && !line.contains("OpFunction"))
        .count()
}

#[test]
fn they_draw_the_same_and_placement_never_adds_pixel_work() {
    for (name, by_hand) in [
        ("hologram", include_str!("hologram.wgsl")),
        ("shield", include_str!("shield.wgsl")),
        ("toon", include_str!("toon.wgsl")),
    ] {
        let sample = weft::samples::all().into_iter().find(|sample| sample.name == name).unwrap();
        let case = Case { material: sample.material().unwrap(), ..Case::new(json!({})) };
        let program = case.program();
        let by_hand = program.wgsl.split("struct Varyings").next().unwrap().to_owned() + by_hand;

        let [linked, written] =
            [&program.wgsl, &by_hand].map(|wgsl| draw::sphere(wgsl, &program, &case.material));
        let worst =
            linked.iter().zip(&written).map(|(a, b)| (a - b).abs()).max_by(f32::total_cmp).unwrap();
        assert!(
            worst < 1.0 / 255.0 && linked.chunks(4).filter(|pixel| pixel[2] > 0.02).count() > 1000,
            "{name} differs by {worst}"
        );

        let [reference, linked, written] =
            [&case.reference().program().wgsl, &program.wgsl, &by_hand]
                .map(|wgsl| pixel_instructions(wgsl));
        println!(
            "| {name} | {written} | {linked} | {:.2}× | {reference} |",
            linked as f64 / written as f64
        );
        assert!(linked <= reference, "{name}");
    }
}
