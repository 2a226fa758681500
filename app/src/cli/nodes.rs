//! `weft nodes`: the library, for people or as JSON.

use std::path::PathBuf;

use fragment_lib::{Fragment, Function, InputPort, PortDefault, Widget};
use graph_core::{Library, Literal};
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
    let nodes = library.nodes().filter_map(|fragment| {
        let function = fragment
            .default_function()
            .inspect_err(|problem| report::message(format_args!("warning: {problem}")));
        Some((fragment, function.ok()?))
    });
    if arguments.json {
        return report::print_json(
            &nodes.map(|(fragment, function)| node(fragment, function)).collect(),
        );
    }
    let row = |(fragment, _): (&Fragment, _)| {
        [fragment.id().to_owned(), fragment.doc().lines().next().unwrap_or_default().to_owned()]
    };
    report::print(&report::table(&nodes.map(row).collect::<Vec<_>>()))
}

/// A generic port is given at its first type.
fn node(fragment: &Fragment, function: &Function) -> Json {
    let types = |generic: &fragment_lib::Generic| {
        generic.types.iter().map(ToString::to_string).collect::<Json>()
    };
    let outputs = function
        .outputs()
        .iter()
        .map(|port| json!({ "name": port.name, "type": port.ty.to_string(), "doc": port.doc }));
    json!({
        "id": fragment.id(),
        "title": fragment.title(),
        "doc": fragment.doc(),
        "keywords": fragment.keywords(),
        "generics": fragment.generics().iter().map(|generic| (generic.name.clone(), types(generic))).collect::<Json>(),
        "inputs": function.inputs().iter().map(|port| input(fragment, port)).collect::<Json>(),
        "outputs": outputs.collect::<Json>(),
    })
}

fn input(fragment: &Fragment, port: &InputPort) -> Json {
    let default = match &port.default {
        PortDefault::Node(id) => json!(format!("@{id}")),
        PortDefault::Value(value) => match Literal::from(value) {
            Literal::Bool(flag) => json!(flag),
            Literal::Number(number) => json!(number),
            Literal::Vector(numbers) => json!(numbers),
            Literal::Rows(rows) => json!(rows),
        },
    };
    let mut json = json!({ "name": port.name, "type": port.ty.to_string(), "doc": port.doc, "default": default });
    if let Some(generic) =
        fragment.generics().iter().find(|generic| generic.ports.contains(&port.name))
    {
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
    json
}
