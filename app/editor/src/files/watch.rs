//! Wakes the editor when files change.

use std::path::PathBuf;

pub use weft_assets::watch::Watcher;

/// Watches `paths`, and asks for a frame after each change.
pub fn watch(ctx: &egui::Context, paths: Vec<PathBuf>) -> Watcher {
    let ctx = ctx.clone();
    Watcher::new(paths, move || ctx.request_repaint())
}
