//! The desktop editor.
