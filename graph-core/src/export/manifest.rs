//! `manifest.json`: all that a program which knows nothing of Weft needs to draw an export.

use std::collections::BTreeMap;

use fragment_lib::{Scalar, TextureKind};

use super::{SHADER_FILE, Target};
use crate::document::write_literal;
use crate::json::{Extra, Keyword, Out};
use crate::*;

const FORMAT: &str = "weft-manifest";
/// The copies of images that the export made, which a later one may replace.
const WRITTEN_KEY: &str = "copied_files";

/// The copies that an earlier export made, by its manifest. It fails if that is some other JSON.
pub(super) fn written_before(path: &std::path::Path) -> Result<Vec<String>, Diagnostic> {
    match std::fs::read(path)
        .ok()
        .and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok())
    {
        Some(old) if old["format"] == FORMAT => {
            Ok(serde_json::from_value(old[WRITTEN_KEY].clone()).unwrap_or_default())
        }
        Some(serde_json::Value::Object(keys)) if !keys.is_empty() => Err(Diagnostic::error(
            Place::File,
            format!(
                "{} is not from Weft, so it is left alone; export to another folder",
                path.display()
            ),
        )),
        _ => Ok(Vec::new()),
    }
}

fn object<const N: usize>(keys: [(&str, Option<Out>); N]) -> Out {
    Out::object(keys, &Extra::new())
}

fn text(text: impl ToString) -> Option<Out> {
    Some(Out::text(&text.to_string()))
}

fn whole(number: u32) -> Option<Out> {
    Some(Out::number(number.into()))
}

fn list<T>(items: impl IntoIterator<Item = T>, each: impl Fn(T) -> Out) -> Option<Out> {
    Some(Out::List(items.into_iter().map(each).collect()))
}

fn stages(stages: Stages) -> Option<Out> {
    let names = [stages.vertex.then_some("vertex"), stages.pixel.then_some("fragment")];
    list(names.into_iter().flatten(), Out::text).map(Out::on_one_line)
}

/// `copies` maps the material's image paths to the exported files.
pub(super) fn write(
    program: &Program,
    material: &Material,
    options: &Options,
    target: Target,
    copies: &BTreeMap<&str, String>,
    written: &[String],
) -> String {
    let stage = |entry: &str| {
        Some(object([("file", text(SHADER_FILE)), ("entry", text(entry))]).on_one_line())
    };
    let conventions = [
        ("clip_space_y", text("up")),
        ("depth_range", Some(Out::numbers([0.0, 1.0]))),
        ("front_face", text("ccw")),
        ("matrix_layout", text("column-major")),
        ("uv_origin", text("top-left")),
    ];
    let block = |block: &UniformBlock| {
        object([
            ("name", text(block.name)),
            ("group", whole(block.group)),
            ("binding", whole(block.binding)),
            ("stages", stages(block.stages)),
            ("size", whole(block.size)),
            (
                "members",
                list(&block.members, |member| uniform(member, material, &options.pipeline)),
            ),
        ])
    };
    let parameter = |parameter: &Parameter| {
        let value = match &parameter.value {
            ParameterValue::Texture(texture) => image(texture, copies),
            value => value.literal().as_ref().map(write_literal),
        };
        let keys = [
            ("type", text(parameter.value.type_name())),
            ("value", value),
            ("range", parameter.range.map(Out::numbers)),
            ("group", parameter.group.as_ref().and_then(text)),
        ];
        object(keys).on_one_line()
    };
    let manifest = object([
        ("format", text(FORMAT)),
        ("version", whole(1)),
        ("target", text(target.name())),
        ("pipeline", text(&options.pipeline.name)),
        ("pass", text(&options.pass)),
        (
            "stages",
            Some(object([
                ("vertex", stage(Program::VERTEX_ENTRY)),
                ("fragment", stage(Program::PIXEL_ENTRY)),
            ])),
        ),
        ("conventions", Some(object(conventions))),
        ("state", Some(state(program))),
        (
            "color_targets",
            list(&program.targets, |ty| Out::text(&ty.to_string())).map(Out::on_one_line),
        ),
        ("attributes", list(&program.attributes, attribute)),
        ("uniform_blocks", list(&program.uniform_blocks, block)),
        (
            "textures",
            list(&program.textures, |binding| {
                texture(binding, material, &options.pipeline, copies)
            }),
        ),
        (WRITTEN_KEY, list(written, |name| Out::text(name))),
        ("parameters", Some(Out::map(&material.parameters, parameter))),
    ]);
    manifest.into_file()
}

/// Blend factors are named as in WebGPU, and the operation is always an addition.
fn state(program: &Program) -> Out {
    let pair = |source: &str, destination: &str| {
        Some(object([("src", text(source)), ("dst", text(destination))]).on_one_line())
    };
    let factors = match program.blend {
        Blend::Opaque | Blend::Mask => None,
        Blend::Blend => Some([
            ("color", pair("src-alpha", "one-minus-src-alpha")),
            ("alpha", pair("one", "one-minus-src-alpha")),
        ]),
        Blend::Add => Some([("color", pair("src-alpha", "one")), ("alpha", pair("zero", "one"))]),
    };
    object([
        ("blend_mode", text(program.blend.word())),
        ("depth_compare", text(if factors.is_none() { "less" } else { "less-equal" })),
        ("depth_write", Some(Out::flag(factors.is_none()))),
        ("blend", factors.map(object)),
        ("cull", text(if program.double_sided { "none" } else { "back" })),
    ])
}

fn attribute(attribute: &Attribute) -> Out {
    let scalar = match attribute.ty.scalar() {
        Scalar::Float => "float32",
        Scalar::Int => "sint32",
        Scalar::Uint | Scalar::Bool => "uint32",
    };
    let format = match attribute.ty.components() {
        1 => scalar.to_owned(),
        count => format!("{scalar}x{count}"),
    };
    let keys = [
        ("name", text(&attribute.name)),
        ("location", whole(attribute.location)),
        ("type", text(attribute.ty)),
        ("format", text(format)),
    ];
    object(keys).on_one_line()
}

fn doc(pipeline: &Pipeline, name: &str) -> Option<Out> {
    pipeline
        .uniforms
        .get(name)
        .map(|uniform| &uniform.doc)
        .filter(|doc| !doc.is_empty())
        .and_then(text)
}

/// A material file leaves out the repeats at an array's end, but an engine must write them.
fn in_full(value: &Value) -> Out {
    let mut literal = Literal::from(value);
    if let (Literal::Rows(rows), Type::Array(_, length)) = (&mut literal, value.ty()) {
        rows.resize(length.into(), rows.last().cloned().unwrap_or_default());
    }
    write_literal(&literal)
}

fn uniform(uniform: &Uniform, material: &Material, pipeline: &Pipeline) -> Out {
    let own_value = || Some(in_full(&uniform.source.value(uniform.ty, material, &|_| None)));
    let (source, name, value, doc) = match &uniform.source {
        UniformSource::Engine(name) => {
            let default = pipeline.uniform_default(name).map(in_full);
            ("engine", text(name), default, doc(pipeline, name))
        }
        UniformSource::Parameter(name) => ("parameter", text(name), own_value(), None),
        UniformSource::Port { .. } | UniformSource::AlphaCutoff => {
            ("value", None, own_value(), None)
        }
        UniformSource::Derived(_) => ("derived", None, None, None),
    };
    let keys = [
        ("identifier", text(&uniform.identifier)),
        ("type", text(uniform.ty)),
        ("offset", whole(uniform.offset)),
        ("source", text(source)),
        ("name", name),
        ("value", value),
        ("doc", doc),
    ];
    object(keys).on_one_line()
}

fn image(texture: &Texture, copies: &BTreeMap<&str, String>) -> Option<Out> {
    copies.get(texture.path.as_deref()?).and_then(text)
}

fn texture(
    binding: &TextureBinding,
    material: &Material,
    pipeline: &Pipeline,
    copies: &BTreeMap<&str, String>,
) -> Out {
    let (source, name, doc) = match &binding.source {
        TextureSource::Engine(name) => ("engine", text(name), doc(pipeline, name)),
        TextureSource::Parameter(name) => ("parameter", text(name), None),
        TextureSource::Image(_) => ("image", None, None),
    };
    let texture = binding.source.texture(material);
    let sampler = binding.sampler_binding.map(|number| {
        // An engine's textures are tables, cube maps and depth, none of which repeats.
        let (wrap, filter) = texture
            .map_or(([Wrap::Clamp; 2], Filter::Linear), |texture| (texture.wrap, texture.filter));
        let compares = binding.ty == Type::Texture(TextureKind::Depth);
        let keys = [
            ("binding", whole(number)),
            ("compare", text("less-equal").filter(|_| compares)),
            ("wrap_u", text(wrap[0].word())),
            ("wrap_v", text(wrap[1].word())),
            ("filter", text(filter.word())),
        ];
        object(keys).on_one_line()
    });
    object([
        ("identifier", text(&binding.identifier)),
        ("type", text(binding.ty)),
        ("group", whole(binding.group)),
        ("binding", whole(binding.binding)),
        ("stages", stages(binding.stages)),
        ("sampler", sampler),
        ("source", text(source)),
        ("name", name),
        ("file", texture.and_then(|texture| image(texture, copies))),
        ("color_space", texture.and_then(|texture| text(texture.color_space.word()))),
        ("fallback", texture.map(|texture| Out::numbers(texture.fallback))),
        ("doc", doc),
    ])
}
