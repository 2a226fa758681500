//! Meshes, generated or read from files.
