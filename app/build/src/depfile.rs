//! Dependency files, in the syntax that Make and Ninja share.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use graph_core::files;

/// A file that is never there. It stands in for a name that the syntax cannot hold, so that the
/// target is always rebuilt and never out of date.
const ALWAYS: &str = "weft-cannot-name-this-file";

/// Writes the rule that `target` depends on `inputs`, and gives the warnings.
///
/// It also sets the time of `target`. An export leaves alone a file that would not change, and a
/// target that stayed older than its inputs would be rebuilt for ever.
pub fn write(depfile: &Path, target: &Path, inputs: &BTreeSet<PathBuf>) -> io::Result<Vec<String>> {
    let unnamed = |path: &Path| format!("a dependency file cannot name {}", path.display());
    let mut text = escape(target).ok_or_else(|| io::Error::other(unnamed(target)))? + ":";
    let (mut names, mut warnings) = (BTreeSet::new(), Vec::new());
    for input in inputs {
        names.insert(escape(input).filter(|_| !matches_another(input)).unwrap_or_else(|| {
            warnings.push(format!("{}, so the command will run every time", unnamed(input)));
            ALWAYS.to_owned()
        }));
    }
    text.extend(names.iter().map(|name| format!(" \\\n  {name}")));
    text.push('\n');
    // With a rule of its own, an input that is gone makes Make rebuild instead of stop.
    text.extend(names.iter().map(|name| format!("\n{name}:\n")));
    files::make_folder(files::folder_of(depfile))?;
    files::write_atomically(depfile, text.as_bytes())?;
    touch(target)?;
    Ok(warnings)
}

/// Gives a file the time that its own file system has now.
fn touch(path: &Path) -> io::Result<()> {
    let now = tempfile::tempfile_in(files::folder_of(path))?.metadata()?.modified();
    File::options().write(true).open(path)?.set_modified(now.unwrap_or_else(|_| SystemTime::now()))
}

/// `None` for a name that Make would read as part of its own syntax, however it is written.
fn escape(path: &Path) -> Option<String> {
    let parts: PathBuf = path.components().collect();
    let text = parts.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    let text = text.strip_prefix("./").unwrap_or(&text);
    let is_archive_member = text.ends_with(')') && text.contains('(');
    if is_archive_member || text.contains(|c: char| c.is_control() || ";=|\\".contains(c)) {
        return None;
    }
    let mut escaped = String::from(if text.starts_with('~') { "./" } else { "" });
    for (at, letter) in text.char_indices() {
        match letter {
            '$' => escaped.push('$'),
            ':' if cfg!(windows) && at == 1 => {}
            ' ' | '#' | ':' => escaped.push('\\'),
            _ => {}
        }
        escaped.push(letter);
    }
    Some(escaped)
}

/// Make reads `a[1].png` as a pattern where there is an `a1.png`, and Ninja knows no escape for it.
fn matches_another(path: &Path) -> bool {
    path.ancestors().any(|part| {
        let name = part.file_name().unwrap_or_default().to_string_lossy();
        let Some(((start, _), (_, end))) = name.split_once('[').zip(name.rsplit_once(']')) else {
            return false;
        };
        files::folder_of(part).read_dir().into_iter().flatten().flatten().any(|other| {
            let other = other.file_name().to_string_lossy().into_owned();
            other.len() < name.len() && other.starts_with(start) && other.ends_with(end)
        })
    })
}
