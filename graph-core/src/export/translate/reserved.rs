//! Renames the identifiers that some target reserves, and that naga would let through.

use super::source::Source;

/// Those of macros, of WebGL, and of the helpers that naga and this module's neighbours add.
const PREFIXES: [&str; 5] = ["GL_", "METAL_", "webgl_", "naga", "weft_"];

/// None of them means anything in WGSL.
const WORDS: &[&str] = &[
    // Vulkan's GLSL, and the extensions that WebGL's compilers know.
    "VULKAN",
    "samplerExternalOES",
    "yuvCscStandardEXT",
    // HLSL.
    "SubpassInput",
    "SubpassInputMS",
    "samplerCUBE",
];

pub(super) fn rename(source: &mut Source) {
    let is_reserved = |word: &str| {
        word.len() > 1
            && (PREFIXES.iter().any(|prefix| word.starts_with(prefix)) || WORDS.contains(&word))
    };
    // No helper's name starts like this, and no name that is left alone does.
    (source.tokens_mut().filter(|token| is_reserved(&token.text)))
        .for_each(|token| token.surround("weft_own_", ""));
}
