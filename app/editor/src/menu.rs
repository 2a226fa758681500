//! The menus: which command is where, and whether it is available or on.

use std::path::PathBuf;

use egui::{Atom, AtomExt as _, Button, Context, KeyboardShortcut, Popup, Ui, vec2};
use egui_phosphor::regular as glyph;
use graph_core::{Inspect, Pin};

use crate::action::{Action, Panel};
use crate::command::Command::{self, File as F, Graph as G, View as V};
use crate::command::{FileCommand, GraphCommand, ViewCommand};
use crate::document::{Document, UndoDirection};
use crate::edits::nodes::all_selected;
use crate::files::material_name;
use crate::graph::GraphView;
use crate::panel_context::PanelContext;
use crate::theme;

/// The commands of a menu, in groups with a line between them.
pub type Groups = &'static [&'static [Command]];

const FILE: Groups = {
    use FileCommand::*;
    &[
        &[F(New), F(NewInstance), F(Open), F(Import), F(StartScreen)],
        &[F(Save), F(SaveAs), F(Reload), F(Export), F(Bake)],
        &[F(AddImages), F(UseMaterial), F(NewFragment), F(SaveSubgraph)],
        &[F(NextTab), F(PreviousTab), F(Close), F(Quit)],
    ]
};

const EDIT: Groups = {
    use GraphCommand::*;
    &[
        &[G(Undo), G(Redo)],
        &[G(Cut), G(Copy), G(Paste), G(Duplicate), G(Delete), G(Dissolve)],
        &[G(SelectAll), G(SelectUpstream), G(Deselect), G(Find)],
    ]
};

const NODE: Groups = {
    use GraphCommand::*;
    &[
        &[G(AddNode), G(AddReroute), G(Comment)],
        &[G(Rename), G(Replace), G(Bypass), G(Disconnect), G(Thumbnail), G(ShowAlone)],
        &[G(Group), G(Ungroup), G(Enter), G(Leave), G(OpenFile)],
        &[G(Unpin), G(PinVertex), G(PinPixel)],
    ]
};

pub const ARRANGE: Groups = {
    use GraphCommand::*;
    &[
        &[G(AutoLayout)],
        &[G(AlignLeft), G(AlignRight), G(AlignTop), G(AlignBottom)],
        &[G(SpreadAcross), G(SpreadDown)],
        &[G(NudgeLeft), G(NudgeRight), G(NudgeUp), G(NudgeDown)],
    ]
};

const VIEW: Groups = {
    use GraphCommand::{ActualSize, FrameAll, FrameSelection};
    use ViewCommand::*;
    &[
        &[G(FrameSelection), G(FrameAll), G(ActualSize)],
        &[V(Rates), V(HeatMap), V(Minimap)],
        &[V(LightTheme), V(Larger), V(Smaller), V(NormalSize), V(SystemDialogs)],
        &[V(Maximize), V(ResetPanels)],
    ]
};

/// The menu bar.
pub const BAR: &[(&str, Groups)] = &[
    ("File", FILE),
    ("Edit", EDIT),
    ("Node", NODE),
    ("Arrange", ARRANGE),
    ("View", VIEW),
    ("Help", &[&[V(ViewCommand::Shortcuts), V(ViewCommand::Log)]]),
];

pub const ON_NODE: Groups = {
    use GraphCommand::*;
    &[
        &[G(Thumbnail), G(ShowAlone), G(Bypass), G(Rename), G(Replace), G(Comment), G(Group)],
        &[G(Unpin), G(PinVertex), G(PinPixel)],
        &[G(Copy), G(Duplicate), G(Disconnect), G(Delete), G(Dissolve)],
    ]
};

pub const ON_SEVERAL: Groups = &[&[G(GraphCommand::Comment), G(GraphCommand::Group)]];

pub const ON_GROUP: Groups = {
    use GraphCommand::*;
    &[&[G(Enter), G(Ungroup), G(OpenFile), F(FileCommand::SaveSubgraph)]]
};

pub const ON_FRAME: Groups = {
    use GraphCommand::*;
    &[&[G(Rename), G(AutoLayout), G(Group)], &[G(Copy), G(Duplicate), G(Delete)]]
};

/// A shortcut as this system writes it.
pub fn keys(ctx: &Context, shortcut: &KeyboardShortcut) -> String {
    let text = shortcut.format(&egui::ModifierNames::NAMES, ctx.os().is_mac());
    text.replace("Equals", "=").replace("Minus", "-").replace("Escape", "Esc")
}

/// A command's name and shortcut, for a tooltip.
pub fn with_shortcut(ctx: &Context, command: Command) -> String {
    match command.shortcuts().first() {
        Some(shortcut) => {
            format!("{} ({})", command.label().trim_end_matches('…'), keys(ctx, shortcut))
        }
        None => command.label().to_owned(),
    }
}

/// Whether `command` is enabled.
pub fn applies(command: GraphCommand, graph: GraphView) -> bool {
    use GraphCommand::*;
    let (selection, has_node) = (graph.selection, graph.selection.ids().next().is_some());
    match command {
        Enter => graph.selected_group().is_some(),
        Leave => graph.scope.trail.len() > graph.min_depth,
        OpenFile => graph.current_file().is_some(),
        Copy => has_node || !selection.frames.is_empty(),
        Undo | Redo | SelectAll | Find | ShowAlone | FrameSelection | FrameAll | ActualSize => true,
        SelectUpstream => !selection.nodes.is_empty(),
        Deselect => !selection.is_empty(),
        _ if graph.locked => false,
        Ungroup => graph.selected_group().is_some(),
        Cut | Group | Duplicate | Delete | Dissolve => has_node || !selection.frames.is_empty(),
        Bypass | Thumbnail | Unpin | PinVertex | PinPixel => has_node,
        NudgeLeft | NudgeRight | NudgeUp | NudgeDown => !selection.is_empty(),
        Disconnect => !selection.nodes.is_empty(),
        Replace => has_node && selection.len() == 1,
        Rename => selection.len() == 1 && (has_node || !selection.frames.is_empty()),
        AlignLeft | AlignRight | AlignTop | AlignBottom | SpreadAcross | SpreadDown => {
            selection.nodes.len() > 1
        }
        _ => true,
    }
}

/// The same for a command on files. A menu on the canvas has a `graph` but no `document`.
pub fn file_applies(
    command: FileCommand,
    graph: Option<GraphView>,
    document: Option<&Document>,
) -> bool {
    use FileCommand::*;
    match command {
        New | Open | Import | StartScreen | NextTab | PreviousTab | Quit => true,
        SaveSubgraph => graph.is_some_and(|graph| graph.current_subgraph().is_some()),
        AddImages | UseMaterial | NewFragment => graph.is_some_and(|graph| !graph.locked),
        NewInstance => graph.is_some_and(|graph| graph.min_depth == 0),
        Reload => document.is_some_and(|document| document.origin().path().is_some()),
        Save | SaveAs | Export | Bake | Close => document.is_some(),
    }
}

/// What menus read, and where their choices go.
pub struct Menus<'a> {
    pub graph: Option<GraphView<'a>>,
    pub document: Option<&'a Document>,
    /// The recent files, the newest first.
    pub recent: &'a [PathBuf],
    /// Whether the setting that a command toggles is on.
    pub is_checked: &'a dyn Fn(ViewCommand) -> bool,
    pub alone: Option<Inspect>,
    pub actions: &'a mut Vec<Action>,
}

impl<'a> Menus<'a> {
    /// For menus of commands on the selection.
    pub fn on_canvas(context: &'a mut PanelContext) -> Self {
        let alone = context.preview.alone().cloned();
        Self {
            graph: Some(context.graph),
            document: None,
            recent: &[],
            is_checked: &|_| false,
            alone,
            actions: context.actions,
        }
    }

    pub fn bar(&mut self, ui: &mut Ui) {
        let buttons = BAR.iter().map(|&(title, groups)| {
            let shown = ui.menu_button(title, |ui| {
                self.list(ui, groups);
                if groups == FILE {
                    self.recent(ui);
                } else if groups == VIEW {
                    self.panels(ui);
                }
            });
            (shown.response, shown.inner.is_some())
        });
        // While one menu is open, pointing at another opens that.
        let buttons = Vec::from_iter(buttons);
        let pointed = buttons.iter().find(|(button, is_open)| !is_open && button.hovered());
        if let Some((button, _)) = pointed.filter(|_| buttons.iter().any(|(_, is_open)| *is_open)) {
            Popup::open_id(ui.ctx(), Popup::default_response_id(button));
            ui.request_repaint();
        }
    }

    pub fn list(&mut self, ui: &mut Ui, groups: Groups) {
        ui.set_min_width(236.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        for (at, group) in groups.iter().enumerate() {
            if at > 0 {
                ui.add(egui::Separator::default().spacing(9.0));
            }
            group.iter().for_each(|&command| self.entry(ui, command));
        }
    }

    fn recent(&mut self, ui: &mut Ui) {
        if self.recent.is_empty() {
            return;
        }
        ui.add(egui::Separator::default().spacing(9.0));
        ui.menu_button((tick(false), "Recent files"), |ui| {
            for file in self.recent {
                if ui
                    .button(material_name(file))
                    .on_hover_text(file.display().to_string())
                    .clicked()
                {
                    self.actions.push(Action::Open(file.clone()));
                }
            }
        });
    }

    fn panels(&mut self, ui: &mut Ui) {
        ui.menu_button((tick(false), "Panels"), |ui| {
            for panel in Panel::ALL {
                if ui.button(panel.title()).clicked() {
                    self.actions.push(Action::ShowPanel(panel));
                }
            }
        });
    }

    fn entry(&mut self, ui: &mut Ui, command: Command) {
        let step = |direction| self.document.and_then(|document| document.next_step(direction));
        let (enabled, step) = match command {
            G(GraphCommand::Undo) => {
                (step(UndoDirection::Back).is_some(), step(UndoDirection::Back))
            }
            G(GraphCommand::Redo) => {
                (step(UndoDirection::Forward).is_some(), step(UndoDirection::Forward))
            }
            G(_) if self.document.is_some_and(|document| document.instance().is_some()) => {
                (false, None)
            }
            G(command) => (self.graph.is_some_and(|graph| applies(command, graph)), None),
            F(command) => (file_applies(command, self.graph, self.document), None),
            V(_) => (true, None),
        };
        let label =
            step.map_or(command.label().to_owned(), |step| format!("{}: {step}", command.label()));
        let shortcut = command
            .shortcuts()
            .first()
            .map(|shortcut| keys(ui.ctx(), shortcut))
            .unwrap_or_default();
        let button = ui.add_enabled(
            enabled,
            Button::new((tick(self.is_on(command)), &label)).shortcut_text(shortcut),
        );
        theme::name(&button, &label);
        if button.clicked() {
            self.actions.push(Action::Command(command));
        }
    }

    fn is_on(&self, command: Command) -> bool {
        match (command, self.graph) {
            (V(command), _) => (self.is_checked)(command),
            (G(GraphCommand::ShowAlone), _) => self.alone.is_some(),
            (G(command), Some(graph)) => all_selected(graph, |id, node| match command {
                GraphCommand::Bypass => node.bypass,
                GraphCommand::Thumbnail => graph.material.layout.thumbnails.contains(id),
                GraphCommand::Unpin => node.pin.is_none(),
                GraphCommand::PinVertex => node.pin == Some(Pin::Vertex),
                GraphCommand::PinPixel => node.pin == Some(Pin::Pixel),
                _ => false,
            }),
            _ => false,
        }
    }
}

/// A tick, or the room for one.
fn tick(on: bool) -> Atom<'static> {
    let atom = if on { theme::icon(glyph::CHECK).size(13.0).into() } else { Atom::default() };
    atom.atom_size(vec2(16.0, 14.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_in_the_menu_bar_once() {
        let listed: Vec<_> = BAR.iter().flat_map(|(_, groups)| groups.concat()).collect();
        for command in Command::all() {
            assert_eq!(listed.iter().filter(|other| **other == command).count(), 1, "{command:?}");
        }
    }

    #[test]
    fn the_manual_lists_every_shortcut_and_gesture() {
        let manual = include_str!("../../../docs/shortcuts.md");
        let ctx = Context::default();
        ctx.set_os(egui::os::OperatingSystem::Nix);
        let commands =
            Command::all().filter(|command| !command.shortcuts().is_empty()).map(|command| {
                let keys: Vec<_> = command
                    .shortcuts()
                    .iter()
                    .map(|shortcut| format!("`{}`", keys(&ctx, shortcut)))
                    .collect();
                format!("| {} | {} |", command.label(), keys.join(", "))
            });
        let gestures =
            crate::command::GESTURES.iter().map(|(what, how)| format!("| {what} | {how} |"));
        let missing: Vec<_> =
            commands.chain(gestures).filter(|row| !manual.contains(row)).collect();
        assert!(missing.is_empty(), "docs/shortcuts.md lacks:\n{}", missing.join("\n"));
    }
}
