//! Embeds every file below `assets/samples`, so that the binary needs no files beside it, and works
//! out the compiler's identity for cache keys.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// All that can change an export, from the root of the workspace.
const COMPILER: [&str; 6] =
    ["Cargo.lock", "Cargo.toml", "app/Cargo.toml", "app/src", "fragment-lib", "graph-core"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut table = String::from("&[\n");
    for path in files_at("assets/samples")? {
        let name = path.trim_start_matches("assets/samples/");
        writeln!(
            table,
            "    ({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/../\", {path:?}))),"
        )?;
    }
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("samples.rs"), table + "]")?;

    // The sources and not the binary, so that every system built from them shares one cache.
    let mut identity = blake3::Hasher::new();
    for part in COMPILER {
        for path in files_at(part)? {
            let bytes = fs::read(Path::new("..").join(&path))?;
            identity.update(format!("{path} {}\n", bytes.len()).as_bytes()).update(&bytes);
        }
    }
    println!("cargo::rustc-env=WEFT_COMPILER={}", identity.finalize());
    Ok(())
}

/// The files at or below `start`, in order and but for hidden ones, from the root of the workspace.
/// A change in them runs this script again.
fn files_at(start: &str) -> io::Result<Vec<String>> {
    println!("cargo::rerun-if-changed=../{start}");
    let (mut files, mut pending) = (Vec::new(), vec![start.to_owned()]);
    while let Some(name) = pending.pop() {
        let path = Path::new("..").join(&name);
        if !path.is_dir() {
            files.push(name);
            continue;
        }
        for entry in path.read_dir()? {
            let own = entry?.file_name().to_string_lossy().into_owned();
            // The licences are links, which Windows checks out as other bytes.
            let counts = !own.starts_with('.') && !own.starts_with("LICENSE");
            pending.extend(counts.then(|| format!("{name}/{own}")));
        }
    }
    files.sort();
    Ok(files)
}
