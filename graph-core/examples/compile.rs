//! Compiles a material, and prints its shaders and what they need.
//!
//! `cargo run -p graph-core --example compile -- brick.material.json`

use std::path::PathBuf;

use graph_core::{Library, Opened, Options, compile};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = PathBuf::from(std::env::args_os().nth(1).ok_or("name a material")?);
    let opened = Opened::load(&file)?;
    let library = Library::builtin().with_files_of(&opened);
    let program = compile(&opened.material, &library, &Options::default())?;

    println!("{}", program.wgsl);
    for block in &program.uniform_blocks {
        println!("// The `{}` uniforms take {} bytes.", block.name, block.size);
    }
    Ok(())
}
