//! Meshes and images: reading, writing and the built-in shapes. Nothing here needs a GPU.

pub mod memory;
pub mod mesh;
pub mod picture;
