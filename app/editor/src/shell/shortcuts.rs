//! The dialog that lists every gesture and key.

use egui::{Align, Context, ScrollArea, vec2};

use super::dialog::{DialogReply, ask};
use crate::command::GESTURES;
use crate::menu;
use crate::theme::{self, Palette};
use crate::values::strip;

pub fn show(ctx: &Context) -> Option<DialogReply> {
    let keyed = |groups: menu::Groups| {
        let commands =
            groups.concat().into_iter().filter(|command| !command.shortcuts().is_empty());
        let rows = commands.map(|command| {
            let keys: Vec<_> =
                command.shortcuts().iter().map(|shortcut| menu::keys(ctx, shortcut)).collect();
            (command.label(), keys.join(", "))
        });
        rows.collect::<Vec<_>>()
    };
    let pointer = ("Pointer", GESTURES.iter().map(|&(what, how)| (what, how.to_owned())).collect());
    let sections: Vec<_> = [pointer]
        .into_iter()
        .chain(menu::BAR.iter().map(|&(title, groups)| (title, keyed(groups))))
        .collect();
    ask(ctx, "Shortcuts", &[("Close", DialogReply::Cancel)], |ui| {
        let room = ctx.content_rect().size() - vec2(80.0, 170.0);
        ui.set_width(room.x.min(1120.0));
        ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y.min(540.0)).show(
            ui,
            |ui| {
                ui.columns(3, |columns| {
                    for ((title, rows), column) in sections.iter().zip([0, 1, 2, 1, 0, 2, 0]) {
                        let ui = &mut columns[column];
                        ui.spacing_mut().item_spacing.y = 1.0;
                        theme::section(ui, title);
                        for (what, how) in rows {
                            let line = strip(ui, 17.0);
                            let (text_painter, palette) =
                                (theme::TextPainter::new(ui.painter()), Palette::of(ui));
                            let keys = text_painter.write(
                                line.with_max_x(line.right() - 18.0),
                                Align::Max,
                                how,
                                theme::regular(11.5),
                                palette.accent,
                            );
                            text_painter.write(
                                line.with_max_x(keys.left() - 6.0),
                                Align::Min,
                                what,
                                theme::regular(12.0),
                                palette.text,
                            );
                        }
                    }
                });
            },
        );
    })
}
