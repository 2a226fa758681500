//! An entry as it is stored: a mark, a checksum, and the content.
//!
//! The checksum is keyed with the entry's own key, so a sound entry under another name is damaged.

use crate::digest::Digest;

const MARK: &[u8] = b"weft cache 1\n";

pub fn seal(key: Digest, content: &[u8]) -> Vec<u8> {
    [MARK, blake3::keyed_hash(&key.0, content).as_bytes(), content].concat()
}

/// The content, unless the entry is damaged.
pub fn open(key: Digest, sealed: &[u8]) -> Option<&[u8]> {
    let (checksum, content) = sealed.strip_prefix(MARK)?.split_first_chunk::<32>()?;
    (blake3::keyed_hash(&key.0, content) == *checksum).then_some(content)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_change_to_an_entry_or_its_key_breaks_the_seal() {
        let key = Digest::of(b"key");
        let sealed = seal(key, b"content");
        assert_eq!(open(key, &sealed), Some(&b"content"[..]));
        assert_eq!(open(Digest::of(b"other"), &sealed), None);
        assert_eq!(open(key, &[&sealed[..], b"\0"].concat()), None);
        for at in 0..sealed.len() {
            let mut flipped = sealed.clone();
            flipped[at] ^= 1;
            assert_eq!((open(key, &flipped), open(key, &sealed[..at])), (None, None));
        }
    }
}
