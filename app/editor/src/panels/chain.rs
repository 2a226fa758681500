//! The chain: every step that is used, in a column for its rate, and the interpolators between
//! the two stages.

use egui::{Align, Color32, ScrollArea, Sense, Ui};
use graph_core::{Rate, Slot, StepReport};

use super::list_row;
use crate::action::Action;
use crate::graph::GraphView;
use crate::theme::{self, Palette, TextPainter};
use crate::values::strip;

const LINE: f32 = 18.0;

pub fn show(ui: &mut Ui, graph: GraphView, actions: &mut Vec<Action>) {
    let Some(compiled) = super::compiled(ui, graph) else { return };
    let (palette, explanation) = (Palette::of(ui), &compiled.explanation);
    let chain = &explanation.chain;
    ui.spacing_mut().item_spacing = egui::vec2(10.0, 0.0);
    ui.columns(5, |columns| {
        for (rate, at) in
            [(Rate::Constant, 0), (Rate::Draw, 1), (Rate::Vertex, 2), (Rate::Pixel, 4)]
        {
            let steps = &chain[chain.partition_point(|step| step.rate < rate)
                ..chain.partition_point(|step| step.rate <= rate)];
            let heading = (
                theme::sentence(theme::rate_phrase(rate)),
                theme::rate_meaning(rate),
                palette.of_rate(rate),
            );
            column(&mut columns[at], heading, steps, |ui, found| {
                actions.extend(step(ui, graph, found))
            });
        }
        let meaning = "What the vertex stage hands to the pixel stage, in slots of four numbers.";
        column(
            &mut columns[3],
            ("Interpolated".to_owned(), meaning, palette.weak),
            &explanation.slots,
            slot,
        );
    });
}

fn column<T>(
    ui: &mut Ui,
    (title, meaning, color): (String, &str, Color32),
    items: &[T],
    mut row: impl FnMut(&mut Ui, &T),
) {
    let rect = strip(ui, LINE);
    let (text_painter, text) = (
        TextPainter::new(ui.painter()),
        rect.shrink2(egui::vec2(6.0, 0.0)).translate(egui::vec2(0.0, -3.0)),
    );
    let count = text_painter.write(
        text,
        Align::Max,
        &items.len().to_string(),
        theme::regular(11.0),
        Palette::of(ui).weak,
    );
    text_painter.write(
        text.with_max_x(count.left()),
        Align::Min,
        &title,
        theme::strong(11.5),
        color,
    );
    ui.painter().hline(rect.x_range(), rect.bottom() - 2.0, (1.0, color.gamma_multiply(0.5)));
    ui.interact(rect, ui.id().with(&title), Sense::hover()).on_hover_text(meaning);
    ScrollArea::vertical().id_salt(title).auto_shrink(false).show_rows(
        ui,
        LINE,
        items.len(),
        |ui, rows| {
            items[rows].iter().for_each(|item| row(ui, item));
        },
    );
}

fn step(ui: &mut Ui, graph: GraphView, step: &StepReport) -> Option<Action> {
    let palette = Palette::of(ui);
    let path = step.node.as_deref().map(|path| path.trim_end_matches('/'));
    let title = path.map(|path| graph.title_at(path)).filter(|title| !title.is_empty());
    let (title, owner) =
        (title.as_ref().unwrap_or(&step.fragment), path.and_then(|path| graph.owner_at(path)));
    let selected = owner.as_ref().is_some_and(|owner| graph.selection.nodes.contains(owner));
    let sense = if path.is_some() { Sense::CLICK } else { Sense::hover() };
    let (rect, response) =
        list_row(ui, LINE, selected, sense, || format!("Step {title}, {}", step.rate));
    let color = if path.is_some() { palette.bright } else { palette.weak };
    TextPainter::new(ui.painter()).write(rect, Align::Min, title, theme::regular(11.5), color);
    let response = response.on_hover_ui(|ui| {
        ui.set_max_width(300.0);
        ui.label(graph.explain_reason(&step.reason));
        ui.weak(format!(
            "{}, cost {}",
            step.fragment,
            step.cost.draw + step.cost.vertex + step.cost.pixel
        ));
    });
    path.filter(|_| response.clicked()).map(|path| Action::RevealPath(path.to_owned()))
}

fn slot(ui: &mut Ui, slot: &Slot) {
    let mut values: Vec<_> = slot
        .components
        .iter()
        .map(|part| part.rsplit_once('.').map_or(part.as_str(), |(value, _)| value))
        .collect();
    values.dedup();
    let (rect, response) =
        list_row(ui, LINE, false, Sense::hover(), || format!("Slot {}", values.join(", ")));
    TextPainter::new(ui.painter()).write(
        rect,
        Align::Min,
        &values.join(", "),
        theme::regular(11.5),
        Palette::of(ui).weak,
    );
    response.on_hover_ui(|ui| {
        slot.components.iter().for_each(|component| drop(ui.monospace(component)));
        ui.weak(if slot.flat { "The same across a triangle" } else { "Blended across a triangle" });
    });
}
