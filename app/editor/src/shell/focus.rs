//! Which panel has the keyboard focus: the one that was last clicked, or that holds the focused
//! widget. Pointing at a panel does not move the focus.

use egui::{Id, Stroke, StrokeKind, Ui};

use crate::action::Panel;
use crate::theme::Palette;

pub struct Focus {
    panel: Panel,
    /// Whether that panel has been shown since the frame began.
    is_shown: bool,
    /// The widget that had egui's focus when the frame began, and in the frame before.
    widget: Option<Id>,
    previous_widget: Option<Id>,
}

impl Default for Focus {
    fn default() -> Self {
        Self { panel: Panel::Graph, is_shown: false, widget: None, previous_widget: None }
    }
}

impl Focus {
    pub fn is_on(&self, panel: Panel) -> bool {
        self.panel == panel
    }

    pub fn give_to(&mut self, panel: Panel) {
        (self.panel, self.is_shown) = (panel, true);
    }

    /// Returns the panel that takes this frame's keys. The focus returns to the canvas from a
    /// panel that has been closed or hidden.
    pub fn begin_frame(&mut self, ctx: &egui::Context) -> Option<Panel> {
        let widget = ctx.memory(|memory| memory.focused());
        self.previous_widget = std::mem::replace(&mut self.widget, widget);
        let was_shown = std::mem::take(&mut self.is_shown);
        if !was_shown {
            self.panel = Panel::Graph;
        }
        was_shown.then_some(self.panel)
    }

    /// Takes the focus for `panel` if it was just clicked or tabbed into. `ui` is its body.
    pub fn update(&mut self, ui: &Ui, panel: Panel) {
        let (ctx, body) = (ui.ctx(), ui.clip_rect());
        let pointer = ui.input(|input| input.pointer.clone());
        // Dragging a node or a parameter out of a list ends with a drop on the canvas.
        let is_drop = pointer.any_released() && egui::DragAndDrop::has_any_payload(ctx);
        let clicked = pointer.interact_pos().filter(|_| pointer.any_pressed() || is_drop);
        let is_clicked = clicked.is_some_and(|at| {
            body.contains(at) && ctx.layer_id_at(at).is_none_or(|layer| layer == ui.layer_id())
        });
        let entered = self.widget.filter(|_| self.widget != self.previous_widget);
        let is_entered = entered.and_then(|id| ctx.read_response(id)).is_some_and(|widget| {
            widget.layer_id == ui.layer_id() && body.contains(widget.rect.center())
        });
        if is_clicked || is_entered || self.is_on(panel) {
            self.give_to(panel);
        }
    }
}

/// Draws the outline that marks the focused panel, whose body is `ui`.
pub fn outline(ui: &Ui) {
    let stroke = Stroke::new(1.0, Palette::of(ui).accent.gamma_multiply(0.7));
    ui.painter().rect_stroke(ui.clip_rect(), 0, stroke, StrokeKind::Inside);
}
