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

/// What is kept, in use or in case it is wanted again. Each image and swatch has a thread that
/// watches its file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kept {
    /// For the panel's picture. Each holds its mesh.
    pub programs: usize,
    pub images: usize,
    pub swatches: usize,
}
