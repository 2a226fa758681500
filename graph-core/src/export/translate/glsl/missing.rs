//! Supplies what WGSL has and GLSL 3.30 or GLSL ES 3.00 lacks, with no extension.

use naga::back::glsl::{Error, Features, Version};
use naga::valid::ModuleInfo;
use naga::{Expression, Module, ScalarKind, TypeInner};

use super::super::source::Source;
use super::super::tokens::{self, Token};
use crate::export::Target;

/// The built-in functions of later versions that `missing.glsl` has, each with `weft_` before it.
const LATER: [&str; 9] = [
    "bitCount",
    "bitfieldExtract",
    "bitfieldInsert",
    "bitfieldReverse",
    "findLSB",
    "findMSB",
    "ldexp",
    "textureGather",
    "textureGatherOffset",
];

const NEEDS_LATER: &str = "which this version of GLSL lacks; do without it, or use another target";

/// naga refuses to write these, so they are replaced before it sees them.
pub(super) fn supply_in_wgsl(source: &mut Source, version: Version) -> Result<(), String> {
    for token in source.tokens_mut() {
        match &*token.text {
            "pack4x8unorm" | "pack4x8snorm" => token.surround("weft_", ""),
            "pack2x16unorm" | "pack2x16snorm" | "pack2x16float" | "unpack2x16float"
                if !version.is_es() =>
            {
                token.surround("weft_", "")
            }
            name @ "textureGatherCompare" => {
                return Err(format!("a fragment calls `{name}`, {NEEDS_LATER}"));
            }
            _ => {}
        }
    }
    source.append(include_str!("missing.wgsl"));
    Ok(())
}

/// The functions of `missing.wgsl` that only naga's GLSL will call, for `quantizeToF16`.
pub(super) fn called_by_naga(source: &Source, version: Version) -> &'static [&'static str] {
    let quantizes = || source.tokens().any(|token| token == "quantizeToF16");
    if version == Version::Desktop(330) && quantizes() {
        &["weft_pack2x16float", "weft_unpack2x16float"]
    } else {
        &[]
    }
}

pub(super) fn explain(error: Error) -> String {
    match error {
        Error::MissingFeatures(features) if features.contains(Features::TEXTURE_LEVELS) => {
            format!("a fragment calls `textureNumLevels`, {NEEDS_LATER}")
        }
        Error::MissingFeatures(features) if features.contains(Features::ARRAY_OF_ARRAYS) => {
            format!("a fragment has an array of arrays, {NEEDS_LATER}")
        }
        other => other.to_string(),
    }
}

/// Whether a `select` picks lane by lane among integers or bools, as `mix` could not yet.
pub(super) fn selects_integers(module: &Module, info: &ModuleInfo) -> bool {
    let helpers = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module.entry_points.iter().enumerate();
    let entries = entries.map(|(index, entry)| (&entry.function, info.get_entry_point(index)));
    helpers.chain(entries).any(|(function, info)| {
        let ty =
            |expression: naga::Handle<Expression>| info[expression].ty.inner_with(&module.types);
        function.expressions.iter().any(|(_, expression)| {
            matches!(*expression, Expression::Select { condition, accept, .. }
                if matches!(ty(condition), TypeInner::Vector { .. })
                    && ty(accept).scalar_kind() != Some(ScalarKind::Float))
        })
    })
}

/// Sends calls to helpers where the target needs them, and returns the helpers' definitions.
pub(super) fn supply_in_glsl(
    tokens: &mut [Token],
    target: Target,
    selects_integers: bool,
) -> String {
    // naga's own stand-in for `frexp` is wrong below one half.
    while let Some(at) = tokens::find(tokens, &["(", "1", ")", "+", "log2", "(", "arg"]) {
        tokens[at + 4].set("floor(log2");
        tokens[at + 6].set("abs(arg))");
    }
    // The sign of `%` is undefined for negative operands. naga writes it only as `(a % b)`.
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        let is_call = tokens::matches(tokens, at + 1, &["("]);
        match &*tokens[at].text {
            "(" => open.push(at),
            ")" => drop(open.pop()),
            "%" if let Some(&start) = open.last() => {
                tokens[start].set("weft_remainder(");
                tokens[at] = Token { space: "", text: ",".into() };
            }
            "packHalf2x16" if target == Target::Glsl330 => tokens[at].set("weft_pack2x16float"),
            "unpackHalf2x16" if target == Target::Glsl330 => tokens[at].set("weft_unpack2x16float"),
            name if is_call
                && target.is_opengl()
                && (LATER.contains(&name) || (name == "mix" && selects_integers)) =>
            {
                tokens[at].surround("weft_", "")
            }
            _ => {}
        }
    }
    let names = |tokens: &[Token]| -> Vec<String> {
        let helpers = tokens.iter().filter(|token| token.text.starts_with("weft_"));
        helpers.map(|token| token.text.trim_end_matches('(').to_owned()).collect()
    };
    let (mut called, mut definitions) = (names(tokens), Vec::new());
    // A helper calls only those above it.
    let text = include_str!("missing.glsl").replace('\r', "");
    for helper in text.rsplit("\n\n").filter(|_| !called.is_empty()).collect::<Vec<_>>() {
        let mentioned = names(&tokens::split(helper));
        if mentioned.first().is_some_and(|name| called.contains(name)) {
            called.extend(mentioned);
            definitions.push(overloads(helper.trim_end()));
        }
    }
    definitions.into_iter().rev().collect()
}

/// A helper for each type that its `// @each` line lists.
fn overloads(helper: &str) -> String {
    let Some((types, code)) =
        helper.strip_prefix("// @each ").and_then(|rest| rest.split_once('\n'))
    else {
        return format!("{helper}\n");
    };
    let overload = |ty: &str| {
        let lanes = ty.chars().last().filter(char::is_ascii_digit);
        let like =
            |scalar: &str, vector| lanes.map_or(scalar.to_owned(), |n| format!("{vector}{n}"));
        let mut tokens = tokens::split(code);
        for token in &mut tokens {
            match &*token.text {
                "T" => token.set(ty.to_owned()),
                "I" => token.set(like("int", "ivec")),
                "U" => token.set(like("uint", "uvec")),
                "B" => token.set(like("bool", "bvec")),
                _ => {}
            }
        }
        tokens::join(&tokens) + "\n"
    };
    types.split(' ').map(overload).collect()
}
