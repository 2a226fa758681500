//! The toolbar's two settings popups: lighting and rendering.

use std::ops::RangeInclusive;

use egui::{Align, Popup, PopupCloseBehavior, RectAlign, ScrollArea, Ui};
use egui_phosphor::regular as glyph;
use weft_render::{Background, Settings, ToneMap};

use crate::preview::controls::{Controls, LightControl};
use crate::theme;
use crate::values::Number;

const WIDTH: f32 = 248.0;
const HALF_TURN: RangeInclusive<f32> = -180.0..=180.0;
pub const BACKGROUNDS: [(&str, Background); 4] = [
    ("Blurred", Background::Blurred),
    ("Sharp", Background::Sharp),
    ("Plain", Background::Color(glam::Vec3::splat(0.03))),
    ("Clear", Background::Transparent),
];

pub fn lighting(ui: &mut Ui, controls: &mut Controls) {
    settings_popup(ui, glyph::SUN, "Lighting", |ui| {
        theme::section(ui, "Environment");
        degrees(
            ui,
            "Environment rotation",
            "Rotation",
            &mut controls.settings.environment_rotation,
            HALF_TURN,
        );

        theme::segments(ui, &mut controls.settings.background, &BACKGROUNDS);

        theme::section(ui, "Lights");
        ui.checkbox(&mut controls.sun_enabled, "Sun");
        if controls.sun_enabled {
            let sun = &mut controls.sun;
            degrees(ui, "Sun direction", "Direction", &mut sun.azimuth, HALF_TURN);
            degrees(ui, "Sun height", "Height", &mut sun.elevation, -90.0..=90.0);
            brightness(ui, "Sun brightness", &mut sun.intensity, 10.0);
        }
        lamp(ui, "Point light", &mut controls.point);
        lamp(ui, "Spot light", &mut controls.spot);
    });
}

fn lamp(ui: &mut Ui, name: &str, lamp: &mut LightControl) {
    ui.checkbox(&mut lamp.enabled, name);
    if lamp.enabled {
        degrees(ui, &format!("{name} direction"), "Direction", &mut lamp.turn, HALF_TURN);
        brightness(ui, &format!("{name} brightness"), &mut lamp.brightness, 4.0);
    }
}

pub fn rendering(ui: &mut Ui, settings: &mut Settings) {
    settings_popup(ui, glyph::SLIDERS_HORIZONTAL, "Rendering", |ui| {
        theme::section(ui, "Tone");
        ui.add(
            Number::new(&mut settings.exposure, "Exposure")
                .caption("Exposure, in stops")
                .range(-6.0..=6.0),
        );
        let title = |map: ToneMap| (map.title().trim_start_matches("PBR "), map);
        theme::segments(ui, &mut settings.tone_map, &ToneMap::ALL.map(title));

        theme::section(ui, "Scene");
        ui.checkbox(&mut settings.ground, "Ground");
        ui.checkbox(&mut settings.shadows, "Sun shadows");
        ui.checkbox(&mut settings.field, "Field of copies")
            .on_hover_text("For judging tiling, and the look at a distance");

        theme::section(ui, "Method");
        theme::segments(ui, &mut settings.deferred, &[("Forward", false), ("Deferred", true)]);
        if settings.deferred {
            ui.checkbox(&mut settings.ambient_occlusion, "Ambient occlusion");
        }
        ui.checkbox(&mut settings.msaa, "4× antialiasing");
    });
}

/// A popup that stays open while its controls are used. It opens beside the panel, clear of the picture.
fn settings_popup(ui: &mut Ui, icon: &str, name: &str, content: impl FnOnce(&mut Ui)) {
    let button = theme::icon_button(ui, icon, name, false);
    let panel = ui.stack().parent.as_ref().map_or(ui.max_rect(), |toolbar| toolbar.max_rect);
    Popup::from_toggle_button_response(&button)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .anchor(panel)
        .align(RectAlign::LEFT_START)
        .align_alternatives(&[RectAlign::RIGHT_START, RectAlign::BOTTOM_END])
        .layout(egui::Layout::top_down(Align::Min))
        .frame(egui::Frame::popup(ui.style()).inner_margin(egui::Margin {
            left: 10,
            right: 10,
            top: 4,
            bottom: 10,
        }))
        .gap(14.0)
        .show(|ui| {
            ui.set_width(WIDTH);
            let height = ui.ctx().content_rect().height() - 40.0;
            ui.set_max_height(height);
            ScrollArea::vertical().max_height(height).show(ui, content);
        });
}

/// An angle that is kept in radians.
fn degrees(ui: &mut Ui, name: &str, caption: &str, radians: &mut f32, range: RangeInclusive<f32>) {
    let mut degrees = radians.to_degrees().round();
    if ui.add(Number::new(&mut degrees, name).caption(caption).range(range).integer(true)).changed()
    {
        *radians = degrees.to_radians();
    }
}

fn brightness(ui: &mut Ui, name: &str, value: &mut f32, most: f32) {
    ui.add(Number::new(value, name).caption("Brightness").range(0.0..=most));
    *value = value.max(0.0);
}
