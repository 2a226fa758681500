//! When two programs are the same. Every cache of compiled work takes its key from here.
//!
//! | Key | Known | Equal for |
//! |---|---|---|
//! | [`Sources`] and the options | Before compiling | The same export, on any machine |
//! | [`Fingerprints`] | Before compiling, for each node | The same live program, or the same picture |
//! | [`structure`] | Before linking | The same linked program |
//!
//! Each is made of [`Hash`] implementations, written into a [`Key`], so a new field of the options
//! or of a pipeline is part of it without further code.

mod fingerprint;
mod linked;
mod sources;

use std::hash::{Hash, Hasher};

pub use fingerprint::{Fingerprint, Fingerprints};
pub(crate) use linked::structure;
pub use sources::{Sources, sources};

/// Everything that has been hashed into it. The bytes are kept whole, so that no two keys collide.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key(Vec<u8>);

impl Key {
    /// The key of one value.
    pub fn of(value: impl Hash) -> Self {
        let mut key = Self::default();
        value.hash(&mut key);
        key
    }
}

impl AsRef<[u8]> for Key {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Hasher for Key {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// Lengths and enum variants take the same bytes on 32-bit and 64-bit machines.
    fn write_usize(&mut self, number: usize) {
        self.write(&(number as u64).to_le_bytes());
    }

    fn finish(&self) -> u64 {
        let mut hasher = std::hash::DefaultHasher::new();
        hasher.write(&self.0);
        hasher.finish()
    }
}
