//! Embeds every file below `assets/samples`, so that the binary needs no files beside it.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs};

const SAMPLES: &str = "../../assets/samples";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={SAMPLES}");
    let (mut names, mut folders) = (Vec::new(), vec![String::new()]);
    while let Some(folder) = folders.pop() {
        for entry in Path::new(SAMPLES).join(&folder).read_dir()? {
            let entry = entry?;
            match entry.file_name().to_string_lossy() {
                name if name.starts_with('.') => {}
                name if entry.path().is_dir() => folders.push(format!("{folder}{name}/")),
                name => names.push(format!("{folder}{name}")),
            }
        }
    }
    names.sort();

    let mut table = String::from("&[\n");
    for name in names {
        let path = format!("/{SAMPLES}/{name}");
        let bytes = format!("include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        writeln!(table, "    ({name:?}, {bytes}),")?;
    }
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("samples.rs"), table + "]")?;
    Ok(())
}
