//! Colors one line of WGSL.

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId};

use crate::theme::Palette;

const KEYWORDS: &[&str] = &[
    "alias",
    "break",
    "case",
    "const",
    "continue",
    "continuing",
    "default",
    "diagnostic",
    "discard",
    "else",
    "false",
    "fn",
    "for",
    "if",
    "let",
    "loop",
    "return",
    "struct",
    "switch",
    "true",
    "var",
    "while",
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum TokenKind {
    Plain,
    Comment,
    Keyword,
    Type,
    Call,
    Number,
    Attribute,
}

/// `line`, ready to lay out.
pub fn highlight(line: &str, font: &FontId, palette: &Palette) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (kind, text) in tokens(line) {
        job.append(text, 0.0, TextFormat::simple(font.clone(), color(kind, palette)));
    }
    job
}

fn color(kind: TokenKind, palette: &Palette) -> Color32 {
    match kind {
        TokenKind::Plain => palette.text,
        TokenKind::Comment => palette.weak,
        TokenKind::Keyword => palette.pink,
        TokenKind::Type => palette.teal,
        TokenKind::Call => palette.blue,
        TokenKind::Number => palette.orange,
        TokenKind::Attribute => palette.violet,
    }
}

fn tokens(mut rest: &str) -> impl Iterator<Item = (TokenKind, &str)> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let run = |belongs: &dyn Fn(char) -> bool| {
            let after = rest.char_indices().skip(1).find(|&(_, c)| !belongs(c));
            after.map_or(rest.len(), |(at, _)| at)
        };
        let (kind, end) = if rest.starts_with("//") {
            (TokenKind::Comment, rest.len())
        } else if first == '@' {
            (TokenKind::Attribute, run(&in_word))
        } else if first.is_ascii_digit() {
            (TokenKind::Number, run(&|c| in_word(c) || c == '.'))
        } else if in_word(first) {
            let end = run(&in_word);
            (word_kind(&rest[..end], rest[end..].starts_with('(')), end)
        } else {
            (TokenKind::Plain, run(&|c| !in_word(c) && c != '@' && c != '/'))
        };
        let (token, after) = rest.split_at(end);
        rest = after;
        Some((kind, token))
    })
}

fn word_kind(word: &str, called: bool) -> TokenKind {
    let sized =
        |stem| word.strip_prefix(stem).is_some_and(|rest: &str| rest.starts_with(['2', '3', '4']));
    let is_type =
        matches!(word, "f32" | "i32" | "u32" | "bool" | "array" | "sampler" | "sampler_comparison")
            || sized("vec")
            || sized("mat")
            || ["texture_2d", "texture_cube", "texture_depth"]
                .iter()
                .any(|stem| word.starts_with(stem));
    if KEYWORDS.contains(&word) {
        TokenKind::Keyword
    } else if is_type {
        TokenKind::Type
    } else if called {
        TokenKind::Call
    } else {
        TokenKind::Plain
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_the_parts_of_a_line_apart() {
        let line = "@must_use let é: vec2f = mix(material, 0.5f) / 2; // let";
        let colored: Vec<_> = tokens(line).filter(|(kind, _)| *kind != TokenKind::Plain).collect();
        let expected = [
            (TokenKind::Attribute, "@must_use"),
            (TokenKind::Keyword, "let"),
            (TokenKind::Type, "vec2f"),
            (TokenKind::Call, "mix"),
            (TokenKind::Number, "0.5f"),
            (TokenKind::Number, "2"),
            (TokenKind::Comment, "// let"),
        ];
        assert_eq!(colored, expected);
        assert_eq!(tokens(line).map(|(_, text)| text).collect::<String>(), line);
    }
}
