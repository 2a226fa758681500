//! The search popup, which adds nodes and finds them.

pub mod catalog;
mod rank;

use egui::{
    Align, Area, Context, Frame, Id, Key, Modifiers, Order, Pos2, Rect, ScrollArea, Sense, Ui,
    WidgetInfo, WidgetType, vec2,
};

pub use catalog::Addition;
pub use rank::{Item, rank};

use super::theme::{self, Palette, Pen};

const WIDTH: f32 = 372.0;
const ROW_HEIGHT: f32 = 40.0;
const VISIBLE_ROWS: usize = 8;

/// An open search among `T`.
pub struct Search<T> {
    hint: String,
    /// Its top left corner on the screen.
    at: Pos2,
    items: Vec<Item<T>>,
    query: String,
    matches: Vec<usize>,
    current: usize,
}

/// How a search ended.
pub enum Outcome<T> {
    Chosen(T),
    Dismissed,
}

impl<T: Clone> Search<T> {
    pub fn new(hint: impl Into<String>, at: Pos2, items: Vec<Item<T>>) -> Self {
        let matches = rank(&items, "");
        Self { hint: hint.into(), at, items, query: String::new(), matches, current: 0 }
    }

    /// Shows the popup, until the search ends.
    pub fn show(&mut self, ctx: &Context) -> Option<Outcome<T>> {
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
            return Some(Outcome::Chosen(self.items[index].choice.clone()));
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
        let field = theme::search_field(ui, &mut self.query, &self.hint);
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

fn item_row<T>(ui: &mut Ui, item: &Item<T>, current: bool) -> egui::Response {
    let palette = Palette::of(ui);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
    let painter = ui.painter();
    if current || response.hovered() {
        painter.rect_filled(rect, 5, if current { palette.selected } else { palette.button });
    }
    let mark = Rect::from_min_size(rect.min + vec2(7.0, 7.0), vec2(4.0, ROW_HEIGHT - 14.0));
    painter.rect_filled(mark, 2, palette.category(&item.category));

    let pen = Pen::new(painter);
    let text = rect.shrink2(vec2(10.0, 4.0)).with_min_x(mark.right() + 8.0);
    let (upper, lower) = text.split_top_bottom_at_fraction(0.52);
    let quiet = if current { palette.text } else { palette.weak };
    let tag = pen.write(upper, Align::Max, &item.category, theme::regular(11.0), quiet);
    pen.write(
        upper.with_max_x(tag.left() - 6.0),
        Align::Min,
        &item.title,
        theme::strong(12.5),
        palette.bright,
    );
    let summary = item.description.lines().next().unwrap_or_default().replace('`', "");
    pen.write(lower, Align::Min, &summary, theme::regular(11.0), quiet);
    response
        .widget_info(|| WidgetInfo::selected(WidgetType::RadioButton, true, current, &item.title));
    response
}
