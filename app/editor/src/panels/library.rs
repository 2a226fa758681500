//! The library: every node by category. Drag one onto the canvas, or click it.

use std::collections::BTreeSet;
use std::sync::{Arc, Weak};

use egui::{Align, DragAndDrop, Id, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use egui_phosphor::regular as glyph;

use graph_core::Library;

use super::list_row;
use crate::action::Action;
use crate::edits::Addition;
use crate::graph::GraphView;
use crate::search::{Item, catalog, rank};
use crate::theme::{self, Palette, ROW, TextPainter};

#[derive(Default)]
pub struct LibraryPanel {
    /// The library that `items` were made from.
    /// Weak, since the preview keeps a document's programs for as long as its library lives.
    source: Weak<Library>,
    /// The document's own subgraphs, which come first among them.
    own: Vec<Item<Addition>>,
    /// The graph and the layout revision in which they were last looked for.
    seen: Option<(Id, u64)>,
    items: Vec<Item<Addition>>,
    filter: String,
    open: BTreeSet<String>,
    lines: Vec<Line>,
}

#[derive(Clone, Copy)]
enum Line {
    /// A category, by its first item, and how many it has.
    Category(usize, usize),
    Node(usize),
}

impl LibraryPanel {
    pub fn show(&mut self, ui: &mut Ui, id: Id, graph: GraphView, actions: &mut Vec<Action>) {
        let mut stale = theme::search_field(ui, &mut self.filter, "Filter nodes").changed();
        let mut differs = self.source.as_ptr() != Arc::as_ptr(graph.library);
        if self.seen.replace((id, graph.layout_revision)) != Some((id, graph.layout_revision)) {
            let before = std::mem::replace(&mut self.own, catalog::subgraphs(graph).collect());
            differs |= before != self.own;
        }
        if differs {
            self.items = self.own.iter().cloned().chain(catalog::nodes(graph.library)).collect();
            (self.source, stale) = (Arc::downgrade(graph.library), true);
        }
        if stale {
            self.list();
        }
        if self.lines.is_empty() {
            return theme::empty_state(ui, glyph::MAGNIFYING_GLASS, "Nothing matches");
        }
        ui.add_space(2.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut toggled = None;
        ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            ROW,
            self.lines.len(),
            |ui, rows| {
                for line in &self.lines[rows] {
                    match *line {
                        Line::Category(first, count) => {
                            let name = &self.items[first].category;
                            toggled = toggled.take().or(category(
                                ui,
                                name,
                                count,
                                self.open.contains(name),
                            )
                            .then(|| name.clone()));
                        }
                        Line::Node(item) => actions.extend(node(ui, &self.items[item])),
                    }
                }
            },
        );
        if let Some(category) = toggled {
            self.open = &self.open ^ &BTreeSet::from([category]);
            self.list();
        }
    }

    fn list(&mut self) {
        self.lines.clear();
        if !self.filter.trim().is_empty() {
            return self.lines.extend(rank(&self.items, &self.filter).into_iter().map(Line::Node));
        }
        let mut first = 0;
        for group in self.items.chunk_by(|a, b| a.category == b.category) {
            self.lines.push(Line::Category(first, group.len()));
            if self.open.contains(&group[0].category) {
                self.lines.extend((first..first + group.len()).map(Line::Node));
            }
            first += group.len();
        }
    }
}

fn category(ui: &mut Ui, name: &str, count: usize, open: bool) -> bool {
    let (palette, title) = (Palette::of(ui), theme::label(name));
    let (rect, response) = list_row(ui, ROW, false, Sense::click(), || format!("Category {title}"));
    let text_painter = TextPainter::new(ui.painter());
    text_painter.icon(
        rect.with_max_x(rect.left() + 8.0),
        if open { glyph::CARET_DOWN } else { glyph::CARET_RIGHT },
        11.0,
        palette.weak,
    );
    let chip = Rect::from_center_size(rect.left_center() + vec2(20.0, 0.0), vec2(11.0, 11.0));
    ui.painter().rect_filled(chip, 3, palette.category(name));
    let number = text_painter.write(
        rect,
        Align::Max,
        &count.to_string(),
        theme::regular(11.0),
        palette.weak,
    );
    text_painter.write(
        Rect::from_x_y_ranges(chip.right() + 7.0..=number.left(), rect.y_range()),
        Align::Min,
        &title,
        theme::regular(12.5),
        palette.text,
    );
    response.clicked()
}

fn node(ui: &mut Ui, item: &Item<Addition>) -> Option<Action> {
    let palette = Palette::of(ui);
    let (rect, response) =
        list_row(ui, ROW, false, Sense::click_and_drag(), || format!("Library {}", item.title));
    ui.painter().vline(rect.left() + 20.0, rect.y_range(), (2.0, palette.category(&item.category)));
    TextPainter::new(ui.painter()).write(
        rect.with_min_x(rect.left() + 32.0),
        Align::Min,
        &item.title,
        theme::regular(12.5),
        palette.text,
    );
    drag_source(&response, &item.title, &item.choice);
    let response = response.on_hover_ui(|ui| {
        ui.set_max_width(280.0);
        ui.label(RichText::new(&item.title).font(theme::strong(12.5)).color(palette.bright));
        ui.label(item.description.replace('`', ""));
        ui.small(RichText::new("Drag onto the canvas, or click").weak());
    });
    // The second click of a double-click must not add a second node.
    (response.clicked() && !response.double_clicked())
        .then(|| Action::Add(item.choice.clone(), None))
}

/// Lets `response` be dragged onto the canvas, with its title following the pointer.
pub(super) fn drag_source(response: &egui::Response, title: &str, addition: &Addition) {
    let ctx = &response.ctx;
    if response.drag_started_by(egui::PointerButton::Primary) {
        DragAndDrop::set_payload(ctx, addition.clone());
    }
    let carried = response.dragged() && DragAndDrop::has_any_payload(ctx);
    if let Some(pointer) = ctx.pointer_latest_pos().filter(|_| carried) {
        let palette = Palette::for_visuals(&ctx.global_style().visuals);
        let painter = ctx.layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
        let rect = Rect::from_min_size(pointer + vec2(10.0, 8.0), vec2(140.0, 24.0));
        painter.rect_filled(rect, 6, palette.selected);
        TextPainter::new(&painter).write(
            rect.shrink2(vec2(10.0, 0.0)),
            Align::Min,
            title,
            theme::strong(12.0),
            palette.bright,
        );
    }
}
