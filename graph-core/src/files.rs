//! Writing files safely, and paths as materials hold them.
//!
//! Shared with the `weft` application, and not a stable interface.

use std::io::{self, Write as _};
use std::path::{Component, Path, PathBuf};

/// The folder that holds `file`.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Replaces a file in one step, so that a failure or a kill leaves the old one whole.
/// A symbolic link is followed, and the old file's permissions are kept.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return std::fs::write(path, bytes);
    }
    let permissions = old.map(|old| old.permissions());
    if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let mut file = temporary_beside(&path)?;
    file.write_all(bytes)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}

/// Replaces a file that can be made again, such as a build's output, in one step. It does not wait
/// for the disk, and it replaces a symbolic link where [`write_atomically`] follows it.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = temporary_beside(path)?;
    file.as_file_mut().write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}

/// Starts the name of a file that is still being written.
pub const TEMPORARY_PREFIX: &str = ".weft-";

fn temporary_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    // `make_in` creates the file with the user's usual permissions, and not a private one.
    let create = |path: &Path| std::fs::File::create_new(path);
    tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder_of(path), create)
}

/// `path` with each `..` taken against the folder before it.
pub fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if part != Component::ParentDir || plain.file_name().is_none() || !plain.pop() {
            plain.push(part);
        }
    }
    plain
}

pub(crate) fn absolute(path: &Path) -> PathBuf {
    plain(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

/// Rewrites a document's path for its move from the folder `from` to the folder `to`.
pub(crate) fn relocate(path: &mut String, from: &Path, to: &Path) {
    if from != to || Path::new(path).is_absolute() {
        *path = relative_path(&from.join(&*path), to);
    }
}

/// `file` as a material in `folder` names it: relative, with `/`. A file on another drive keeps
/// its absolute path.
pub fn relative_path(file: &Path, folder: &Path) -> String {
    let (file, folder) = (absolute(file), absolute(folder));
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let path: PathBuf =
        if shared == 0 { file } else { up.chain(file.components().skip(shared)).collect() };
    path.to_string_lossy().replace('\\', "/")
}
