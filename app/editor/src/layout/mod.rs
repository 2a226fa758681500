//! The geometry of a graph: the size of each node, where its sockets and wires lie, and automatic
//! layout. It draws nothing, so edits and documents can use it as the canvas does.

mod automatic;
mod scene;
mod shape;

pub use automatic::{Block, GAP, laid_out, lay_out, place_all};
pub use scene::{DragOffset, FRAME_HEADER, Scene, SocketIndex, curve};
pub use shape::{COLUMN, HEADER, NODE_WIDTH, NodeStyle, REROUTE_SIZE};
