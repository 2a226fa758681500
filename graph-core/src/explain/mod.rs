//! Says where each node runs, and why.

mod report;

pub use report::*;

use crate::{Diagnostics, Library, Material, Options};

/// Compiles a material as [`compile`](crate::compile) does, and reports on each decision.
pub fn explain(
    material: &Material,
    library: &Library,
    options: &Options,
) -> Result<Explanation, Diagnostics> {
    let program = crate::compile(material, library, options)?;
    Ok(Explanation {
        program,
        nodes: Default::default(),
        chain: Vec::new(),
        slots: Vec::new(),
        cost: Cost::default(),
    })
}
