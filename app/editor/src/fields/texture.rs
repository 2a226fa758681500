//! The texture field, and its popup: the image, the images near the material, and the sampler.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Align, Rect, Sense, Stroke, StrokeKind, Ui, WidgetInfo, WidgetType, vec2};
use egui_phosphor::regular as glyph;
use graph_core::{ColorSpace, Filter, Texture, Wrap};

use super::Desk;
use super::row::Edited;
use crate::edits::images::with_image;
use crate::files::{file_name, has_extension};
use crate::theme::{self, Palette, Pen};
use crate::thumbnail;
use crate::values::{self, Spot};

/// How many nearby images are offered.
const NEARBY: usize = 60;
const TILE: f32 = 44.0;

pub(super) fn field(ui: &Ui, desk: &mut Desk, spot: Spot, texture: &Texture) -> Option<Edited> {
    let palette = Palette::of(ui);
    let response = spot.button(ui, WidgetType::Button);
    let fill =
        palette.field.lerp_to_gamma(palette.hover, if response.hovered() { 0.3 } else { 0.0 });
    ui.painter().rect_filled(spot.rect, 4, fill);
    let (square, words) = spot.rect.split_left_right_at_x(spot.rect.left() + spot.rect.height());
    picture(ui, desk, square.shrink(1.0), texture);
    let (pen, font) = (Pen::new(ui.painter()), theme::regular(11.5));
    let words = words.shrink2(vec2(5.0, 0.0));
    match &texture.path {
        Some(path) => {
            let stem = Path::new(path).file_stem().unwrap_or_default().to_string_lossy();
            pen.write_end(words, &stem, font, palette.bright)
        }
        None => pen.write(words, Align::Min, "Choose an image…", font, palette.weak),
    };
    let response = match &texture.path {
        Some(path) => response.on_hover_text(path),
        None => response,
    };

    let listing = spot.id.with("nearby");
    if response.clicked() {
        ui.data_mut(|data| data.remove::<Arc<[PathBuf]>>(listing));
    }
    let mut edited = None;
    values::popup_editor(&response, 270.0, |ui| {
        let mut new = texture.clone();
        let browse = image(ui, desk, listing, &mut new);
        sampler(ui, spot, &mut new);
        edited = if browse {
            Some(Edited::Browse)
        } else {
            (new != *texture).then_some(Edited::Texture(new))
        };
        false
    });
    edited
}

fn picture(ui: &Ui, desk: &mut Desk, rect: Rect, texture: &Texture) {
    match &texture.path {
        Some(path) => {
            thumbnail::paint(ui, rect, desk.preview.image_thumbnail(&desk.graph.folder.join(path)))
        }
        None => Pen::new(ui.painter()).icon(
            rect,
            glyph::IMAGE,
            (rect.height() * 0.8).min(32.0),
            Palette::of(ui).weak,
        ),
    }
}

/// The choice of image. Returns whether the artist wants to browse for one.
fn image(ui: &mut Ui, desk: &mut Desk, listing: egui::Id, texture: &mut Texture) -> bool {
    let (palette, folder) = (Palette::of(ui), desk.graph.folder);
    let mut browse = false;
    ui.horizontal_top(|ui| {
        let (_, rect) = ui.allocate_space(vec2(72.0, 72.0));
        ui.painter().rect_filled(rect, 4, palette.field);
        picture(ui, desk, rect, texture);
        ui.vertical(|ui| {
            ui.add(egui::Label::new(texture.path.as_deref().unwrap_or("No image")).truncate());
            ui.horizontal(|ui| {
                browse = ui.button("Browse…").clicked();
                if ui.add_enabled(texture.path.is_some(), egui::Button::new("Clear")).clicked() {
                    texture.path = None;
                }
            });
            ui.small(egui::RichText::new("Or drop a file on the node").weak());
        });
    });
    let files: Arc<[PathBuf]> =
        ui.data_mut(|data| data.get_temp_mut_or_insert_with(listing, || nearby(folder)).clone());
    egui::ScrollArea::vertical().max_height(2.5 * TILE).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            for file in files.iter() {
                let (rect, tile) = ui.allocate_exact_size(vec2(TILE, TILE), Sense::click());
                if ui.is_rect_visible(rect) {
                    thumbnail::paint(ui, rect, desk.preview.image_thumbnail(file));
                }
                let current = texture.path.as_ref().is_some_and(|path| folder.join(path) == *file);
                if current || tile.hovered() {
                    ui.painter().rect_stroke(
                        rect,
                        4,
                        Stroke::new(2.0, palette.accent),
                        StrokeKind::Inside,
                    );
                }
                tile.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, file_name(file)));
                if tile.on_hover_text(file_name(file)).clicked() {
                    *texture = with_image(texture.clone(), file, folder);
                }
            }
        });
    });
    browse
}

/// The images in `folder` and in its folder `textures`.
fn nearby(folder: &Path) -> Arc<[PathBuf]> {
    let folders = [folder.to_owned(), folder.join("textures")];
    let entries = folders.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    let images = entries
        .map(|entry| entry.path())
        .filter(|path| has_extension(path, weft_assets::picture::EXTENSIONS));
    let mut images: Vec<_> = images.collect();
    images.sort();
    images.truncate(NEARBY);
    images.into()
}

fn sampler(ui: &mut Ui, spot: Spot, texture: &mut Texture) {
    let spaces = [("Color (sRGB)", ColorSpace::Srgb), ("Data", ColorSpace::Linear)];
    theme::property(ui, "Holds", |ui| theme::segments(ui, &mut texture.color_space, &spaces));
    for (name, wrap) in ["Wrap U", "Wrap V"].into_iter().zip(&mut texture.wrap) {
        let wraps = [("Repeat", Wrap::Repeat), ("Clamp", Wrap::Clamp), ("Mirror", Wrap::Mirror)];
        theme::property(ui, name, |ui| theme::segments(ui, wrap, &wraps));
    }
    let filters = [("Smooth", Filter::Linear), ("Nearest", Filter::Nearest)];
    theme::property(ui, "Filter", |ui| theme::segments(ui, &mut texture.filter, &filters));
    let (label, ()) = theme::property(ui, "Fallback", |ui| {
        let spot = Spot {
            id: spot.id.with("fallback"),
            rect: values::strip(ui, theme::ROW),
            name: "Fallback color",
        };
        let mut color = texture.fallback.map(|channel| channel as f32);
        if values::color_swatch(ui, spot, &mut color) {
            texture.fallback = color.map(values::widen);
        }
    });
    label.on_hover_text("The color that is read when there is no image");
}
