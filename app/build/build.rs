//! Works out the compiler's identity for cache keys.
//!
//! Comments and tooltips are left out, so a release that changes only those keeps its caches.

#[expect(dead_code, reason = "only the tokens are needed here")]
#[path = "../../fragment-lib/src/source/lex.rs"]
mod lex;
#[path = "../../fragment-lib/src/source/significant.rs"]
mod significant;

use std::path::Path;
use std::{fs, io};

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

const WORKSPACE: &str = "../..";

/// All that can change an export, from the root of the workspace.
const COMPILER: &[&str] = &[
    "Cargo.lock",
    "Cargo.toml",
    "app/Cargo.toml",
    "app/assets",
    "app/build",
    "app/render",
    "app/src",
    "app/web",
    "fragment-lib",
    "graph-core",
];

fn main() -> io::Result<()> {
    // The sources and not the binary, so that every system built from them shares one cache.
    let mut identity = blake3::Hasher::new();
    for part in COMPILER {
        for path in files_at(part)? {
            let bytes = significant_bytes(&path)?;
            identity.update(format!("{path} {}\n", bytes.len()).as_bytes()).update(&bytes);
        }
    }
    println!("cargo::rustc-env=WEFT_COMPILER={}", identity.finalize());
    Ok(())
}

fn significant_bytes(path: &str) -> io::Result<Vec<u8>> {
    let file = Path::new(WORKSPACE).join(path);
    if path.starts_with("fragment-lib/fragments/") && path.ends_with(".wgsl") {
        return Ok(significant::significant(&fs::read_to_string(file)?).into_bytes());
    }
    // A file that cannot be split into tokens is left for the Rust compiler to report.
    if path.ends_with(".rs")
        && let Ok(tokens) = fs::read_to_string(&file)?.parse()
    {
        let mut code = String::new();
        write_without_docs(tokens, &mut code);
        return Ok(code.into_bytes());
    }
    fs::read(file)
}

/// The tokenizer has dropped plain comments, and made doc comments into `#[doc = "…"]`.
fn write_without_docs(tokens: TokenStream, code: &mut String) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let first = group.stream().into_iter().next();
                let before = code.trim_end_matches([' ', '!']).strip_suffix('#').map(str::len);
                if let (Delimiter::Bracket, Some(TokenTree::Ident(name)), Some(length)) =
                    (group.delimiter(), first, before)
                    && name == "doc"
                {
                    code.truncate(length);
                    continue;
                }
                let [open, close] = match group.delimiter() {
                    Delimiter::Bracket => ['[', ']'],
                    Delimiter::Brace => ['{', '}'],
                    Delimiter::Parenthesis | Delimiter::None => ['(', ')'],
                };
                code.push(open);
                write_without_docs(group.stream(), code);
                code.push(close);
            }
            TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint => code.push(mark.as_char()),
            other => *code += &format!("{other} "),
        }
    }
}

/// The files at or below `start`, in order and but for hidden ones, from the root of the workspace.
/// A change in them runs this script again.
fn files_at(start: &str) -> io::Result<Vec<String>> {
    println!("cargo::rerun-if-changed={WORKSPACE}/{start}");
    let (mut files, mut pending) = (Vec::new(), vec![start.to_owned()]);
    while let Some(name) = pending.pop() {
        let path = Path::new(WORKSPACE).join(&name);
        if !path.is_dir() {
            files.push(name);
            continue;
        }
        for entry in path.read_dir()? {
            let own = entry?.file_name().to_string_lossy().into_owned();
            // The licences and the notices are links, which Windows checks out as other bytes.
            let counts = ![".", "LICENSE", "NOTICES"].iter().any(|start| own.starts_with(start));
            pending.extend(counts.then(|| format!("{name}/{own}")));
        }
    }
    files.sort();
    Ok(files)
}
