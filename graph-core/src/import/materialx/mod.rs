//! MaterialX documents.

use std::path::Path;

use super::Imported;
use crate::Diagnostics;

/// Every material of `file`, or one whose node `result` is `element`.
pub fn read(_file: &Path, _element: Option<&str>) -> Result<Vec<Imported>, Diagnostics> {
    Err(super::refusal("MaterialX is not read yet"))
}
