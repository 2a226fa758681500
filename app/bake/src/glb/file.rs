//! A `.glb` file under construction: a glTF document, and one buffer for all its data.

use graph_core::import::gltf::pack_glb;
use graph_core::import::gltf::schema::{Accessor, BufferView, Document, Span};
use serde_json::{Map, Value, json};

#[derive(Default)]
pub struct File {
    pub geometry: Document,
    /// The lists that the schema leaves as JSON: materials, textures and so on.
    lists: Map<String, Value>,
    buffer: Vec<u8>,
}

impl File {
    /// The index of `entry` in a JSON list of the document, to which it is added if it is new.
    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let mut entries = match self.lists.remove(list) {
            Some(Value::Array(entries)) => entries,
            _ => Vec::new(),
        };
        let number = entries.iter().position(|other| *other == entry).unwrap_or_else(|| {
            entries.push(entry);
            entries.len() - 1
        });
        self.lists.insert(list.to_owned(), entries.into());
        number
    }

    /// Adds a buffer view, and returns its index.
    pub fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let span = Span { buffer: 0, byte_offset: self.buffer.len(), byte_length: bytes.len() };
        self.buffer.extend_from_slice(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        let views = &mut self.geometry.buffer_views;
        views.push(BufferView { span, target, byte_stride: None, extensions: Default::default() });
        views.len() - 1
    }

    /// Adds `accessor` with a buffer view of its own, and returns its index.
    pub fn accessor(&mut self, accessor: Accessor, bytes: &[u8], target: u32) -> usize {
        let buffer_view = Some(self.view(bytes, Some(target)));
        self.geometry.accessors.push(Accessor { buffer_view, ..accessor });
        self.geometry.accessors.len() - 1
    }

    /// Gives `object` an extension, and declares it.
    pub fn extend(&mut self, object: &mut Value, name: &str, extension: Value) {
        object["extensions"][name] = extension;
        self.push("extensionsUsed", name.into());
    }

    /// `None` if it is too long for the container's 32-bit lengths.
    pub fn into_bytes(self) -> Option<Vec<u8>> {
        let mut json = self.geometry.to_json();
        let generator = concat!("Weft ", env!("CARGO_PKG_VERSION"));
        json["asset"] = json!({ "version": "2.0", "generator": generator });
        self.lists.into_iter().for_each(|(name, list)| json[name] = list);
        pack_glb(json, &self.buffer)
    }
}
