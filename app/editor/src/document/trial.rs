//! Remembers what was being opened when an editor died.
//!
//! A mark is written before a document is opened, and removed once it has been shown. So it needs
//! no help from a dying process, and tells of an abort, a stack overflow or a hang as of a panic.
//! The editor holds a lock on its marks, which tells them from those of a dead one.

use std::fs::{self, File};
use std::path::PathBuf;

use graph_core::files::folder_of;

use super::Origin;

/// What is opened.
#[derive(Clone, Copy, serde::Serialize)]
pub enum Attempt<'a> {
    Open(&'a Origin),
    Recover(&'a Origin),
    /// A file that is the preview's mesh or environment.
    Scenery,
}

/// The folder of the marks.
pub struct Trials(pub PathBuf);

/// Something that has yet to be shown. Dropping the trial clears it, except in a panic.
pub struct Trial {
    mark: PathBuf,
    lock: File,
    /// Whether the last frame showed all of it.
    was_shown: bool,
}

/// A trial that has no mark for now, since its document is in a tab behind.
pub struct Adjourned(PathBuf);

impl Trials {
    fn mark(&self, attempt: Attempt) -> Option<PathBuf> {
        let name = blake3::hash(&serde_json::to_vec(&attempt).ok()?).to_hex();
        Some(self.0.join(&name[..32]))
    }

    /// `None` if no mark can be made, which is no reason to keep a document closed.
    pub fn begin(&self, attempt: Attempt) -> Option<Trial> {
        Trial::at(self.mark(attempt)?)
    }

    /// Whether an editor died in the last such attempt.
    pub fn was_fatal(&self, attempt: Attempt) -> bool {
        let mark = self.mark(attempt).and_then(|mark| File::options().write(true).open(mark).ok());
        mark.is_some_and(|mark| mark.try_lock().is_ok() && mark.unlock().is_ok())
    }

    /// Forgets that, since what was opened is gone.
    pub fn forget(&self, attempt: Attempt) {
        drop(self.begin(attempt));
    }
}

impl Adjourned {
    pub fn resume(self) -> Option<Trial> {
        Trial::at(self.0)
    }
}

impl Trial {
    fn at(mark: PathBuf) -> Option<Self> {
        let lock = fs::create_dir_all(folder_of(&mark)).and_then(|()| File::create(&mark)).ok()?;
        lock.try_lock().ok()?;
        Some(Self { mark, lock, was_shown: false })
    }

    pub fn adjourn(self) -> Adjourned {
        Adjourned(self.mark.clone())
    }

    /// Notes that a frame showed the document, and tells whether that ends the trial. It takes two,
    /// since a frame is painted only after it has been made.
    pub fn note_shown(&mut self) -> bool {
        std::mem::replace(&mut self.was_shown, true)
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is starting shares the file.
        let _ = self.lock.unlock();
        if !std::thread::panicking() {
            // A mark that stays costs one question.
            let _ = fs::remove_file(&self.mark);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_mark_that_no_running_editor_holds_tells_of_a_death() {
        let folder = tempfile::tempdir().unwrap();
        let (trials, origin) = (Trials(folder.path().into()), Origin::File("a.json".into()));
        let trial = trials.begin(Attempt::Open(&origin)).unwrap();
        assert!(!trials.was_fatal(Attempt::Open(&origin)));
        trial.lock.unlock().unwrap();
        assert!(trials.was_fatal(Attempt::Open(&origin)));
        assert!(!trials.was_fatal(Attempt::Recover(&origin)));
        drop(trial);
        assert!(!trials.was_fatal(Attempt::Open(&origin)));
    }
}
