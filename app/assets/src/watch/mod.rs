//! Watches files for changes, for `weft build --watch` and for the editor.
//!
//! It polls [`Stamp`]s. Unlike the system's notifications, that works on network drives and for
//! files that do not exist yet, and a build's own writes do not trigger it.

mod stamp;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

pub use stamp::{Role, Stamp, TICK};

const INTERVAL: Duration = Duration::from_millis(250);
/// With many files, the wait between polls is this many times as long as a poll takes.
const WAIT_PER_POLL: u32 = 10;

/// Blocks until `has_changed`, which is asked at once and then at intervals.
pub fn wait_until(has_changed: impl FnMut() -> bool) {
    let (_keep_polling, stop) = channel();
    poll(&stop, has_changed);
}

/// Returns true once `has_changed`, or false when the sender of `stop` is dropped.
fn poll(stop: &Receiver<()>, mut has_changed: impl FnMut() -> bool) -> bool {
    loop {
        let began = Instant::now();
        if has_changed() {
            return true;
        }
        let wait = INTERVAL.max(began.elapsed() * WAIT_PER_POLL);
        if stop.recv_timeout(wait) != Err(RecvTimeoutError::Timeout) {
            return false;
        }
    }
}

/// Polls files, and the fragment and subgraph files below folders, on a thread until it is dropped.
pub struct Watcher {
    paths: Vec<PathBuf>,
    changed: Arc<AtomicBool>,
    _keep_polling: Sender<()>,
}

impl Watcher {
    /// `on_change` runs on the watcher's thread.
    pub fn new(paths: Vec<PathBuf>, on_change: impl Fn() + Send + 'static) -> Self {
        let (sender, stop) = channel();
        let changed = Arc::new(AtomicBool::new(false));
        if !paths.is_empty() {
            let (mut last, paths, changed) = (stamps(&paths), paths.clone(), changed.clone());
            std::thread::spawn(move || {
                while poll(&stop, || std::mem::replace(&mut last, stamps(&paths)) != last) {
                    changed.store(true, Ordering::Release);
                    on_change();
                    // A file that is still being written would otherwise be polled without pause.
                    let _ = stop.recv_timeout(INTERVAL);
                }
            });
        }
        Self { paths, changed, _keep_polling: sender }
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Whether anything changed since the last call.
    pub fn take_change(&self) -> bool {
        self.changed.swap(false, Ordering::Acquire)
    }
}

fn stamps(paths: &[PathBuf]) -> Vec<Stamp> {
    let files = paths.iter().flat_map(|path| match path.is_dir() {
        true => stamp::library_files(path),
        false => Vec::from_iter(path.exists().then(|| path.clone())),
    });
    files.map(|file| Stamp::new(Role::Input, file)).collect()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_folder_that_appears_later_is_watched_for_library_files_only() {
        let root = tempfile::tempdir().unwrap();
        let (folder, (sender, changes)) = (root.path().join("fragments"), channel());
        let watcher = Watcher::new(vec![folder.clone()], move || sender.send(()).unwrap());
        fs::create_dir_all(folder.join("deep")).unwrap();
        fs::write(folder.join("notes.txt"), "").unwrap();
        assert_eq!(changes.recv_timeout(3 * INTERVAL), Err(RecvTimeoutError::Timeout));

        fs::write(folder.join("deep/a.wgsl"), "").unwrap();
        changes.recv_timeout(Duration::from_secs(60)).unwrap();
        assert!(watcher.take_change() && !watcher.take_change());
        drop(watcher);
        let after_drop = changes.recv_timeout(Duration::from_secs(60));
        assert_eq!(after_drop, Err(RecvTimeoutError::Disconnected));
    }
}
