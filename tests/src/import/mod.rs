//! Importing, from small files that the tests write.

mod gltf;
mod materialx;
mod saving;
