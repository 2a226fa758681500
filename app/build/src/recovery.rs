//! Clears up after a build that was cut short.
//!
//! A build leaves a locked mark in the output folder before it writes there, and takes it away once
//! the index lists all that it wrote. So a mark that no one has locked tells that the index may be
//! behind the manifests, and that there may be files which it does not list.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use graph_core::{Target, files};
use serde_json::Value as Json;

use super::digest::Digest;
use super::images::hash_file;
use super::index::{Exported, Index};
use super::output::{TEXTURES, is_export_file};

const MARK_PREFIX: &str = ".weft-unfinished-";

/// A running build's mark. Dropping it abandons it, as a kill does.
pub struct Mark(File, PathBuf);

impl Mark {
    /// `None` in a folder that cannot be written, where there will be nothing to clear up.
    pub fn leave(root: &Path) -> Option<Self> {
        let mut builder = tempfile::Builder::new();
        let made = builder.prefix(MARK_PREFIX).make_in(root, |path| File::create_new(path));
        let (file, path) = made.ok()?.keep().ok()?;
        // Where it cannot be locked, no other build can tell that it is abandoned either.
        let _ = file.lock();
        Some(Self(file, path))
    }

    pub fn take_away(self) {
        drop(self.0);
        // One that stays costs the next build a sweep.
        let _ = fs::remove_file(self.1);
    }
}

/// The marks in an output folder.
#[derive(Default)]
pub struct Marks {
    pub abandoned: Vec<PathBuf>,
    /// Whether a build may be at work, whose files are in no index yet.
    pub some_are_held: bool,
}

impl Marks {
    pub fn find(root: &Path) -> Self {
        let mut marks = Self::default();
        for entry in root.read_dir().into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(MARK_PREFIX) {
                match File::open(entry.path()).is_ok_and(|file| file.try_lock_shared().is_ok()) {
                    true => marks.abandoned.push(entry.path()),
                    false => marks.some_are_held = true,
                }
            }
        }
        marks
    }
}

/// Makes the index list the files that its manifests name now.
pub fn follow_manifests(index: &mut Index, root: &Path) {
    for export in index.materials.values_mut().flatten() {
        // The next build of its material restores a manifest that cannot be read.
        let _ = follow_manifest(export, root);
    }
}

fn follow_manifest(export: &mut Exported, root: &Path) -> Option<()> {
    let path = root.join(export.manifest.as_ref()?);
    let first: Json = serde_json::from_slice(&fs::read(&path).ok()?).ok()?;
    let named = |holder: &Json| {
        Some(files::relative_path(&path.with_file_name("").join(holder["file"].as_str()?), root))
    };
    let (mut shaders, mut textures) = (BTreeMap::new(), BTreeSet::new());
    for draw in [&first].into_iter().chain(first["further_draws"].as_array().into_iter().flatten())
    {
        for stage in draw["stages"].as_object()?.values() {
            let name = named(stage)?;
            shaders.insert(name.clone(), root.join(name).metadata().ok()?.len());
        }
        textures.extend(draw["textures"].as_array()?.iter().filter_map(named));
    }
    (export.shaders, export.textures) = (shaders, textures);
    Some(())
}

/// The files that some build wrote and that are not `listed`, by their paths from `root`. The folder
/// may be the project's own, so a file counts only if its place and its name or content show it.
pub fn strays(root: &Path, listed: &BTreeSet<String>) -> BTreeSet<String> {
    let is_ours = |folder: &str| folder == TEXTURES || Target::from_name(folder).is_some();
    let (mut strays, mut prefixes) = (BTreeSet::new(), vec![String::new()]);
    while let Some(prefix) = prefixes.pop() {
        for entry in root.join(&prefix).read_dir().into_iter().flatten().flatten() {
            let (Ok(own), Ok(kind)) = (entry.file_name().into_string(), entry.file_type()) else {
                continue;
            };
            let name = format!("{prefix}{own}");
            let is_named_by_content = || {
                let is_shared = prefix == format!("{TEXTURES}/") || prefix.ends_with("/shaders/");
                let holds = |digest: Digest| own.starts_with(&digest.short());
                is_shared && Digest::starts(&own) && hash_file(&entry.path()).is_ok_and(holds)
            };
            if kind.is_dir() && (is_ours(&name) || !prefix.is_empty()) {
                prefixes.push(name + "/");
            } else if kind.is_file()
                && !listed.contains(&name)
                && (files::is_temporary(&own) || is_export_file(&name) || is_named_by_content())
            {
                strays.insert(name);
            }
        }
    }
    strays
}
