//! A document's library: the built-in nodes, its fragments, and the materials that it uses as
//! nodes. It is loaded again when any of their files changes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use graph_core::{Library, Material, Node};

use super::origin::FRAGMENTS;
use crate::files::Watcher;

/// The fragments that every document has.
#[derive(Clone)]
pub struct Shelf {
    pub builtin: Library,
    /// The folders named on the command line.
    pub folders: Vec<PathBuf>,
}

pub struct Stock {
    /// Programs are kept for as long as this stays the same allocation.
    pub library: Arc<Library>,
    /// The kinds of node whose materials have been looked for.
    known: BTreeSet<String>,
    folders: Watcher,
    graphs: Watcher,
}

impl Stock {
    /// Loads the shelf's folders, and before them `own`.
    pub fn new(ctx: &egui::Context, shelf: &Shelf, own: Option<PathBuf>) -> Self {
        let watched = own.iter().chain(&shelf.folders).cloned().collect();
        let watcher = crate::files::watch(ctx, watched);
        let folders = own.iter().filter(|folder| folder.is_dir()).chain(&shelf.folders);
        let library =
            folders.fold(shelf.builtin.clone(), |library, folder| library.with_folder(folder));
        Self {
            library: Arc::new(library),
            known: BTreeSet::new(),
            folders: watcher,
            graphs: crate::files::watch(ctx, Vec::new()),
        }
    }

    /// Adds the materials that `material`, which lies in `folder`, has begun to use.
    pub fn cover(&mut self, ctx: &egui::Context, material: &Material, folder: &Path) {
        let kinds = material.graphs().flat_map(|graph| graph.nodes.values()).map(|node| &node.kind);
        // A subgraph file may use a material in its turn.
        let from_files = kinds.filter(|kind| {
            kind.starts_with(Node::MATERIAL) || self.library.subgraph_file(kind).is_some()
        });
        let count = self.known.len();
        self.known.extend(from_files.cloned());
        if self.known.len() == count {
            return;
        }
        let library = Library::clone(&self.library).with_materials_of(material, folder);
        if library.graph_files().ne(self.library.graph_files()) {
            self.library = Arc::new(library);
        }
        let files = self
            .library
            .graph_files()
            .flat_map(|file| [file.to_owned(), file.with_file_name(FRAGMENTS)]);
        self.graphs = crate::files::watch(ctx, files.collect());
    }

    pub fn take_change(&self) -> bool {
        self.folders.take_change() | self.graphs.take_change()
    }
}
