//! The desktop editor.

pub mod files;
pub mod theme;
pub mod values;
