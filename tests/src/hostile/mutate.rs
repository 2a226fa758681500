//! Changes text a word or a line at a time. That keeps most of JSON, WGSL and XML well formed, and
//! so gets further into a parser than changing bytes does.

use fastrand::Rng;

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "255",
    "65536",
    "2147483648",
    "4294967296",
    "1e38",
    "1e39",
    "1e999",
    "1e-45",
    "0.5",
];
const ODD: &[&str] = &[
    "", "色", "\u{202e}", "\\u0000", "\0", "*/", "..", "/", "\\\\", "-", "_", "null", "true", "[]",
    "{}", "[[1]]", "NaN", "fn", "out", "surface", "vec4f", "i32", "bool", "mat3x3f", "@", "$", ":",
    " ",
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Word,
    Other,
}

fn tokens(text: &str) -> Vec<(Kind, &str)> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let (mut rest, mut tokens) = (text, Vec::new());
    while let Some(first) = rest.chars().next() {
        let (kind, length) = match rest.find(|c| !is_word(c)).unwrap_or(rest.len()) {
            0 => (Kind::Other, first.len_utf8()),
            length if first.is_ascii_digit() => (Kind::Number, length),
            length => (Kind::Word, length),
        };
        tokens.push((kind, &rest[..length]));
        rest = &rest[length..];
    }
    tokens
}

pub fn mutate(text: &str, random: &mut Rng) -> String {
    if text.is_empty() {
        return ODD[random.usize(..ODD.len())].to_owned();
    } else if random.u8(..5) == 0 {
        let mut lines = Vec::from_iter(text.split_inclusive('\n'));
        let [from, to] = [(); 2].map(|()| random.usize(..lines.len()));
        match random.u8(..3) {
            0 => drop(lines.remove(from)),
            1 => lines.insert(to, lines[from]),
            _ => lines.swap(from, to),
        }
        return lines.concat();
    }
    let mut tokens = tokens(text);
    let kind = [Kind::Number, Kind::Number, Kind::Word, Kind::Word, Kind::Word, Kind::Other]
        [random.usize(..6)];
    let alike = Vec::from_iter((0..tokens.len()).filter(|&at| tokens[at].0 == kind));
    let Some((&at, &other)) = random.choice(&alike).zip(random.choice(&alike)) else {
        return text.to_owned();
    };
    // A word that follows the same key or keyword as this one is most likely to fit in its place.
    let before = |at: usize| tokens[..at].iter().rev().find(|token| token.0 == Kind::Word);
    let tries = (0..16).filter_map(|_| random.choice(&alike).copied());
    let fitting =
        Vec::from_iter(tries).into_iter().find(|&one| one != at && before(one) == before(at));
    tokens[at].1 = match (kind, random.u8(..6)) {
        (_, 0) => ODD[random.usize(..ODD.len())],
        (Kind::Number, _) => NUMBERS[random.usize(..NUMBERS.len())],
        (_, 1) => tokens[other].1,
        _ => tokens[fitting.unwrap_or(other)].1,
    };
    tokens.into_iter().map(|(_, text)| text).collect()
}
