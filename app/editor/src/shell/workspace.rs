//! The open tabs, and which is in front.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use graph_core::files::{folder_of, write_atomically};
use graph_core::{Diagnostic, Diagnostics, Library, Material, Place};

use super::Tab;
use crate::document::{
    Adjourned, Attempt, Autosave, Document, DocumentId, Format, Origin, Orphan, Shelf, Trial,
    Trials,
};
use crate::files;
use crate::samples::{self, Sample};

/// The built-in fragments. Each is parsed when first needed, and a dropped wire needs them all,
/// so a thread gets ahead of it.
static BUILTIN: LazyLock<Library> = LazyLock::new(|| {
    let library = Library::builtin();
    let shared = library.clone();
    std::thread::spawn(move || shared.nodes().for_each(|fragment| _ = fragment.default_function()));
    library
});

pub struct Workspace {
    ctx: egui::Context,
    tabs: Vec<Tab>,
    /// `None` while the start screen shows.
    front: Option<DocumentId>,
    opened: u64,
    shelf: Shelf,
    state_folder: PathBuf,
    autosave: Autosave,
    trials: Trials,
    on_trial: Vec<(DocumentId, Trial)>,
    adjourned: BTreeMap<DocumentId, Adjourned>,
}

impl Workspace {
    pub fn new(ctx: &egui::Context, fragment_dirs: &[PathBuf], state_folder: PathBuf) -> Self {
        let folders = fragment_dirs.iter().map(|folder| files::absolute(folder)).collect();
        Self {
            ctx: ctx.clone(),
            tabs: Vec::new(),
            front: None,
            opened: 0,
            shelf: Shelf { builtin: BUILTIN.clone(), folders },
            autosave: Autosave::new(ctx, &state_folder.join("recovery")),
            trials: Trials(state_folder.join("opening")),
            on_trial: Vec::new(),
            adjourned: BTreeMap::new(),
            state_folder,
        }
    }

    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        self.tabs.iter().map(|tab| &tab.document)
    }

    pub fn document_mut(&mut self, id: DocumentId) -> Option<&mut Document> {
        self.tabs.iter_mut().map(|tab| &mut tab.document).find(|document| document.id() == id)
    }

    pub fn front(&self) -> Option<&Tab> {
        self.tabs.iter().find(|tab| Some(tab.document.id()) == self.front)
    }

    pub fn front_mut(&mut self) -> Option<&mut Tab> {
        self.tabs.iter_mut().find(|tab| Some(tab.document.id()) == self.front)
    }

    pub fn builtin(&self) -> &Library {
        &self.shelf.builtin
    }

    /// Brings a tab to the front, or with `None`, the start screen.
    pub fn activate(&mut self, id: Option<DocumentId>) {
        self.front = id;
    }

    /// Goes `step` tabs to the right, round the ends.
    pub fn cycle(&mut self, step: isize) {
        let at = self.documents().position(|document| Some(document.id()) == self.front);
        let next =
            at.map_or(0, |at| (at as isize + step).rem_euclid(self.tabs.len() as isize) as usize);
        self.front = self.tabs.get(next).map(|tab| tab.document.id());
    }

    pub fn close(&mut self, id: DocumentId) {
        let Some(at) = self.documents().position(|document| document.id() == id) else {
            return;
        };
        self.tabs.remove(at);
        self.on_trial.retain(|(other, _)| *other != id);
        self.adjourned.remove(&id);
        if self.front == Some(id) {
            self.front = self.tabs.get(at).or(self.tabs.last()).map(|tab| tab.document.id());
        }
    }

    fn add(&mut self, origin: Origin, contents: (Format, Material)) -> DocumentId {
        self.opened += 1;
        let id = DocumentId(self.opened);
        let mut document = Document::new(&self.ctx, id, origin, contents, self.shelf.clone());
        let ancestor =
            document.instance().and_then(|(lineage, _)| self.holder_of(lineage.ancestor.as_ref()?));
        if let Some(ancestor) = ancestor.and_then(|id| self.document_mut(id)) {
            document.share_library(ancestor);
        }
        self.tabs.push(Tab::new(document));
        self.front = Some(id);
        id
    }

    /// Adds what `read` gives, in such a way that the next editor knows if this one dies of it.
    fn try_adding(
        &mut self,
        origin: &Origin,
        attempt: Attempt,
        read: impl FnOnce() -> Result<(Format, Material), Diagnostics>,
    ) -> Result<DocumentId, Diagnostics> {
        let trial = self.trials.begin(attempt);
        let id = self.add(origin.clone(), read()?);
        self.on_trial.extend(trial.map(|trial| (id, trial)));
        Ok(id)
    }

    pub fn trials(&self) -> &Trials {
        &self.trials
    }

    /// Clears the documents that have been worked on, and the one in front once it `is_previewed`.
    /// One behind has only been analysed, so its trial goes on when it comes to the front.
    pub fn end_trials(&mut self, is_previewed: bool) {
        for (id, mut trial) in std::mem::take(&mut self.on_trial) {
            let Some(document) = self.documents().find(|open| open.id() == id) else { continue };
            let (is_analysed, is_edited) = (!document.is_analysing(), document.was_edited());
            if is_analysed && !is_edited && self.front != Some(id) {
                self.adjourned.insert(id, trial.adjourn());
                continue;
            }
            if is_edited || (is_analysed && is_previewed) {
                self.ctx.request_repaint();
                if trial.note_shown() {
                    continue;
                }
            }
            self.on_trial.push((id, trial));
        }
    }

    /// Starts an empty material, whose images will be relative to `folder`.
    pub fn create(&mut self, folder: PathBuf) {
        let mut names = (1..).map(|number| {
            if number == 1 { "Untitled".to_owned() } else { format!("Untitled {number}") }
        });
        let name =
            names.find(|name| self.documents().all(|document| document.origin().name() != *name));
        self.add(Origin::Unsaved { name: name.unwrap_or_default(), folder }, Default::default());
    }

    /// Opens an imported material, whose paths start from `folder`.
    pub fn adopt(&mut self, name: String, folder: PathBuf, material: Material) -> DocumentId {
        self.add(Origin::Unsaved { name, folder }, (Format::Material, material))
    }

    /// Where the images that imported files hold in themselves are unpacked.
    pub fn import_store(&self) -> PathBuf {
        self.state_folder.join("imports")
    }

    pub fn holder_of(&self, file: &Path) -> Option<DocumentId> {
        self.documents().find(|document| document.origin().path() == Some(file)).map(Document::id)
    }

    /// Opens the file at the absolute path `file`, or goes to its tab.
    pub fn open(&mut self, file: &Path) -> Result<(), Diagnostics> {
        self.front = match self.holder_of(file) {
            Some(id) => Some(id),
            None => {
                let origin = Origin::File(file.to_owned());
                Some(self.try_adding(&origin, Attempt::Open(&origin), || Format::load(file))?)
            }
        };
        Ok(())
    }

    /// A sample's material, and the folder into which its images have been unpacked.
    pub fn unpack(&self, sample: Sample) -> Result<(Material, PathBuf), Diagnostics> {
        let (material, folder) = (sample.material()?, self.samples_folder());
        let write = |path: &str| -> io::Result<()> {
            let file = folder.join(path);
            match samples::file(path) {
                Some(bytes) if std::fs::read(&file).ok().as_deref() != Some(bytes) => {
                    std::fs::create_dir_all(folder_of(&file))?;
                    write_atomically(&file, bytes)
                }
                _ => Ok(()),
            }
        };
        let unpacked = material
            .textures()
            .filter_map(|(_, texture)| texture.path.as_deref())
            .try_for_each(write);
        unpacked.map_err(|error| {
            Diagnostic::error(Place::File, format!("cannot write to {}: {error}", folder.display()))
        })?;
        Ok((material, folder))
    }

    fn samples_folder(&self) -> PathBuf {
        self.state_folder.join("samples")
    }

    pub fn origin_of(&self, sample: Sample) -> Origin {
        Origin::Sample { name: sample.title(), folder: self.samples_folder() }
    }

    pub fn open_sample(&mut self, sample: Sample) -> Result<(), Diagnostics> {
        let ((material, _), origin) = (self.unpack(sample)?, self.origin_of(sample));
        let untouched =
            self.documents().find(|document| *document.origin() == origin && !document.is_dirty());
        self.front = Some(match untouched.map(Document::id) {
            Some(id) => id,
            None => self
                .try_adding(&origin, Attempt::Open(&origin), || Ok((Format::Material, material)))?,
        });
        Ok(())
    }

    pub fn orphans(&self) -> Vec<Orphan> {
        Orphan::find(&self.state_folder.join("recovery"))
    }

    /// Opens recovered work.
    pub fn restore(&mut self, orphan: &Orphan) -> Result<(), Diagnostics> {
        let stale = self
            .documents()
            .find(|document| *document.origin() == orphan.origin && !document.is_dirty())
            .map(Document::id);
        let id = self
            .try_adding(&orphan.origin, Attempt::Recover(&orphan.origin), || orphan.contents())?;
        stale.inspect(|&stale| self.close(stale));
        if let Some(document) = self.document_mut(id) {
            document.mark_recovered(orphan.is_outdated());
        }
        Ok(())
    }

    /// Writes the copies of unsaved work now, and tells whether all is safe.
    pub fn secure(&mut self) -> bool {
        self.keep_copies();
        self.autosave.flush()
    }

    /// Takes in background work. Returns why autosave has stopped working, if it just has.
    pub fn poll(&mut self) -> Option<String> {
        self.tabs.iter_mut().for_each(|tab| {
            tab.document.poll();
            tab.follow();
        });
        self.autosave.take_failure()
    }

    /// Ends a frame. Undo steps and analyses wait while a button is `held`; autosave does not.
    pub fn settle(&mut self, held: bool) {
        if let Some((id, trial)) = self.front.and_then(|id| self.adjourned.remove_entry(&id)) {
            self.on_trial.extend(trial.resume().map(|trial| (id, trial)));
        }
        if !held {
            self.tabs.iter_mut().for_each(|tab| tab.document.settle());
        }
        self.keep_copies();
    }

    /// Hands unsaved work to autosave, from where even a panic gets it to disk.
    pub fn keep_copies(&mut self) {
        self.autosave.update(self.tabs.iter().map(|tab| &tab.document));
    }
}
