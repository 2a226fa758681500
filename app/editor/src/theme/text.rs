//! Text that stays sharp in a zoomed layer.
//!
//! egui zooms a layer by scaling finished glyphs, which blurs them. So text is laid out at its size
//! on the screen, and then scaled by the inverse of the zoom.

use egui::emath::TSTransform;
use egui::epaint::TextShape;
use egui::text::LayoutJob;
use egui::{Align, Align2, Color32, FontId, Painter, Rect};

/// Writes text into rectangles, with an ellipsis where it does not fit.
pub struct TextPainter<'a> {
    painter: &'a Painter,
    zoom: f32,
}

impl<'a> TextPainter<'a> {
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
        font: FontId,
        color: Color32,
    ) -> Rect {
        let mut shape = self.lay_out(text, font, color, rect.width(), 1);
        let taken =
            Align2([align, Align::Center]).align_size_within_rect(shape.galley.size(), rect);
        shape.pos = taken.min;
        self.painter.add(shape);
        taken
    }

    /// The same from the left, with the ellipsis at the start, for names that differ at their ends.
    pub fn write_end(&self, rect: Rect, text: &str, font: FontId, color: Color32) -> Rect {
        let fits =
            |text: &str| !self.lay_out(text, font.clone(), color, rect.width(), 1).galley.elided;
        if fits(text) {
            return self.write(rect, Align::Min, text, font, color);
        }
        let starts = Vec::from_iter(text.char_indices().map(|(at, _)| at));
        let from = |at: usize| format!("…{}", &text[at..]);
        let first = starts.partition_point(|&at| !fits(&from(at)));
        let end = from(starts.get(first).copied().unwrap_or(text.len()));
        self.write(rect, Align::Min, &end, font, color)
    }

    /// `text` in at most `lines` lines of `width`, at the origin.
    pub fn lay_out(
        &self,
        text: &str,
        mut font: FontId,
        color: Color32,
        width: f32,
        lines: usize,
    ) -> TextShape {
        // Zoomed out, text shrinks a little less than its surroundings, which have room to spare.
        let scale = self.zoom * (0.85 / self.zoom).clamp(1.0, 1.2);
        // Half-point steps bound the number of sizes in the glyph atlas.
        font.size = ((font.size * scale * 2.0).floor() / 2.0).max(1.0);
        let mut job =
            LayoutJob::simple(text.to_owned(), font, color, (width * self.zoom).max(0.0).ceil());
        job.wrap.max_rows = lines;
        job.wrap.break_anywhere = lines == 1;
        let mut shape = TextShape::new(egui::Pos2::ZERO, self.painter.layout_job(job), color);
        if self.zoom != 1.0 {
            shape.transform(TSTransform::from_scaling(1.0 / self.zoom));
        }
        shape
    }

    /// Writes an icon in the middle of `rect`.
    pub fn icon(&self, rect: Rect, glyph: &str, size: f32, color: Color32) {
        self.write(rect.expand(size), Align::Center, glyph, super::icons(size), color);
    }
}
