//! BLAKE3 content hashes, and the cache keys that are built from them.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A hash of the sources that this binary was built from: Weft's own code, its built-in fragments
/// and pipelines, and the version of every dependency. The build script works it out.
pub const COMPILER: &str = env!("WEFT_COMPILER");

/// How many hexadecimal digits of a hash name a file in the output folder.
const NAME_DIGITS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    pub fn of(bytes: &[u8]) -> Self {
        blake3::hash(bytes).into()
    }

    /// A prefix that is long enough to tell the files of one build apart.
    pub fn short(self) -> String {
        blake3::Hash::from(self.0).to_hex()[..NAME_DIGITS].to_owned()
    }

    /// Whether `name` starts with a [`Digest::short`], and then `-` or `.`.
    pub fn is_prefix_of(name: &str) -> bool {
        let digits = name.bytes().take_while(u8::is_ascii_hexdigit).count();
        digits == NAME_DIGITS && name[digits..].starts_with(['-', '.'])
    }
}

impl From<blake3::Hash> for Digest {
    fn from(hash: blake3::Hash) -> Self {
        Self(hash.into())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&blake3::Hash::from(self.0).to_hex())
    }
}

/// A cache key in the making. Every key starts with the compiler's identity.
#[derive(Clone)]
pub struct Key(blake3::Hasher);

impl Key {
    pub fn new(purpose: &str) -> Self {
        Self(blake3::Hasher::new()).with(COMPILER).with(purpose)
    }

    /// Adds a part, after its length so that no two lists of parts give the same bytes.
    #[must_use]
    pub fn with(mut self, part: impl AsRef<[u8]>) -> Self {
        let part = part.as_ref();
        self.0.update(&(part.len() as u64).to_le_bytes()).update(part);
        self
    }

    /// Adds everything that `value` hashes.
    #[must_use]
    pub fn with_value(self, value: impl std::hash::Hash) -> Self {
        self.with(graph_core::internal::Key::of(value))
    }

    /// Adds the content of a file, or that it is missing.
    #[must_use]
    pub fn with_file(self, content: Option<Digest>) -> Self {
        self.with(content.as_ref().map_or(&[][..], |content| &content.0))
    }

    pub fn finish(&self) -> Digest {
        self.0.finalize().into()
    }
}
