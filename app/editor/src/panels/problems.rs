//! The list of errors and warnings. A click goes to the place at fault.

use egui::{Align, Layout, ScrollArea, Sense, Ui, vec2};
use egui_phosphor::regular as glyph;
use graph_core::{Diagnostic, Place, Severity};

use super::list_row;
use crate::action::Action;
use crate::canvas::tooltips::{fix_button, problem_text};
use crate::graph::{GraphView, scope};
use crate::preview::Problem;
use crate::theme::{self, Palette, ROW, TextPainter};

/// Shows the compiler's problems, and after them the preview's.
pub fn show(ui: &mut Ui, graph: GraphView, others: &[Problem], actions: &mut Vec<Action>) {
    let own = &graph.analysis.problems;
    if own.is_empty() && others.is_empty() {
        return theme::empty_state(ui, glyph::CHECK_CIRCLE, "No problems");
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        ROW,
        own.len() + others.len(),
        |ui, rows| {
            for at in rows {
                if let Some(problem) = own.get(at) {
                    let line = vec2(ui.available_width(), ROW);
                    ui.allocate_ui_with_layout(line, Layout::right_to_left(Align::Center), |ui| {
                        actions.extend(fix_button(ui, problem));
                        let place = place(graph, &problem.place);
                        if row(ui, problem.severity, &place, &problem_text(problem)) {
                            go_to(problem, actions);
                        }
                    });
                } else if let Some(problem) = others.get(at - own.len()) {
                    row(ui, problem.severity, "Preview", &theme::sentence(&problem.message));
                }
            }
        },
    );
}

fn place(graph: GraphView, place: &Place) -> String {
    match (scope::path_of(place), place) {
        (Some(path), _) => graph.title_at(path),
        (None, Place::Parameter(name)) => name.clone(),
        (None, Place::File) => "File".to_owned(),
        (None, place) => theme::sentence(&place.to_string()),
    }
}

fn go_to(problem: &Diagnostic, actions: &mut Vec<Action>) {
    actions.extend(scope::path_of(&problem.place).map(|path| Action::RevealPath(path.to_owned())));
    if let Place::Parameter(name) = &problem.place {
        actions.extend([Action::GoTo(String::new()), Action::ShowParameter(name.clone())]);
    }
    if let Some(fault) = &problem.fragment {
        actions.push(Action::ShowSource(
            fault.file.clone(),
            fault.position.map_or(1, |(line, _)| line),
        ));
    }
}

fn row(ui: &mut Ui, severity: Severity, place: &str, text: &str) -> bool {
    let palette = Palette::of(ui);
    let (rect, response) =
        list_row(ui, ROW, false, Sense::click(), || format!("Problem in {place}: {text}"));
    let ((icon, color), text_painter) =
        (palette.of_severity(severity), TextPainter::new(ui.painter()));
    let (sign, rest) = rect.split_left_right_at_x(rect.left() + 14.0);
    text_painter.icon(sign, icon, 14.0, color);
    let name = text_painter.write(
        rest.with_min_x(rest.left() + 7.0).with_max_x(rest.left() + 180.0),
        Align::Min,
        place,
        theme::strong(12.0),
        palette.bright,
    );
    text_painter.write(
        rest.with_min_x(name.right() + 10.0),
        Align::Min,
        &text.replace('\n', " "),
        theme::regular(12.0),
        palette.text,
    );
    response.on_hover_text(text).clicked()
}
