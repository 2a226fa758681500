//! The desktop editor.

pub mod theme;
pub mod values;
