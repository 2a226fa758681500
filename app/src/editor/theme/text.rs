//! One line of text that stays sharp in a zoomed layer.
//!
//! egui zooms a layer by scaling finished glyphs, which blurs them. The pen
//! lays text out at the size it has on screen and scales it by the inverse.

use egui::emath::TSTransform;
use egui::epaint::{TextShape, text::TextWrapping};
use egui::text::LayoutJob;
use egui::{Align, Align2, Color32, FontId, Painter, Rect};

/// Writes single lines into rectangles, with an ellipsis where they do not fit.
pub struct Pen<'a> {
    painter: &'a Painter,
    zoom: f32,
}

impl<'a> Pen<'a> {
    pub fn new(painter: &'a Painter) -> Self {
        let transform = painter.ctx().layer_transform_to_global(painter.layer_id());
        let zoom = transform.map_or(1.0, |transform| transform.scaling);
        Self { painter, zoom }
    }

    /// Writes `text` centred vertically in `rect`, and returns the area it took.
    pub fn write(
        &self,
        rect: Rect,
        align: Align,
        text: &str,
        mut font: FontId,
        color: Color32,
    ) -> Rect {
        // Half-point steps bound the number of sizes in the glyph atlas.
        font.size = ((font.size * self.zoom * 2.0).floor() / 2.0).max(1.0);
        let mut job = LayoutJob::simple_singleline(text.to_owned(), font, color);
        job.wrap = TextWrapping::truncate_at_width((rect.width() * self.zoom).max(0.0).ceil());
        let galley = self.painter.layout_job(job);
        let taken =
            Align2([align, Align::Center]).align_size_within_rect(galley.size() / self.zoom, rect);
        let mut shape = TextShape::new(egui::Pos2::ZERO, galley, color);
        if self.zoom != 1.0 {
            shape.transform(TSTransform::from_scaling(1.0 / self.zoom));
        }
        shape.pos = taken.min;
        self.painter.add(shape);
        taken
    }

    /// Writes an icon in the middle of `rect`.
    pub fn icon(&self, rect: Rect, glyph: &str, size: f32, color: Color32) {
        self.write(rect.expand(size), Align::Center, glyph, super::icons(size), color);
    }
}
