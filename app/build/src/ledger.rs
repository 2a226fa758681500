//! What the last build of one command read and wrote, so that the next can skip what is unchanged.
//!
//! It holds one machine's paths and times. So it lies in the cache, and the output folder has the
//! same bytes wherever it is built. Losing it costs only the time to work out the keys again.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use weft_assets::watch::{Role, Stamp};

use super::cache::Cache;
use super::digest::Digest;
use super::images::Known;

#[derive(Default, Serialize, Deserialize)]
pub struct Ledger {
    pub key: Option<Digest>,
    /// The index, as that build left it.
    pub index: Option<Stamp>,
    /// The files and folders of fragments. A change in any of them may concern any material.
    pub library: BTreeSet<Stamp>,
    pub materials: BTreeMap<String, Record>,
    pub images: Known,
}

/// One material's last build.
#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    /// Its own inputs, its outputs, and its entries in the cache, which a build keeps filled.
    pub stamps: Vec<Stamp>,
    /// Its warnings and errors, which every build repeats.
    pub messages: Vec<String>,
    pub has_failed: bool,
    /// Such an image may turn up under a name in another letter case, which no stamp covers.
    pub misses_an_image: bool,
}

impl Ledger {
    pub fn load(cache: &Cache, key: Digest) -> Self {
        let read = cache.get_own(key).and_then(|bytes| serde_json::from_slice(&bytes).ok());
        Self { key: Some(key), ..read.unwrap_or_default() }
    }

    /// JSON cannot hold a path that is not Unicode. A project with one does without a ledger.
    pub fn save(&self, cache: &Cache) {
        if let (Some(key), Ok(bytes)) = (self.key, serde_json::to_vec(self)) {
            cache.put_own(key, &bytes);
        }
    }

    /// Whether what all the records rest on is unchanged.
    pub fn holds(&self) -> bool {
        self.index.as_ref().is_some_and(Stamp::holds) && self.library.iter().all(Stamp::holds)
    }

    pub fn forget(&mut self) {
        (self.index, self.library, self.materials) = Default::default();
    }

    pub fn is_fresh(&self, name: &str) -> bool {
        let record = self.materials.get(name);
        let record = record.filter(|record| !record.has_failed && !record.misses_an_image);
        record.is_some_and(|record| record.stamps.iter().all(Stamp::holds))
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Stamp> {
        let own = self.materials.values().flat_map(|record| &record.stamps);
        own.chain(&self.library).filter(|stamp| stamp.role() != Role::Output)
    }
}
