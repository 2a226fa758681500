//! The context menu of an input.

use egui::Ui;
use graph_core::{Input, Literal, Type, Value};

use crate::action::Action;
use crate::edits::{Draft, parameters};
use crate::graph::{Field, GraphView, Inlet, NodeRef, PortFallback, current_value, type_name};

pub fn port_menu(ui: &mut Ui, graph: GraphView, inlet: &Inlet, actions: &mut Vec<Action>) {
    let Some(port) = graph.signatures.inlet(inlet) else {
        return;
    };
    let input = inlet.input(graph.material);
    let set = |label: &str, input: Option<Input>| {
        let mut draft = Draft::new(graph.material);
        draft.set(inlet, input);
        Action::Change(draft.finish(label))
    };
    ui.label(egui::RichText::new(format!("{}: {}", port.label, type_name(port.ty))).weak());

    if let Some(Input::Parameter(name)) = input {
        if let Some(parameter) = graph.material.parameters.get(name) {
            if ui.button(format!("Edit {name}")).clicked() {
                actions.push(Action::ShowParameter(name.clone()));
            }
            if ui.button("Turn back into a value").clicked() {
                actions.push(set("Turn into a value", parameters::as_input(&parameter.value)));
            }
        }
    } else {
        let takes_color = port.suits(Some(Type::VEC3)) || port.suits(Some(Type::VEC4));
        let offers_color = takes_color && Field::of(port, input) != Field::Color;
        for (label, as_color) in
            [("Promote to parameter", false), ("Promote to color parameter", true)]
        {
            let parameter = parameters::promoted(port, inlet.own_value(graph.material), as_color)
                .filter(|_| offers_color || !as_color);
            if let Some(parameter) = parameter
                && ui.button(label).clicked()
            {
                let (change, name) = parameters::promote(graph, inlet, parameter);
                actions.extend([Action::Change(change), Action::ShowParameter(name)]);
            }
        }
    }
    let mut fitting = graph
        .material
        .parameters
        .iter()
        .filter(|(_, found)| port.accepts(Some(found.value.ty())))
        .peekable();
    if fitting.peek().is_some() {
        ui.menu_button("Use parameter", |ui| {
            egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
                for (name, _) in fitting {
                    if ui.button(name).clicked() {
                        actions.push(set("Use parameter", Some(Input::Parameter(name.clone()))));
                    }
                }
            });
        });
    }

    let literal = |value: &Value| Some(Input::Literal(Literal::from(value)));
    if let (Field::Numbers(count), Some(value)) =
        (Field::of(port, input), current_value(port, input))
    {
        for &ty in port.generic.iter().filter(|ty| ty.is_numbers() && ty.components() != count) {
            if ui.button(format!("Edit as a {}", type_name(Some(ty)))).clicked() {
                actions.push(set(
                    "Change type",
                    Value::new(ty, &value.components()[..count]).as_ref().and_then(literal),
                ));
            }
        }
    }
    if let (None, PortFallback::Implied(_), Some(ty)) = (input, &port.fallback, port.ty)
        && ui.button("Use a value").clicked()
    {
        let has_surface_ports =
            graph.signatures.of(&inlet.owner).is_some_and(|node| node.has_surface_ports);
        let part = graph_core::Output::named(&port.name).filter(|_| has_surface_ports);
        actions.push(set(
            "Use a value",
            literal(&part.map_or(Value::zero(ty), |part| part.default_value())),
        ));
    }
    if inlet.owner == NodeRef::Output
        && port.ty.is_some_and(Type::is_numbers)
        && ui.button("Show alone on the mesh").clicked()
    {
        actions.push(Action::ShowAlone(Some(graph.inspect_output(&port.name))));
    }
    let clear = match input {
        Some(Input::Wire(_)) => "Disconnect",
        _ if inlet.with_kept(graph.material).len() > 1 => "Disconnect",
        _ if port.ty.is_none() => "Remove",
        _ => "Reset to default",
    };
    if ui.add_enabled(input.is_some(), egui::Button::new(clear)).clicked() {
        actions.push(set(clear, None));
    }
}
