//! The toolbar's menus: mesh, environment, view and camera.

use egui::{Align, Button, Popup, Response, RichText, Sense, Ui, WidgetInfo, WidgetType, vec2};
use egui_phosphor::regular as glyph;
use fragment_lib::text::title_case;
use graph_core::{Inspect, Output};
use weft_assets::mesh::Shape;
use weft_render::{Overlay, Settings, Sky, View};

use super::gestures;
use crate::files::file_name;
use crate::preview::FileRequest;
use crate::preview::controls::{Controls, SourcePicker};
use crate::preview::scene_asset::SceneSource;
use crate::theme::{self, Palette, ROW, TextPainter};

const WIDTH: f32 = 170.0;

pub fn meshes(
    ui: &mut Ui,
    room: f32,
    picker: &mut SourcePicker<Shape>,
    kept: Option<&mut bool>,
) -> Option<FileRequest> {
    let title = |shape| match shape {
        Shape::ShaderBall => "Shader ball".to_owned(),
        other => title_case(other.name()),
    };
    let keep = |ui: &mut Ui| {
        if let Some(kept) = kept {
            toggle(ui, "Keep this mesh with the material", kept)
                .on_hover_text("The material opens on it, for everyone");
        }
    };
    pick(ui, "Mesh", room, picker, &Shape::ALL, title, keep).then_some(FileRequest::OpenMesh)
}

pub fn environments(ui: &mut Ui, room: f32, picker: &mut SourcePicker<Sky>) -> Option<FileRequest> {
    pick(ui, "Environment", room, picker, &Sky::ALL, |sky| title_case(sky.name()), |_| ())
        .then_some(FileRequest::OpenEnvironment)
}

/// Returns whether a file is to be opened. `more` adds the menu's last rows.
fn pick<B: Copy + PartialEq>(
    ui: &mut Ui,
    name: &str,
    room: f32,
    picker: &mut SourcePicker<B>,
    builtins: &[B],
    title: fn(B) -> String,
    more: impl FnOnce(&mut Ui),
) -> bool {
    let title = |choice: &SceneSource<B>| match choice {
        SceneSource::Builtin(builtin) => title(*builtin),
        SceneSource::File(path) => file_name(path),
    };
    let button = drop_down(ui, name, &title(&picker.chosen), room);
    let menu = Popup::menu(&button).gap(4.0).show(|ui| {
        ui.set_min_width(WIDTH);
        let files = picker.files.iter().cloned().map(SceneSource::File);
        for choice in builtins.iter().copied().map(SceneSource::Builtin).chain(files) {
            if item(ui, &title(&choice), picker.chosen == choice).clicked() {
                picker.chosen = choice;
            }
        }
        ui.separator();
        let open = item(ui, &format!("Open {}…", name.to_lowercase()), false).clicked();
        more(ui);
        open
    });
    menu.is_some_and(|menu| menu.inner)
}

/// A flat button with the current choice and a caret, no wider than `room`.
fn drop_down(ui: &mut Ui, name: &str, text: &str, room: f32) -> Response {
    const PADDING: f32 = 6.0;
    const CARET: f32 = 20.0;
    let (palette, font) = (Palette::of(ui), theme::regular(12.5));
    let width =
        ui.painter().layout_no_wrap(text.to_owned(), font.clone(), palette.text).size().x.ceil();
    let (rect, response) = ui.allocate_exact_size(
        vec2((width + PADDING + CARET).min(room).max(CARET), ROW),
        Sense::click(),
    );
    if response.hovered() || response.has_focus() || is_open(&response) {
        ui.painter().rect_filled(rect, 4, palette.hover);
    }
    let (label, caret) = rect.split_left_right_at_x(rect.right() - CARET);
    let text_painter = TextPainter::new(ui.painter());
    text_painter.write(
        label.with_min_x(label.left() + PADDING),
        Align::Min,
        text,
        font,
        palette.bright,
    );
    text_painter.icon(caret, glyph::CARET_DOWN, 11.0, palette.weak);
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.to_owned()),
        ..WidgetInfo::labeled(WidgetType::ComboBox, true, name)
    });
    response.on_hover_text(name)
}

fn is_open(button: &Response) -> bool {
    Popup::is_id_open(&button.ctx, Popup::default_response_id(button))
}

/// A menu row, with a tick if it is `on`.
fn item(ui: &mut Ui, text: &str, on: bool) -> Response {
    let tick =
        theme::icon(if on { glyph::CHECK } else { "" }).size(13.0).color(Palette::of(ui).accent);
    let response = ui.add(Button::new(text).right_text(tick));
    response.widget_info(|| WidgetInfo::selected(WidgetType::Button, true, on, text));
    response
}

fn toggle(ui: &mut Ui, text: &str, on: &mut bool) -> Response {
    let response = item(ui, text, *on);
    *on ^= response.clicked();
    response
}

pub fn views(ui: &mut Ui, settings: &mut Settings) {
    let unusual = settings.view != View::Shaded || settings.overlay != Overlay::default();
    let button = theme::icon_button(ui, glyph::EYE, "Preview view", unusual);
    Popup::menu(&button).gap(4.0).show(|ui| {
        ui.set_min_width(WIDTH);
        let mut choose = |ui: &mut Ui, text: &str, view: View| {
            let response = item(ui, text, settings.view == view);
            if response.clicked() {
                settings.view = view;
            }
            response
        };
        choose(ui, "Shaded", View::Shaded);
        choose(ui, "Split by placement", View::Split)
            .on_hover_text("Automatic placement on the left, everything per pixel on the right. They should match.");
        choose(ui, "UVs", View::Uv);
        ui.menu_button("One output", |ui| {
            ui.set_min_width(WIDTH);
            ui.spacing_mut().item_spacing.y = 0.0;
            for output in Output::ALL {
                choose(ui, &title_case(output.name), View::Inspect(Inspect::Output(output.name.to_owned())));
            }
        });
        ui.separator();
        toggle(ui, "Wireframe", &mut settings.overlay.wireframe);
        toggle(ui, "NaN pixels", &mut settings.overlay.non_finite).on_hover_text("Magenta where a value is NaN or infinite");
        toggle(ui, "Shadow cascades", &mut settings.overlay.cascades);
    });
}

pub fn camera(ui: &mut Ui, controls: &mut Controls) -> Option<FileRequest> {
    let button = theme::icon_button(ui, glyph::CAMERA, "Camera", controls.turntable);
    let menu = Popup::menu(&button).gap(4.0).show(|ui| {
        ui.set_min_width(WIDTH);
        if item(ui, "Frame the mesh", false).clicked() {
            controls.frame();
        }
        toggle(ui, "Turntable", &mut controls.turntable);
        ui.menu_button("Pointer controls", |ui| {
            egui::Grid::new("gestures").spacing([16.0, 0.0]).show(ui, |ui| {
                for (gesture, effect) in gestures::HELP {
                    ui.label(effect);
                    ui.label(RichText::new(gesture).weak());
                    ui.end_row();
                }
            });
        });
        ui.separator();
        ui.menu_button("Picture size", |ui| {
            for side in [512, 1024, 2048, 4096] {
                if item(ui, &format!("{side} pixels"), controls.saved_side == side).clicked() {
                    controls.saved_side = side;
                }
            }
        });
        item(ui, "Save picture…", false).clicked()
    });
    menu?.inner.then_some(FileRequest::SavePicture)
}
