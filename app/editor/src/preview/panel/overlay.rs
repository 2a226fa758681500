//! What is drawn over the picture: the view's name, work in progress, and notices.

use egui::{
    Align, Align2, Color32, Label, Layout, Rect, Sense, Ui, UiBuilder, WidgetInfo, WidgetType, vec2,
};
use egui_phosphor::regular as glyph;
use fragment_lib::text::title_case;
use graph_core::Inspect;
use weft_render::View;

use super::PreviewAction;
use crate::preview::status::{NoticeLevel, NoticeSource, PreviewNotice, Status};
use crate::theme::{self, Palette, ROW, TextPainter, sentence};

/// In place of a picture that is still to come.
pub fn placeholder(ui: &Ui, status: &Status) {
    let failed = status.notices.iter().any(|notice| notice.level == NoticeLevel::Error);
    let icon = if failed { glyph::IMAGE_BROKEN } else { glyph::SPHERE };
    TextPainter::new(ui.painter()).icon(ui.max_rect(), icon, 40.0, Palette::of(ui).outline);
}

/// In place of the picture when there is no device.
pub fn unavailable(ui: &mut Ui, cause: &str) -> Option<PreviewAction> {
    let (text, button) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().bottom() - ROW - 4.0);
    let layout = Layout::top_down(Align::Center);
    egui::ScrollArea::vertical().show(
        &mut ui.new_child(UiBuilder::new().max_rect(text).layout(layout)),
        |ui| {
            theme::empty_state(ui, glyph::MONITOR, "The preview cannot draw");
            ui.add(Label::new(sentence(cause)).wrap().selectable(true));
        },
    );
    let ui = &mut ui
        .new_child(UiBuilder::new().max_rect(button.with_min_y(button.top() + 4.0)).layout(layout));
    ui.button("Try again").clicked().then_some(PreviewAction::Restart)
}

/// Names a view other than the shaded one, with a way back.
pub fn view_labels(ui: &mut Ui, view: &mut View) {
    let (area, middle) = (ui.max_rect(), ui.max_rect().center().x);
    let (text, room) = match view {
        View::Shaded => return,
        View::Split => {
            chip(ui, area.with_max_x(middle - 6.0), Align2::RIGHT_TOP, "Automatic", None);
            ("Per pixel".to_owned(), area.with_min_x(middle + 6.0))
        }
        View::Uv => ("UVs".to_owned(), area),
        View::Inspect(value) | View::Flat(value) => match value {
            Inspect::Output(name) => (title_case(name), area),
            Inspect::Node(wire) => (wire.to_string(), area),
        },
    };
    let rect = chip(ui, room, Align2::LEFT_TOP, &text, Some(glyph::X));
    let name = "Back to the shaded view";
    let response = ui.interact(rect, ui.id().with("view"), Sense::click()).on_hover_text(name);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, name));
    if response.clicked() {
        *view = View::Shaded;
    }
}

/// Nothing here is animated: a spinner would repaint the window just when the CPU is needed.
pub fn activity(ui: &mut Ui, status: &Status, view: &View) {
    let below_label = if *view == View::Shaded { 0.0 } else { ROW + 4.0 };
    let room = ui.max_rect().with_min_y(ui.max_rect().top() + below_label);
    if let Some(loading) = &status.loading {
        let text = format!("Loading {}", loading.name);
        let rect = chip(ui, room, Align2::RIGHT_TOP, &text, None);
        let track = rect.shrink2(vec2(8.0, 0.0)).with_min_y(rect.bottom() - 2.0);
        ui.painter().rect_filled(
            track.with_max_x(track.lerp_inside(vec2(loading.share.max(0.04), 0.0)).x),
            1,
            Palette::of(ui).accent,
        );
        let info = WidgetInfo {
            value: Some(f64::from(loading.share) * 100.0),
            ..WidgetInfo::labeled(WidgetType::ProgressIndicator, true, text)
        };
        ui.interact(rect, ui.id().with("loading"), Sense::hover()).widget_info(|| info.clone());
    } else if status.compiling {
        chip(ui, room, Align2::RIGHT_TOP, "Compiling…", None);
    }
}

fn backing(ui: &Ui) -> Color32 {
    Palette::of(ui).popup.gamma_multiply(0.92)
}

fn chip(ui: &Ui, room: Rect, corner: Align2, text: &str, icon: Option<&str>) -> Rect {
    const PADDING: f32 = 8.0;
    let (palette, font) = (Palette::of(ui), theme::regular(11.5));
    let end = if icon.is_some() { ROW } else { PADDING };
    let width =
        ui.painter().layout_no_wrap(text.to_owned(), font.clone(), palette.text).size().x.ceil();
    let rect =
        corner.align_size_within_rect(vec2((PADDING + width + end).min(room.width()), ROW), room);
    ui.painter().rect_filled(rect, 5, backing(ui));
    let (label, tail) =
        rect.with_min_x(rect.left() + PADDING).split_left_right_at_x(rect.right() - end);
    let text_painter = TextPainter::new(ui.painter());
    text_painter.write(label, Align::Min, text, font, palette.text);
    if let Some(icon) = icon {
        text_painter.icon(tail, icon, 11.0, palette.text);
    }
    rect
}

/// One notice along the bottom, with `more` waiting behind it.
pub fn notice(ui: &mut Ui, notice: &PreviewNotice, more: usize) -> Option<PreviewAction> {
    const LINES: usize = 3;
    let palette = Palette::of(ui);
    let (icon, color) = match notice.level {
        NoticeLevel::Error => (glyph::WARNING_OCTAGON, palette.error),
        NoticeLevel::Warning => (glyph::WARNING, palette.warning),
        NoticeLevel::Done => (glyph::CHECK_CIRCLE, palette.green),
    };
    let suffix = if more > 0 { format!(" (and {more} more)") } else { String::new() };
    let buttons = if notice.source == NoticeSource::Device { 2.0 } else { 1.0 } * (ROW + 2.0);
    let area = ui.max_rect();
    let text = format!("{}{suffix}", brief(&notice.message));
    let mut job = egui::text::LayoutJob::simple(
        text,
        theme::regular(11.5),
        palette.text,
        (area.width() - ROW - buttons - 12.0).max(20.0),
    );
    job.wrap.max_rows = LINES;
    let galley = ui.painter().layout_job(job);

    let rect = area.with_min_y(area.bottom() - galley.size().y.max(ROW - 6.0) - 12.0);
    ui.painter().rect_filled(rect, 5, backing(ui));
    let (mark, rest) = rect.split_left_right_at_x(rect.left() + ROW + 6.0);
    TextPainter::new(ui.painter()).icon(mark, icon, 15.0, color);
    let (label, tail) =
        rest.shrink2(vec2(0.0, 3.0)).split_left_right_at_x(rect.right() - buttons - 3.0);
    ui.painter().galley(
        Align2::LEFT_CENTER.align_size_within_rect(galley.size(), label).min,
        galley,
        palette.text,
    );
    let response =
        ui.interact(label, ui.id().with("notice"), Sense::hover()).on_hover_text(&notice.message);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, &notice.message));

    let ui = &mut super::row(ui, tail);
    ui.spacing_mut().item_spacing.x = 0.0;
    let restart = notice.source == NoticeSource::Device
        && theme::icon_button(ui, glyph::ARROW_CLOCKWISE, "Restart the preview", false).clicked();
    let dismiss = theme::icon_button(ui, glyph::X, "Dismiss", false).clicked();
    restart
        .then_some(PreviewAction::Restart)
        .or(dismiss.then(|| PreviewAction::Dismiss(notice.clone())))
}

/// A message that starts with a path keeps only the file's name. The tooltip has the rest.
fn brief(message: &str) -> String {
    let head = message.split_once(": ").map_or("", |(head, _)| head);
    match head.rfind(['/', '\\']) {
        Some(at) => message[at + 1..].to_owned(),
        None if head.contains('.') => message.to_owned(),
        None => sentence(message),
    }
}
