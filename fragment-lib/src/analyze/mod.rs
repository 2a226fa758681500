//! Abstract interpretation of a function: what is known, what is uniform and what is affine.
//!
//! One interpreter serves analysis, constant folding and per-draw evaluation, so they cannot
//! disagree: evaluating is analysing with every argument known.

mod alu;
mod expression;
mod fact;
mod machine;
mod math;
mod memory;
mod notes;
mod packing;
mod scalar;

pub(crate) use fact::Lane;
pub use fact::{Cause, Class, Fact};
pub(crate) use machine::Machine;
pub(crate) use notes::{Rewrite, Rewrites};
