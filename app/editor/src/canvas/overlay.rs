//! What floats above the nodes: the toolbar, the legend, and the marks of a gesture.

use egui::{
    Align, Align2, Color32, Frame, Layout, Painter, Pos2, Rect, RichText, Sense, Shape, Stroke,
    StrokeKind, Ui, UiBuilder, vec2,
};
use egui_phosphor::regular as glyph;
use graph_core::Rate;

use super::CanvasOptions;
use super::background::{DrawContext, crossing_mark};
use super::gesture::{GestureKind, WireDrag};
use super::wire_mesh::{Pattern, WireMesh, trace};
use crate::action::Action;
use crate::command::{Command, GraphCommand, ViewCommand};
use crate::edits::wires;
use crate::layout::SocketIndex;
use crate::menu;
use crate::theme::{self, Palette, TextPainter};

pub const MARGIN: f32 = 8.0;

/// A floating bar with its top left corner at `at`. Returns the area that it covers.
fn bar(ui: &mut Ui, name: &str, at: Pos2, contents: impl FnOnce(&mut Ui)) -> Rect {
    let palette = Palette::of(ui);
    let area = Rect::from_min_size(at, vec2(2000.0, theme::ROW + 6.0));
    // It senses the pointer, so that a press between two buttons does not reach the canvas.
    let builder =
        UiBuilder::new().id_salt(name).max_rect(area).layout(Layout::left_to_right(Align::Center));
    let mut ui = ui.new_child(builder.sense(Sense::CLICK | Sense::DRAG));
    ui.spacing_mut().item_spacing.x = 2.0;
    let frame = Frame::NONE.fill(palette.panel).stroke((1.0, palette.outline.gamma_multiply(0.6)));
    frame.corner_radius(7).inner_margin(2).show(&mut ui, contents).response.rect
}

pub fn toolbar(
    ui: &mut Ui,
    viewport: Rect,
    zoom: f32,
    display: &CanvasOptions,
    actions: &mut Vec<Action>,
) -> Rect {
    bar(ui, "toolbar", viewport.min + vec2(MARGIN, MARGIN), |ui| {
        let buttons: [(&str, Command, bool); 7] = [
            (glyph::PLUS, GraphCommand::AddNode.into(), false),
            (glyph::MAGNIFYING_GLASS, GraphCommand::Find.into(), false),
            (glyph::TREE_STRUCTURE, GraphCommand::AutoLayout.into(), false),
            (glyph::CORNERS_OUT, GraphCommand::FrameAll.into(), false),
            (glyph::GAUGE, ViewCommand::Rates.into(), display.rates),
            (glyph::FIRE, ViewCommand::HeatMap.into(), display.heat),
            (glyph::MAP_TRIFOLD, ViewCommand::Minimap.into(), display.minimap),
        ];
        for (icon, command, on) in buttons {
            if theme::icon_button(ui, icon, &menu::with_shortcut(ui.ctx(), command), on).clicked() {
                actions.push(Action::Command(command));
            }
        }
        let percent =
            egui::Button::new(RichText::new(format!("{:.0}%", zoom * 100.0)).small().weak())
                .frame_when_inactive(false);
        if ui
            .add(percent)
            .on_hover_text(menu::with_shortcut(ui.ctx(), GraphCommand::ActualSize.into()))
            .clicked()
        {
            actions.push(Action::command(GraphCommand::ActualSize));
        }
    })
}

pub fn legend(ui: &mut Ui, viewport: Rect, display: &CanvasOptions) -> Rect {
    let palette = Palette::of(ui);
    let entry = |ui: &mut Ui, width: f32, name: &str, meaning: &str| {
        ui.add_space(5.0);
        let (_, sample) = ui.allocate_space(vec2(width, theme::ROW - 4.0));
        ui.add_space(2.0);
        ui.label(RichText::new(name).small().weak()).on_hover_text(meaning);
        ui.add_space(4.0);
        sample
    };
    bar(ui, "legend", viewport.left_bottom() + vec2(MARGIN, -MARGIN - theme::ROW - 6.0), |ui| {
        if display.heat {
            let sample = entry(
                ui,
                84.0,
                "cost per pixel, low to high",
                "Compared with the costliest node of this material.",
            );
            for (step, cell) in
                crate::values::columns(sample.shrink2(vec2(0.0, 6.0)), 7).enumerate()
            {
                ui.painter().rect_filled(cell, 2, palette.heat(step as f32 / 6.0));
            }
            return;
        }
        let mut wire_mesh = WireMesh::new(ui.painter());
        for rate in [Rate::Constant, Rate::Draw, Rate::Vertex, Rate::Pixel] {
            let sample = entry(ui, 20.0, &rate.to_string(), theme::rate_meaning(rate));
            wire_mesh.add(
                &[sample.left_center(), sample.right_center()],
                rate.into(),
                1.0,
                palette.of_rate(rate),
            );
        }
        ui.painter().add(wire_mesh.mesh);
        let sample = entry(ui, 14.0, "interpolated", "Here a value passes into the pixel stage.");
        crossing_mark(ui.painter(), palette, sample.center(), 0.85, palette.of_rate(Rate::Vertex));
    })
}

/// A first hint, while the graph has only its output.
pub fn empty_graph_hint(painter: &Painter, palette: &Palette, area: Rect) {
    let lines = [
        ("Press Space to add a node", theme::strong(15.0), -12.0),
        ("or drop images here", theme::regular(12.5), 12.0),
    ];
    for (text, font, drop) in lines {
        TextPainter::new(painter).write(
            area.translate(vec2(0.0, drop)),
            Align::Center,
            text,
            font,
            palette.weak,
        );
    }
}

/// Draws the gesture in progress, with the pointer at `at` in the graph.
pub fn gesture(ui: &Ui, draw: DrawContext, at: Pos2) {
    let (painter, palette, to_screen) = (ui.painter(), draw.palette, draw.screen_from_graph);
    if let Some(selection_box) = draw.selection_box {
        painter.rect(
            to_screen * selection_box,
            2,
            palette.accent.gamma_multiply(0.1),
            (1.0, palette.accent),
            StrokeKind::Inside,
        );
    }
    match draw.gesture.filter(|gesture| gesture.dragged).map(|gesture| &gesture.kind) {
        Some(GestureKind::Cut { stroke, .. }) => {
            let points: Vec<_> = stroke.iter().map(|&point| to_screen * point).collect();
            painter.extend(Shape::dashed_line(&points, Stroke::new(1.5, palette.error), 6.0, 4.0));
        }
        Some(GestureKind::Wire(wire_drag)) => dragged_wire(ui, draw, wire_drag, at),
        _ => {}
    }
}

fn dragged_wire(ui: &Ui, draw: DrawContext, wire_drag: &WireDrag, pointer: Pos2) {
    let (palette, scene) = (draw.palette, draw.scene);
    let own = palette.of_type(scene.port(wire_drag.fixed).ty);
    let (free, color, note) = match &wire_drag.target {
        Some((socket_index, Ok((wire, inlet)))) => (
            scene.position(*socket_index, draw.drag_offset),
            own,
            wires::conversion(draw.graph, wire, inlet),
        ),
        Some((_, Err(reason))) => (pointer, palette.error, Some(reason.clone())),
        None => (pointer, own, wire_drag.exposes.then(|| "Makes a new output".to_owned())),
    };
    let fixed = scene.position(wire_drag.fixed, draw.drag_offset);
    let ends =
        if matches!(wire_drag.fixed, SocketIndex::Out(..)) { [fixed, free] } else { [free, fixed] };
    let (mut wire_mesh, mut points) = (WireMesh::new(ui.painter()), Vec::new());
    trace(&mut points, ends, draw.screen_from_graph);
    wire_mesh.add(&points, Pattern::Solid, draw.screen_from_graph.scaling.max(0.75), color);
    ui.painter().add(wire_mesh.mesh);
    if let Some(note) = note {
        callout(ui, draw.screen_from_graph * pointer + vec2(16.0, 20.0), &note, color);
    }
}

/// A note beside the pointer, kept inside the canvas.
fn callout(ui: &Ui, at: Pos2, text: &str, color: Color32) {
    let palette = Palette::of(ui);
    let mut words = TextPainter::new(ui.painter()).lay_out(
        text,
        theme::regular(12.0),
        palette.bright,
        260.0,
        3,
    );
    let size = words.galley.size() + vec2(16.0, 10.0);
    let rect = Align2::LEFT_TOP.anchor_size(at.min(ui.clip_rect().max - size), size);
    ui.painter().rect(rect, 6, palette.popup, (1.0, color), StrokeKind::Inside);
    words.pos = rect.min + vec2(8.0, 5.0);
    ui.painter().add(words);
    let label = ui.interact(rect, ui.id().with("callout"), Sense::hover());
    label.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, text));
}
