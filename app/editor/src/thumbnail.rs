//! Shows the small pictures that the preview makes of nodes, samples and images.

use egui::Ui;
use egui_phosphor::regular as glyph;

use crate::preview::Thumbnail;
use crate::theme::{Palette, TextPainter};

/// Paints a thumbnail to fit `rect`, or an icon if it is pending or broken.
pub fn paint(ui: &Ui, rect: egui::Rect, thumbnail: Thumbnail) {
    let palette = Palette::of(ui);
    let (glyph, color) = match thumbnail {
        Thumbnail::Ready(texture) => {
            let fitted = egui::Rect::from_center_size(
                rect.center(),
                texture.size * (rect.size() / texture.size).min_elem(),
            );
            let whole = egui::Rect::from_min_max(egui::Pos2::ZERO, egui::pos2(1.0, 1.0));
            let shape = egui::epaint::RectShape::filled(fitted, 4, egui::Color32::WHITE);
            ui.painter().add(shape.with_texture(texture.id, whole));
            return;
        }
        Thumbnail::Pending => (glyph::HOURGLASS_SIMPLE, palette.weak),
        Thumbnail::Broken => (glyph::IMAGE_BROKEN, palette.error),
    };
    ui.painter().rect_filled(rect, 4, palette.field);
    TextPainter::new(ui.painter()).icon(rect, glyph, (rect.height() * 0.8).min(26.0), color);
}

/// A thumbnail's state, for assistive technology.
pub fn state(thumbnail: &Thumbnail) -> &'static str {
    match thumbnail {
        Thumbnail::Ready(_) => "ready",
        Thumbnail::Pending => "pending",
        Thumbnail::Broken => "broken",
    }
}
