//! The dialog that shows the log file, so that a user can copy it into a bug report.

use std::path::Path;

use egui::{Context, Label, RichText, ScrollArea, TextStyle, vec2};

use super::dialog::{DialogReply, ask};

pub struct LogView {
    path: String,
    lines: Vec<String>,
}

impl LogView {
    pub fn read(file: &Path) -> Self {
        let text = match std::fs::read(file) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(error) => format!("The log cannot be read: {error}"),
        };
        Self { path: file.display().to_string(), lines: text.lines().map(str::to_owned).collect() }
    }

    pub fn show(&self, ctx: &Context) -> Option<DialogReply> {
        let buttons = [
            ("Close", DialogReply::Cancel),
            ("Copy log", DialogReply::Yes),
            ("Copy path", DialogReply::No),
        ];
        let reply = ask(ctx, "Log", &buttons, |ui| {
            let size = (ctx.content_rect().size() - vec2(80.0, 200.0)).min(vec2(1120.0, 480.0));
            ui.set_width(size.x);
            ui.weak(&self.path);
            let row_height = ui.text_style_height(&TextStyle::Monospace);
            let area = ScrollArea::both().max_height(size.y).min_scrolled_height(size.y);
            let area = area.auto_shrink(false).stick_to_bottom(true);
            ui.spacing_mut().item_spacing.y = 2.0;
            area.show_rows(ui, row_height, self.lines.len(), |ui, rows| {
                for line in &self.lines[rows] {
                    ui.add(Label::new(RichText::new(line).monospace()).extend().selectable(true));
                }
            });
        })?;
        match reply {
            DialogReply::Yes => ctx.copy_text(self.lines.join("\n")),
            DialogReply::No => ctx.copy_text(self.path.clone()),
            DialogReply::Cancel => {}
        }
        Some(reply)
    }
}
