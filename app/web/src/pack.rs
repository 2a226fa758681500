//! Compresses arrays of numbers so that a browser's own `DecompressionStream` can restore them.

use base64::prelude::*;

/// Records of `stride` bytes as a zlib stream in base64: all their first bytes, then all their second
/// bytes and so on, each as the difference from the one before. Neighbouring vertices and pixels
/// are alike, so most differences are small.
pub(super) fn pack(bytes: &[u8], stride: usize) -> String {
    let mut planes = Vec::with_capacity(bytes.len());
    for lane in 0..stride {
        let mut last = 0_u8;
        for &byte in bytes.iter().skip(lane).step_by(stride) {
            planes.push(byte.wrapping_sub(std::mem::replace(&mut last, byte)));
        }
    }
    BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&planes, 6))
}

pub(super) fn pack_floats(values: impl Iterator<Item = f32>, width: usize) -> String {
    pack(&values.flat_map(f32::to_le_bytes).collect::<Vec<_>>(), 4 * width)
}
