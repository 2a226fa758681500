//! The curve thumbnail and its editor.

use egui::emath::RectTransform;
use egui::{Color32, Id, Pos2, Rect, Sense, Shape, Stroke, Ui, WidgetType, pos2, vec2};
use egui_phosphor::regular as glyph;

use super::{FieldArea, Number, SLOTS, Table, columns, pack, popup_editor, strip, unpack};
use crate::theme::{self, Palette};

/// The least distance in x between two points, which keeps slopes finite.
const GAP: f32 = 0.005;

const PRESETS: [(&str, &[[f32; 4]]); 4] = [
    ("Linear", &[[0.0, 0.0, 1.0, 1.0], [1.0; 4]]),
    ("Ease", &[[0.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0]]),
    ("Bump", &[[0.0; 4], [0.5, 1.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0]]),
    ("Invert", &[[0.0, 1.0, -1.0, -1.0], [1.0, 0.0, -1.0, -1.0]]),
];

/// Up to eight points `(x, y, slope before, slope after)` in order of x, joined by cubic
/// Hermite segments.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    points: Vec<[f32; 4]>,
}

impl Curve {
    pub fn from_table(table: &Table) -> Self {
        Self { points: unpack(table) }
    }

    pub fn to_table(&self) -> Table {
        pack(&self.points)
    }

    fn at(&self, x: f32) -> f32 {
        let after = self.points.partition_point(|point| point[0] <= x);
        let [x0, y0, _, slope0] = self.points[after.saturating_sub(1)];
        let [x1, y1, slope1, _] = self.points[after.min(self.points.len() - 1)];
        let span = x1 - x0;
        if span <= 0.0 {
            return y0;
        }
        let t = (x - x0) / span;
        let ease = t * t * (3.0 - 2.0 * t);
        y0 + (y1 - y0) * ease + span * t * (1.0 - t) * (slope0 * (1.0 - t) - slope1 * t)
    }

    /// Sets each slope to the harmonic mean of the chords beside it, and to zero
    /// at a peak, so that the curve never overshoots its points.
    fn smooth(&mut self) {
        let chord =
            |pair: &[[f32; 4]]| (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]).max(GAP);
        let chords: Vec<f32> = self.points.windows(2).map(chord).collect();
        for (index, point) in self.points.iter_mut().enumerate() {
            let before = index.checked_sub(1).map(|index| chords[index]);
            point[2] = match (before, chords.get(index).copied()) {
                (Some(a), Some(b)) if a * b > 0.0 => 2.0 * a * b / (a + b),
                (Some(only), None) | (None, Some(only)) => only,
                _ => 0.0,
            };
            point[3] = point[2];
        }
    }

    /// Moves a point as far towards `to` as its neighbours allow.
    fn move_point(&mut self, index: usize, to: Pos2) {
        let low = index.checked_sub(1).map_or(0.0, |before| self.points[before][0] + GAP);
        let high = self.points.get(index + 1).map_or(1.0, |after| after[0] - GAP);
        self.points[index] = [to.x.max(low).min(high), to.y, 0.0, 0.0];
        self.smooth();
    }

    /// Draws the curve, and returns the mapping from its unit square to the screen.
    fn paint(&self, ui: &Ui, rect: Rect, margin: f32, color: Color32) -> RectTransform {
        let palette = Palette::of(ui);
        let painter = ui.painter_at(rect);
        let plot = rect.shrink(margin);
        painter.rect_filled(rect, 4, palette.field);
        for quarter in [0.0, 0.25, 0.5, 0.75, 1.0] {
            let line = Stroke::new(1.0, palette.outline.gamma_multiply(0.6));
            painter.vline(egui::lerp(plot.x_range(), quarter), plot.y_range(), line);
            painter.hline(plot.x_range(), egui::lerp(plot.y_range(), quarter), line);
        }
        let unit = Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0));
        let to_screen = RectTransform::from_to(unit, plot);
        let samples = (0..=64).map(|step| step as f32 / 64.0);
        let line = samples.map(|x| to_screen * pos2(x, self.at(x).clamp(-1.0, 2.0)));
        painter.add(Shape::line(line.collect(), Stroke::new(1.8, color)));
        to_screen
    }
}

/// A small plot of `curve` that opens its editor.
pub fn curve_field(ui: &Ui, field_area: FieldArea, curve: &mut Curve) -> bool {
    let palette = Palette::of(ui);
    let response = field_area.button(ui, WidgetType::Button);
    curve.paint(
        ui,
        field_area.rect,
        4.0,
        if response.hovered() { palette.bright } else { palette.accent },
    );
    popup_editor(&response, 260.0, |ui| editor(ui, field_area.id.with("editor"), curve))
}

fn editor(ui: &mut Ui, id: Id, curve: &mut Curve) -> bool {
    let before = curve.clone();
    let kept = ui.data(|data| data.get_temp(id)).unwrap_or(0usize);
    let area = strip(ui, 200.0);
    let mut current = plot(ui, id, area, curve, kept.min(curve.points.len() - 1));

    ui.horizontal(|ui| {
        let remove = ui.add_enabled_ui(curve.points.len() > 2, |ui| {
            theme::icon_button(ui, glyph::TRASH, "Remove point", false)
        });
        if remove.inner.clicked() {
            curve.points.remove(current);
            curve.smooth();
            current = current.saturating_sub(1);
        }
        let [x, y, ..] = curve.points[current];
        let mut point = [x, y];
        let cells = columns(strip(ui, theme::ROW), 2);
        for ((value, name), rect) in point.iter_mut().zip(["In", "Out"]).zip(cells) {
            Number::new(value, name).caption(name).range(0.0..=1.0).show_in(
                ui,
                id.with(name),
                rect,
            );
        }
        if point != [x, y] {
            curve.move_point(current, point.into());
        }
    });
    ui.horizontal(|ui| {
        for (name, points) in PRESETS {
            if ui.button(name).clicked() {
                curve.points = points.to_vec();
            }
        }
    });
    ui.small(egui::RichText::new("Click to add a point, up to eight").weak());
    ui.data_mut(|data| data.insert_temp(id, current));
    *curve != before
}

/// The large plot with its handles. Returns the point that is current afterwards.
fn plot(ui: &Ui, id: Id, rect: Rect, curve: &mut Curve, mut current: usize) -> usize {
    let palette = Palette::of(ui);
    let response = ui.interact(rect, id.with("plot"), Sense::DRAG);
    response.widget_info(|| egui::WidgetInfo::labeled(WidgetType::Other, true, "Curve points"));
    let to_screen = curve.paint(ui, rect, 10.0, palette.accent);
    let handle = |point: &[f32; 4]| to_screen * pos2(point[0], point[1].clamp(0.0, 1.0));
    if let Some(pointer) = response.interact_pointer_pos() {
        let unit = (to_screen.inverse() * pointer).clamp(Pos2::ZERO, pos2(1.0, 1.0));
        let at = (unit * 1e3).round() / 1e3;
        if response.drag_started() {
            let distances = curve.points.iter().map(|point| handle(point).distance(pointer));
            let nearest = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
            match nearest {
                Some((index, distance)) if distance < 12.0 || curve.points.len() == SLOTS => {
                    current = index;
                }
                _ => {
                    current = curve.points.partition_point(|point| point[0] <= at.x);
                    curve.points.insert(current, [0.0; 4]);
                    curve.move_point(current, at);
                }
            }
        } else if response.drag_delta() != vec2(0.0, 0.0) {
            curve.move_point(current, at);
        }
    }
    for (index, point) in curve.points.iter().enumerate() {
        let fill = if index == current { palette.bright } else { palette.field };
        ui.painter().circle(handle(point), 4.0, fill, Stroke::new(1.5, palette.bright));
    }
    current
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smoothed_step_does_not_overshoot() {
        let points = [(0.0, 0.0), (0.45, 0.02), (0.55, 0.98), (1.0, 1.0)];
        let mut curve = Curve { points: points.map(|(x, y)| [x, y, 0.0, 0.0]).to_vec() };
        curve.smooth();
        let values: Vec<f32> = (0..=200).map(|step| curve.at(step as f32 / 200.0)).collect();
        assert!(values.is_sorted());
        assert_eq!((values[0], values[200]), (0.0, 1.0));
    }
}
