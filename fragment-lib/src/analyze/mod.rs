//! Abstract interpretation of a function: what is known, what is uniform and what is affine.
//!
//! One interpreter serves analysis, constant folding and per-draw evaluation, so they cannot
//! disagree: evaluating is analysing with every argument known.

mod arithmetic;
mod expression;
mod fact;
mod interpreter;
mod math;
mod memory;
mod packing;
mod rewrites;
mod scalar;

pub(crate) use fact::Lane;
pub use fact::{Cause, Class, Fact};
pub(crate) use interpreter::Interpreter;
pub(crate) use rewrites::{Rewrite, Rewrites};
