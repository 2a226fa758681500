//! The table of all commands, with their labels and shortcuts.

use egui::{Event, Key, KeyboardShortcut, Modifiers};

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
const ALT_SHIFT: Modifiers = ALT.plus(SHIFT);

/// Declares a group of commands with their labels and shortcuts.
macro_rules! commands {
    ($(#[$doc:meta])* $group:ident as $variant:ident {
        $($name:ident $label:literal [$($modifiers:ident $key:ident),*])*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $group {
            $($name),*
        }

        impl $group {
            const ALL: &[Self] = &[$(Self::$name),*];

            fn entry(self) -> (&'static str, &'static [KeyboardShortcut]) {
                match self {
                    $(Self::$name => ($label, const {
                        &[$(KeyboardShortcut::new($modifiers, Key::$key)),*]
                    })),*
                }
            }
        }

        impl From<$group> for Command {
            fn from(command: $group) -> Self {
                Self::$variant(command)
            }
        }
    };
}

commands! {
    /// Commands on files and tabs. They also work while text is being typed.
    FileCommand as File {
        New "New" [CTRL N]
        Open "Open…" [CTRL O]
        Import "Import…" []
        StartScreen "Start screen" [CTRL_SHIFT O]
        Save "Save" [CTRL S]
        SaveAs "Save as…" [CTRL_SHIFT S]
        Reload "Reload from disk" [NONE F5]
        AddImages "Add images…" [CTRL I]
        NewFragment "New fragment…" [CTRL_SHIFT N]
        NewInstance "New instance…" [CTRL_SHIFT I]
        UseMaterial "Use material as a node…" [CTRL_SHIFT M]
        SaveSubgraph "Save subgraph as file" []
        Export "Export…" [CTRL E]
        Bake "Bake…" [CTRL B]
        NextTab "Next tab" [CTRL Tab, CTRL PageDown]
        PreviousTab "Previous tab" [CTRL_SHIFT Tab, CTRL PageUp]
        Close "Close tab" [CTRL W]
        Quit "Quit" [CTRL Q]
    }
}

commands! {
    /// Commands on the active graph, most of them on its selection.
    GraphCommand as Graph {
        Undo "Undo" [CTRL Z]
        Redo "Redo" [CTRL_SHIFT Z, CTRL Y]
        Cut "Cut" [CTRL X]
        Copy "Copy" [CTRL C]
        Paste "Paste" [CTRL V]
        Duplicate "Duplicate" [CTRL D, SHIFT D]
        Delete "Delete" [NONE Delete, NONE Backspace, NONE X]
        Dissolve "Delete and rejoin" [CTRL Delete, CTRL Backspace, SHIFT X]
        SelectAll "Select all" [CTRL A]
        SelectUpstream "Select what feeds it" [CTRL L]
        Deselect "Select none" [NONE Escape, ALT A]
        Find "Find…" [CTRL F]
        AddNode "Add node…" [NONE Space, NONE Tab, SHIFT A]
        AddReroute "Add reroute" [SHIFT R]
        Comment "Add comment frame" [NONE C]
        Rename "Rename" [NONE F2]
        Replace "Replace with…" [SHIFT S]
        Bypass "Bypass" [NONE M]
        Disconnect "Cut its wires" [ALT X]
        Thumbnail "Thumbnail" [NONE T]
        ShowAlone "Show alone on the mesh" [NONE V]
        Group "Group" [CTRL G]
        Ungroup "Ungroup" [CTRL_SHIFT G]
        Enter "Go into subgraph" [NONE I]
        Leave "Go out of subgraph" [NONE U]
        OpenFile "Open in its own tab" [SHIFT I]
        Unpin "Place automatically" [ALT Num0]
        PinVertex "Pin per vertex" [ALT V]
        PinPixel "Pin per pixel" [ALT P]
        NudgeLeft "Nudge left" [NONE ArrowLeft]
        NudgeRight "Nudge right" [NONE ArrowRight]
        NudgeUp "Nudge up" [NONE ArrowUp]
        NudgeDown "Nudge down" [NONE ArrowDown]
        AlignLeft "Align left" [ALT ArrowLeft]
        AlignRight "Align right" [ALT ArrowRight]
        AlignTop "Align top" [ALT ArrowUp]
        AlignBottom "Align bottom" [ALT ArrowDown]
        SpreadAcross "Space evenly across" [ALT_SHIFT ArrowRight]
        SpreadDown "Space evenly down" [ALT_SHIFT ArrowDown]
        AutoLayout "Automatic layout" [NONE L]
        FrameSelection "Frame selection" [NONE F]
        FrameAll "Frame all" [NONE A, NONE Home]
        ActualSize "Zoom to 100%" [NONE Num1]
    }
}

commands! {
    /// Commands on how the window looks.
    ViewCommand as View {
        Rates "Rates" [NONE R]
        HeatMap "Cost heat map" [NONE H]
        Minimap "Minimap" [NONE N]
        Maximize "Graph and preview only" [CTRL Space]
        LightTheme "Light theme" [CTRL_SHIFT T]
        Larger "Larger interface" [CTRL Equals, CTRL Plus]
        Smaller "Smaller interface" [CTRL Minus]
        NormalSize "Normal interface size" [CTRL Num0]
        ResetPanels "Reset panels" []
        SystemDialogs "Use system file dialogs" []
        Shortcuts "Shortcuts" [NONE F1]
        Log "Show log" []
    }
}

/// A command that a menu entry or a shortcut runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    File(FileCommand),
    Graph(GraphCommand),
    View(ViewCommand),
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        let file = FileCommand::ALL.iter().copied().map(Self::File);
        let graph = GraphCommand::ALL.iter().copied().map(Self::Graph);
        file.chain(graph).chain(ViewCommand::ALL.iter().copied().map(Self::View))
    }

    pub fn label(self) -> &'static str {
        self.entry().0
    }

    /// Its shortcuts, the one that menus show first.
    pub fn shortcuts(self) -> &'static [KeyboardShortcut] {
        self.entry().1
    }

    /// Whether its keys work whichever panel has the focus. All others act on the canvas.
    pub fn is_global(self) -> bool {
        use ViewCommand::{HeatMap, Minimap, Rates};
        match self {
            Self::File(_) => true,
            Self::Graph(command) => matches!(command, GraphCommand::Undo | GraphCommand::Redo),
            Self::View(command) => !matches!(command, Rates | HeatMap | Minimap),
        }
    }

    pub fn is_nudge(self) -> bool {
        use GraphCommand::{NudgeDown, NudgeLeft, NudgeRight, NudgeUp};
        matches!(self, Self::Graph(NudgeLeft | NudgeRight | NudgeUp | NudgeDown))
    }

    fn entry(self) -> (&'static str, &'static [KeyboardShortcut]) {
        match self {
            Self::File(command) => command.entry(),
            Self::Graph(command) => command.entry(),
            Self::View(command) => command.entry(),
        }
    }

    /// The command that `event` asks for, if any.
    pub fn for_event(event: &Event) -> Option<Self> {
        match *event {
            Event::Copy => Some(GraphCommand::Copy.into()),
            Event::Cut => Some(GraphCommand::Cut.into()),
            Event::Key { key, pressed: true, repeat, modifiers, .. } => {
                let matches = |shortcut: &KeyboardShortcut| {
                    // Many layouts need Shift to type a plus or a digit.
                    let shifted = matches!(key, Key::Plus | Key::Equals | Key::Num0 | Key::Num1);
                    let modifiers = Modifiers { shift: modifiers.shift && !shifted, ..modifiers };
                    shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
                };
                let command =
                    Self::all().find(|command| command.shortcuts().iter().any(matches))?;
                let repeats = command.is_nudge()
                    || matches!(command, Self::Graph(GraphCommand::Undo | GraphCommand::Redo));
                (!repeat || repeats).then_some(command)
            }
            _ => None,
        }
    }
}

/// What the pointer does on the canvas, for the list of shortcuts.
pub const GESTURES: &[(&str, &str)] = &[
    ("Zoom at the pointer", "Wheel"),
    ("Pan", "Middle-drag, right-drag"),
    ("Add a node", "Right-click, double-click"),
    ("Box select", "Drag on empty space"),
    ("Add to or take from the selection", "Shift+click, Ctrl+click"),
    ("Connect", "Drag from a socket"),
    ("Add a node that fits", "Drop a wire on empty space"),
    ("Unplug or move a wire", "Drag its input end"),
    ("Insert a node into a wire", "Drop it on the wire"),
    ("Move without snapping or inserting", "Alt+drag"),
    ("Add a reroute", "Double-click a wire"),
    ("Go into a subgraph", "Double-click its header"),
    ("Use a material as a node", "Drop its file with Shift"),
    ("Cut wires", "Ctrl+right-drag"),
    ("Cut a wire, or those of a socket", "Alt+click"),
    ("Show a node alone", "Ctrl+Shift+click"),
    ("Add an output to a subgraph", "Drop a wire on Outputs"),
    ("Promote or reset a value", "Right-click it"),
    ("Change a number finely", "Shift+drag"),
    ("Change a number in steps", "Ctrl+drag"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shortcut_reaches_its_own_command() {
        for command in Command::all() {
            for shortcut in command.shortcuts() {
                let event = Event::Key {
                    key: shortcut.logical_key,
                    physical_key: None,
                    pressed: true,
                    repeat: false,
                    modifiers: shortcut.modifiers,
                };
                assert_eq!(Command::for_event(&event), Some(command), "{shortcut:?}");
            }
        }
    }
}
