//! The bytes of a glTF file: the GLB container, buffers and buffer views, each fetched on first use.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;

use super::meshopt;
use super::schema::{Document, Span, entry};

/// The JSON text, and the binary chunk if this is a GLB file that has one.
pub fn unpack(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), String> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes), None));
    }
    let cut_short = || "is cut short; copy or export it again".to_owned();
    let (header, mut rest) = bytes.split_first_chunk::<12>().ok_or_else(cut_short)?;
    if header[4..8] != [2, 0, 0, 0] {
        return Err(format!("is GLB version {}; export it as glTF 2.0", header[4]));
    }
    let (mut json, mut binary) = (None, None);
    while binary.is_none()
        && let Some((&[a, b, c, d, ref kind @ ..], after)) = rest.split_first_chunk::<8>()
    {
        let length = u32::from_le_bytes([a, b, c, d]) as usize;
        let (chunk, after) = after.split_at_checked(length).ok_or_else(cut_short)?;
        match kind {
            b"JSON" => json = Some(chunk),
            b"BIN\0" => binary = Some(chunk),
            _ => {}
        }
        rest = after;
    }
    Ok((json.ok_or_else(cut_short)?, binary))
}

type Fetched<'a> = OnceCell<Result<Cow<'a, [u8]>, String>>;

pub struct Buffers<'a> {
    pub document: &'a Document,
    binary: Option<&'a [u8]>,
    folder: &'a Path,
    buffers: Vec<Fetched<'a>>,
    decompressed: Vec<Fetched<'a>>,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &'a Document, binary: Option<&'a [u8]>, folder: &'a Path) -> Self {
        Self {
            document,
            binary,
            folder,
            buffers: vec![OnceCell::new(); document.buffers.len()],
            decompressed: vec![OnceCell::new(); document.buffer_views.len()],
        }
    }

    /// The bytes of a buffer view, and its stride if it states one.
    pub fn view(&self, index: usize) -> Result<(&[u8], Option<usize>), String> {
        let view = entry(&self.document.buffer_views, index, "buffer view")?;
        let bytes = match &view.extensions.meshopt {
            None => self.span(&view.span),
            Some(packed) => self.decompressed[index]
                .get_or_init(|| meshopt::decode(packed, self.span(&packed.span)?).map(Cow::Owned))
                .as_deref()
                .map_err(String::clone),
        };
        Ok((bytes.map_err(|cause| format!("buffer view {index}: {cause}"))?, view.byte_stride))
    }

    fn span(&self, span: &Span) -> Result<&[u8], String> {
        let buffer = entry(&self.document.buffers, span.buffer, "buffer")?;
        let bytes = self.buffers[span.buffer]
            .get_or_init(|| self.fetch(buffer.uri.as_deref()))
            .as_deref()?;
        let within = bytes.get(span.byte_offset..).and_then(|rest| rest.get(..span.byte_length));
        within.ok_or_else(|| {
            format!("it ends beyond the {} bytes of buffer {}", bytes.len(), span.buffer)
        })
    }

    fn fetch(&self, uri: Option<&str>) -> Result<Cow<'a, [u8]>, String> {
        let Some(uri) = uri else {
            return self
                .binary
                .map(Cow::Borrowed)
                .ok_or_else(|| "its buffer has no data".to_owned());
        };
        if let Some(data) = uri.strip_prefix("data:") {
            let (_, text) =
                data.split_once(";base64,").ok_or("its embedded buffer is not base64")?;
            let bytes = STANDARD_NO_PAD.decode(text.trim_end_matches('='));
            return bytes
                .map(Cow::Owned)
                .map_err(|error| format!("its embedded buffer is damaged: {error}"));
        }
        if uri.contains("://") {
            return Err(format!(
                "its buffer is at {uri}, and only files are read; save it as .glb"
            ));
        }
        // Some exporters leave names unescaped, and some write Windows separators.
        let escaped =
            self.folder.join(percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/"));
        let path = [escaped.clone(), self.folder.join(uri)].into_iter().find(|path| path.is_file());
        let path = path.ok_or_else(|| format!("its buffer {} is missing", escaped.display()))?;
        std::fs::read(&path)
            .map(Cow::Owned)
            .map_err(|error| format!("{} cannot be read: {error}", path.display()))
    }
}
