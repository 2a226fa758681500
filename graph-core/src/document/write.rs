//! From a [`Material`] to its canonical JSON.

use super::input::shortest;
use super::*;
use crate::json::{Keyword, Out, VERSION};

type Key = (&'static str, Option<Out>);

fn word(keyword: impl Keyword) -> Option<Out> {
    Some(Out::text(keyword.word()))
}

fn floats(numbers: &[f32]) -> Out {
    Out::numbers(numbers.iter().copied().map(shortest))
}

fn names<'a>(names: impl IntoIterator<Item = &'a String>) -> Out {
    Out::List(names.into_iter().map(|name| Out::text(name)).collect())
}

fn header(format: &str) -> [Key; 2] {
    [("format", Some(Out::text(format))), ("version", Some(Out::number(VERSION as f64)))]
}

/// The keys that a material and a subgraph share, after `first`.
fn graph(graph: &Material, first: impl IntoIterator<Item = Key>, output_types: Option<Out>) -> Out {
    let keys = [
        ("parameters", Out::map(&graph.parameters, parameter).unless_empty()),
        ("nodes", Out::map(&graph.nodes, node).unless_empty()),
        ("outputs", inputs(&graph.outputs).unless_empty()),
        ("output_types", output_types),
        ("subgraphs", Out::map(&graph.subgraphs, |inner| subgraph(inner, None)).unless_empty()),
        ("layout", layout(&graph.layout).unless_empty()),
    ];
    Out::object(first.into_iter().chain(keys), &graph.extra)
}

pub(super) fn material(material: &Material) -> Out {
    graph(
        material,
        header(FORMAT).into_iter().chain([("settings", Some(settings(&material.settings)))]),
        None,
    )
}

/// With an `id` it is a file of its own.
pub(super) fn subgraph(subgraph: &Subgraph, id: Option<&str>) -> Out {
    let texts =
        [("id", id), ("title", subgraph.title.as_deref()), ("doc", subgraph.doc.as_deref())];
    let first = id
        .into_iter()
        .flat_map(|_| header(subgraph::FORMAT))
        .chain(texts.map(|(key, text)| (key, text.map(Out::text))));
    graph(
        &subgraph.body,
        first,
        Out::map(&subgraph.output_types, |ty| Out::text(&ty.to_string())).unless_empty(),
    )
}

pub(super) fn instance(instance: &Instance) -> Out {
    let value = |value: &Override| match value {
        Override::Value(value) => literal(value),
        Override::Image(path) => Out::text(path),
    };
    let keys = [
        ("parent", Some(Out::text(&instance.parent))),
        ("parameters", Out::map(&instance.overrides, value).unless_empty()),
    ];
    Out::object(header(instance::FORMAT).into_iter().chain(keys), &instance.extra)
}

fn settings(settings: &Settings) -> Out {
    let has_cutoff =
        settings.blend == Blend::Mask || settings.alpha_cutoff != Settings::default().alpha_cutoff;
    let keys = [
        ("shading", word(settings.shading)),
        ("blend", word(settings.blend)),
        ("alpha_cutoff", has_cutoff.then(|| Out::number(settings.alpha_cutoff))),
        ("double_sided", Some(Out::flag(settings.double_sided))),
    ];
    Out::object(keys, &settings.extra)
}

pub(crate) fn literal(literal: &Literal) -> Out {
    match literal {
        Literal::Bool(flag) => Out::flag(*flag),
        Literal::Number(number) => Out::number(*number),
        Literal::Vector(numbers) => Out::numbers(numbers.iter().copied()),
        Literal::Rows(rows) => {
            Out::List(rows.iter().map(|row| Out::numbers(row.iter().copied())).collect())
        }
    }
}

fn texture(texture: &Texture, path_key: &'static str) -> Vec<Key> {
    let default = Texture::default();
    let wrap = match texture.wrap {
        [u, v] if u == v => word(u),
        both => Some(Out::List(both.into_iter().filter_map(word).collect()).on_one_line()),
    };
    vec![
        (path_key, Some(Out::text(texture.path.as_deref().unwrap_or_default()))),
        ("color_space", word(texture.color_space)),
        ("wrap", wrap.filter(|_| texture.wrap != default.wrap)),
        ("filter", word(texture.filter).filter(|_| texture.filter != default.filter)),
        (
            "fallback",
            (texture.fallback != default.fallback).then(|| Out::numbers(texture.fallback)),
        ),
    ]
}

fn parameter(parameter: &Parameter) -> Out {
    let mut keys = vec![("type", Some(Out::text(&parameter.value.type_name())))];
    match &parameter.value {
        ParameterValue::Texture(image) => keys.extend(texture(image, "value")),
        value => keys.push(("value", value.literal().as_ref().map(literal))),
    }
    keys.extend([
        ("range", parameter.range.map(Out::numbers)),
        ("group", parameter.group.as_deref().map(Out::text)),
        ("was", (!parameter.was.is_empty()).then(|| names(&parameter.was).on_one_line())),
    ]);
    Out::object(keys, &parameter.extra)
}

fn node(node: &Node) -> Out {
    let keys = [
        ("type", Some(Out::text(&node.kind))),
        ("title", node.title.as_deref().map(Out::text)),
        ("types", Out::map(&node.types, |ty| Out::text(ty)).unless_empty().map(Out::on_one_line)),
        ("rate", node.pin.and_then(word)),
        ("bypass", node.bypass.then(|| Out::flag(true))),
        ("inputs", inputs(&node.inputs).unless_empty()),
    ];
    Out::object(keys, &node.extra)
}

fn inputs(inputs: &Inputs) -> Out {
    Out::map(inputs.0.iter().map(|(port, entry)| (port, entry)), input)
}

fn input(entry: &Entry) -> Out {
    let mut keys = match &entry.input {
        Input::Literal(value) => return literal(value),
        Input::Unread(json) => return Out::any(&json.0),
        Input::Wire(wire) => vec![("from", Some(Out::text(&wire.to_string())))],
        Input::Parameter(name) => vec![("parameter", Some(Out::text(name)))],
        Input::Texture(image) => texture(image, "texture"),
    };
    keys.push(("kept", entry.kept.as_deref().map(input)));
    Out::object(keys, &entry.extra).on_one_line()
}

fn layout(layout: &Layout) -> Out {
    let frame = |frame: &Frame| {
        let keys = [
            ("text", Some(Out::text(&frame.text))),
            ("position", Some(floats(&frame.position))),
            ("size", Some(floats(&frame.size))),
            ("color", frame.color.map(|color| floats(&color))),
        ];
        Out::object(keys, &frame.extra)
    };
    let keys = [
        ("nodes", Out::map(&layout.nodes, |position| floats(position)).unless_empty()),
        ("output", layout.output.map(|position| floats(&position))),
        ("frames", Out::map(&layout.frames, frame).unless_empty()),
        ("thumbnails", (!layout.thumbnails.is_empty()).then(|| names(&layout.thumbnails))),
        ("mesh", layout.mesh.as_deref().map(Out::text)),
    ];
    Out::object(keys, &layout.extra)
}
