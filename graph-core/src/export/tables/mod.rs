//! The lookup tables that the built-in lighting reads, which go out with every export that needs one.

use super::ExportFile;
use crate::Pipeline;

/// `albedo_table` as a KTX2 file, which ends in its 32 by 32 RGBA16F texels. It is what the
/// preview's `albedo.wgsl` draws, and a test holds the two together.
pub(super) const ALBEDO: &[u8] = include_bytes!("albedo_table.ktx2");

/// The file for the pipeline's texture `name`, unless the pipeline gives that name its own meaning.
pub(super) fn file(pipeline: &Pipeline, name: &str) -> Option<ExportFile> {
    let is_standard = || pipeline.uniforms.get(name) == Pipeline::standard().uniforms.get(name);
    (name == "albedo_table" && is_standard())
        .then(|| ExportFile { name: format!("lighting/{name}.ktx2"), bytes: ALBEDO.to_vec() })
}
