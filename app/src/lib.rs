//! The Weft application: its command line, and the crates below it under short names.
//!
//! This library exists for the `weft` binary, its benchmarks and its tests. It is not a stable
//! interface; engines embed `graph-core`.

pub mod cli;

pub use weft_assets::{mesh, picture};
#[cfg(feature = "editor")]
pub use weft_editor::{self as editor, samples};
pub use {weft_bake as bake, weft_build as build, weft_render as render, weft_web as web};
