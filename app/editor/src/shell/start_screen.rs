//! The start screen: new, open, the recent files and the samples.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{
    Align, Button, Frame, Margin, Rect, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, Vec2,
    WidgetInfo, WidgetType, vec2,
};
use egui_phosphor::regular as glyph;

use super::Workspace;
use crate::action::Action;
use crate::command::{Command, FileCommand, ViewCommand};
use crate::files::material_name;
use crate::menu;
use crate::preview::{Preview, PreviewDocument, Thumbnail};
use crate::samples::{self, Sample};
use crate::theme::{self, Palette, TextPainter};
use crate::thumbnail;

/// The width of a card, before the cards are stretched to fill their row.
const CARD: f32 = 150.0;
const CAPTION: f32 = 32.0;
const GAP: f32 = 16.0;

/// The samples, each with what its thumbnail is made from, unless it cannot be unpacked.
pub struct StartScreen(Vec<(Sample, Option<PreviewDocument>)>);

impl StartScreen {
    pub fn new(workspace: &Workspace) -> Self {
        let library = Arc::new(workspace.builtin().clone());
        // These ids count down and those of open documents count up, so they never collide.
        let samples =
            samples::all().into_iter().zip((0..u64::MAX).rev()).map(|(sample, document)| {
                let subject = |(material, folder)| PreviewDocument {
                    document,
                    revision: 0,
                    material: Arc::new(material),
                    library: library.clone(),
                    folder,
                };
                (sample, workspace.unpack(sample).ok().map(subject))
            });
        Self(samples.collect())
    }

    pub fn show(
        &self,
        ui: &mut Ui,
        recent: &[PathBuf],
        preview: &mut Preview,
        actions: &mut Vec<Action>,
    ) {
        let palette = Palette::of(ui);
        let side = Frame::NONE.fill(palette.panel).inner_margin(Margin::symmetric(24, 28));
        let left = egui::Panel::left("start")
            .exact_size(300.0)
            .resizable(false)
            .show_separator_line(false);
        left.frame(side).show(ui, |ui| {
            introduction(ui, actions);
            ui.add_space(14.0);
            theme::section(ui, "Recent files");
            if recent.is_empty() {
                ui.weak("What you open and save will be listed here.");
            }
            ScrollArea::vertical().show(ui, |ui| {
                for file in recent {
                    actions.extend(recent_file(ui, file).then(|| Action::Open(file.clone())));
                }
            });
        });
        let middle =
            Frame::NONE.fill(palette.canvas).inner_margin(Margin { bottom: 0, ..Margin::same(28) });
        egui::CentralPanel::no_frame().frame(middle).show(ui, |ui| {
            theme::heading(ui, "Samples");
            ui.weak("Each opens as a copy that you can take apart.");
            ui.add_space(10.0);
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                ui.spacing_mut().item_spacing = Vec2::splat(GAP);
                let room = ui.available_width() + GAP;
                let width = (room / (room / (CARD + GAP)).floor().max(1.0) - GAP).floor();
                ui.horizontal_wrapped(|ui| {
                    for (sample, subject) in &self.0 {
                        let thumbnail = || {
                            subject.as_ref().map_or(Thumbnail::Broken, |subject| {
                                preview.sample_thumbnail(subject)
                            })
                        };
                        actions.extend(
                            card(ui, width, &sample.title(), thumbnail)
                                .then_some(Action::OpenSample(*sample)),
                        );
                    }
                });
            });
        });
    }
}

fn introduction(ui: &mut Ui, actions: &mut Vec<Action>) {
    let palette = Palette::of(ui);
    ui.label(RichText::new("Weft").font(theme::strong(34.0)).color(palette.bright));
    ui.weak("Wire a material together. Weft works out where each node runs.");
    ui.add_space(16.0);
    let buttons: [(&str, &str, Command); 4] = [
        (glyph::PLUS, "New material", FileCommand::New.into()),
        (glyph::FOLDER_OPEN, "Open a material…", FileCommand::Open.into()),
        (glyph::DOWNLOAD_SIMPLE, "Import MaterialX or glTF…", FileCommand::Import.into()),
        (glyph::KEYBOARD, "Shortcuts", ViewCommand::Shortcuts.into()),
    ];
    for (icon, text, command) in buttons {
        let keys = command
            .shortcuts()
            .first()
            .map(|shortcut| menu::keys(ui.ctx(), shortcut))
            .unwrap_or_default();
        let button = Button::new((theme::icon(icon), text)).gap(8.0).shortcut_text(keys);
        let button = ui.add(button.min_size(vec2(ui.available_width(), 32.0)));
        theme::name(&button, text);
        actions.extend(button.clicked().then_some(Action::Command(command)));
    }
}

fn recent_file(ui: &mut Ui, file: &Path) -> bool {
    let (palette, name) = (Palette::of(ui), material_name(file));
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 38.0), Sense::click());
    if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, 5, palette.button);
    }
    let (upper, lower) = rect.shrink2(vec2(8.0, 3.0)).split_top_bottom_at_fraction(0.53);
    let (text_painter, folder) =
        (TextPainter::new(ui.painter()), graph_core::files::folder_of(file).display().to_string());
    text_painter.write(upper, Align::Min, &name, theme::strong(12.5), palette.text);
    text_painter.write(lower, Align::Min, &folder, theme::regular(11.0), palette.weak);
    response
        .widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("Recent {name}")));
    response.on_hover_text(file.display().to_string()).clicked()
}

fn card(ui: &mut Ui, width: f32, title: &str, thumbnail: impl FnOnce() -> Thumbnail) -> bool {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(width, width + CAPTION), Sense::click());
    if ui.is_rect_visible(rect) {
        let outline = if response.hovered() || response.has_focus() {
            Stroke::new(1.5, palette.accent)
        } else {
            Stroke::new(1.0, palette.outline)
        };
        ui.painter().rect(rect, 9, palette.panel, outline, StrokeKind::Inside);
        let (picture, thumbnail) =
            (Rect::from_min_size(rect.min, Vec2::splat(width)).shrink(6.0), thumbnail());
        let state = thumbnail::state(&thumbnail);
        response.widget_info(|| {
            WidgetInfo::labeled(
                WidgetType::Button,
                true,
                format!("Sample {title}, thumbnail {state}"),
            )
        });
        thumbnail::paint(ui, picture, thumbnail);
        let caption = rect.with_min_y(picture.bottom()).shrink2(vec2(12.0, 0.0));
        TextPainter::new(ui.painter()).write(
            caption,
            Align::Min,
            title,
            theme::strong(12.5),
            palette.bright,
        );
    }
    response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked()
}
