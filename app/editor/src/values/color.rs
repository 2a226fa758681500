//! A color swatch and its picker.
//!
//! Values are linear Rec.709 and may exceed 1. The picker shows sRGB, and keeps
//! what is brighter than white in a separate intensity.

use egui::ecolor::{gamma_from_linear, hsv_from_rgb, linear_from_gamma, rgb_from_hsv};
use egui::{
    Color32, Id, Mesh, Painter, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2,
    WidgetInfo, WidgetType, pos2, vec2,
};

use super::{FieldArea, Number, columns, popup_editor, strip};
use crate::theme::{self, Palette, ROW};

/// A linear color as the screen shows it, scaled down if brighter than white.
pub fn display_color(linear: [f32; 3]) -> Color32 {
    let peak = linear.into_iter().fold(1.0, f32::max);
    let [r, g, b] = linear.map(|channel| channel / peak);
    egui::Rgba::from_rgb(r, g, b).into()
}

/// A swatch for three or four linear channels, which opens the picker.
pub fn color_swatch(ui: &Ui, field_area: FieldArea, channels: &mut [f32]) -> bool {
    let Some(&rgb) = channels.first_chunk() else {
        return false;
    };
    let palette = Palette::of(ui);
    let response = field_area.button(ui, WidgetType::ColorButton);
    let (painter, rect) = (ui.painter(), field_area.rect);
    painter.rect_filled(rect, 4, display_color(rgb));
    if let Some(alpha) = channels.get(3).filter(|alpha| **alpha < 1.0) {
        let bar = rect.shrink(2.0).with_min_y(rect.bottom() - 5.0);
        painter.rect_filled(bar, 1, Color32::BLACK);
        let filled = bar.with_max_x(bar.left() + bar.width() * alpha.max(0.0));
        painter.rect_filled(filled, 1, Color32::WHITE);
    }
    let outline = if response.hovered() { palette.bright } else { palette.outline };
    painter.rect_stroke(rect, 4, Stroke::new(1.0, outline), StrokeKind::Inside);
    popup_editor(&response, 232.0, |ui| picker(ui, field_area.id.with("picker"), channels, 140.0))
}

/// The picker's state. It is kept between frames, since a grey color has no hue to recover.
#[derive(Clone, Copy, PartialEq)]
struct Hsv {
    hue: f32,
    saturation: f32,
    value: f32,
    intensity: f32,
}

impl Hsv {
    fn from_linear(rgb: [f32; 3]) -> Self {
        let intensity = rgb.into_iter().fold(1.0, f32::max);
        Self::from_srgb(rgb.map(|c| gamma_from_linear(c.max(0.0) / intensity)), intensity)
    }

    fn from_srgb(srgb: [f32; 3], intensity: f32) -> Self {
        let (hue, saturation, value) = hsv_from_rgb(srgb);
        Self { hue, saturation, value, intensity }
    }

    fn srgb(self) -> [f32; 3] {
        rgb_from_hsv((self.hue, self.saturation, self.value))
    }

    /// Five decimals tell all 8-bit sRGB steps apart, and keep files readable.
    fn linear(self) -> [f32; 3] {
        self.srgb().map(|c| (linear_from_gamma(c) * self.intensity * 1e5).round() / 1e5)
    }
}

fn hsv_color(hue: f32, saturation: f32, value: f32) -> Color32 {
    let [r, g, b] = rgb_from_hsv((hue, saturation, value)).map(|c| (c * 255.0).round() as u8);
    Color32::from_rgb(r, g, b)
}

/// The body of the picker, with a color square of the given height.
pub(super) fn picker(ui: &mut Ui, id: Id, channels: &mut [f32], height: f32) -> bool {
    let Some((rgb, alpha)) = channels.split_first_chunk_mut::<3>() else {
        return false;
    };
    let before = *rgb;
    let kept = ui.data(|data| data.get_temp::<Hsv>(id));
    let start = kept.filter(|hsv| hsv.linear() == *rgb).unwrap_or_else(|| Hsv::from_linear(*rgb));
    let mut hsv = start;

    let square = strip(ui, height);
    if let Some(at) = pad(ui, id.with("square"), square, "Saturation and value") {
        (hsv.saturation, hsv.value) = (at.x, 1.0 - at.y);
    }
    shade(ui.painter(), square, [8, 8], |at| hsv_color(hsv.hue, at.x, 1.0 - at.y));
    let color = hsv_color(hsv.hue, hsv.saturation, hsv.value);
    knob(ui.painter(), square.lerp_inside(vec2(hsv.saturation, 1.0 - hsv.value)), color);

    let bar = strip(ui, 18.0).shrink2(vec2(0.0, 3.0));
    if let Some(at) = pad(ui, id.with("hue"), bar, "Hue") {
        hsv.hue = at.x;
    }
    shade(ui.painter(), bar, [6, 1], |at| hsv_color(at.x, 1.0, 1.0));
    knob(ui.painter(), bar.lerp_inside(vec2(hsv.hue, 0.5)), hsv_color(hsv.hue, 1.0, 1.0));

    let (left, right) = strip(ui, ROW).split_left_right_at_fraction(0.36);
    if let Some(srgb) = hex_field(ui, id.with("hex"), left.with_max_x(left.right() - 2.0), color) {
        hsv = Hsv::from_srgb(srgb, hsv.intensity);
    }
    Number::new(&mut hsv.intensity, "Intensity")
        .caption("Intensity")
        .range(1.0..=16.0)
        .show_in(ui, id.with("intensity"), right)
        .on_hover_text("Above 1 the color is brighter than white, for things that glow");
    if hsv != start {
        *rgb = hsv.linear();
    }
    ui.data_mut(|data| data.insert_temp(id, hsv));

    let names = [("R", "Linear red"), ("G", "Linear green"), ("B", "Linear blue")];
    for ((channel, (caption, name)), rect) in
        rgb.iter_mut().zip(names).zip(columns(strip(ui, ROW), 3))
    {
        let field = Number::new(channel, name).caption(caption).range(0.0..=1.0);
        field.show_in(ui, id.with(name), rect).on_hover_text(name);
    }
    let alpha_changed = alpha.first_mut().is_some_and(|alpha| {
        ui.add(Number::new(alpha, "Alpha").caption("Alpha").range(0.0..=1.0)).changed()
    });
    alpha_changed || *rgb != before
}

/// The position at which the pointer drags in `rect`, from 0 to 1 on each axis.
fn pad(ui: &Ui, id: Id, rect: Rect, name: &str) -> Option<Vec2> {
    let response = ui.interact(rect, id, Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, name));
    let at = (response.interact_pointer_pos()? - rect.min) / rect.size();
    Some(at.clamp(Vec2::ZERO, Vec2::splat(1.0)))
}

/// Fills `rect` with a grid of colors, given for points from 0 to 1 on each axis.
pub(super) fn shade(
    painter: &Painter,
    rect: Rect,
    cells: [u32; 2],
    color: impl Fn(Pos2) -> Color32,
) {
    let [across, down] = cells;
    let mut mesh = Mesh::default();
    for row in 0..=down {
        for column in 0..=across {
            let at = pos2(column as f32 / across as f32, row as f32 / down as f32);
            mesh.colored_vertex(rect.lerp_inside(at.to_vec2()), color(at));
            if row < down && column < across {
                let corner = row * (across + 1) + column;
                let below = corner + across + 1;
                mesh.add_triangle(corner, corner + 1, below);
                mesh.add_triangle(corner + 1, below, below + 1);
            }
        }
    }
    painter.add(mesh);
}

fn knob(painter: &Painter, center: Pos2, fill: Color32) {
    painter.circle_filled(center, 8.0, Color32::from_black_alpha(120));
    painter.circle(center, 5.0, fill, Stroke::new(2.0, Color32::WHITE));
}

/// A field for `#RRGGBB`. Returns the sRGB color when a new one is entered.
fn hex_field(ui: &mut Ui, id: Id, rect: Rect, color: Color32) -> Option<[f32; 3]> {
    let current = format!("#{:02X}{:02X}{:02X}", color.r(), color.g(), color.b());
    let mut cell = ui.new_child(UiBuilder::new().max_rect(rect));
    let text = theme::text_field(&mut cell, id, "Hex color", &current, "#RRGGBB")?;
    let entered = Color32::from_hex(&format!("#{}", text.trim().trim_start_matches('#'))).ok()?;
    let [r, g, b, _] = entered.to_srgba_unmultiplied();
    Some([r, g, b].map(|c| f32::from(c) / 255.0))
}
