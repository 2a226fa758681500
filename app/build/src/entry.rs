//! What a cache entry holds: one material's exports for one target and pass, ready to be written.
//!
//! It does not depend on where the project or the output folder is. In a manifest's paths, the
//! entry's key is a placeholder for the relative path to the output folder. User text cannot
//! contain that placeholder, because the key is a hash of that text.

use std::collections::BTreeMap;
use std::path::Path;

use graph_core::internal::NamedFile;
use graph_core::{Export, ExportFile, Manifest, Target, files};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::digest::Digest;
use super::output::{TEXTURES, is_relative_and_inside, shared_path, texture_path};
use super::warning::Warning;

/// The settings of the switches that give one variant.
pub type Switches = Vec<BTreeMap<String, bool>>;

/// An image of a material whose file exists.
pub struct Image {
    /// The path as written in the material.
    pub path: String,
    pub digest: Digest,
}

impl Image {
    /// The path of its copy in the output folder.
    pub fn copy(&self) -> String {
        let name = Path::new(&self.path).file_name().unwrap_or_default();
        texture_path(&name.to_string_lossy(), self.digest)
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct CacheEntry {
    /// The material with its own switch values, then its distinct variants if they were requested.
    pub variants: Vec<Variant>,
    pub warnings: Vec<Warning>,
    /// The bytes of each distinct file. They are stored after the JSON of the other fields.
    #[serde(skip)]
    contents: IndexSet<Vec<u8>, FxBuildHasher>,
}

#[derive(Serialize, Deserialize)]
pub struct Variant {
    pub switches: Option<Switches>,
    /// Each file except the manifest: its name in `weft export`, and the index of its content.
    pub files: Vec<(String, usize)>,
    manifest: usize,
    /// The images to copy, as indices into the material's list, so that an entry cannot name any
    /// other file.
    pub images: Vec<usize>,
    /// The bytes of WGSL that each fragment accounts for.
    pub fragments: BTreeMap<String, u64>,
}

/// What an export's paths are made from.
pub struct PathContext<'a> {
    pub key: Digest,
    pub target: Target,
    /// The material's folder.
    pub folder: &'a Path,
    /// Every image path that the material names. `images` has those that exist.
    pub paths: &'a [String],
    pub images: &'a [Image],
}

impl CacheEntry {
    pub fn add(&mut self, export: Export, switches: Option<Switches>, path_context: &PathContext) {
        let PathContext { key, target, .. } = *path_context;
        let mut manifest = export.manifest;
        let replaced = (export.replaced_images.into_iter()).map(|(path, file)| {
            (path, ExportFile { name: format!("{TEXTURES}/{}", file.name), ..file })
        });
        let replaced = BTreeMap::from_iter(replaced);
        let is_copied = |path: &&str| !replaced.contains_key(*path);
        let place = |path: &str| path_context.images.iter().position(|image| image.path == path);
        let images: IndexSet<usize> =
            manifest.images().into_iter().filter(is_copied).filter_map(place).collect();
        // A page or a module names its files itself, so they stay beside it.
        let shared = export.files.iter().filter(|_| !target.is_web());
        let shared: BTreeMap<&str, String> = shared
            .map(|file| (&*file.name, shared_path(target, &file.name, Digest::of(&file.bytes))))
            .collect();
        graph_core::internal::relocate_manifest(&mut manifest, |file| {
            let path = match file {
                NamedFile::Generated(name) => shared.get(name)?.clone(),
                NamedFile::Image(path) if let Some(file) = replaced.get(path) => {
                    shared_path(target, &file.name, Digest::of(&file.bytes))
                }
                NamedFile::Image(path) => {
                    path_context.images[place(path).filter(|at| images.contains(at))?].copy()
                }
            };
            Some(format!("{key}/{path}"))
        });
        let manifest = self.contents.insert_full(manifest.to_json().into_bytes()).0;
        let files = export.files.into_iter().chain(replaced.into_values());
        let files =
            files.map(|file| (file.name, self.contents.insert_full(file.bytes).0)).collect();
        let fragments = export.fragment_bytes.into_iter().map(|(id, size)| (id, size as u64));
        let (images, fragments) = (images.into_iter().collect(), fragments.collect());
        self.variants.push(Variant { switches, files, manifest, images, fragments });

        // Images of layers and subgraph files have absolute paths, which must not get into a shared
        // entry.
        let absolute = path_context.paths.iter().filter(|path| Path::new(path).is_absolute());
        for mut warning in export.warnings.iter().map(Warning::from) {
            for path in absolute.clone() {
                let relative = files::relative_path(Path::new(path), path_context.folder);
                warning.message = warning.message.replace(path, &relative);
            }
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    pub fn content(&self, number: usize) -> &[u8] {
        &self.contents[number]
    }

    /// The path and the text of a variant's manifest, for its `folder` in the output folder.
    pub fn manifest(&self, variant: &Variant, key: Digest, folder: &str) -> (String, String) {
        let up = "../".repeat(folder.split('/').count());
        let text = String::from_utf8_lossy(self.content(variant.manifest));
        (format!("{folder}/{}", Manifest::FILE), text.replace(&format!("{key}/"), &up))
    }

    /// A line of JSON, and then the contents.
    pub fn encode(&self) -> Vec<u8> {
        let sizes: Vec<usize> = self.contents.iter().map(Vec::len).collect();
        let mut bytes = serde_json::to_vec(&(self, sizes)).unwrap_or_default();
        bytes.push(b'\n');
        self.contents.iter().for_each(|content| bytes.extend_from_slice(content));
        bytes
    }

    /// `None` unless `encode` could have produced the bytes for a material with `image_count`
    /// images. Anyone who can write to a cache can compute a valid checksum, so every field is
    /// validated.
    pub fn decode(bytes: &[u8], image_count: usize) -> Option<Self> {
        let (line, rest) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')?);
        let (mut entry, sizes): (Self, Vec<usize>) = serde_json::from_slice(line).ok()?;
        let mut rest = &rest[1..];
        for size in sizes {
            entry.contents.insert(rest.split_off(..size)?.to_vec()).then_some(())?;
        }
        let has = |number: &usize| *number < entry.contents.len();
        let is_valid = |variant: &Variant| {
            let is_plain = |name: &str| is_relative_and_inside(name) && !name.contains('\\');
            variant.files.iter().all(|(name, number)| is_plain(name) && has(number))
                && has(&variant.manifest)
                && variant.images.iter().all(|&image| image < image_count)
        };
        let is_complete = rest.is_empty() && !entry.variants.is_empty();
        (is_complete && entry.variants.iter().all(is_valid)).then_some(entry)
    }
}
