//! Finds the materials and instances of a project.

use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};
use std::io;
use std::path::{Path, PathBuf};

use graph_core::Instance;

const SUFFIXES: [&str; 2] = [".material.json", Instance::SUFFIX];

/// What lies below a project's folder.
#[derive(Debug, Default)]
pub struct Scan {
    /// Each material and instance, by its path from the project's folder, with `/`.
    pub files: BTreeMap<String, PathBuf>,
    /// The folders that were looked in.
    pub folders: Vec<PathBuf>,
    /// What could not be looked at, and why.
    pub errors: Vec<String>,
    stems: HashSet<String>,
}

impl Scan {
    /// Leaves out hidden files and folders, and the folders below `root` that are in `skipped`.
    /// Links are followed, and a folder that is reached twice counts once.
    pub fn of(root: &Path, skipped: &[PathBuf]) -> Self {
        let mut scan = Self::default();
        let mut visited: BTreeSet<_> =
            skipped.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
        if let Ok(root) = root.canonicalize() {
            visited.remove(&root);
        }
        let mut pending = Pending::default();
        pending.folders.push_back((root.to_owned(), String::new()));
        while let Some((folder, prefix)) = pending.next() {
            let listed = folder.canonicalize().and_then(|real| match visited.insert(real) {
                true => scan.list(&folder, &prefix, &mut pending),
                false => Ok(()),
            });
            if let Err(error) = listed {
                scan.errors.push(format!("{}: cannot read the folder: {error}", folder.display()));
            }
        }
        scan
    }

    fn list(&mut self, folder: &Path, prefix: &str, pending: &mut Pending) -> io::Result<()> {
        let mut entries = folder.read_dir()?.collect::<io::Result<Vec<_>>>()?;
        entries.sort_by_cached_key(std::fs::DirEntry::file_name);
        self.folders.push(folder.to_owned());
        for entry in entries {
            let (own, kind) = (entry.file_name(), entry.file_type()?);
            if own.as_encoded_bytes().starts_with(b".") {
                continue;
            }
            let (name, path) = (format!("{prefix}{}", own.display()), entry.path());
            if kind.is_dir() {
                pending.folders.push_back((path, name + "/"));
            } else if kind.is_symlink() && path.is_dir() {
                pending.links.push_back((path, name + "/"));
            } else if is_material(&name) && (kind.is_file() || !is_special(&path)) {
                self.add(name, path);
            }
        }
        Ok(())
    }

    /// Two names can map to one output folder, through the case of `.json` or by not being Unicode.
    fn add(&mut self, name: String, path: PathBuf) {
        if self.stems.insert(stem(&name).to_owned()) {
            self.files.insert(name, path);
        } else {
            let cause = "another file has nearly the same name, and so its outputs; rename one";
            self.errors.push(format!("{}: {cause}", path.display()));
        }
    }
}

/// The folders still to scan, each with the prefix of its files' names.
#[derive(Default)]
struct Pending {
    folders: VecDeque<(PathBuf, String)>,
    /// Symbolic links are scanned last, so that a folder is listed under its real name.
    links: VecDeque<(PathBuf, String)>,
}

impl Pending {
    fn next(&mut self) -> Option<(PathBuf, String)> {
        self.folders.pop_front().or_else(|| self.links.pop_front())
    }
}

pub fn is_material(name: &str) -> bool {
    SUFFIXES.iter().any(|suffix| {
        let start = name.len().saturating_sub(suffix.len());
        name.as_bytes()[start..].eq_ignore_ascii_case(suffix.as_bytes())
    })
}

/// Reading a pipe would never end. A dangling link is not special: it is a material that fails.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

/// `walls/brick.material` for `walls/brick.material.json`.
pub fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}
