//! The inspector of the current subgraph: its name, what it does, and its outputs.

use egui::{Id, Rect, RichText, Ui, vec2};
use egui_phosphor::regular as glyph;
use graph_core::{Subgraph, Type};

use super::command_button;
use crate::action::Action;
use crate::command::{FileCommand, GraphCommand};
use crate::edits::{ports, subgraphs};
use crate::fields;
use crate::graph::type_name;
use crate::menu;
use crate::panel_context::PanelContext;
use crate::theme::{self, Palette, ROW};
use crate::values::{self, FieldArea};

pub fn show(ui: &mut Ui, id: Id, context: &mut PanelContext, subgraph: &Subgraph) {
    let (graph, doc) = (context.graph, subgraph.doc.as_deref().unwrap_or_default());
    let Some(name) = graph.scope.own() else {
        theme::heading(ui, graph.scope.trail.last().map_or("", |crumb| &crumb.title));
        ui.label(RichText::new(doc.replace('`', "")).weak());
        return;
    };
    theme::heading(ui, "Subgraph");
    let title = subgraph.title.as_deref().unwrap_or(name);
    if let Some(new) = theme::property(ui, "Name", |ui| {
        theme::text_field(ui, id.with("name"), "Subgraph name", title, "")
    })
    .1
    {
        context.actions.push(Action::attempt(subgraphs::rename(graph.root, name, new.trim())));
    }
    if let Some(new) = theme::property(ui, "About", |ui| {
        theme::text_field(ui, id.with("doc"), "Subgraph description", doc, "What it does")
    })
    .1
    {
        let doc = Some(new.trim().to_owned()).filter(|doc| !doc.is_empty());
        context.actions.extend(
            ports::update(graph, "Describe subgraph", |subgraph| subgraph.doc = doc)
                .map(Action::Change),
        );
    }
    theme::section(ui, "Outputs");
    let types = ports::OUTPUT_TYPES.map(|ty| theme::sentence(&type_name(Some(ty))));
    for (port, &ty) in &subgraph.output_types {
        output(ui, id.with(("output", port)), context, port, ty, &types);
    }
    let add = ui.add_sized(
        vec2(ui.available_width(), ROW),
        egui::Button::new((theme::icon(glyph::PLUS).size(13.0), "Add output")),
    );
    theme::name(&add, "Add output");
    egui::Popup::menu(&add).show(|ui| {
        for (label, ty) in types.iter().zip(ports::OUTPUT_TYPES) {
            if ui.button(label).clicked() {
                let wanted = if subgraph.output_types.is_empty() {
                    "out"
                } else {
                    label.split(' ').next().unwrap_or(label)
                };
                context
                    .actions
                    .extend(ports::add_output(graph, wanted, ty, None).map(Action::Change));
            }
        }
    });
    ui.add_space(4.0);
    ui.label(RichText::new("Its inputs are in the Parameters panel.").weak());
    if graph.scope.trail.len() > graph.min_depth {
        command_button(ui, context, FileCommand::SaveSubgraph.into());
    }
}

fn output(ui: &mut Ui, id: Id, context: &mut PanelContext, port: &str, ty: Type, types: &[String]) {
    let line = values::strip(ui, ROW);
    let (fields, bin) =
        line.with_min_x(line.left() + 18.0).split_left_right_at_x(line.right() - ROW - 2.0);
    let (left, right) = fields.split_left_right_at_fraction(0.52);
    theme::socket(
        ui.painter(),
        Palette::of(ui),
        line.left_center() + vec2(7.0, 0.0),
        Some(ty),
        true,
        1.0,
    );
    let mut cell = |rect: Rect, salt: &str| values::cell(ui, id.with(salt), rect);
    let renamed = theme::text_field(
        &mut cell(left, "left"),
        id.with("name"),
        &format!("Name of output {port}"),
        port,
        "Name",
    );
    let removed = theme::icon_button(
        &mut cell(bin, "bin"),
        glyph::TRASH,
        &format!("Delete output {port}"),
        false,
    )
    .clicked();
    let field_area = FieldArea {
        id: id.with("type"),
        rect: right.shrink2(vec2(3.0, 0.0)),
        name: &format!("Type of output {port}"),
    };
    let current = ports::OUTPUT_TYPES.iter().position(|other| *other == ty).unwrap_or(usize::MAX);
    let new = match (&renamed, fields::choice(ui, field_area, types, current)) {
        _ if removed => None,
        (Some(name), _) => Some((name.trim(), ty)),
        (_, Some(chosen)) => Some((port, ports::OUTPUT_TYPES[chosen])),
        _ => return,
    };
    context.actions.push(Action::attempt(ports::change_output(context.graph, port, new)));
}

/// What can be done with the selected group.
pub fn buttons(ui: &mut Ui, context: &mut PanelContext) {
    ui.horizontal_wrapped(|ui| {
        for command in [GraphCommand::Enter, GraphCommand::Ungroup, GraphCommand::OpenFile] {
            if menu::applies(command, context.graph) {
                command_button(ui, context, command.into());
            }
        }
    });
}
