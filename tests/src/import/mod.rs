//! Importing, from small files that the tests write.

mod gltf;
mod materialx;
pub mod model;
mod saving;
