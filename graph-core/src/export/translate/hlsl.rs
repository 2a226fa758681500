//! HLSL for shader model 5.0 and later, with every resource in a plain register.

use naga::back::hlsl;

use super::layout::Class;
use super::{Layout, STAGES, Source, Translation, banner, tokens};
use crate::Program;

pub(super) fn write(
    source: &Source,
    program: &Program,
    mut layout: Layout,
) -> Result<Translation, String> {
    let (module, info) = source.module(&STAGES.map(|(_, entry)| entry))?;
    let mut options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_0,
        force_loop_bounding: false,
        restrict_indexing: false,
        ..Default::default()
    };
    for (_, binding, register, _) in layout.resources(program) {
        options.binding_map.insert(binding, hlsl::BindTarget { register, ..Default::default() });
    }
    let mut written = String::new();
    hlsl::Writer::new(&mut written, &options, &Default::default())
        .write(&module, &info, None)
        .map_err(|error| error.to_string())?;
    let text: String =
        written.lines().filter_map(without_heap).flat_map(|line| [line, "\n".into()]).collect();

    let tokens = tokens::split(&text);
    layout.read_members(&tokens);
    for (class, _, number, identifier) in layout.resources(program) {
        let register = match class {
            Class::Buffer => format!("b{number}"),
            Class::Texture => format!("t{number}"),
            Class::Sampler => format!("s{number}"),
        };
        if let Some(colon) = tokens::find(&tokens, &[":", "register", "(", &register]) {
            *identifier = tokens[colon - 1].text.to_string();
        }
    }
    Ok(Translation::joined("shader.hlsl", banner(program) + "\n" + &text, layout))
}

/// naga picks each sampler from a heap, by a buffer of indices:
/// `static const SamplerState name = nagaSamplerHeap[nagaGroup1SamplerIndexArray[3]];`.
/// That becomes `SamplerState name : register(s3);`, and the heaps and the buffers go.
fn without_heap(line: &str) -> Option<String> {
    let is_heap = |text: &str| text.contains("SamplerHeap[") || text.contains("SamplerIndexArray");
    let Some((declaration, _)) = line.split_once(" naga").filter(|(_, rest)| is_heap(rest)) else {
        return Some(line.to_owned());
    };
    let declaration = declaration.strip_prefix("static const ")?.strip_suffix(" =")?;
    let register = line.rsplit('[').next()?.strip_suffix("]];")?;
    Some(format!("{declaration} : register(s{register});"))
}
