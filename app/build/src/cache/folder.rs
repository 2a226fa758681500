//! A cache in a folder: one file for each entry, which any number of builds may share.

use std::fs::{self, File, FileTimes};
use std::io::{self, ErrorKind, Read as _};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use graph_core::files;

use super::{MAX_ENTRY_BYTES, SUFFIX, Trouble};
use crate::digest::Digest;

/// A temporary file of this age is from a build that was killed.
const ABANDONED: Duration = Duration::from_secs(3600);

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
    trouble: Trouble,
}

fn is_read_only(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

impl Folder {
    pub fn open(path: &Path, may_write: bool) -> Self {
        let (made, trouble) =
            (if may_write { files::make_folder(path) } else { Ok(()) }, Trouble::default());
        let found = made.and_then(|()| path.read_dir()).and_then(|_| path.metadata());
        let is_writable = match found {
            // On Windows that flag of a folder only marks it as customised.
            Ok(metadata) => may_write && (cfg!(windows) || !metadata.permissions().readonly()),
            Err(error) => {
                trouble.note(format!(
                    "cannot open the folder, so the build went on without it: {error}"
                ));
                false
            }
        };
        let has_grown = AtomicBool::new(false);
        Self { path: path.to_owned(), is_writable: is_writable.into(), has_grown, trouble }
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

    /// What `open` makes of an entry, with its bytes.
    pub fn get<T>(&self, key: Digest, open: impl Fn(&[u8]) -> Option<T>) -> Option<(T, Vec<u8>)> {
        let unread = |error| self.trouble.note(format!("cannot read {key}{SUFFIX}: {error}"));
        let sealed = self.read(key).map_err(unread).ok()??;
        let value = open(&sealed);
        if value.is_none() {
            self.trouble.note_damage(key);
        }
        value.zip(Some(sealed))
    }

    /// Gives the file, if it was written. A folder that may only be read is no trouble.
    pub fn put(&self, key: Digest, sealed: &[u8]) -> Option<PathBuf> {
        let file = self.is_writable().then(|| self.file(key))?;
        let Err(error) = files::replace(&file, sealed) else {
            self.has_grown.store(true, Relaxed);
            return Some(file);
        };
        // Where the name is taken, only this entry is lost: it may be another user's, or open.
        if file.symlink_metadata().is_err() {
            self.is_writable.store(false, Relaxed);
        }
        if !is_read_only(&error) {
            self.trouble.note(format!("cannot store an entry: {error}"));
        }
        None
    }

    /// If it has grown past `max_bytes`, removes the entries that were used longest ago, and
    /// a tenth more so that the next build need not. Files that are not entries are left alone.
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
                && metadata.modified().is_ok_and(|time| time < SystemTime::now() - ABANDONED)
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
        self.trouble.warning(self.path.display())
    }
}

/// Many systems do not note a read by themselves. Windows sets times only on a file that is open
/// for writing.
fn mark_as_used(file: &File, path: &Path) {
    let now = FileTimes::new().set_accessed(SystemTime::now());
    let _ = file.set_times(now).or_else(|_| File::options().write(true).open(path)?.set_times(now));
}
