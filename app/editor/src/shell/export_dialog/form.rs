//! The export dialog. It says what the choices will give before anything is written.

use egui::{ComboBox, Context, DragValue, Key, RichText, ScrollArea, Ui};
use graph_core::{ClipSpace, Draw, Target, compile_draws};

use super::{ExportSource, PageAsset, first_problem};
use crate::files::file_name;
use crate::shell::dialog::{self, DialogReply};
use crate::shell::export_settings::{ExportSettings, NormalChannels, PASSES};
use crate::theme::{self, Palette};

/// The texture limit that is offered first, which nearly every API promises.
const USUAL_TEXTURES: usize = 16;

pub(super) struct ExportForm {
    pub source: ExportSource,
    /// The choices that were last tried, and what they gave or why they cannot be met.
    summary: Option<(ExportSettings, Result<String, String>)>,
}

impl ExportForm {
    pub fn new(source: ExportSource) -> Self {
        Self { source, summary: None }
    }

    /// Returns `Yes` only for settings with which the material compiles.
    pub fn show(&mut self, ctx: &Context, choices: &mut ExportSettings) -> Option<DialogReply> {
        self.summary.take_if(|(tried, _)| tried != choices);
        let (tried, summary) =
            self.summary.get_or_insert_with(|| (choices.clone(), summary(&self.source, choices)));
        let buttons = [("Export…", DialogReply::Yes), ("Cancel", DialogReply::Cancel)];
        // Enter in a number only confirms the number, and it never stands for Cancel.
        let has_focus = ctx.memory(|memory| memory.focused().is_some());
        let ignores_enter = ctx.text_edit_focused() || (summary.is_err() && !has_focus);
        let is_entered = ctx.input(|input| input.key_pressed(Key::Enter));
        let reply = dialog::ask(ctx, "Export", &buttons[usize::from(summary.is_err())..], |ui| {
            ui.set_width(560.0);
            target(ui, choices);
            if choices.target == Target::Html {
                page_asset(ui, "Mesh", &mut self.source.mesh);
                page_asset(ui, "Environment", &mut self.source.environment);
            } else if !choices.target.is_web() {
                passes(ui, choices);
                theme::section(ui, "What the engine can take");
                limits(ui, choices);
                formats(ui, choices);
            }
            ui.add_space(4.0);
            ui.separator();
            // A fixed height keeps the controls still under the pointer.
            let area = ScrollArea::vertical().max_height(84.0).min_scrolled_height(84.0);
            area.auto_shrink(false).show(ui, |ui| match &*summary {
                Ok(text) => ui.weak(text),
                Err(text) => ui.label(RichText::new(text).color(Palette::of(ui).error)),
            });
        });
        if tried != choices {
            ctx.request_repaint();
        }
        reply.filter(|_| !(is_entered && ignores_enter))
    }
}

fn target(ui: &mut Ui, choices: &mut ExportSettings) {
    theme::property(ui, "Target", |ui| {
        let list = ComboBox::from_id_salt("export target")
            .selected_text(choices.target.summary())
            .width(ui.available_width())
            .height(400.0);
        let shown = list.show_ui(ui, |ui| {
            for &target in Target::ALL {
                ui.selectable_value(&mut choices.target, target, target.summary());
            }
        });
        theme::name(&shown.response, "Export target");
    });
    if choices.target.is_web() {
        return;
    }
    let named = |&space: &ClipSpace| (space.summary(), space);
    let spaces: Vec<_> = choices.target.clip_spaces().iter().map(named).collect();
    theme::property(ui, "Clip space", |ui| {
        let mut space = choices.clip_space();
        if let [(only, _)] = spaces[..] {
            ui.horizontal(|ui| {
                ui.add_space(4.0);
                ui.weak(only);
            });
        } else if theme::segments(ui, &mut space, &spaces) {
            choices.clip_space = Some(space).filter(|&space| space != spaces[0].1);
        }
    });
}

fn page_asset(ui: &mut Ui, label: &str, page_asset: &mut PageAsset) {
    let name = file_name(&page_asset.name);
    theme::property(ui, label, |ui| {
        if page_asset.name.is_absolute() {
            ui.checkbox(&mut page_asset.is_included, format!("Include {name}"))
                .on_hover_text("Whoever gets the page then has this file's contents too");
        } else {
            ui.horizontal(|ui| ui.weak(format!("{}, as in the preview", theme::label(&name))));
        }
    });
}

fn passes(ui: &mut Ui, choices: &mut ExportSettings) {
    theme::property(ui, "Passes", |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 14.0;
            for (is_wanted, (_, label, purpose)) in choices.passes.iter_mut().zip(PASSES) {
                ui.checkbox(is_wanted, label).on_hover_text(purpose);
            }
        })
    });
}

fn limits(ui: &mut Ui, choices: &mut ExportSettings) {
    theme::property(ui, "Textures", |ui| {
        let mut is_limited = choices.max_textures.is_some();
        let mut most = choices.max_textures.unwrap_or(USUAL_TEXTURES);
        ui.checkbox(&mut is_limited, "At most")
            .on_hover_text("Layers that need more are split into several draws");
        let field = ui.add_enabled(is_limited, DragValue::new(&mut most).range(0..=128).speed(0.1));
        theme::name(&field, "Most textures");
        choices.max_textures = is_limited.then_some(most);
    });
    theme::property(ui, "Interpolators", |ui| {
        let field = DragValue::new(&mut choices.max_interpolators).range(0..=32).speed(0.1);
        let field =
            ui.add(field).on_hover_text("The vec4 slots between the vertex and the pixel stage");
        theme::name(&field, "Most interpolators");
    });
}

fn formats(ui: &mut Ui, choices: &mut ExportSettings) {
    let decoders = [("By the texture format", true), ("By the shader", false)];
    theme::property(ui, "sRGB is decoded", |ui| {
        theme::segments(ui, &mut choices.srgb_textures, &decoders)
    });
    let channels = [
        ("RGB", NormalChannels::Rgb),
        ("RG (BC5)", NormalChannels::Rg),
        ("AG (BC3)", NormalChannels::Ag),
    ];
    theme::property(ui, "Normal maps", |ui| {
        theme::segments(ui, &mut choices.normal_maps, &channels)
    });
}

fn summary(source: &ExportSource, choices: &ExportSettings) -> Result<String, String> {
    let mut lines = Vec::new();
    for (label, options) in choices.pass_options() {
        let draws = compile_draws(&source.document.material, &source.document.library, &options)
            .map_err(|errors| first_problem(&errors))?;
        lines.push(format!("{label}: {}", cost(&draws)));
    }
    match choices.target {
        Target::Html => {
            Ok("One page that opens in any browser, with a control for each parameter.".into())
        }
        Target::Three => Ok("A module whose material is lit by the scene's own lights.".into()),
        _ if lines.is_empty() => Err("Choose at least one pass.".to_owned()),
        _ => Ok(lines.join("\n")),
    }
}

fn cost(draws: &[Draw]) -> String {
    let textures = match draws.iter().map(|draw| draw.program.textures.len()).max() {
        None | Some(0) => "no textures".to_owned(),
        Some(1) => "1 texture".to_owned(),
        Some(count) => format!("{count} textures"),
    };
    match draws.len() {
        1 => format!("1 draw with {textures}"),
        count => format!("split into {count} draws with up to {textures}"),
    }
}
