//! Just enough of WGSL's lexical grammar to find declarations and the names in them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// An identifier, a keyword or a piece of a number.
    Word,
    /// A `///` or `/** */` comment.
    Doc,
    Symbol(u8),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is(&self, symbol: u8) -> bool {
        self.kind == Kind::Symbol(symbol)
    }
}

fn in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The length of the block comment that `bytes` starts with. Block comments nest.
fn block_comment(bytes: &[u8]) -> usize {
    let (mut depth, mut at) = (0, 0);
    while at < bytes.len() {
        match &bytes[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] if depth == 1 => return at + 2,
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    at
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = &text.as_bytes()[at..];
            let until =
                |stop: fn(u8) -> bool| rest.iter().position(|&b| stop(b)).unwrap_or(rest.len());
            let (length, kind) = match rest {
                [] => return None,
                [b'/', b'/', after @ ..] => {
                    let is_doc = after.starts_with(b"/") && !after.starts_with(b"//");
                    (until(|b| b == b'\n' || b == b'\r'), is_doc.then_some(Kind::Doc))
                }
                [b'/', b'*', after @ ..] => {
                    let is_doc = after.starts_with(b"*") && !after.starts_with(b"*/");
                    (block_comment(rest), is_doc.then_some(Kind::Doc))
                }
                [byte, ..] if byte.is_ascii_whitespace() => (1, None),
                [byte, ..] if in_word(*byte) => (until(|b| !in_word(b)), Some(Kind::Word)),
                [byte, ..] => (1, Some(Kind::Symbol(*byte))),
            };
            let start = at;
            at += length;
            if let Some(kind) = kind {
                return Some(Token { kind, text: &text[start..at], start });
            }
        }
    })
}

pub(super) const MAX_DEPTH: usize = 200;

/// Where the syntax tree first grows deeper than the limit.
///
/// Each open bracket, each operator of a chain and each `else` of a chain is one level.
pub(super) fn too_deep(text: &str) -> Option<usize> {
    let mut outer = Vec::new();
    let (mut depth, mut base) = (0, 0);
    let mut after_block = false;
    for token in tokens(text) {
        if after_block && token.text != "else" {
            depth = base;
        }
        after_block = token.is(b'}');
        match token.kind {
            Kind::Symbol(b'(' | b'[' | b'{') => {
                outer.push((depth + usize::from(token.is(b'[')), base));
                base = depth + 1;
                depth = base;
            }
            Kind::Symbol(b')' | b']' | b'}') => (depth, base) = outer.pop().unwrap_or_default(),
            Kind::Symbol(b',' | b';') => depth = base,
            Kind::Symbol(b'.') if text[token.end()..].starts_with(|c: char| c.is_ascii_digit()) => {
            }
            Kind::Symbol(_) => depth += 1,
            Kind::Word if token.text == "else" => depth += 1,
            Kind::Word | Kind::Doc => {}
        }
        if depth > MAX_DEPTH {
            return Some(token.start);
        }
    }
    None
}
