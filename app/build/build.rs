//! Works out the compiler's identity for cache keys.

use std::path::Path;
use std::{fs, io};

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
            let bytes = fs::read(Path::new(WORKSPACE).join(&path))?;
            identity.update(format!("{path} {}\n", bytes.len()).as_bytes()).update(&bytes);
        }
    }
    println!("cargo::rustc-env=WEFT_COMPILER={}", identity.finalize());
    Ok(())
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
