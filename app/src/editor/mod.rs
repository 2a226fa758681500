//! The desktop editor.

pub mod files;
pub mod preview;
pub mod theme;
pub mod values;
