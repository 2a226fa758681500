//! An open material: its history, its file, its library and what is derived from it.

mod address;
mod analysis;
mod history;
mod origin;
mod recovery;
mod signature;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use graph_core::{Diagnostics, Edit, Input, Library, Material, Node};

pub use address::{Inlet, Owner, Selection, Socket};
pub use analysis::{Analysis, Compiled};
pub use history::{Change, Direction};
pub use origin::Origin;
pub use recovery::{Autosave, Orphan};
pub use signature::{Form, Port, Signature, Signatures, Unset, type_name};

use super::canvas::place_missing;
use super::files::Watcher;
use analysis::{Analyser, Job};
use history::{History, Reach, State};

/// Tells open documents apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DocumentId(pub u64);

/// What a panel reads: one graph, with all that is known about it.
#[derive(Clone, Copy)]
pub struct Graph<'a> {
    pub material: &'a Material,
    pub library: &'a Arc<Library>,
    pub signatures: &'a Signatures,
    pub analysis: &'a Analysis,
    pub selection: &'a Selection,
    pub folder: &'a Path,
    /// Changes whenever something moves or changes its ports.
    pub arrangement: u64,
}

impl<'a> Graph<'a> {
    /// The name that a node shows. A reroute that reads a parameter shows the parameter's.
    pub fn title(&self, owner: &Owner) -> &'a str {
        let node = owner.id().and_then(|id| self.material.nodes.get(id));
        let own = node.and_then(|node| match node.inputs.get(Node::REROUTE_PORT) {
            Some(Input::Parameter(name)) if node.kind == Node::REROUTE => Some(name.as_str()),
            _ => node.title.as_deref(),
        });
        own.or_else(|| Some(&self.signatures.of(owner)?.title)).unwrap_or_default()
    }
}

/// How the file differs from what the editor last read or wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiskChange {
    Modified,
    Removed,
}

/// The fragments that every document has.
#[derive(Clone)]
pub struct Shelf {
    pub builtin: Library,
    /// The folders named on the command line.
    pub folders: Vec<PathBuf>,
}

pub struct Document {
    id: DocumentId,
    origin: Origin,
    material: Arc<Material>,
    history: History,
    /// The state that is safe to close, if there is one.
    saved: Option<State>,
    selection: Selection,
    shelf: Shelf,
    library: Arc<Library>,
    signatures: Signatures,
    revision: u64,
    arrangement: u64,
    analyser: Analyser,
    analysis_due: bool,
    /// The file as it was last read or written.
    on_disk: Option<Vec<u8>>,
    disk_change: Option<DiskChange>,
    watchers: Watchers,
}

struct Watchers {
    ctx: egui::Context,
    file: Watcher,
    fragments: Watcher,
    images: Watcher,
}

impl Shelf {
    fn folders_for(&self, origin: &Origin) -> Vec<PathBuf> {
        origin.fragments().into_iter().chain(self.folders.iter().cloned()).collect()
    }

    fn library_for(&self, origin: &Origin) -> Arc<Library> {
        let own = origin.fragments().filter(|folder| folder.is_dir());
        let folders = own.iter().chain(&self.folders);
        Arc::new(folders.fold(self.builtin.clone(), |library, folder| library.with_folder(folder)))
    }
}

impl Watchers {
    fn new(ctx: &egui::Context, origin: &Origin, shelf: &Shelf) -> Self {
        Self {
            ctx: ctx.clone(),
            file: Watcher::new(ctx, Vec::from_iter(origin.path().map(Path::to_owned))),
            fragments: Watcher::new(ctx, shelf.folders_for(origin)),
            images: Watcher::new(ctx, Vec::new()),
        }
    }
}

impl Document {
    /// Opens `material`, and lays out the nodes that have no position.
    pub fn new(
        ctx: &egui::Context,
        id: DocumentId,
        origin: Origin,
        mut material: Material,
        shelf: Shelf,
    ) -> Self {
        let watchers = Watchers::new(ctx, &origin, &shelf);
        let library = shelf.library_for(&origin);
        let signatures = Signatures::new(&material, &library);
        place_missing(&mut material, &signatures);
        Self {
            id,
            on_disk: origin.path().and_then(|path| std::fs::read(path).ok()),
            origin,
            material: Arc::new(material),
            history: History::default(),
            saved: Some(State::default()),
            selection: Selection::default(),
            shelf,
            library,
            signatures,
            revision: 0,
            arrangement: 0,
            analyser: Analyser::new(ctx),
            analysis_due: true,
            disk_change: None,
            watchers,
        }
    }

    pub fn id(&self) -> DocumentId {
        self.id
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    pub fn material(&self) -> &Arc<Material> {
        &self.material
    }

    pub fn graph(&self) -> Graph<'_> {
        Graph {
            material: &self.material,
            library: &self.library,
            signatures: &self.signatures,
            analysis: self.analyser.latest(),
            selection: &self.selection,
            folder: self.origin.folder(),
            arrangement: self.arrangement,
        }
    }

    /// Changes with everything that can change the picture.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_dirty(&self) -> bool {
        self.saved != Some(self.history.state())
    }

    /// Notes that this is recovered work, which no file holds. If the file is newer, saving asks first.
    pub fn mark_recovered(&mut self, file_is_newer: bool) {
        self.saved = None;
        if file_is_newer {
            (self.on_disk, self.disk_change) = (None, Some(DiskChange::Modified));
        }
    }

    pub fn is_analysing(&self) -> bool {
        self.analysis_due || self.analyser.is_busy()
    }

    pub fn disk_change(&self) -> Option<DiskChange> {
        self.disk_change
    }

    /// The label of the step that undo or redo would take.
    pub fn next_step(&self, direction: Direction) -> Option<&str> {
        self.history.next(direction)
    }

    pub fn select(&mut self, selection: Selection) {
        self.selection = selection;
    }

    pub fn apply(&mut self, mut change: Change) {
        if change.edit == Edit::Batch(Vec::new()) {
            return;
        }
        if let Some(selection) = change.selection.take() {
            self.selection = selection;
        }
        let reach = change.reach;
        self.history.apply(change, Arc::make_mut(&mut self.material));
        self.refresh(reach);
    }

    pub fn travel(&mut self, direction: Direction) {
        if let Some(reach) = self.history.travel(direction, Arc::make_mut(&mut self.material)) {
            self.refresh(reach);
        }
    }

    fn refresh(&mut self, reach: Reach) {
        if reach != Reach::Values {
            self.arrangement += 1;
            self.selection.prune(&self.material);
        }
        if reach != Reach::Layout {
            self.revision += 1;
            self.analysis_due = true;
        }
        if reach == Reach::Structure {
            self.signatures = Signatures::new(&self.material, &self.library);
        }
    }

    /// Takes in what happened in the background. Called before the panels are shown.
    pub fn poll(&mut self) {
        if self.watchers.fragments.take_change() {
            self.reload_library();
        }
        if self.watchers.file.take_change() {
            self.compare_with_disk();
        }
        self.analysis_due |= self.watchers.images.take_change();
        if self.analyser.poll() && self.watchers.images.paths() != self.analyser.latest().images {
            self.watchers.images =
                Watcher::new(&self.watchers.ctx, self.analyser.latest().images.clone());
        }
    }

    /// Ends the undo step of a drag, and asks for the analysis that waited for it.
    pub fn settle(&mut self) {
        self.history.seal();
        if std::mem::take(&mut self.analysis_due) {
            let (material, library) = (self.material.clone(), self.library.clone());
            self.analyser.ask(Job { material, library, folder: self.origin.folder().to_owned() });
        }
    }

    pub fn reload_library(&mut self) {
        self.library = self.shelf.library_for(&self.origin);
        self.refresh(Reach::Structure);
    }

    /// Looks at the file now, without waiting for the watcher.
    pub fn compare_with_disk(&mut self) -> Option<DiskChange> {
        let now = std::fs::read(self.origin.path()?).ok();
        self.disk_change = match &now {
            now if *now == self.on_disk => None,
            Some(_) => Some(DiskChange::Modified),
            None => Some(DiskChange::Removed),
        };
        if self.disk_change == Some(DiskChange::Removed) {
            self.saved = None;
        }
        self.disk_change
    }

    /// Accepts that saving will replace what another program wrote.
    pub fn keep_mine(&mut self) {
        self.on_disk = self.origin.path().and_then(|path| std::fs::read(path).ok());
        self.disk_change = None;
        self.saved = None;
    }

    /// Replaces the material with its file, as a step that can be undone.
    pub fn reload(&mut self) -> Result<(), Diagnostics> {
        let Some(path) = self.origin.path() else {
            return Ok(());
        };
        let mut material = Material::load(path)?;
        let signatures = Signatures::new(&material, &self.library);
        place_missing(&mut material, &signatures);
        self.keep_mine();
        self.apply(Change::new("Reload from disk", Edit::Material(Box::new(material))));
        self.saved = Some(self.history.state());
        Ok(())
    }

    /// Saves to the absolute `path`. If that fails, the document stays as it was.
    pub fn save_as(&mut self, path: &Path) -> io::Result<()> {
        let origin = Origin::File(path.to_owned());
        let (from, to) = (self.origin.folder().to_owned(), origin.folder());
        std::fs::create_dir_all(to)?;
        let copied = self.origin.bring_along(&self.material, &self.library, to)?;
        let mut material = Material::clone(&self.material);
        for texture in material.textures_mut() {
            if !texture.path.as_ref().is_some_and(|path| copied.contains(path)) {
                texture.relocate(&from, to);
            }
        }
        let text = material.to_json();
        graph_core::files::write_atomically(path, text.as_bytes())?;

        self.history.seal();
        self.history.relocate(&from, to);
        self.saved = Some(self.history.state());
        (self.on_disk, self.disk_change) = (Some(text.into_bytes()), None);
        if self.origin != origin || material != *self.material {
            self.material = Arc::new(material);
            self.watchers = Watchers::new(&self.watchers.ctx, &origin, &self.shelf);
            self.origin = origin;
            self.reload_library();
        }
        Ok(())
    }
}
