//! The breadcrumb above the canvas, which shows the way into a subgraph and leads out again.

use egui::{Align, Button, Frame, Layout, Margin, RichText, Ui};
use egui_phosphor::regular as glyph;

use crate::action::Action;
use crate::command::GraphCommand;
use crate::edits::subgraphs;
use crate::graph::GraphView;
use crate::menu;
use crate::theme::{self, Palette};

/// Shows nothing outside a subgraph. `document` is the name of the first crumb.
pub fn show(ui: &mut Ui, document: &str, graph: GraphView, actions: &mut Vec<Action>) {
    if graph.scope.trail.is_empty() {
        return;
    }
    let palette = Palette::of(ui);
    let fill = palette.panel.lerp_to_gamma(palette.category("subgraph"), 0.35);
    ui.spacing_mut().item_spacing.y = 0.0;
    Frame::NONE.fill(fill).inner_margin(Margin::symmetric(6, 3)).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let leave = menu::with_shortcut(ui.ctx(), GraphCommand::Leave.into());
            if menu::applies(GraphCommand::Leave, graph)
                && theme::icon_button(ui, glyph::ARROW_ELBOW_LEFT_UP, &leave, false).clicked()
            {
                actions.push(Action::command(GraphCommand::Leave));
            }
            let inner =
                graph.scope.trail.iter().map(|crumb| (crumb.prefix.as_str(), crumb.title.as_str()));
            for (prefix, title) in [("", document)].into_iter().chain(inner).skip(graph.min_depth) {
                let last = prefix == graph.scope.prefix();
                let text = if last {
                    RichText::new(title).font(theme::strong(12.5)).color(palette.bright)
                } else {
                    RichText::new(title)
                };
                let button = ui.add(Button::new(text).frame_when_inactive(false));
                theme::name(&button, &format!("Go to {title}"));
                actions.extend(button.clicked().then(|| Action::GoTo(prefix.to_owned())));
                if !last {
                    ui.label(theme::icon(glyph::CARET_RIGHT).size(11.0).color(palette.weak));
                }
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| remark(ui, graph, actions));
        });
    });
}

/// Says if this subgraph is read-only, or shared by several nodes.
fn remark(ui: &mut Ui, graph: GraphView, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 8.0;
    if graph.locked {
        let open = GraphCommand::OpenFile;
        if menu::applies(open, graph) && ui.button("Open in its own tab").clicked() {
            actions.push(Action::command(open));
        }
        ui.label("Read-only");
        ui.label(theme::icon(glyph::LOCK_SIMPLE).size(13.0));
    } else if let Some(uses @ 2..) = graph.scope.own().map(|name| subgraphs::uses(graph.root, name))
    {
        ui.label(format!("Shared by {uses} nodes"));
    }
}
