//! The search popup, which adds nodes, replaces them and finds them.

mod aliases;
pub mod catalog;
mod rank;

use egui::{
    Align, Area, Context, Frame, Id, Key, Modifiers, Order, Pos2, Rect, ScrollArea, Sense, Ui,
    WidgetInfo, WidgetType, vec2,
};

pub use rank::{Item, rank};

use crate::action::{Action, SearchKind};
use crate::command::GraphCommand;
use crate::edits::{Addition, Attachment, InsertPoint};
use crate::graph::GraphView;
use crate::theme::{self, Palette, TextPainter};

const WIDTH: f32 = 372.0;
const ROW_HEIGHT: f32 = 40.0;
const VISIBLE_ROWS: usize = 8;

/// An open search.
pub struct Search {
    hint: &'static str,
    /// Its top left corner on the screen.
    at: Pos2,
    items: Vec<Item<Action>>,
    query: String,
    matches: Vec<usize>,
    current: usize,
}

/// How a search ended.
pub enum Outcome {
    Chosen(Box<Action>),
    Dismissed,
}

impl Search {
    pub fn open(graph: GraphView, kind: &SearchKind, at: Pos2) -> Self {
        match kind {
            SearchKind::Add(insert_point) => Self::to_add(graph, at, insert_point),
            SearchKind::Replace(node) => Self::to_replace(graph, at, node),
            SearchKind::Find => Self::to_find(graph, at),
        }
    }

    fn new(hint: &'static str, at: Pos2, items: impl Iterator<Item = Item<Action>>) -> Self {
        let items = Vec::from_iter(items);
        Self { hint, at, matches: rank(&items, ""), items, query: String::new(), current: 0 }
    }

    /// For a node to add at `insert_point`.
    fn to_add(graph: GraphView, at: Pos2, insert_point: &InsertPoint) -> Self {
        let hint = match insert_point.attachment {
            Attachment::None => "Add a node",
            Attachment::Socket(_) => "Connect a node that fits",
            Attachment::Wire(_) => "Insert a node into the wire",
        };
        let add =
            |item: Item<_>| item.map(|addition| Action::Add(addition, Some(insert_point.clone())));
        let comment = matches!(insert_point.attachment, Attachment::None).then(|| Item {
            title: "Comment Frame".to_owned(),
            category: "graph".to_owned(),
            description: "A titled box round the selection, which carries its nodes.".to_owned(),
            keywords: "note backdrop label".to_owned(),
            aliases: "",
            choice: Action::command(GraphCommand::Comment),
        });
        Self::new(
            hint,
            at,
            catalog::fitting(graph, &insert_point.attachment).into_iter().map(add).chain(comment),
        )
    }

    /// For a node to take the place of `node`, those of its own category first.
    fn to_replace(graph: GraphView, at: Pos2, node: &str) -> Self {
        let old = graph.material.nodes.get(node).map_or("", |node| &node.kind);
        let mut items = catalog::nodes(graph.library);
        items.extend(catalog::subgraphs(graph));
        items.sort_by_key(|item| old.split(['.', ':']).next() != Some(&item.category));
        let items = items.into_iter().filter_map(|item| match item.choice.clone() {
            Addition::Node(kind) if kind != old => {
                Some(item.map(|_| Action::Replace { node: node.to_owned(), kind }))
            }
            _ => None,
        });
        Self::new("Replace it with", at, items)
    }

    /// Among the nodes of the graph.
    fn to_find(graph: GraphView, at: Pos2) -> Self {
        Self::new(
            "Find a node",
            at,
            catalog::in_graph(graph).into_iter().map(|item| item.map(Action::Reveal)),
        )
    }

    /// Shows the popup, until the search ends.
    pub fn show(&mut self, ctx: &Context) -> Option<Outcome> {
        let pressed =
            |key| ctx.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let step = (pressed(Key::ArrowDown) + pressed(Key::PageDown) * VISIBLE_ROWS) as isize
            - (pressed(Key::ArrowUp) + pressed(Key::PageUp) * VISIBLE_ROWS) as isize;
        let entered = pressed(Key::Enter) + pressed(Key::Tab) > 0;
        let escaped = pressed(Key::Escape) > 0;

        // There is room for a full list, so that the popup does not jump as the list changes.
        let largest = vec2(WIDTH + 22.0, ROW_HEIGHT * VISIBLE_ROWS as f32 + 50.0);
        let corner = self.at.min(ctx.content_rect().max - largest).max(Pos2::ZERO);
        let area = Area::new(Id::new("search"))
            .order(Order::Foreground)
            .fixed_pos(corner)
            .constrain(false)
            .fade_in(false);
        let shown = area
            .show(ctx, |ui| Frame::menu(ui.style()).show(ui, |ui| self.contents(ui, step)).inner);
        let chosen = shown.inner.or(entered.then_some(self.current));
        if let Some(&index) = chosen.and_then(|row| self.matches.get(row)) {
            return Some(Outcome::Chosen(Box::new(self.items.swap_remove(index).choice)));
        }
        let pressed_outside = ctx.input(|input| {
            let outside = |at| !shown.response.rect.contains(at);
            input.pointer.any_pressed() && input.pointer.interact_pos().is_some_and(outside)
        });
        (escaped || pressed_outside).then_some(Outcome::Dismissed)
    }

    /// Returns the row that was clicked.
    fn contents(&mut self, ui: &mut Ui, step: isize) -> Option<usize> {
        ui.set_width(WIDTH);
        let field = theme::search_field(ui, &mut self.query, self.hint);
        if !field.has_focus() {
            field.request_focus();
        }
        if field.changed() {
            self.matches = rank(&self.items, &self.query);
            self.current = 0;
        }
        self.current =
            self.current.saturating_add_signed(step).min(self.matches.len().saturating_sub(1));

        if self.matches.is_empty() {
            ui.vertical_centered(|ui| ui.weak("Nothing matches"));
            return None;
        }
        let height = ROW_HEIGHT * self.matches.len().min(VISIBLE_ROWS) as f32;
        let mut clicked = None;
        ui.spacing_mut().item_spacing.y = 0.0;
        let list = ScrollArea::vertical().auto_shrink(false).animated(false);
        let list = list.max_height(height).min_scrolled_height(height);
        list.show_rows(ui, ROW_HEIGHT, self.matches.len(), |ui, rows| {
            if step != 0 || field.changed() || ui.is_sizing_pass() {
                let top =
                    ui.cursor().top() + (self.current as f32 - rows.start as f32) * ROW_HEIGHT;
                ui.scroll_to_rect(
                    Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + ROW_HEIGHT),
                    None,
                );
            }
            for row in rows {
                let response = item_row(ui, &self.items[self.matches[row]], row == self.current);
                clicked = clicked.or(response.clicked().then_some(row));
            }
        });
        clicked
    }
}

fn item_row(ui: &mut Ui, item: &Item<Action>, current: bool) -> egui::Response {
    let palette = Palette::of(ui);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
    let painter = ui.painter();
    if current || response.hovered() {
        painter.rect_filled(rect, 5, if current { palette.selected } else { palette.button });
    }
    let mark = Rect::from_min_size(rect.min + vec2(7.0, 7.0), vec2(4.0, ROW_HEIGHT - 14.0));
    painter.rect_filled(mark, 2, palette.category(&item.category));

    let text_painter = TextPainter::new(painter);
    let text = rect.shrink2(vec2(10.0, 4.0)).with_min_x(mark.right() + 8.0);
    let (upper, lower) = text.split_top_bottom_at_fraction(0.52);
    let quiet = if current { palette.text } else { palette.weak };
    let tag = text_painter.write(upper, Align::Max, &item.category, theme::regular(11.0), quiet);
    text_painter.write(
        upper.with_max_x(tag.left() - 6.0),
        Align::Min,
        &item.title,
        theme::strong(12.5),
        palette.bright,
    );
    let summary = item.description.lines().next().unwrap_or_default().replace('`', "");
    text_painter.write(lower, Align::Min, &summary, theme::regular(11.0), quiet);
    response
        .widget_info(|| WidgetInfo::selected(WidgetType::RadioButton, true, current, &item.title));
    response
}
