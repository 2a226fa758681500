//! The Metal Shading Language 2.1, with the same indices in both stages.

use naga::back::msl;

use super::layout::Class;
use super::{Layout, STAGES, Source, Translation, banner, tokens};
use crate::Program;

pub(super) fn write(
    source: &Source,
    program: &Program,
    mut layout: Layout,
) -> Result<Translation, String> {
    let (module, info) = source.module(&STAGES.map(|(_, entry)| entry))?;
    let mut resources = msl::EntryPointResources::default();
    for (class, binding, number, _) in layout.resources(program) {
        let slot = msl::Slot::try_from(number)
            .map_err(|_| "Metal has no room for so many textures; set `--max-textures`")?;
        let mut target = msl::BindTarget::default();
        match class {
            Class::Buffer => target.buffer = Some(slot),
            Class::Texture => target.texture = Some(slot),
            Class::Sampler => target.sampler = Some(msl::BindSamplerTarget::Resource(slot)),
        }
        resources.resources.insert(binding, target);
    }
    let options = msl::Options {
        lang_version: (2, 1),
        per_entry_point_map: STAGES.map(|(_, entry)| (entry.to_owned(), resources.clone())).into(),
        fake_missing_bindings: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let (text, written) = msl::write_string(&module, &info, &options, &Default::default())
        .map_err(|error| error.to_string())?;
    if let Some(error) = written.entry_point_names.into_iter().find_map(Result::err) {
        return Err(error.to_string());
    }

    let tokens = tokens::split(&text);
    layout.read_members(&tokens);
    let rename = |identifier: &mut String, attribute: &str, number: u32| {
        if let Some(at) = tokens::find(&tokens, &["[", "[", attribute, "(", &number.to_string()]) {
            *identifier = tokens[at - 1].text.to_string();
        }
    };
    for (class, _, number, identifier) in layout.resources(program) {
        let attribute = match class {
            Class::Buffer => "buffer",
            Class::Texture => "texture",
            Class::Sampler => "sampler",
        };
        rename(identifier, attribute, number);
    }
    for (identifier, attribute) in layout.attributes.iter_mut().zip(&program.attributes) {
        rename(identifier, "attribute", attribute.location);
    }
    Ok(Translation::joined("shader.metal", banner(program) + &text, layout))
}
