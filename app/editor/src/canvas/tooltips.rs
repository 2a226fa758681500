//! The canvas's tooltips: a node's purpose, a port's type, and why something runs where it does.

use egui::{Pos2, RichText, Ui};
use graph_core::{Diagnostic, NodeReport, Place};

use super::card::PIN_WARNING;
use super::hit_test::Hit;
use crate::action::Action;
use crate::edits::wires;
use crate::files::file_name;
use crate::graph::{GraphView, scope, type_name};
use crate::layout::{HEADER, Scene, SocketIndex};
use crate::theme::{self, Palette};

/// Suppresses tooltips after an edit until the pointer moves, so that none covers the result.
#[derive(Default)]
pub(super) struct TooltipSuppressor {
    /// Where on the screen the pointer was at the edit, even if a popup lay under it.
    edited_at: Option<Pos2>,
    edit_shown: bool,
}

impl TooltipSuppressor {
    pub fn note_edit(&mut self) {
        self.edit_shown = false;
    }

    /// Call once a frame. Returns whether tooltips are held back.
    pub fn update(&mut self, pointer: Option<Pos2>) -> bool {
        if !std::mem::replace(&mut self.edit_shown, true) {
            self.edited_at = pointer;
        }
        self.edited_at.take_if(|edited_at| pointer.is_none_or(|at| edited_at.distance(at) > 4.0));
        self.edited_at.is_some()
    }
}

/// A problem in a sentence that leaves out its node.
pub fn problem_text(problem: &Diagnostic) -> String {
    let port = match &problem.place {
        Place::Port(_, port) | Place::Output(port) => format!("{port}: "),
        Place::Key(key) if let Some(setting) = key.strip_prefix("settings.") => {
            format!("{setting}: ")
        }
        _ => String::new(),
    };
    let cause = problem.fragment.as_ref().map(|fault| {
        let line = fault.position.map(|(line, _)| format!(":{line}")).unwrap_or_default();
        format!(": {}{line}: {}", file_name(&fault.file), fault.message)
    });
    theme::sentence(&format!("{port}{}{}", problem.message, cause.unwrap_or_default()))
}

/// The text of a problem on its node. On a group, it names the inner node that is at fault.
pub fn problem_on_node(graph: GraphView, problem: &Diagnostic) -> String {
    match problem.place.node().filter(|path| scope::split(path).0 != graph.scope.prefix()) {
        Some(path) => format!("In {}: {}", graph.title_at(path), problem_text(problem)),
        None => problem_text(problem),
    }
}

/// The button for a problem's fix, if it has one.
pub fn fix_button(ui: &mut Ui, problem: &Diagnostic) -> Option<Action> {
    let fix = problem.fix.as_ref()?;
    ui.small_button(fix.to_string()).clicked().then(|| Action::Fix(fix.clone()))
}

/// Where a node runs and why, in a line or two.
pub fn placement(ui: &mut Ui, graph: GraphView, report: &NodeReport) {
    let palette = Palette::of(ui);
    let rates: Vec<_> = report.rates.iter().map(|&rate| theme::rate_phrase(rate)).collect();
    let (text, color) = match report.rates.last() {
        Some(&rate) => (theme::sentence(&rates.join(" and ")), palette.of_rate(rate)),
        None => ("Unused".to_owned(), palette.weak),
    };
    ui.label(RichText::new(text).font(theme::strong(12.0)).color(color));
    if !report.reason.is_empty() {
        ui.label(graph.explain_reason(&report.reason));
    }
    if report.pin_changes_picture {
        ui.colored_label(palette.warning, PIN_WARNING);
    }
}

/// Whether there is anything to tell about `hit`, with the pointer at `at` in the graph.
pub fn has_tip(scene: &Scene, hit: Hit, at: Pos2) -> bool {
    match hit {
        Hit::Node(node, Some(row)) => !scene.port(SocketIndex::In(node, row)).doc.is_empty(),
        Hit::Node(node, None) => at.y < scene.rects[node].top() + HEADER,
        hit => matches!(hit, Hit::Socket(_) | Hit::Link(_)),
    }
}

pub fn show(ui: &mut Ui, graph: GraphView, scene: &Scene, hit: Hit) {
    let palette = Palette::of(ui);
    ui.set_max_width(300.0);
    let title = |ui: &mut Ui, text: String| {
        ui.label(RichText::new(text).font(theme::strong(12.5)).color(palette.bright))
    };
    let about = |ui: &mut Ui, doc: &str| {
        (!doc.is_empty()).then(|| ui.label(RichText::new(doc.replace('`', "")).weak()))
    };
    let report = |node: usize| graph.report(scene.nodes[node].owner.id()?);
    let port = |ui: &mut Ui, socket_index: SocketIndex| {
        let port = scene.port(socket_index);
        title(ui, format!("{}: {}", port.label, type_name(port.ty)));
        about(ui, &port.doc);
    };
    match hit {
        Hit::Socket(socket_index) => port(ui, socket_index),
        Hit::Node(node, Some(row)) => port(ui, SocketIndex::In(node, row)),
        Hit::Node(index, None) => {
            let node = &scene.nodes[index];
            title(ui, graph.title(&node.owner).to_owned());
            about(ui, &node.shape.signature.doc);
            if let Some(report) = report(index) {
                placement(ui, graph, report);
            }
            for problem in
                node.problems.iter().take(6).filter_map(|&at| graph.analysis.problems.get(at))
            {
                ui.colored_label(
                    palette.of_severity(problem.severity).1,
                    problem_on_node(graph, problem),
                );
            }
        }
        Hit::Link(link) => {
            let link = &scene.links[link];
            let ty = scene.port(SocketIndex::Out(link.from.0, link.from.1)).ty;
            title(
                ui,
                format!("{}: {}", graph.title(&scene.nodes[link.from.0].owner), type_name(ty)),
            );
            if let Some(report) = report(link.from.0) {
                placement(ui, graph, report);
            }
            if link.crosses {
                about(ui, "At the mark it passes into the pixel stage, through an interpolator.");
            }
            about(
                ui,
                &wires::conversion(graph, &scene.wire(link.from), &scene.inlet(link.to))
                    .unwrap_or_default(),
            );
        }
        _ => {}
    }
}
