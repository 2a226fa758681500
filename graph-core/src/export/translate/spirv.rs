//! SPIR-V 1.0 for Vulkan, a module for each stage, written by naga.

use fragment_lib::compiler::shader::Module;
use naga::back::spv::{self, WriterFlags};

use super::layout::Layout;
use super::naga_ir::{lower, shader_stage};
use super::translation::{STAGES, Translation};

pub(super) fn write(module: &Module, mut layout: Layout) -> Result<Translation, String> {
    let options = spv::Options {
        // The names stay, for reflection. Y is not flipped: the manifest says where it points.
        flags: WriterFlags::DEBUG | WriterFlags::LABEL_VARYINGS,
        force_loop_bounding: false,
        ..Default::default()
    };
    let [vertex, pixel] = STAGES.map(|stage| {
        let (mut module, info) = lower(module, &[stage], &[])?;
        let entry_point = "main".to_owned();
        module.entry_points[0].name.clone_from(&entry_point);
        let stage = spv::PipelineOptions { shader_stage: shader_stage(stage), entry_point };
        let words = spv::write_vec(&module, &info, &options, Some(&stage))
            .map_err(|error| error.to_string())?;
        Ok::<_, String>(
            words.into_iter().map(u32::to_le_bytes).collect::<Vec<_>>().into_flattened(),
        )
    });
    layout.spell(module, &fragment_lib::compiler::shader::Wgsl);
    Ok(Translation::split([("shader.vert.spv", vertex?), ("shader.frag.spv", pixel?)], layout))
}
