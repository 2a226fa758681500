//! The Weft application: its renderer, its editor and its command line.
//!
//! This library exists for the `weft` binary and its tests. It is not a stable
//! interface; engines embed `graph-core`.
#![doc(hidden)]

pub mod bake;
pub mod build;
pub mod cli;
pub mod editor;
mod memory;
pub mod mesh;
pub mod picture;
pub mod render;
pub mod samples;
pub mod web;
