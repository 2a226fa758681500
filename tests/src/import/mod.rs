//! Importing, from small files that the tests write.

mod gltf;
pub mod model;
mod saving;
