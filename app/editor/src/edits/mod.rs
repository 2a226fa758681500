//! The operations on a graph. Each reads a [`Graph`](super::document::Graph) and
//! returns a [`Change`](super::document::Change); none touches the document.

pub mod clipboard;
mod draft;
pub mod fixes;
pub mod groups;
pub mod images;
pub mod nodes;
pub mod parameters;
pub mod ports;
pub mod replace;
pub mod table;
pub mod wires;

pub use draft::Draft;
