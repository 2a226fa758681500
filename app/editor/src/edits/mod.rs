//! The operations on a graph. Each reads a [`GraphView`](crate::graph::Graph) and
//! returns a [`Change`](crate::graph::Change); none touches the document.

pub mod arrange;
pub mod clipboard;
mod draft;
pub mod fixes;
pub mod groups;
pub mod images;
pub mod nodes;
pub mod overlap;
pub mod parameters;
pub mod ports;
pub mod replace;
pub mod subgraphs;
pub mod wires;

pub use draft::Draft;
pub use images::ImageTarget;
pub use nodes::{Addition, Attachment, InsertPoint};
