//! The gradient bar and its editor.

use egui::{Color32, Id, Rect, Sense, Shape, Stroke, StrokeKind, Ui, WidgetType, pos2, vec2};
use egui_phosphor::regular as glyph;

use super::color::{display_color, picker, shade};
use super::{FieldArea, Number, SLOTS, Table, pack, popup_editor, strip, unpack};
use crate::theme::{self, Palette};

/// Up to eight stops `(r, g, b, position)` in order of position, blended in linear light.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient {
    stops: Vec<[f32; 4]>,
}

impl Gradient {
    pub fn from_table(table: &Table) -> Self {
        Self { stops: unpack(table) }
    }

    pub fn to_table(&self) -> Table {
        pack(&self.stops)
    }

    fn color_at(&self, position: f32) -> [f32; 3] {
        let after = self.stops.partition_point(|stop| stop[3] <= position);
        let a = self.stops[after.saturating_sub(1)];
        let b = self.stops[after.min(self.stops.len() - 1)];
        let blend = if b[3] > a[3] { (position - a[3]) / (b[3] - a[3]) } else { 0.0 };
        std::array::from_fn(|channel| egui::lerp(a[channel]..=b[channel], blend))
    }

    /// Puts `stop` in its place, and returns its index.
    fn insert(&mut self, stop: [f32; 4]) -> usize {
        let index = self.stops.partition_point(|other| other[3] <= stop[3]);
        self.stops.insert(index, stop);
        index
    }

    fn move_stop(&mut self, index: usize, position: f32) -> usize {
        let [r, g, b, _] = self.stops.remove(index);
        self.insert([r, g, b, position.clamp(0.0, 1.0)])
    }

    fn paint(&self, ui: &Ui, rect: Rect, outline: Color32) {
        shade(ui.painter(), rect.shrink(1.0), [96, 1], |at| display_color(self.color_at(at.x)));
        ui.painter().rect_stroke(rect, 3, Stroke::new(1.5, outline), StrokeKind::Inside);
    }
}

/// A bar that shows `gradient` and opens its editor.
pub fn gradient_field(ui: &Ui, field_area: FieldArea, gradient: &mut Gradient) -> bool {
    let palette = Palette::of(ui);
    let response = field_area.button(ui, WidgetType::Button);
    gradient.paint(
        ui,
        field_area.rect,
        if response.hovered() { palette.bright } else { palette.outline },
    );
    popup_editor(&response, 280.0, |ui| editor(ui, field_area.id.with("editor"), gradient))
}

fn editor(ui: &mut Ui, id: Id, gradient: &mut Gradient) -> bool {
    let before = gradient.clone();
    let kept = ui.data(|data| data.get_temp(id)).unwrap_or(0usize);
    let area = strip(ui, 48.0).shrink2(vec2(7.0, 0.0));
    let mut current = stops(ui, id, area, gradient, kept.min(gradient.stops.len() - 1));

    ui.horizontal(|ui| {
        let removable = gradient.stops.len() > 2;
        let remove = ui.add_enabled_ui(removable, |ui| {
            theme::icon_button(ui, glyph::TRASH, "Remove stop", false)
        });
        if remove.inner.clicked() {
            gradient.stops.remove(current);
            current = current.saturating_sub(1);
        }
        if theme::icon_button(ui, glyph::ARROWS_LEFT_RIGHT, "Reverse", false).clicked() {
            gradient.stops.reverse();
            gradient.stops.iter_mut().for_each(|stop| stop[3] = 1.0 - stop[3]);
            current = gradient.stops.len() - 1 - current;
        }
        let mut position = gradient.stops[current][3];
        let field = Number::new(&mut position, "Stop position").caption("Position");
        if ui.add(field.range(0.0..=1.0)).changed() {
            current = gradient.move_stop(current, position);
        }
    });
    picker(ui, id.with("color"), &mut gradient.stops[current][..3], 96.0);
    ui.small(egui::RichText::new("Click the bar to add a stop, up to eight").weak());
    ui.data_mut(|data| data.insert_temp(id, current));
    *gradient != before
}

/// The bar with its handles. Returns the stop that is current afterwards.
fn stops(ui: &Ui, id: Id, area: Rect, gradient: &mut Gradient, mut current: usize) -> usize {
    let palette = Palette::of(ui);
    let bar = area.with_max_y(area.bottom() - 16.0);
    let x_of = |stop: &[f32; 4]| egui::lerp(bar.x_range(), stop[3].clamp(0.0, 1.0));
    let response = ui.interact(area.expand2(vec2(7.0, 0.0)), id.with("stops"), Sense::DRAG);
    response.widget_info(|| egui::WidgetInfo::labeled(WidgetType::Other, true, "Gradient stops"));
    if let Some(pointer) = response.interact_pointer_pos() {
        let position = (egui::remap_clamp(pointer.x, bar.x_range(), 0.0..=1e3)).round() / 1e3;
        if response.drag_started() {
            let distances = gradient.stops.iter().map(|stop| (x_of(stop) - pointer.x).abs());
            let nearest = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
            current = match nearest {
                Some((index, distance)) if distance < 8.0 || gradient.stops.len() == SLOTS => index,
                _ => {
                    let [r, g, b] = gradient.color_at(position);
                    gradient.insert([r, g, b, position])
                }
            };
        } else if response.drag_delta().x != 0.0 {
            current = gradient.move_stop(current, position);
        }
    }
    gradient.paint(ui, bar, palette.outline);
    for (index, stop) in gradient.stops.iter().enumerate() {
        let tip = pos2(x_of(stop), bar.bottom() - 2.0);
        let corners = [(0.0, 0.0), (6.0, 6.0), (6.0, 16.0), (-6.0, 16.0), (-6.0, 6.0)];
        let outline = if index == current {
            Stroke::new(2.0, palette.accent)
        } else {
            Stroke::new(1.0, palette.weak)
        };
        let fill = display_color([stop[0], stop[1], stop[2]]);
        let points = corners.map(|(x, y)| tip + vec2(x, y)).to_vec();
        ui.painter().add(Shape::convex_polygon(points, fill, outline));
    }
    current
}
