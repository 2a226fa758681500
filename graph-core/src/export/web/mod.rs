//! The targets that wrap shaders for a browser: a page, and a three.js module.

use std::path::Path;

use super::{Export, ExportOptions};
use crate::{Diagnostic, Diagnostics, Library, Material, Options, Place};

pub(super) fn export(
    _material: &Material,
    _folder: &Path,
    _library: &Library,
    _options: &Options,
    export_options: &ExportOptions,
) -> Result<Export, Diagnostics> {
    let message = format!("this version cannot write `{}`", export_options.target.name());
    Err(Diagnostic::error(Place::File, message).into())
}
