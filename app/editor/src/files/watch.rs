//! Notices that files changed, without waking the editor while they do not.
//!
//! A thread compares times and sizes. Unlike the system's notifications, that
//! also works on network drives and for a folder that does not exist yet.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, SystemTime};

const INTERVAL: Duration = Duration::from_millis(300);

/// How far below a folder to look, which also ends a loop of links.
const DEPTH: usize = 8;

/// The state of some files, and of the fragment and subgraph files below some folders.
#[derive(Default, PartialEq)]
struct Stamp(Vec<(PathBuf, Option<SystemTime>, u64)>);

impl Stamp {
    fn of(paths: &[PathBuf]) -> Self {
        let mut stamp = Self::default();
        paths.iter().for_each(|path| stamp.add(path, 0));
        stamp.0.sort();
        stamp
    }

    fn add(&mut self, path: &Path, depth: usize) {
        let Ok(metadata) = path.metadata() else {
            return;
        };
        if metadata.is_dir() {
            for entry in path.read_dir().into_iter().flatten().flatten().filter(|_| depth < DEPTH) {
                self.add(&entry.path(), depth + 1);
            }
        } else if depth == 0 || super::has_extension(path, &["wgsl"]) || super::is_subgraph(path) {
            self.0.push((path.to_owned(), metadata.modified().ok(), metadata.len()));
        }
    }
}

/// Watches some paths for as long as it lives.
pub struct Watcher {
    paths: Vec<PathBuf>,
    changed: Arc<AtomicBool>,
    /// Dropping it ends the thread.
    _alive: Sender<()>,
}

impl Watcher {
    pub fn new(ctx: &egui::Context, paths: Vec<PathBuf>) -> Self {
        let changed = Arc::new(AtomicBool::new(false));
        let (alive, dropped) = channel();
        let (ctx, flag) = (ctx.clone(), changed.clone());
        let mut last = Stamp::of(&paths);
        let watcher = Self { paths: paths.clone(), changed, _alive: alive };
        if paths.is_empty() {
            return watcher;
        }
        std::thread::spawn(move || {
            while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let now = Stamp::of(&paths);
                if now != last {
                    last = now;
                    flag.store(true, Ordering::Release);
                    ctx.request_repaint();
                }
            }
        });
        watcher
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Whether anything changed since the last call.
    pub fn take_change(&self) -> bool {
        self.changed.swap(false, Ordering::Acquire)
    }
}
