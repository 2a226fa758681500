//! A cache in a folder: one file for each entry, which any number of builds may share.

use std::fs::{self, File, FileTimes};
use std::io::{self, ErrorKind, Read as _};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use graph_core::files;

use super::{FirstProblem, MAX_ENTRY_BYTES, SUFFIX};
use crate::digest::Digest;

/// A temporary file of this age is from a build that was killed.
const ABANDONED_AGE: Duration = Duration::from_secs(3600);

/// The folder that the environment names, or else the system's place for a user's caches.
pub fn default_folder() -> Option<PathBuf> {
    let named = |name| std::env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
    let system = || match std::env::consts::OS {
        "windows" => named("LOCALAPPDATA"),
        "macos" => Some(std::env::home_dir()?.join("Library/Caches")),
        _ => Some(std::env::home_dir()?.join(".cache")),
    };
    named("WEFT_CACHE_DIR").or_else(|| {
        let base = named("XDG_CACHE_HOME").filter(|path| path.is_absolute()).or_else(system)?;
        Some(base.join("weft"))
    })
}

pub struct Folder {
    path: PathBuf,
    is_writable: AtomicBool,
    has_grown: AtomicBool,
    problem: FirstProblem,
}

fn is_read_only(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

impl Folder {
    pub fn open(path: &Path, may_write: bool) -> Self {
        let (made, problem) =
            (if may_write { files::make_folder(path) } else { Ok(()) }, FirstProblem::default());
        let found = made.and_then(|()| path.read_dir()).and_then(|_| path.metadata());
        let is_writable = match found {
            // On Windows that flag of a folder only marks it as customised.
            Ok(metadata) => may_write && (cfg!(windows) || !metadata.permissions().readonly()),
            Err(error) => {
                problem.set(format!(
                    "cannot open the folder, so the build went on without it: {error}"
                ));
                false
            }
        };
        let has_grown = AtomicBool::new(false);
        Self { path: path.to_owned(), is_writable: is_writable.into(), has_grown, problem }
    }

    pub fn is_writable(&self) -> bool {
        self.is_writable.load(Relaxed)
    }

    pub fn file(&self, key: Digest) -> PathBuf {
        self.path.join(format!("{key}{SUFFIX}"))
    }

    /// The bytes of an entry, which is marked as used.
    pub fn read(&self, key: Digest) -> io::Result<Option<Vec<u8>>> {
        let path = self.file(key);
        let read = path.metadata().and_then(|metadata| {
            // Opening a pipe would wait for ever. Like any oversized file, it reads as damaged.
            if !metadata.is_file() || metadata.len() > MAX_ENTRY_BYTES {
                return Ok(Vec::new());
            }
            let (file, mut bytes) =
                (File::open(&path)?, Vec::with_capacity(metadata.len() as usize));
            (&file).take(metadata.len()).read_to_end(&mut bytes)?;
            if self.is_writable() {
                mark_as_used(&file, &path);
            }
            Ok(bytes)
        });
        match read {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            other => other.map(Some),
        }
    }

    /// The entry as decoded by `open`, and its stored bytes.
    pub fn get<T>(&self, key: Digest, open: impl Fn(&[u8]) -> Option<T>) -> Option<(T, Vec<u8>)> {
        let unread = |error| self.problem.set(format!("cannot read {key}{SUFFIX}: {error}"));
        let stored = self.read(key).map_err(unread).ok()??;
        let value = open(&stored);
        if value.is_none() {
            self.problem.set_damaged(key);
        }
        value.zip(Some(stored))
    }

    /// Returns the file, if it was written. A read-only folder gets no warning.
    pub fn put(&self, key: Digest, stored: &[u8]) -> Option<PathBuf> {
        let file = self.is_writable().then(|| self.file(key))?;
        let Err(error) = files::replace(&file, stored) else {
            self.has_grown.store(true, Relaxed);
            return Some(file);
        };
        // If the file exists, only this entry is lost: it may belong to another user, or be open.
        if file.symlink_metadata().is_err() {
            self.is_writable.store(false, Relaxed);
        }
        if !is_read_only(&error) {
            self.problem.set(format!("cannot store an entry: {error}"));
        }
        None
    }

    /// If the folder has grown past `max_bytes`, removes the least recently used entries, down to
    /// nine tenths of it so that the next build need not trim. Other files are left alone.
    pub fn trim(&self, max_bytes: u64) {
        if !self.has_grown.load(Relaxed) {
            return;
        }
        let mut entries = Vec::new();
        for entry in self.path.read_dir().into_iter().flatten().flatten() {
            let (name, Ok(metadata)) = (entry.file_name(), entry.metadata()) else { continue };
            let name = name.to_string_lossy();
            if name.strip_suffix(SUFFIX).is_some_and(|key| blake3::Hash::from_hex(key).is_ok()) {
                let used = metadata.accessed().ok().max(metadata.modified().ok());
                entries.push((used.unwrap_or(UNIX_EPOCH), metadata.len(), entry.path()));
            } else if files::is_temporary(&name)
                && metadata.modified().is_ok_and(|time| time < SystemTime::now() - ABANDONED_AGE)
            {
                let _ = fs::remove_file(entry.path());
            }
        }
        let mut total: u64 = entries.iter().map(|(_, bytes, _)| bytes).sum();
        if total <= max_bytes {
            return;
        }
        entries.sort();
        for (_, bytes, path) in entries {
            if total <= max_bytes - max_bytes / 10 {
                break;
            }
            // Another build may have removed it first.
            if fs::remove_file(&path).is_ok() || !path.exists() {
                total -= bytes;
            }
        }
    }

    pub fn warning(&self) -> Option<String> {
        self.problem.warning(self.path.display())
    }
}

/// Many systems do not update access times themselves. Windows sets times only on a file that is
/// open for writing.
fn mark_as_used(file: &File, path: &Path) {
    let now = FileTimes::new().set_accessed(SystemTime::now());
    let _ = file.set_times(now).or_else(|_| File::options().write(true).open(path)?.set_times(now));
}
