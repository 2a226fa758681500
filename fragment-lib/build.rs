//! Embeds every `.wgsl` file below `fragments/`, so that adding a built-in node needs no Rust.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn collect(folder: &Path, prefix: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{name}/"), files)?;
        } else if name.ends_with(".wgsl") {
            files.push(name);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=fragments");
    let mut files = Vec::new();
    collect(Path::new("fragments"), "", &mut files)?;
    files.sort();
    let mut table = String::from("&[\n");
    for name in files {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/fragments/\", {name:?})");
        writeln!(table, "    ({name:?}, include_str!({path})),")?;
    }
    table.push(']');
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("builtin.rs"), table)?;
    Ok(())
}
