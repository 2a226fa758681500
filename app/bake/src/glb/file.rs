//! The GLB container: a JSON document, and one buffer for all its data.

use serde_json::{Value, json};

pub struct File {
    json: Value,
    buffer: Vec<u8>,
}

/// What a buffer view holds.
pub enum Target {
    Vertices,
    Indices,
    Image,
}

impl File {
    pub fn new() -> Self {
        let generator = concat!("Weft ", env!("CARGO_PKG_VERSION"));
        let json = json!({ "asset": { "version": "2.0", "generator": generator }, "scene": 0 });
        Self { json, buffer: Vec::new() }
    }

    /// The number of `entry` in a list of the document, to which it is added if it is new. A list
    /// starts with its first entry, since glTF allows no empty one.
    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let mut entries = match self.json[list].take() {
            Value::Array(entries) => entries,
            _ => Vec::new(),
        };
        let number = entries.iter().position(|other| *other == entry).unwrap_or_else(|| {
            entries.push(entry);
            entries.len() - 1
        });
        self.json[list] = entries.into();
        number
    }

    /// Adds a buffer view, and gives its number.
    pub fn view(&mut self, bytes: &[u8], target: Target) -> usize {
        let mut view =
            json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        match target {
            Target::Vertices => view["target"] = 34962.into(),
            Target::Indices => view["target"] = 34963.into(),
            Target::Image => {}
        }
        self.buffer.extend_from_slice(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    /// Gives `object` an extension, and declares it.
    pub fn extend(&mut self, object: &mut Value, name: &str, extension: Value) {
        object["extensions"][name] = extension;
        self.push("extensionsUsed", name.into());
    }

    /// `None` if it is too long for the container's 32-bit lengths.
    pub fn into_bytes(mut self) -> Option<Vec<u8>> {
        self.push("buffers", json!({ "byteLength": self.buffer.len() }));
        let mut text = self.json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |number: usize| u32::try_from(number).ok().map(u32::to_le_bytes);
        let total = word(12 + 8 + text.len() + 8 + self.buffer.len())?;
        let head = [*b"glTF", word(2)?, total, word(text.len())?, *b"JSON"];
        let middle = [word(self.buffer.len())?, *b"BIN\0"];
        Some([head.as_flattened(), &text, middle.as_flattened(), &self.buffer].concat())
    }
}
