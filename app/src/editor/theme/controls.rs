//! Small controls that several panels share.

use egui::{
    Align, Button, Layout, Response, RichText, Sense, TextEdit, Ui, WidgetInfo, WidgetType, vec2,
};
use egui_phosphor::regular as glyph;

use super::{Palette, Pen, ROW, icon, regular, strong};

/// A square button that shows an icon and is named by its tooltip.
pub fn icon_button(ui: &mut Ui, glyph: &str, name: &str, on: bool) -> Response {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ROW + 2.0, ROW), Sense::click());
    if on || response.hovered() || response.has_focus() {
        let fill = if on { palette.selected } else { palette.hover };
        ui.painter().rect_filled(rect, 4, fill);
    }
    let color = if on || response.hovered() { palette.bright } else { palette.text };
    Pen::new(ui.painter()).icon(rect, glyph, 15.0, color);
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
        Pen::new(ui.painter()).write(rect, Align::Min, name, regular(12.5), color);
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
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(hint));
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
