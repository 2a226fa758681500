//! The buffer views of a glTF file. A compressed one is decoded on first use.

use std::cell::OnceCell;

use graph_core::import::gltf::Container;

use super::meshopt;
use super::schema::{Document, entry};

pub struct Buffers<'a> {
    pub document: &'a Document,
    container: &'a Container<'a>,
    decompressed: Vec<OnceCell<Result<Vec<u8>, String>>>,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &'a Document, container: &'a Container<'a>) -> Self {
        let decompressed = vec![OnceCell::new(); document.buffer_views.len()];
        Self { document, container, decompressed }
    }

    /// The bytes of a buffer view, and its stride if it states one.
    pub fn view(&self, index: usize) -> Result<(&[u8], Option<usize>), String> {
        let view = entry(&self.document.buffer_views, index, "buffer view")?;
        let bytes = match &view.extensions.meshopt {
            None => self.container.span(&view.span),
            Some(packed) => self.decompressed[index]
                .get_or_init(|| meshopt::decode(packed, self.container.span(&packed.span)?))
                .as_deref()
                .map_err(String::clone),
        };
        Ok((bytes.map_err(|cause| format!("buffer view {index}: {cause}"))?, view.byte_stride))
    }
}
