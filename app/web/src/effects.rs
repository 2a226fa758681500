//! The renderer's own shaders in GLSL ES, as the `Shaders` of `page/gpu.js`.

use std::error::Error;
use std::sync::LazyLock;

use naga::back::glsl::{self, WriterFlags};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Module, ScalarKind, ShaderStage, TypeInner};
use serde_json::{Value as Json, json};
use weft_render::web_support::{self, EffectSource};

/// The translated effects, keyed by the name of the fragment entry point.
pub(super) fn translated() -> Result<&'static Json, String> {
    static EFFECTS: LazyLock<Result<Json, String>> = LazyLock::new(|| {
        let each = |effect: EffectSource| match translate(&effect) {
            Ok(json) => Ok((effect.fragment, json)),
            Err(error) => Err(format!("Weft's own `{}` has no GLSL ES: {error}", effect.fragment)),
        };
        web_support::effects().map(each).collect()
    });
    EFFECTS.as_ref().map_err(Clone::clone)
}

fn translate(effect: &EffectSource) -> Result<Json, Box<dyn Error>> {
    let whole = naga::front::wgsl::parse_str(&effect.source)?;
    let mut json = json!({ "attributes": [] });
    let (mut blocks, mut textures) = (Vec::new(), Vec::new());
    for (key, shader_stage, entry) in [
        ("vertex", ShaderStage::Vertex, effect.vertex),
        ("fragment", ShaderStage::Fragment, effect.fragment),
    ] {
        let mut module = whole.clone();
        module.entry_points.retain(|point| point.name == entry);
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        let info =
            Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;
        let options = glsl::Options {
            version: glsl::Version::Embedded { version: 300, is_webgl: true },
            // A texture's first row is its top, so whatever fills one is drawn upside down.
            writer_flags: match effect.fills_texture {
                true => WriterFlags::ADJUST_COORDINATE_SPACE,
                false => WriterFlags::empty(),
            },
            ..Default::default()
        };
        let stage =
            glsl::PipelineOptions { shader_stage, entry_point: entry.into(), multiview: None };
        let mut text = String::new();
        let found =
            glsl::Writer::new(&mut text, &module, &info, &options, &stage, Default::default())?
                .write()?;
        json[key] = text.into();
        // No effect reads more than one block and one texture, so their order is fixed.
        textures
            .extend(found.texture_mapping.into_keys().map(|name| json!({ "identifier": name })));
        blocks.extend(
            found.uniforms.iter().filter_map(|(&global, name)| block(&module, global, name)),
        );
    }
    (json["blocks"], json["textures"]) = (blocks.into(), textures.into());
    Ok(json)
}

fn block(module: &Module, global: naga::Handle<naga::GlobalVariable>, name: &str) -> Option<Json> {
    let ty = &module.types[module.global_variables[global].ty].inner;
    let TypeInner::Struct { members, span } = ty else { return None };
    let member = |member: &naga::StructMember| {
        json!({
            "name": member.name,
            "source": "engine",
            "offset": member.offset,
            "rows": 4,
            "integer": module.types[member.ty].inner.scalar_kind() != Some(ScalarKind::Float),
        })
    };
    let members: Json = members.iter().map(member).collect();
    Some(json!({ "identifier": name, "size": span.next_multiple_of(16), "members": members }))
}
