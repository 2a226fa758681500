//! Splits generated code into tokens that can be edited in place. It serves WGSL and the C family.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

/// A word, a number or one mark of punctuation.
#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    /// The white space and the line comments before it.
    pub space: &'a str,
    /// An edit may make it any text, or none.
    pub text: Cow<'a, str>,
}

impl PartialEq<str> for Token<'_> {
    fn eq(&self, text: &str) -> bool {
        self.text == text
    }
}

impl<'a> Token<'a> {
    pub fn is_word(&self) -> bool {
        self.text.bytes().next().is_some_and(|first| is_in_word(first) && !first.is_ascii_digit())
    }

    pub fn set(&mut self, text: impl Into<Cow<'a, str>>) {
        self.text = text.into();
    }

    pub fn surround(&mut self, before: &str, after: &str) {
        self.set(format!("{before}{}{after}", self.text));
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Where the run of bytes that starts at `from` ends.
fn run(bytes: &[u8], from: usize, is_in: impl Fn(u8) -> bool) -> usize {
    bytes[from..].iter().position(|&byte| !is_in(byte)).map_or(bytes.len(), |length| from + length)
}

/// The last token is empty, and holds the space at the end, so that [`join`] gives `code` back.
pub(super) fn split(code: &str) -> Vec<Token<'_>> {
    let bytes = code.as_bytes();
    let (mut tokens, mut end) = (Vec::with_capacity(code.len() / 3), 0);
    loop {
        let mut start = run(bytes, end, |byte| byte.is_ascii_whitespace());
        while bytes[start..].starts_with(b"//") {
            start = run(bytes, run(bytes, start, |byte| byte != b'\n'), |byte| {
                byte.is_ascii_whitespace()
            });
        }
        let space = &code[end..start];
        end = run(bytes, start, is_in_word).max(start + 1).min(code.len());
        tokens.push(Token { space, text: code[start..end].into() });
        if start == end {
            return tokens;
        }
    }
}

pub(super) fn join<'t>(tokens: impl IntoIterator<Item = &'t Token<'t>>) -> String {
    tokens.into_iter().flat_map(|token| [token.space, &token.text]).collect()
}

/// Whether the tokens from `at` on are `pattern`.
pub(super) fn matches(tokens: &[Token], at: usize, pattern: &[&str]) -> bool {
    (tokens.get(at..at + pattern.len()))
        .is_some_and(|run| run.iter().zip(pattern).all(|(token, text)| token == *text))
}

/// Where `pattern` first occurs.
pub(super) fn find(tokens: &[Token], pattern: &[&str]) -> Option<usize> {
    (0..tokens.len()).find(|&at| matches(tokens, at, pattern))
}

/// Whether the token at `at` is a word that names something in scope, and not a member.
pub(super) fn is_name(tokens: &[Token], at: usize) -> bool {
    tokens[at].is_word() && (at == 0 || tokens[at - 1] != *".")
}

/// The parenthesis that closes the one at `open`.
pub(super) fn closing(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..tokens.len()).find(|&at| {
        depth += i32::from(tokens[at] == *"(") - i32::from(tokens[at] == *")");
        depth == 0
    })
}

/// The tokens between the braces of the struct `name`.
pub(super) fn struct_body<'t>(tokens: &'t [Token], name: &str) -> &'t [Token<'t>] {
    let body = find(tokens, &["struct", name, "{"]).map_or(&[][..], |at| &tokens[at + 3..]);
    body.split(|token| token == "}").next().unwrap_or_default()
}

/// The members of the struct `name` in GLSL, HLSL or MSL, without naga's padding.
pub(super) fn members(tokens: &[Token], name: &str) -> Vec<String> {
    let member = |declaration: &[Token]| {
        // An array's length or a semantic may follow the name, and `metal::` may come before it.
        let is_suffix = |at: usize| {
            let is_scope = |from| matches(declaration, from, &[":", ":"]);
            declaration[at] == *"["
                || (declaration[at] == *":" && !is_scope(at) && !is_scope(at - 1))
        };
        let end = (1..declaration.len()).find(|&at| is_suffix(at)).unwrap_or(declaration.len());
        declaration[..end].last().map(|name| name.text.to_string())
    };
    let declarations = struct_body(tokens, name).split(|token| token == ";");
    declarations.filter_map(member).filter(|name| !name.starts_with('_')).collect()
}

/// Gives out identifiers that some code does not have.
pub(super) struct Fresh(FxHashSet<String>);

impl Fresh {
    pub fn beside<'t>(tokens: impl IntoIterator<Item = &'t Token<'t>>) -> Self {
        let words: FxHashSet<&str> =
            tokens.into_iter().filter(|token| token.is_word()).map(|token| &*token.text).collect();
        Self(words.into_iter().map(str::to_owned).collect())
    }

    pub fn name(&mut self, wish: &str) -> String {
        let numbered = (2..).map(|number| format!("{wish}_{number}"));
        let mut names = std::iter::once(wish.to_owned()).chain(numbered);
        names.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_join_to_the_code_and_comments_are_none() {
        let code = "// a { 色\n  let é_1 = 1e-3 / x.y; // end";
        let tokens = split(code);
        assert_eq!(join(&tokens), code);
        let words: Vec<_> = tokens.iter().filter(|t| t.is_word()).map(|t| &*t.text).collect();
        assert_eq!(words, ["let", "é_1", "x", "y"]);
    }

    #[test]
    fn members_are_found_in_each_language() {
        let code = "struct B { int z; }; struct A { metal::float3 a; char _pad1[4]; \
                    row_major float4x4 b[4]; float2 c : LOC0; };";
        assert_eq!(members(&split(code), "A"), ["a", "b", "c"]);
    }
}
