//! What the exported shader costs, and which nodes cost the most.

use egui::{Align, Layout, RichText, ScrollArea, Sense, Ui, vec2};
use egui_phosphor::regular as glyph;
use graph_core::Rate;

use super::list_row;
use crate::action::Action;
use crate::command::ViewCommand;
use crate::graph::{Compiled, GraphView};
use crate::theme::{self, Palette, TextPainter};
use crate::values::strip;

const LINE: f32 = 18.0;

pub fn show(ui: &mut Ui, graph: GraphView, mut heat: bool, actions: &mut Vec<Action>) {
    let Some(compiled) = super::compiled(ui, graph) else { return };
    let (ranked, peak) =
        (compiled.by_cost(graph.scope.prefix()), compiled.peak_cost(graph.scope.prefix()));
    ui.spacing_mut().item_spacing = vec2(18.0, 0.0);
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(
            vec2(190.0, ui.available_height()),
            Layout::top_down(Align::Min),
            |ui| {
                ScrollArea::vertical().id_salt("totals").auto_shrink(false).show(ui, |ui| {
                    totals(ui, compiled);
                    if ui.checkbox(&mut heat, "Heat map on the canvas").changed() {
                        actions.push(Action::command(ViewCommand::HeatMap));
                    }
                });
            },
        );
        ui.vertical(|ui| {
            if ranked.is_empty() {
                return theme::empty_state(
                    ui,
                    glyph::GAUGE,
                    "No node costs anything. The rest is lighting.",
                );
            }
            ScrollArea::vertical().auto_shrink(false).show_rows(
                ui,
                LINE,
                ranked.len(),
                |ui, rows| {
                    actions.extend(ranked[rows].iter().filter_map(|id| bar(ui, graph, id, peak)));
                },
            );
        });
    });
}

fn totals(ui: &mut Ui, compiled: &Compiled) {
    let (palette, explanation) = (Palette::of(ui), &compiled.explanation);
    let images = explanation
        .program
        .textures
        .iter()
        .filter(|binding| !matches!(binding.source, graph_core::TextureSource::Engine(_)))
        .count();
    for (name, figure, color) in [
        ("Per pixel, in nodes", compiled.own_cost.to_string(), palette.of_rate(Rate::Pixel)),
        ("Per pixel, in all", explanation.cost.pixel.to_string(), palette.of_rate(Rate::Pixel)),
        ("Per vertex", explanation.cost.vertex.to_string(), palette.of_rate(Rate::Vertex)),
        (
            "Interpolators, textures",
            format!("{}, {images}", explanation.slots.len()),
            palette.bright,
        ),
    ] {
        let rect = strip(ui, LINE);
        let text_painter = TextPainter::new(ui.painter());
        text_painter.write(rect, Align::Min, name, theme::regular(12.5), palette.text);
        text_painter.write(rect, Align::Max, &figure, theme::strong(12.5), color);
        ui.interact(rect, ui.id().with(name), Sense::hover()).on_hover_text(RichText::new(
            "Costs are estimates, in operations on one number, for the exported shader with its lighting.",
        ));
    }
}

fn bar(ui: &mut Ui, graph: GraphView, id: &str, peak: u64) -> Option<Action> {
    let (palette, owner, cost) =
        (Palette::of(ui), graph.owner_at(id)?, graph.analysis.report(id)?.cost);
    let figure = if cost.pixel > 0 {
        format!("{} per pixel", cost.pixel)
    } else {
        format!("{} per vertex", cost.vertex)
    };
    let (title, selected) = (graph.title(&owner), graph.selection.nodes.contains(&owner));
    let (rect, response) =
        list_row(ui, LINE, selected, Sense::CLICK, || format!("{title} costs {figure}"));
    let (name, rest) = rect.split_left_right_at_x(rect.left() + 130.0);
    let text_painter = TextPainter::new(ui.painter());
    text_painter.write(name, Align::Min, title, theme::regular(12.0), palette.text);
    text_painter.write(rest, Align::Max, &figure, theme::regular(11.5), palette.weak);
    let share = cost.pixel as f32 / peak as f32;
    let length = ((rest.width() - 100.0) * share).max(2.0);
    ui.painter().rect_filled(
        rest.with_max_x(rest.left() + length).shrink2(vec2(0.0, 5.0)),
        3,
        palette.heat(share.sqrt()),
    );
    response.clicked().then_some(Action::Reveal(owner))
}
