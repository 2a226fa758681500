//! The sample materials, which are built into the binary with the images that they use.

use graph_core::{Diagnostics, Material};

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/samples.rs"));

/// The sample that a first start opens.
const FIRST: &str = "molten_rock";

/// A built-in material.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// Its file's name without `.material.json`.
    pub name: &'static str,
    bytes: &'static [u8],
}

/// Every sample, the one that a first start opens first.
pub fn all() -> Vec<Sample> {
    let sample = |&(file, bytes): &(&'static str, _)| {
        Some(Sample { name: file.strip_suffix(".material.json")?, bytes })
    };
    let mut samples: Vec<_> = FILES.iter().filter_map(sample).collect();
    samples.sort_by_key(|sample| sample.name != FIRST);
    samples
}

/// A file that a sample names, such as an image.
pub fn file(path: &str) -> Option<&'static [u8]> {
    FILES.iter().find(|(name, _)| *name == path).map(|&(_, bytes)| bytes)
}

impl Sample {
    /// The name shown to artists.
    pub fn title(&self) -> String {
        fragment_lib::text::title_case(self.name)
    }

    pub fn material(&self) -> Result<Material, Diagnostics> {
        Material::from_json(&String::from_utf8_lossy(self.bytes))
    }
}
