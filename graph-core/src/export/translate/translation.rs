//! What the writer of a language gives.

use fragment_lib::compiler::Stage;

use super::layout::Layout;

pub(super) const STAGES: [Stage; 2] = [Stage::Vertex, Stage::Pixel];

pub(super) struct Translation {
    /// Each file's name and bytes.
    pub files: Vec<(&'static str, Vec<u8>)>,
    pub entries: [String; 2],
    pub layout: Layout,
}

impl Translation {
    /// Both stages in one file.
    pub fn joined(name: &'static str, text: String, entries: [String; 2], layout: Layout) -> Self {
        Self { files: vec![(name, text.into_bytes())], entries, layout }
    }

    /// A file for each stage, whose entry point is `main`.
    pub fn split(files: [(&'static str, Vec<u8>); 2], layout: Layout) -> Self {
        Self { files: files.into(), entries: ["main"; 2].map(str::to_owned), layout }
    }
}
