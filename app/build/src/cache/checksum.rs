//! The stored form of a cache entry: a magic line, a checksum, and the content.
//!
//! The checksum is keyed with the entry's cache key, so a valid entry under another name is
//! rejected.

use crate::digest::Digest;

const MAGIC: &[u8] = b"weft cache 1\n";

pub fn add(key: Digest, content: &[u8]) -> Vec<u8> {
    [MAGIC, blake3::keyed_hash(&key.0, content).as_bytes(), content].concat()
}

/// The content, unless the entry is damaged.
pub fn verify(key: Digest, stored: &[u8]) -> Option<&[u8]> {
    let (checksum, content) = stored.strip_prefix(MAGIC)?.split_first_chunk::<32>()?;
    (blake3::keyed_hash(&key.0, content) == *checksum).then_some(content)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_change_to_an_entry_or_its_key_fails_the_checksum() {
        let key = Digest::of(b"key");
        let stored = add(key, b"content");
        assert_eq!(verify(key, &stored), Some(&b"content"[..]));
        assert_eq!(verify(Digest::of(b"other"), &stored), None);
        assert_eq!(verify(key, &[&stored[..], b"\0"].concat()), None);
        for at in 0..stored.len() {
            let mut flipped = stored.clone();
            flipped[at] ^= 1;
            assert_eq!((verify(key, &flipped), verify(key, &stored[..at])), (None, None));
        }
    }
}
