//! What the two example engines share. They know nothing of Weft but its manifest.
//!
//! ```sh
//! weft export brick.material.json --target wgsl --environment studio -o brick
//! cargo run -p weft-examples --bin draw-wgpu -- brick/manifest.json brick.exr
//! ```

pub mod image;
pub mod manifest;
mod mipmaps;
pub mod scene;

use std::process::ExitCode;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Reads the command line, and saves what `draw` gives: RGBA floats, top row first.
pub fn run(draw: fn(&scene::Scene) -> Result<Vec<f32>>) -> ExitCode {
    match scene::Scene::from_command_line().and_then(|scene| scene.save(draw(&scene)?)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
