//! `weft nodes`: the library, for people or as JSON.

use std::path::PathBuf;

use fragment_lib::{Generic, InputPort, OutputPort, PortDefault, PortSpace, Widget};
use graph_core::{Library, Literal, Material};
use serde_json::{Value as Json, json};

use super::input::require_folders;
use super::report::{self, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// Prints JSON, with every port.
    #[arg(long)]
    json: bool,
    /// A folder of further fragments. It may be repeated.
    #[arg(long, value_name = "DIR")]
    fragments: Vec<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    require_folders(&arguments.fragments)?;
    let library = Library::load(&arguments.fragments);
    library
        .problems()
        .iter()
        .for_each(|problem| report::message(format_args!("warning: {problem}")));
    let mut nodes: Vec<Json> = library
        .nodes()
        .filter_map(|fragment| {
            let function = fragment
                .default_function()
                .inspect_err(|problem| report::message(format_args!("warning: {problem}")))
                .ok()?;
            Some(node(
                [fragment.id(), fragment.title(), fragment.doc()],
                fragment.keywords(),
                fragment.generics(),
                function.inputs(),
                function.outputs(),
            ))
        })
        .collect();
    nodes.extend(library.composites().filter_map(|id| {
        let ports = library.interface(id, &Material::default())?;
        Some(node([id, &ports.title, &ports.doc], &[], &[], &ports.inputs, &ports.outputs))
    }));
    let text = |node: &Json, key: &str| {
        node[key].as_str().and_then(|text| text.lines().next()).unwrap_or_default().to_owned()
    };
    nodes.sort_by_cached_key(|node| text(node, "id"));
    if arguments.json {
        return report::print_json(&nodes.into());
    }
    report::print(&report::table(
        &nodes.iter().map(|node| [text(node, "id"), text(node, "doc")]).collect::<Vec<_>>(),
    ))
}

/// A generic port is given at its first type.
fn node(
    [id, title, doc]: [&str; 3],
    keywords: &[String],
    generics: &[Generic],
    inputs: &[InputPort],
    outputs: &[OutputPort],
) -> Json {
    let types = |generic: &Generic| generic.types.iter().map(ToString::to_string).collect::<Json>();
    let outputs = outputs.iter().map(|port| {
        let json = json!({ "name": port.name, "type": port.ty.to_string(), "doc": port.doc });
        with_space(json, &port.space)
    });
    json!({
        "id": id,
        "title": title,
        "doc": doc,
        "keywords": keywords,
        "generics": generics.iter().map(|generic| (generic.name.clone(), types(generic))).collect::<Json>(),
        "inputs": inputs.iter().map(|port| input(generics, port)).collect::<Json>(),
        "outputs": outputs.collect::<Json>(),
    })
}

fn input(generics: &[Generic], port: &InputPort) -> Json {
    let default = match &port.default {
        PortDefault::Node(id) => json!(format!("@{id}")),
        PortDefault::Value(value) => match Literal::from(value) {
            Literal::Bool(flag) => json!(flag),
            Literal::Number(number) => json!(number),
            Literal::Vector(numbers) => json!(numbers),
            Literal::Rows(rows) => json!(rows),
        },
        _ => Json::Null,
    };
    let mut json = json!({ "name": port.name, "type": port.ty.to_string(), "doc": port.doc, "default": default });
    if let Some(generic) = generics.iter().find(|generic| generic.ports.contains(&port.name)) {
        json["generic"] = json!(generic.name);
    }
    if let Some(range) = port.range {
        json["range"] = json!(range);
    }
    match &port.widget {
        Widget::Choices(names) => json["choices"] = json!(names),
        Widget::Color => json["color"] = json!(true),
        _ => {}
    }
    with_space(json, &port.space)
}

fn with_space(mut port: Json, space: &PortSpace) -> Json {
    match space {
        PortSpace::Fixed(space) => port["space"] = json!(space.name()),
        PortSpace::SameAs(inputs) => port["space_of"] = json!(inputs),
        PortSpace::ChosenBy(input) => port["space_of"] = json!([input]),
        _ => {}
    }
    port
}
