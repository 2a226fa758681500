//! The compiler, phase by phase.

use crate::expand::expand;
use crate::link::link;
use crate::lower::lower;
use crate::place::place;
use crate::resolve::resolve;
use crate::simplify::simplify;
use crate::{Diagnostics, Library, Material, Options, Program};

/// Links one pass of a material into shaders.
///
/// It fails only on an error that reaches the picture. Other problems are in
/// [`Program::warnings`]. The same input gives the same bytes on any machine.
pub fn compile(
    material: &Material,
    library: &Library,
    options: &Options,
) -> Result<Program, Diagnostics> {
    let expanded = expand(material, library);
    let graph = resolve(&expanded, library);
    let (chain, warnings) = lower(&graph, material, library, options)?;
    let simplified = simplify(chain, options.placement);
    let placed = place(simplified, &graph, options)?;
    placed.check_textures(&graph, options.max_textures)?;
    Ok(link(&placed, &graph, material, options, warnings)?.program)
}

/// Parses the fragments that [`compile`] will need, and analyses none. It lets a report time the
/// two apart.
#[doc(hidden)]
pub fn parse_fragments(material: &Material, library: &Library, options: &Options) {
    let _ = lower(&resolve(&expand(material, library), library), material, library, options);
}
