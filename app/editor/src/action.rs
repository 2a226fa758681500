//! What panels return. They change nothing themselves: the editor applies these after each frame.

use std::path::PathBuf;

use egui::Pos2;
use graph_core::{Fix, Inspect};

use super::command::Command;
use super::document::{Change, DocumentId, Inlet, Owner, Selection, Socket};
use super::preview;
use super::search::{Addition, Search};
use super::shell::{Notice, Panel};
use crate::samples::Sample;

/// One request to the editor.
pub enum Action {
    Command(Command),
    /// Edits the document in front, as one undo step.
    Change(Change),
    /// Shows the graph that a fix changes, and makes it there.
    Fix(Fix),
    Select(Selection),
    /// Selects a node and brings it into view.
    Reveal(Owner),
    /// Shows the graph that holds the node at this path, and reveals the node.
    RevealPath(String),
    /// Shows the graph with this prefix.
    GoTo(String),
    /// Adds the material in this file as a node.
    UseMaterial(PathBuf),
    Paste(String),
    /// Opens the search for a node to add.
    Search(Landing),
    ShowSearch(Search),
    /// Makes the node with this id one of another kind.
    Replace {
        node: String,
        kind: String,
    },
    /// Adds a node, by default in the middle of the view.
    Add(Addition, Option<Landing>),
    /// Asks for an image file, and gives it to a port or a parameter.
    BrowseImage(ImageHolder),
    SetImage(ImageHolder, PathBuf),
    AddImages(Vec<PathBuf>),
    /// Asks for the file that the preview wants.
    BrowseForPreview(preview::Request),
    PreviewFile(preview::Request, PathBuf),
    ShowAlone(Option<Inspect>),
    /// Shows a line of a fragment file, counted from 1.
    ShowSource(PathBuf, u32),
    ShowPanel(Panel),
    /// Opens the details of a parameter.
    ShowParameter(String),
    Open(PathBuf),
    /// Imports the MaterialX or glTF file at this absolute path.
    Import(PathBuf),
    /// Opens the export dialog.
    Export,
    /// Opens the bake dialog.
    Bake,
    OpenSample(Sample),
    Activate(DocumentId),
    /// Brings the tab of this file to the front, if it has one.
    ActivateFile(PathBuf),
    Close(DocumentId),
    /// Dismisses the notice that the file changed on disk.
    KeepMine,
    Notify(Notice),
}

impl Action {
    pub fn command(command: impl Into<Command>) -> Self {
        Self::Command(command.into())
    }

    /// A change, or a notice of why there can be none.
    pub fn attempt(change: Result<Change, String>) -> Self {
        change.map_or_else(|reason| Self::Notify(Notice::warning(reason)), Self::Change)
    }
}

/// Where a new node goes, and how it is wired.
#[derive(Clone)]
pub struct Landing {
    /// A point of the graph.
    pub at: Pos2,
    pub joint: Joint,
}

/// What a new node is connected to.
#[derive(Clone)]
pub enum Joint {
    None,
    /// The socket from which a wire was dropped on empty space.
    Socket(Socket),
    /// The wire that ends at this input.
    Wire(Inlet),
}

/// Something that holds an image.
#[derive(Clone)]
pub enum ImageHolder {
    Port(Inlet),
    Parameter(String),
}
