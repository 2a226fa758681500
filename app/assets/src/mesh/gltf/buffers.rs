//! The buffer views of a glTF file. A compressed one is decoded on first use.

use std::cell::{Cell, OnceCell};

use graph_core::import::gltf::Container;
use graph_core::import::gltf::schema::{Document, entry};

use super::meshopt;
use crate::memory::check_available;
use crate::mesh::size_limits::{MAX_CORNERS, too_large};

/// Morph targets, sets of joints and animations can read one accessor any number of times. This is
/// more than the largest mesh needs with every attribute.
const MAX_NUMBERS: u64 = 1_000_000_000;

pub struct Buffers<'a> {
    pub document: &'a Document,
    container: &'a Container<'a>,
    decompressed: Vec<OnceCell<Result<Vec<u8>, String>>>,
    numbers_read: Cell<u64>,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &'a Document, container: &'a Container<'a>) -> Self {
        let decompressed = vec![OnceCell::new(); document.buffer_views.len()];
        Self { document, container, decompressed, numbers_read: Cell::new(0) }
    }

    /// Checks that an accessor is within the limits, and that there is memory to read it.
    pub fn check_limits(&self, elements: u64, width: u64) -> Result<(), String> {
        if elements > MAX_CORNERS {
            return Err(too_large(MAX_CORNERS, "elements"));
        }
        self.numbers_read.update(|read| read + elements * width);
        if self.numbers_read.get() > MAX_NUMBERS {
            return Err(too_large(MAX_NUMBERS, "numbers in all that it uses"));
        }
        // Each number is held in 64 bits, and then in 32.
        check_available(elements * width * 12)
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
