//! SPIR-V 1.0 for Vulkan, a module for each stage, with the bindings of the WGSL.

use naga::back::spv::{self, WriterFlags};

use super::splice::Outline;
use super::{Layout, STAGES, Source, Translation};

pub(super) fn write(source: &Source, layout: Layout) -> Result<Translation, String> {
    let options = spv::Options {
        // The names stay, for reflection. Y is not flipped: the manifest says where it points.
        flags: WriterFlags::DEBUG | WriterFlags::LABEL_VARYINGS,
        force_loop_bounding: false,
        ..Default::default()
    };
    let outline = Outline::of(source);
    let [vertex, pixel] = STAGES.map(|(shader_stage, entry)| {
        let (mut module, info) = source.stage(&outline, entry)?;
        module.entry_points.iter_mut().for_each(|entry| entry.name = "main".to_owned());
        let stage = spv::PipelineOptions { shader_stage, entry_point: "main".to_owned() };
        let words = spv::write_vec(&module, &info, &options, Some(&stage))
            .map_err(|error| error.to_string())?;
        Ok::<_, String>(
            words.into_iter().map(u32::to_le_bytes).collect::<Vec<_>>().into_flattened(),
        )
    });
    Ok(Translation::split([("shader.vert.spv", vertex?), ("shader.frag.spv", pixel?)], layout))
}
