//! Meshes and images: reading, writing, the built-in shapes, and watching files for changes.
//! Nothing here needs a GPU.

pub mod memory;
pub mod mesh;
pub mod picture;
pub mod watch;
