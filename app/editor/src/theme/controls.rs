//! Small controls that several panels share.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, Button, Layout, Response, RichText, Sense, TextEdit, Ui, WidgetInfo, WidgetType, vec2,
};
use egui_phosphor::regular as glyph;

use super::{Palette, ROW, TextPainter, icon, regular, strong};

/// A square button that shows an icon and is named by its tooltip.
pub fn icon_button(ui: &mut Ui, glyph: &str, name: &str, on: bool) -> Response {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ROW + 2.0, ROW), Sense::click());
    if on || response.hovered() || response.has_focus() {
        let fill = if on { palette.selected } else { palette.hover };
        ui.painter().rect_filled(rect, 4, fill);
    }
    let color = if on || response.hovered() { palette.bright } else { palette.text };
    TextPainter::new(ui.painter()).icon(rect, glyph, 15.0, color);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, ui.is_enabled(), name));
    response.on_hover_text(name)
}

/// The button that a dialog expects to be pressed.
pub fn primary_button(ui: &Ui, text: &str) -> Button<'static> {
    let palette = Palette::of(ui);
    Button::new(RichText::new(text).font(strong(12.5)).color(palette.on_accent))
        .fill(palette.accent)
}

/// The title of a panel's subject or of a dialog.
pub fn heading(ui: &mut Ui, text: &str) {
    let color = Palette::of(ui).bright;
    ui.label(RichText::new(text).font(strong(14.5)).color(color));
}

/// The caption above a group of rows.
pub fn section(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    let color = Palette::of(ui).weak;
    ui.add(egui::Label::new(RichText::new(text).font(strong(11.0)).color(color)).truncate());
}

/// A row with a name in the left column and `content` in the rest. Returns the
/// name's response beside the content's result.
pub fn property<R>(ui: &mut Ui, name: &str, content: impl FnOnce(&mut Ui) -> R) -> (Response, R) {
    let width = (ui.available_width() * 0.36).clamp(64.0, 150.0);
    let row = ui.horizontal_top(|ui| {
        let (rect, label) = ui.allocate_exact_size(vec2(width, ROW), Sense::CLICK);
        let color = Palette::of(ui).text;
        TextPainter::new(ui.painter()).write(rect, Align::Min, name, regular(12.5), color);
        label.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, name));
        (label, content(ui))
    });
    row.inner
}

/// A full-width text field with a magnifying glass.
pub fn search_field(ui: &mut Ui, text: &mut String, hint: &str) -> Response {
    let weak = Palette::of(ui).weak;
    let field = TextEdit::singleline(text)
        .prefix(icon(glyph::MAGNIFYING_GLASS).color(weak))
        .hint_text(hint.to_owned())
        .margin(vec2(6.0, 4.0))
        .desired_width(f32::INFINITY);
    let response = ui.add(field);
    name(&response, hint);
    response
}

/// What a panel shows when it has nothing to list.
pub fn empty_state(ui: &mut Ui, glyph: &str, text: &str) {
    let weak = Palette::of(ui).weak;
    ui.with_layout(Layout::top_down(Align::Center), |ui| {
        ui.add_space((ui.available_height() / 2.0 - 34.0).clamp(0.0, 40.0));
        ui.label(icon(glyph).size(24.0).color(weak));
        ui.label(RichText::new(text).color(weak));
    });
}

/// Sets the name by which assistive technology knows a widget.
pub fn name(widget: &Response, name: &str) {
    widget.ctx.accesskit_node_builder(widget.id, |node| node.set_label(name));
}

/// Focuses the text field `id` and selects its `text`, so that typing replaces it.
pub fn focus_and_select(ctx: &egui::Context, id: egui::Id, text: &str) {
    let mut state = TextEdit::load_state(ctx, id).unwrap_or_default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(ctx, id);
    if !ctx.memory(|memory| memory.has_focus(id)) {
        ctx.memory_mut(|memory| memory.request_focus(id));
    }
}

/// A text field that yields its text once, when a change is confirmed by Enter or by leaving it.
pub fn text_field(
    ui: &mut Ui,
    id: egui::Id,
    name: &str,
    current: &str,
    hint: &str,
) -> Option<String> {
    let typed = ui.data_mut(|data| data.remove_temp::<String>(id));
    let mut text = typed.unwrap_or_else(|| current.to_owned());
    let field = TextEdit::singleline(&mut text).id(id).hint_text(hint.to_owned());
    self::name(&ui.add(field.margin(vec2(6.0, 3.0)).desired_width(f32::INFINITY)), name);
    if ui.memory(|memory| memory.has_focus(id)) {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    let cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
    (!cancelled && text != current).then_some(text)
}

/// The frame of a dialog.
pub fn modal(ctx: &egui::Context, name: &str) -> egui::Modal {
    let id = egui::Id::new(name);
    let area = egui::Modal::default_area(id).fade_in(false);
    egui::Modal::new(id).area(area).frame(egui::Frame::window(&ctx.global_style()))
}

/// A row of buttons of which one is on. Returns whether `value` changed.
pub fn segments<T: Copy + PartialEq>(ui: &mut Ui, value: &mut T, options: &[(&str, T)]) -> bool {
    let palette = Palette::of(ui);
    let (id, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
    ui.painter().rect_filled(rect, 4, palette.field);
    // Longer words get more room.
    let weight = |name: &str| name.len() as f32 + 3.0;
    let unit = rect.width() / options.iter().map(|(name, _)| weight(name)).sum::<f32>();
    let (before, mut left) = (*value, rect.left());
    for &(name, option) in options {
        let cell = egui::Rect::from_x_y_ranges(left..=left + weight(name) * unit, rect.y_range());
        left = cell.right();
        let (response, on) = (ui.interact(cell, id.with(name), Sense::click()), option == before);
        response.widget_info(|| WidgetInfo::selected(WidgetType::RadioButton, true, on, name));
        if on || response.hovered() || response.has_focus() {
            ui.painter().rect_filled(
                cell.shrink(1.0),
                3,
                if on { palette.selected } else { palette.button },
            );
        }
        let color = if on { palette.bright } else { palette.weak };
        TextPainter::new(ui.painter()).write(cell, Align::Center, name, regular(12.0), color);
        if response.clicked() {
            *value = option;
        }
    }
    *value != before
}
