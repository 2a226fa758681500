//! How much the preview has done and holds, for tests and benchmarks.

/// The work done since the device was opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Compiles started for the panel's picture.
    pub compiles: u64,
    /// Changes of structure that found their program already there.
    pub cache_hits: u64,
    pub frames: u64,
    pub thumbnail_compiles: u64,
    pub thumbnails: u64,
}

/// The number of entries in each of the preview's caches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CacheSizes {
    /// For the panel's picture. Each holds its mesh.
    pub programs: usize,
    pub images: usize,
    pub image_thumbnails: usize,
}
