//! No released node, step, port, type or choice has gone.

use std::collections::BTreeSet;

use fragment_lib::{InputPort, OutputPort, Widget};
use graph_core::{Material, Output, Pipeline};

use super::frozen;

fn ports(id: &str, inputs: &[InputPort], outputs: &[OutputPort]) -> Vec<String> {
    let input = |port: &InputPort| {
        let choices = match &port.widget {
            Widget::Choices(names) => &names[..],
            _ => &[],
        };
        let choices = choices
            .iter()
            .enumerate()
            .map(|(at, name)| format!("choice {} {at} {name}", port.name));
        Vec::from_iter(choices.chain([format!("input {} {}", port.name, port.ty)]))
    };
    let outputs = outputs.iter().map(|port| format!("output {} {}", port.name, port.ty));
    inputs.iter().flat_map(input).chain(outputs).map(|line| format!("{id} {line}")).collect()
}

/// The lines of one node or step. An id that has been renamed still finds it.
fn lines_of(library: &graph_core::Library, id: &str) -> Vec<String> {
    if let Some(interface) = library.interface(id, &Material::default()) {
        return ports(id, &interface.inputs, &interface.outputs);
    }
    let Some(fragment) = library.step(id) else { return Vec::new() };
    let function = fragment.default_function().unwrap();
    let generics = fragment.generics().iter().flat_map(|generic| {
        generic.types.iter().map(move |ty| format!("{id} generic {} {ty}", generic.name))
    });
    generics.chain(ports(id, function.inputs(), function.outputs())).collect()
}

#[test]
fn every_released_name_is_still_there_and_every_name_is_listed() {
    let (library, file) = (graph_core::Library::builtin(), frozen().join("names.txt"));
    let released = std::fs::read_to_string(&file).unwrap();
    let released = BTreeSet::from_iter(released.lines().map(str::to_owned));

    let old_ids = released.iter().filter_map(|line| line.split(' ').next());
    let ids = library.steps().map(|step| step.id()).chain(library.composites()).chain(old_ids);
    let mut now: BTreeSet<String> =
        BTreeSet::from_iter(ids).into_iter().flat_map(|id| lines_of(&library, id)).collect();
    now.extend(
        Output::ALL.iter().map(|output| format!("material output {} {}", output.name, output.ty())),
    );
    now.extend(Pipeline::standard().passes().map(|pass| format!("standard pass {pass}")));

    let gone: Vec<_> = released.difference(&now).collect();
    assert!(gone.is_empty(), "users' files may name these; keep them, or use `@was`: {gone:#?}");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return std::fs::write(file, String::from_iter(now.iter().map(|line| format!("{line}\n"))))
            .unwrap();
    }
    let new: Vec<_> = now.difference(&released).collect();
    assert!(new.is_empty(), "run the tests with UPDATE_DOCS=1 to list these: {new:#?}");
}
