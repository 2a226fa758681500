//! Widgets that edit one value. Each draws into a given rectangle, so that
//! nodes, whose geometry comes from the model, and panels share them.

mod color;
mod curve;
mod gradient;
mod number;
mod parse;

pub use color::{color_swatch, display_color};
pub use curve::{Curve, curve_field};
pub use gradient::{Gradient, gradient_field};
pub use number::Number;

use egui::{Id, Popup, PopupCloseBehavior, Rect, Response, Sense, Ui, WidgetInfo, WidgetType};

/// Where a value's widget goes, and what it is called.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    pub id: Id,
    pub rect: Rect,
    /// The name that assistive technology reads.
    pub name: &'a str,
}

impl Spot<'_> {
    /// Makes the spot a button of the given kind.
    pub fn button(&self, ui: &Ui, kind: WidgetType) -> Response {
        // Sensing drags keeps a press from moving the node behind.
        let response = ui.interact(self.rect, self.id, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(kind, true, self.name));
        response
    }
}

/// Shows `editor` in a popup that `button` opens, and tells whether it changed the value.
fn popup_editor(button: &Response, width: f32, editor: impl FnOnce(&mut Ui) -> bool) -> bool {
    Popup::from_toggle_button_response(button)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .gap(4.0)
        .show(|ui| {
            ui.set_width(width);
            editor(ui)
        })
        .is_some_and(|shown| shown.inner)
}

/// Splits `rect` into `count` columns with a hairline gap.
pub fn columns(rect: Rect, count: usize) -> impl Iterator<Item = Rect> {
    const GAP: f32 = 2.0;
    let step = (rect.width() + GAP) / count as f32;
    (0..count).map(move |column| {
        let left = rect.left() + step * column as f32;
        Rect::from_x_y_ranges(left..=left + step - GAP, rect.y_range())
    })
}

/// Takes a full-width strip from a vertical `ui`.
fn strip(ui: &mut Ui, height: f32) -> Rect {
    ui.allocate_space(egui::vec2(ui.available_width(), height)).1
}

/// How many stops a gradient, or points a curve, can hold.
const SLOTS: usize = 8;

/// A gradient or a curve as a shader reads it. Unused slots repeat the last used one.
pub type Table = [[f32; 4]; SLOTS];

/// The used slots of `table`: at least two.
fn unpack(table: &Table) -> Vec<[f32; 4]> {
    let used = (2..SLOTS).rfind(|&slot| table[slot] != table[slot - 1]);
    table[..=used.unwrap_or(1)].to_vec()
}

fn pack(entries: &[[f32; 4]]) -> Table {
    std::array::from_fn(|slot| entries.get(slot).or(entries.last()).copied().unwrap_or_default())
}
