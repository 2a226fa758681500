//! Autosave, and finding what an editor that was killed left behind.
//!
//! Each running editor has a folder, and holds a lock on a file in it. The system releases the
//! lock however the process ends, so a folder that can be locked belongs to no one.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use graph_core::Material;
use serde::{Deserialize, Serialize};

use super::history::State;
use super::{Document, DocumentId, Format, Origin};
use crate::editor::files::has_extension;

/// How long edits are gathered before they are written, and so the most that a kill can lose.
const DELAY: Duration = Duration::from_millis(700);

const LOCK: &str = "lock";

#[derive(Serialize, Deserialize)]
struct Snapshot {
    origin: Origin,
    material: String,
}

type Contents = Option<(Origin, Format, Arc<Material>)>;

enum Message {
    /// The unsaved contents of a document, or `None` once it has none.
    Keep(DocumentId, Contents),
    /// Write now, and answer whether all is safe.
    Flush(Sender<bool>),
}

/// Keeps a copy of every document that has unsaved changes.
pub struct Autosave {
    messages: Sender<Message>,
    failures: Receiver<String>,
    writer: Option<JoinHandle<()>>,
    kept: BTreeMap<DocumentId, State>,
}

impl Autosave {
    /// Starts saving into a new folder below `root`.
    pub fn new(ctx: &egui::Context, root: &Path) -> Self {
        let started = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let mut store =
            Store { folder: root.join(format!("{started}-{}", std::process::id())), lock: None };
        let (messages, inbox) = channel();
        let (report, failures) = channel();
        let ctx = ctx.clone();
        let writer = std::thread::spawn(move || {
            let mut healthy = true;
            while let Some((batch, waiting)) = gather(&inbox) {
                let results: Vec<_> =
                    batch.into_iter().map(|(id, contents)| store.write(id, contents)).collect();
                if !results.is_empty() {
                    let failure = results.into_iter().find_map(Result::err);
                    if let Some(error) = failure.as_ref().filter(|_| healthy) {
                        let _ = report.send(format!(
                            "Autosave cannot write to {}: {error}",
                            store.folder.display()
                        ));
                        ctx.request_repaint();
                    }
                    healthy = failure.is_none();
                }
                waiting.map(|waiting| waiting.send(healthy));
            }
            store.close();
        });
        Self { messages, failures, writer: Some(writer), kept: BTreeMap::new() }
    }

    /// Brings the copies in line with `documents`, which are all that are open.
    pub fn update<'a>(&mut self, documents: impl Iterator<Item = &'a Document>) {
        let mut before = std::mem::take(&mut self.kept);
        let send = |id, contents| drop(self.messages.send(Message::Keep(id, contents)));
        for document in documents.filter(|document| document.is_dirty()) {
            let state = document.history.state();
            self.kept.insert(document.id, state);
            if before.remove(&document.id) != Some(state) {
                send(
                    document.id,
                    Some((
                        document.origin.clone(),
                        document.format.clone(),
                        document.material.clone(),
                    )),
                );
            }
        }
        before.into_keys().for_each(|id| send(id, None));
    }

    /// Waits until the copies are on disk, and tells whether they are.
    pub fn flush(&self) -> bool {
        let (answer, answered) = channel();
        self.messages.send(Message::Flush(answer)).is_ok() && answered.recv() == Ok(true)
    }

    /// Why autosave has stopped working, once.
    pub fn take_failure(&self) -> Option<String> {
        self.failures.try_recv().ok()
    }
}

impl Drop for Autosave {
    /// Writes what is pending, so that a panic loses nothing.
    fn drop(&mut self) {
        self.messages = channel().0;
        self.writer.take().map(JoinHandle::join);
    }
}

type Batch = (BTreeMap<DocumentId, Contents>, Option<Sender<bool>>);

/// Waits for a message, and then for those that follow soon after.
fn gather(inbox: &Receiver<Message>) -> Option<Batch> {
    let mut next = Some(inbox.recv().ok()?);
    let deadline = Instant::now() + DELAY;
    let mut batch = BTreeMap::new();
    while let Some(message) = next {
        match message {
            Message::Keep(id, contents) => batch.insert(id, contents),
            Message::Flush(waiting) => return Some((batch, Some(waiting))),
        };
        let left = deadline.checked_duration_since(Instant::now());
        next = left.and_then(|left| inbox.recv_timeout(left).ok());
    }
    Some((batch, None))
}

/// This editor's folder, which is made when it is first needed.
struct Store {
    folder: PathBuf,
    lock: Option<File>,
}

impl Store {
    fn write(&mut self, id: DocumentId, contents: Contents) -> io::Result<()> {
        let path = self.folder.join(format!("{}.json", id.0));
        let Some((origin, format, material)) = contents else {
            return if path.exists() { fs::remove_file(path) } else { Ok(()) };
        };
        if self.lock.is_none() || !self.folder.is_dir() {
            fs::create_dir_all(&self.folder)?;
            let lock = File::create(self.folder.join(LOCK))?;
            lock.lock()?;
            self.lock = Some(lock);
        }
        let snapshot = Snapshot { origin, material: format.write(&material) };
        graph_core::files::write_atomically(&path, &serde_json::to_vec(&snapshot)?)
    }

    fn close(self) {
        drop(self.lock);
        remove_if_spent(&self.folder);
    }
}

fn snapshots(folder: &Path) -> Vec<PathBuf> {
    let files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<_> = files.filter(|path| has_extension(path, &["json"])).collect();
    files.sort();
    files
}

fn remove_if_spent(folder: &Path) {
    if snapshots(folder).is_empty() {
        // An empty folder that stays does no harm.
        let _ = fs::remove_dir_all(folder);
    }
}

/// Unsaved work of an editor that is no longer running.
pub struct Orphan {
    pub origin: Origin,
    pub contents: (Format, Material),
    pub age: Duration,
    file: PathBuf,
    /// Keeps another editor from offering the same work.
    _lock: Arc<File>,
}

impl Orphan {
    /// Everything below `root` that can be recovered. A file that cannot be read is left alone.
    pub fn find(root: &Path) -> Vec<Self> {
        let folders = root.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut orphans = Vec::new();
        for folder in folders {
            let lock = File::options().write(true).open(folder.join(LOCK));
            if let Some(lock) = lock.ok().filter(|lock| lock.try_lock().is_ok()).map(Arc::new) {
                orphans.extend(
                    snapshots(&folder)
                        .into_iter()
                        .filter_map(|file| Self::read(file, lock.clone())),
                );
            }
        }
        orphans.sort_by_key(|orphan| std::cmp::Reverse(orphan.age));
        orphans
    }

    fn read(file: PathBuf, lock: Arc<File>) -> Option<Self> {
        let Snapshot { origin, material } = serde_json::from_slice(&fs::read(&file).ok()?).ok()?;
        let age = file.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default();
        Some(Self { origin, contents: Format::read(&material).ok()?, age, file, _lock: lock })
    }

    /// Whether the material's own file was written after this copy.
    pub fn is_outdated(&self) -> bool {
        let written = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
        self.origin.path().and_then(written) > written(&self.file)
    }

    pub fn discard(self) -> io::Result<()> {
        fs::remove_file(&self.file)?;
        drop(self._lock);
        remove_if_spent(graph_core::files::folder_of(&self.file));
        Ok(())
    }
}
