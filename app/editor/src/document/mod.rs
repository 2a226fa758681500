//! An open material: its history, its file, its library and what is derived from it.

mod address;
mod analysis;
mod disk;
mod format;
mod former_names;
mod frozen;
mod graph;
mod history;
mod lineage;
mod origin;
mod recovery;
pub mod scope;
mod signature;
mod stock;
mod trial;
pub mod unpacked;

use std::io;
use std::path::Path;
use std::sync::Arc;

use graph_core::files::make_folder;
use graph_core::{Diagnostics, Edit, Inputs, Material, Node};

pub use address::{Inlet, Owner, Selection, Socket};
pub use analysis::{Analysis, Compiled};
pub use disk::DiskChange;
pub use format::Format;
pub use frozen::Frozen;
pub use graph::Graph;
pub use history::{Change, Direction};
pub use lineage::Lineage;
pub use origin::Origin;
pub use recovery::{Autosave, Orphan};
pub use scope::Scope;
pub use signature::{Form, Port, Signature, Signatures, Unset, type_name};
pub use stock::Shelf;
pub use trial::{Adjourned, Attempt, Trial, Trials};

use super::files::{self, Watcher};
use analysis::Analyser;
use disk::Disk;
use history::{History, Reach, State};
use stock::Stock;

/// Tells open documents apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DocumentId(pub u64);

pub struct Document {
    id: DocumentId,
    origin: Origin,
    format: Format,
    /// What is edited and saved.
    material: Arc<Material>,
    /// What is drawn and exported, where that is not the material itself.
    derived: Option<Arc<Material>>,
    lineage: Option<Lineage>,
    scope: Scope,
    history: History,
    /// The state that is safe to close, if there is one.
    saved: Option<State>,
    selection: Selection,
    shelf: Shelf,
    stock: Stock,
    signatures: Signatures,
    revision: u64,
    arrangement: u64,
    analyser: Analyser,
    analysis_due: bool,
    disk: Disk,
    images: Watcher,
    /// For the watchers to wake.
    ctx: egui::Context,
}

fn touches_subgraphs(edit: &Edit) -> bool {
    match edit {
        Edit::Batch(edits) => edits.iter().any(touches_subgraphs),
        edit => matches!(edit, Edit::Subgraph(..) | Edit::Inside(..)),
    }
}

impl Document {
    /// Opens `material`, and lays out the nodes that have no position.
    pub fn new(
        ctx: &egui::Context,
        id: DocumentId,
        origin: Origin,
        (format, material): (Format, Material),
        shelf: Shelf,
    ) -> Self {
        let stock = Stock::new(ctx, &Shelf { folders: Vec::new(), ..shelf.clone() }, None);
        let signatures = Signatures::new(&Material::default(), &stock.library);
        let mut document = Self {
            id,
            format,
            derived: None,
            lineage: None,
            scope: Scope::default(),
            disk: Disk::new(ctx, origin.path()),
            origin,
            material: Arc::new(material),
            history: History::default(),
            saved: Some(State::default()),
            selection: Selection::default(),
            shelf,
            stock,
            signatures,
            revision: 0,
            arrangement: 0,
            analyser: Analyser::new(ctx),
            analysis_due: true,
            images: files::watch(ctx, Vec::new()),
            ctx: ctx.clone(),
        };
        document.reload_library();
        scope::place_all(Arc::make_mut(&mut document.material), &document.stock.library);
        document.refresh(Reach::Layout);
        document
    }

    pub fn id(&self) -> DocumentId {
        self.id
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The material that is drawn and exported. For an instance it is the parent, overridden.
    pub fn shown(&self) -> &Arc<Material> {
        self.derived.as_ref().unwrap_or(&self.material)
    }

    pub fn frozen(&self) -> Frozen {
        let (material, library) = (self.shown().clone(), self.stock.library.clone());
        Frozen { material, library, folder: self.origin.folder().to_owned() }
    }

    pub fn format(&self) -> &Format {
        &self.format
    }

    /// For an instance, its parent and its overrides.
    pub fn instance(&self) -> Option<(&Lineage, &Inputs)> {
        Some((self.lineage.as_ref()?, &self.material.nodes.get(format::MAIN)?.inputs))
    }

    /// Lets an instance use the library of its material's tab, and with it the same programs.
    pub fn share_library(&mut self, ancestor: &Self) {
        // The paths of materials that are used as nodes start from each document's own folder.
        let mut nodes = self.shown().graphs().flat_map(|graph| graph.nodes.values());
        let paths_agree = ancestor.origin.folder() == self.origin.folder()
            || !nodes.any(|node| node.kind.starts_with(Node::MATERIAL));
        drop(nodes);
        if paths_agree && ancestor.stock.library.graph_files().eq(self.stock.library.graph_files())
        {
            self.stock.library = ancestor.stock.library.clone();
        }
    }

    fn root(&self) -> &Material {
        if self.lineage.is_some() { self.shown() } else { &self.material }
    }

    pub fn graph(&self) -> Graph<'_> {
        let root = self.root();
        Graph {
            material: self.scope.subgraph(root).map_or(root, |subgraph| &subgraph.body),
            root,
            scope: &self.scope,
            floor: usize::from(matches!(self.format, Format::Subgraph(_))),
            locked: self.scope.is_foreign() || self.lineage.is_some(),
            library: &self.stock.library,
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
            self.disk.note_newer();
        }
    }

    /// Gives up the unsaved changes as the editor quits, so that no copy of them is kept.
    pub fn abandon(&mut self) {
        self.saved = Some(self.history.state());
    }

    /// Whether it has been changed since it was opened.
    pub fn was_edited(&self) -> bool {
        self.history.state() != State::default()
    }

    pub fn is_analysing(&self) -> bool {
        self.analysis_due || self.analyser.is_busy()
    }

    pub fn disk_change(&self) -> Option<DiskChange> {
        self.disk.change()
    }

    /// The label of the step that undo or redo would take.
    pub fn next_step(&self, direction: Direction) -> Option<&str> {
        self.history.next(direction)
    }

    pub fn select(&mut self, selection: Selection) {
        self.selection = selection;
    }

    /// Shows the graph at `prefix`.
    pub fn go_to(&mut self, prefix: &str) {
        if prefix != self.scope.prefix() && self.lineage.is_none() {
            self.enter(prefix);
            self.arrangement += 1;
        }
    }

    fn enter(&mut self, prefix: &str) {
        let floor = matches!(self.format, Format::Subgraph(_)) && prefix.is_empty();
        let scope =
            Scope::new(self.root(), &self.stock.library, if floor { format::MAIN } else { prefix });
        if scope.prefix() != self.scope.prefix() {
            self.selection = Selection::default();
        }
        self.signatures = scope.signatures(self.root(), &self.stock.library);
        self.scope = scope;
    }

    /// Makes a change to the graph on show. The error says why it is refused.
    pub fn apply(&mut self, mut change: Change) -> Result<(), String> {
        if change.edit == Edit::Batch(Vec::new()) {
            return Ok(());
        }
        if self.lineage.is_some() {
            change.edit = lineage::as_override(change.edit, &self.material, self.shown())?;
        } else if self.scope.is_foreign() {
            return Err(
                "This graph belongs to another file, so it cannot be changed here.".to_owned()
            );
        } else if !change.rooted {
            change.edit = self.scope.lift(change.edit);
        }
        if change.reach == Reach::Structure && touches_subgraphs(&change.edit) {
            self.refuse_recursion(&change.edit)?;
        }
        self.commit(change);
        Ok(())
    }

    /// Adds a change of layout in the graph on show to the last undo step.
    pub fn amend(&mut self, edit: Edit) {
        self.history.amend(self.scope.lift(edit), Arc::make_mut(&mut self.material));
        self.refresh(Reach::Layout);
    }

    fn refuse_recursion(&self, edit: &Edit) -> Result<(), String> {
        let mut trial = Material::clone(&self.material);
        edit.clone().apply(&mut trial);
        let in_own_file = |id: &str| {
            let holds = |node: &Node| scope::holds(&node.kind, id, &trial, &self.stock.library);
            trial.nodes.values().any(holds)
        };
        match (trial.check_subgraphs(), &self.format) {
            (Err(error), _) => Err(super::theme::sentence(&error.message)),
            (_, Format::Subgraph(id)) if in_own_file(id) => {
                Err("A subgraph cannot hold itself.".to_owned())
            }
            _ => Ok(()),
        }
    }

    fn commit(&mut self, mut change: Change) {
        if let Some(selection) = change.selection.take() {
            self.selection = selection;
        }
        let reach = change.reach;
        self.history.apply(change, self.scope.prefix(), Arc::make_mut(&mut self.material));
        self.refresh(reach);
    }

    /// Undoes or redoes a step, and shows the graph in which it was made.
    pub fn travel(&mut self, direction: Direction) {
        let Some((reach, scope)) =
            self.history.travel(direction, Arc::make_mut(&mut self.material))
        else {
            return;
        };
        // A step across a reload may name another parent.
        if reach == Reach::Structure {
            self.follow_parent()
        } else {
            self.refresh(reach)
        }
        self.go_to(&scope);
    }

    fn refresh(&mut self, reach: Reach) {
        if reach != Reach::Layout {
            self.revision += 1;
            self.analysis_due = true;
            self.derive();
        }
        if reach == Reach::Structure {
            let shown = self.shown().clone();
            self.stock.cover(&self.ctx, &shown, self.origin.folder());
            drop(shown);
            self.update_former_names();
            let prefix = self.scope.prefix().to_owned();
            self.enter(&prefix);
        }
        if reach != Reach::Values {
            self.arrangement += 1;
            let mut selection = std::mem::take(&mut self.selection);
            selection.prune(self.graph().material);
            self.selection = selection;
        }
    }

    /// This is no undo step and no unsaved change, since the document means the same afterwards.
    fn update_former_names(&mut self) {
        let edits = match &self.lineage {
            Some(_) => former_names::edits(&self.material, |_| Some(self.shown())),
            None => former_names::in_material(&self.material, &self.stock.library),
        };
        if !edits.is_empty() {
            Edit::Batch(edits).apply(Arc::make_mut(&mut self.material));
            self.derive();
        }
    }

    fn derive(&mut self) {
        self.derived = match (&mut self.lineage, &self.format) {
            (Some(lineage), _) => {
                Some(Arc::new(lineage.resolve(&self.material, self.origin.folder())))
            }
            (_, Format::Subgraph(_)) => Some(Arc::new(format::on_display(&self.material))),
            _ => None,
        };
    }

    /// Reads an instance's parent again, and tells whether its material is now in another file.
    fn read_parent(&mut self) -> bool {
        let before = self.lineage.take();
        let ancestor = before.as_ref().and_then(|lineage| lineage.ancestor.clone());
        self.lineage = matches!(self.format, Format::Instance(_))
            .then(|| Lineage::new(&self.ctx, &self.material, self.origin.folder(), before));
        ancestor.as_ref() != self.lineage.as_ref().and_then(|lineage| lineage.ancestor.as_ref())
    }

    fn follow_parent(&mut self) {
        if self.read_parent() { self.reload_library() } else { self.refresh(Reach::Structure) }
    }

    /// Takes in what happened in the background. Called before the panels are shown.
    pub fn poll(&mut self) {
        if self.stock.take_change() {
            self.reload_library();
        }
        if self.lineage.as_ref().is_some_and(Lineage::take_change) {
            self.follow_parent();
        }
        if self.disk.was_touched() {
            self.compare_with_disk();
        }
        self.analysis_due |= self.images.take_change();
        if self.analyser.poll() && self.images.paths() != self.analyser.latest().images {
            self.images = files::watch(&self.ctx, self.analyser.latest().images.clone());
        }
    }

    /// Ends the undo step of a drag, and asks for the analysis that waited for it.
    pub fn settle(&mut self) {
        self.history.seal();
        if std::mem::take(&mut self.analysis_due) {
            self.analyser.ask(self.frozen());
        }
    }

    pub fn reload_library(&mut self) {
        self.read_parent();
        let ancestor = self.lineage.as_ref().and_then(|lineage| lineage.ancestor.clone());
        let own = ancestor.map_or(self.origin.fragments(), |file| Origin::File(file).fragments());
        self.stock = Stock::new(&self.ctx, &self.shelf, own);
        self.refresh(Reach::Structure);
    }

    /// Looks at the file now, without waiting for the watcher.
    pub fn compare_with_disk(&mut self) -> Option<DiskChange> {
        self.disk.compare();
        if self.disk.change() == Some(DiskChange::Removed) {
            self.saved = None;
        }
        self.disk.change()
    }

    /// Accepts that saving will replace what another program wrote.
    pub fn keep_mine(&mut self) {
        self.disk.accept();
        self.saved = None;
    }

    /// Replaces the material with its file, as a step that can be undone.
    pub fn reload(&mut self) -> Result<(), Diagnostics> {
        let Some(path) = self.origin.path() else {
            return Ok(());
        };
        let (format, mut material) = Format::load(path)?;
        if format.ending() != self.format.ending() {
            let message = "it now holds another kind of document; close this tab and open it again";
            return Err(graph_core::Diagnostic::error(graph_core::Place::File, message).into());
        }
        self.format = format;
        self.stock.cover(&self.ctx, &material, self.origin.folder());
        scope::place_all(&mut material, &self.stock.library);
        self.keep_mine();
        self.commit(Change::new("Reload from disk", Edit::Material(Box::new(material))));
        self.follow_parent();
        self.saved = Some(self.history.state());
        Ok(())
    }

    /// Whether `file` is among the materials that it uses as nodes, or an instance's ancestors.
    fn is_built_on(&self, file: &Path) -> bool {
        let used =
            self.shelf.builtin.clone().with_materials_of(&self.material, self.origin.folder());
        used.graph_files().any(|used| files::absolute(used) == file && !files::is_subgraph(used))
    }

    /// Saves to the absolute `path`. If that fails, the document stays as it was.
    pub fn save_as(&mut self, path: &Path) -> io::Result<()> {
        let origin = Origin::File(path.to_owned());
        let (from, to) = (self.origin.folder().to_owned(), origin.folder());
        self.material.check_subgraphs().map_err(io::Error::other)?;
        if self.is_built_on(path) {
            return Err(io::Error::other(
                "this document is built on that file, and would then hold itself",
            ));
        }
        make_folder(to)?;
        let material = self.origin.move_to(&self.material, &self.stock.library, to)?;
        let text = self.format.write(&material);
        graph_core::files::write_atomically(path, text.as_bytes())?;

        self.history.seal();
        self.history.relocate(&from, to);
        self.saved = Some(self.history.state());

        if self.origin != origin || material != *self.material {
            self.material = Arc::new(material);
            self.disk = Disk::new(&self.ctx, Some(path));
            self.origin = origin;
            self.reload_library();
        }
        self.disk.note_written(text);
        Ok(())
    }
}
