//! What the last build of one command read and wrote, so that the next can skip what is unchanged.
//!
//! It contains one machine's paths and times, so it is kept in the cache: the output folder must
//! have the same bytes on every machine. Losing it only means computing the cache keys again.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use weft_assets::watch::{Role, Stamp};

use super::cache::Cache;
use super::digest::Digest;
use super::image_hashes::KnownHashes;

#[derive(Default, Serialize, Deserialize)]
pub struct BuildState {
    pub key: Option<Digest>,
    /// The index, as that build left it.
    pub index: Option<Stamp>,
    /// The fragment files and folders. A change in any of them may affect any material.
    pub library: BTreeSet<Stamp>,
    pub materials: BTreeMap<String, MaterialState>,
    pub images: KnownHashes,
}

/// One material's last build.
#[derive(Default, Serialize, Deserialize)]
pub struct MaterialState {
    /// Its inputs, its outputs and its cache files. Deleting a cache file makes the next build
    /// restore it.
    pub stamps: Vec<Stamp>,
    /// Its warnings and errors, which every build repeats.
    pub messages: Vec<String>,
    pub has_failed: bool,
    /// A missing image may appear with its name in another letter case, which no stamp would
    /// detect.
    pub has_missing_image: bool,
}

impl BuildState {
    pub fn load(cache: &Cache, key: Digest) -> Self {
        let read = cache.get_local(key).and_then(|bytes| serde_json::from_slice(&bytes).ok());
        Self { key: Some(key), ..read.unwrap_or_default() }
    }

    /// JSON cannot hold a path that is not Unicode, so a project with one saves no build state.
    pub fn save(&self, cache: &Cache) {
        if let (Some(key), Ok(bytes)) = (self.key, serde_json::to_vec(self)) {
            cache.put_local(key, &bytes);
        }
    }

    /// Whether the index and the library, on which every material's state depends, are unchanged.
    pub fn is_unchanged(&self) -> bool {
        self.index.as_ref().is_some_and(Stamp::is_unchanged)
            && self.library.iter().all(Stamp::is_unchanged)
    }

    pub fn clear(&mut self) {
        (self.index, self.library, self.materials) = Default::default();
    }

    pub fn is_fresh(&self, name: &str) -> bool {
        let record = self.materials.get(name);
        let record = record.filter(|record| !record.has_failed && !record.has_missing_image);
        record.is_some_and(|record| record.stamps.iter().all(Stamp::is_unchanged))
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Stamp> {
        let own = self.materials.values().flat_map(|record| &record.stamps);
        own.chain(&self.library).filter(|stamp| stamp.role() != Role::Output)
    }
}
