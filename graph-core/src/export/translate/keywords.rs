//! The words that a language reserves, and how a name avoids them.

use rustc_hash::FxHashSet;

/// The words of a list in which `#` starts a comment.
pub(super) fn parse(list: &'static str) -> FxHashSet<&'static str> {
    list.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace).collect()
}

/// Appends a name, with `_` after it if it is reserved or starts with one of the `prefixes`. No
/// name of a module ends in `_`, so the result is no other's.
pub(super) fn write_avoiding(out: &mut String, name: &str, is_reserved: bool, prefixes: &[&str]) {
    let has_prefix = prefixes.iter().any(|prefix| name.starts_with(prefix));
    let (before, after) = (if has_prefix { "n_" } else { "" }, has_prefix || is_reserved);
    out.extend([before, name, if after { "_" } else { "" }]);
}

/// Whether a member is one that engines already know with `_` after it, as `uv1_` in `MeshVertex`.
pub(super) fn is_numbered_member(owner: &str, name: &str) -> bool {
    matches!(owner, "MeshVertex" | "MaterialVertex" | "Surface")
        && name.ends_with(|c: char| c.is_ascii_digit())
}
