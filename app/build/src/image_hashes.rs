//! The hashes of images. An image is read only when its stamp has changed, since a project's
//! images may be a thousand times the size of its shaders.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use weft_assets::watch::Stamp;

use super::digest::Digest;
use super::once_map::OnceMap;

/// The hashes from earlier builds, in order of path.
pub type KnownHashes = Vec<(Stamp, Digest)>;

#[derive(Clone)]
pub struct HashedImage {
    pub stamp: Stamp,
    /// `None` if there is no such file.
    pub digest: Result<Option<Digest>, String>,
}

pub struct ImageHashes<'a> {
    known: &'a KnownHashes,
    hashed: OnceMap<PathBuf, HashedImage>,
}

impl<'a> ImageHashes<'a> {
    pub fn new(known: &'a KnownHashes) -> Self {
        Self { known, hashed: OnceMap::default() }
    }

    pub fn hash(&self, path: &Path) -> HashedImage {
        self.hashed.get(path.to_owned(), || {
            let found = self.known.binary_search_by(|(stamp, _)| stamp.path().cmp(path));
            if let Some((stamp, digest)) = found.ok().map(|at| &self.known[at])
                && stamp.is_unchanged()
            {
                return HashedImage { stamp: stamp.clone(), digest: Ok(Some(*digest)) };
            }
            let began = SystemTime::now();
            let digest = path.is_file().then(|| hash_file(path)).transpose();
            let digest = digest.map_err(|error| format!("cannot read {}: {error}", path.display()));
            HashedImage { stamp: Stamp::of_input(path, began), digest }
        })
    }

    /// The old and new hashes whose files are unchanged.
    pub fn into_known(self) -> KnownHashes {
        let hashed = self.hashed.into_entries();
        let new = hashed.filter_map(|(_, image)| Some((image.stamp, image.digest.ok()??)));
        let mut known: KnownHashes = new.chain(self.known.iter().cloned()).collect();
        known.sort_by(|a, b| a.0.path().cmp(b.0.path()));
        known.dedup_by(|a, b| a.0.path() == b.0.path());
        known.retain(|(stamp, _)| stamp.is_unchanged());
        known
    }
}

pub fn hash_file(path: &Path) -> io::Result<Digest> {
    Ok(blake3::Hasher::new().update_reader(File::open(path)?)?.finalize().into())
}
