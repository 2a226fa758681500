//! A document's file as the editor last saw it, and whether another program has changed it since.

use std::path::{Path, PathBuf};

use crate::files::Watcher;

/// How the file differs from what the editor last read or wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiskChange {
    Modified,
    Removed,
}

pub struct DiskState {
    /// `None` for a document that has not been saved.
    file: Option<PathBuf>,
    /// What was last read or written.
    known: Option<Vec<u8>>,
    change: Option<DiskChange>,
    watcher: Watcher,
}

impl DiskState {
    /// Starts from the present contents of `file`.
    pub fn new(ctx: &egui::Context, file: Option<&Path>) -> Self {
        let file = file.map(Path::to_owned);
        let watcher = crate::files::watch(ctx, Vec::from_iter(file.clone()));
        let mut disk = Self { file, known: None, change: None, watcher };
        disk.accept();
        disk
    }

    fn read(&self) -> Option<Vec<u8>> {
        std::fs::read(self.file.as_ref()?).ok()
    }

    /// Records the file's present contents as the known ones.
    pub fn accept(&mut self) {
        (self.known, self.change) = (self.read(), None);
    }

    /// Notes that the editor has just written `text`.
    pub fn note_written(&mut self, text: String) {
        (self.known, self.change) = (Some(text.into_bytes()), None);
    }

    /// Notes that the file holds work that the editor has not seen.
    pub fn note_newer(&mut self) {
        (self.known, self.change) = (None, Some(DiskChange::Modified));
    }

    /// Whether the watcher saw the file change, so that [`DiskState::compare`] should be called.
    pub fn take_change(&self) -> bool {
        self.watcher.take_change()
    }

    pub fn compare(&mut self) {
        self.change = match self.read() {
            now if now == self.known => None,
            Some(_) => Some(DiskChange::Modified),
            None => Some(DiskChange::Removed),
        };
    }

    /// What the last comparison found.
    pub fn change(&self) -> Option<DiskChange> {
        self.change
    }
}
