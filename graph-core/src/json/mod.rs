//! JSON as our file formats use it: read with exact places for errors, and written canonically.

mod object;
mod parse;
mod shape;
mod write;

pub(crate) use object::{Extra, Head, Object, VERSION, describe, keyword};
pub(crate) use parse::parse;
pub(crate) use shape::{Definitions, Key, Shape, optional, required, with_doc, words};
pub(crate) use write::Out;

/// An enum whose variants are words in a file.
pub(crate) trait Keyword: Copy + PartialEq + 'static {
    /// Every word that is read. The first for each variant is the one that is written.
    const WORDS: &'static [(&'static str, Self)];

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|(_, variant)| *variant == self).map_or("", |(word, _)| word)
    }
}
