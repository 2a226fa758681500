//! The editor's read-only view of a graph: names for its parts, the ports of its nodes, and the
//! compiler's report. Layout, edits, documents and panels all build on it.

mod address;
mod analysis;
mod change;
mod field;
pub mod former_names;
pub mod scope;
mod signature;
mod view;

pub use address::{Inlet, NodeRef, Selection, Socket};
pub use analysis::{Analysis, Compiled};
pub use change::{Change, Invalidation};
pub use field::{Field, ROW_STEP, current_value};
pub use scope::Scope;
pub use signature::{NodeRole, Port, PortFallback, Signature, Signatures, type_name};
pub use view::GraphView;
