//! Puts an export on disk, with copies of its images, and harms no file that is someone else's.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Export, ExportFile, Listed, Manifest};
use crate::{Diagnostic, Place, files};

/// The files that an export touched, as a build system wants them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// Every file of the export, whether or not its bytes changed. The manifest is last.
    pub files: Vec<PathBuf>,
    /// The images that were read.
    pub images: Vec<PathBuf>,
}

fn failure(message: String) -> Diagnostic {
    Diagnostic::error(Place::File, message)
}

impl Export {
    /// Writes its files, copies of the images that lie in `folder`, and last `manifest.json`, into
    /// `destination`. A file whose bytes would not change is not touched, and if one cannot be
    /// written, none is replaced.
    pub fn write(&self, folder: &Path, destination: &Path) -> Result<Written, Diagnostic> {
        let mut written = Written::default();
        let mut last = Vec::new();
        if let Some(manifest) = &self.manifest {
            let copies = Copies::plan(manifest, folder, destination)?;
            let mut manifest = manifest.clone();
            manifest.relocate(|file| match file {
                Listed::Generated(name) => Some(name.to_owned()),
                Listed::Image(path) => copies.names.get(path).cloned(),
            });
            manifest.copied_files = copies.files.iter().map(|file| file.name.clone()).collect();
            written.images = copies.names.keys().map(|path| folder.join(path)).collect();
            last = copies.files;
            let bytes = manifest.to_json().into_bytes();
            last.push(ExportFile { name: Manifest::FILE.to_owned(), bytes });
        }
        let unwritten =
            |path: &Path, error| failure(format!("cannot write {}: {error}", path.display()));
        let mut batch = files::Batch::default();
        for file in self.files.iter().chain(&last) {
            let path = destination.join(&file.name);
            add_if_changed(&mut batch, &path, &file.bytes).map_err(|it| unwritten(&path, it))?;
            written.files.push(path);
        }
        batch.commit().map_err(|(path, error)| unwritten(&path, error))?;
        Ok(written)
    }
}

/// An untouched file does not set off the engine's own rebuild.
fn add_if_changed(batch: &mut files::Batch, path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    std::fs::create_dir_all(files::folder_of(path))?;
    match std::fs::read(path) {
        Ok(old) if old == bytes => Ok(()),
        _ => batch.add(path, bytes),
    }
}

#[derive(Default)]
struct Copies {
    /// For each image that exists, by its path in the material, its path in the export.
    names: BTreeMap<String, String>,
    /// Those that do not lie there already as the artist's own.
    files: Vec<ExportFile>,
}

impl Copies {
    fn plan(manifest: &Manifest, folder: &Path, destination: &Path) -> Result<Self, Diagnostic> {
        let earlier = copied_before(&destination.join(Manifest::FILE))?;
        let images = manifest.images();
        let sources: Vec<PathBuf> =
            images.iter().filter_map(|path| folder.join(path).canonicalize().ok()).collect();
        // A file that is there may be the artist's own, unless an export put it there.
        let is_ours = |name: &String| {
            let there = destination.join(name).canonicalize();
            there.map_or(true, |there| earlier.contains(name) && !sources.contains(&there))
        };
        let mut copies = Self::default();
        for path in images {
            let source = folder.join(path);
            if !source.is_file() {
                continue;
            }
            let bytes = std::fs::read(&source)
                .map_err(|error| failure(format!("cannot read the image `{path}`: {error}")))?;
            let is_taken = |name: &String| {
                copies.names.values().any(|other| other.to_lowercase() == name.to_lowercase())
            };
            let serves = |name: &String| {
                is_ours(name) || std::fs::read(destination.join(name)).is_ok_and(|old| old == bytes)
            };
            let name = copy_names(&source).find(|name| !is_taken(name) && serves(name));
            let name = name.unwrap_or_default();
            if is_ours(&name) {
                copies.files.push(ExportFile { name: name.clone(), bytes });
            }
            copies.names.insert(path.to_owned(), name);
        }
        Ok(copies)
    }
}

/// The copies that an earlier export made, by its manifest. It fails if that is some other JSON.
fn copied_before(path: &Path) -> Result<Vec<String>, Diagnostic> {
    let bytes = std::fs::read(path).unwrap_or_default();
    match serde_json::from_slice::<serde_json::Value>(&bytes) {
        Ok(old) if old["format"] == Manifest::FORMAT => {
            Ok(serde_json::from_value(old["copied_files"].clone()).unwrap_or_default())
        }
        Ok(serde_json::Value::Object(keys)) if !keys.is_empty() => Err(failure(format!(
            "{} is not from Weft, so it is left alone; export to another folder",
            path.display()
        ))),
        _ => Ok(Vec::new()),
    }
}

/// The names that a copy of an image may get, best first.
fn copy_names(source: &Path) -> impl Iterator<Item = String> {
    let file = source.file_name().unwrap_or_default().to_string_lossy().into_owned();
    std::iter::once(format!("textures/{file}"))
        .chain((2..).map(move |number| format!("textures/{number}-{file}")))
}
