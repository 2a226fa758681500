//! The compiler, phase by phase.

use crate::{Diagnostic, Diagnostics, Library, Material, Options, Place, Program};

/// Links one pass of a material into shaders.
pub fn compile(
    _material: &Material,
    _library: &Library,
    _options: &Options,
) -> Result<Program, Diagnostics> {
    Err(Diagnostic::error(Place::File, "the linker is not built yet").into())
}
