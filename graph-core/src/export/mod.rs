//! Writes a material out for an engine: its shaders, its textures and a manifest.
//!
//! There are three steps. [`translate`] turns a program into the files of one target,
//! [`Export::from_shaders`] describes them in a manifest, and [`Export::write`] puts them on disk.
//! The first two are pure, so a build can run them on any thread and keep what they give.

mod manifest;
mod tables;
mod target;
mod translate;
mod web;
mod write;

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{
    Diagnostic, Diagnostics, Draw, Library, Material, Options, Place, Value, compile_draws,
};
pub use manifest::{Listed, Manifest};
pub use target::{ClipSpace, Target};
pub use translate::{Shaders, translate};
#[doc(hidden)]
pub use web::{WebHost, WebImage, WebStage};
pub use write::Written;

/// What an export is asked for, besides the [`Options`] of its compile.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The shading language.
    pub target: Target,
    /// The clip space of the engine's matrices, if it is not the target's first.
    pub clip_space: Option<ClipSpace>,
    /// Values for the pipeline's uniforms, which the manifest lists in place of their defaults.
    pub uniforms: BTreeMap<String, Value>,
    /// Files for the pipeline's textures. One is written if the shaders read it.
    pub textures: BTreeMap<String, ExportFile>,
    /// What `html` needs of the application, and what lets `three` hold any image.
    #[doc(hidden)]
    pub web: Option<WebHost>,
}

impl ExportOptions {
    /// The usual options for `target`.
    pub fn new(target: Target) -> Self {
        Self { target, ..Self::default() }
    }

    /// The clip space that is asked for, if the target can have it.
    fn checked_clip_space(&self) -> Result<ClipSpace, Diagnostic> {
        let possible = self.target.clip_spaces();
        match self.clip_space {
            Some(wish) if !possible.contains(&wish) => {
                let names: Vec<_> = possible.iter().map(|space| space.name()).collect();
                let (target, wish, names) = (self.target.name(), wish.name(), names.join("` or `"));
                let message =
                    format!("`{target}` cannot have the clip space `{wish}`; use `{names}`");
                Err(Diagnostic::error(Place::File, message))
            }
            wish => Ok(wish.unwrap_or(possible[0])),
        }
    }
}

/// A file that is still in memory.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExportFile {
    /// Its path from the manifest's folder, with `/`.
    pub name: String,
    /// What it holds.
    pub bytes: Vec<u8>,
}

/// An export that is still in memory. It is the same wherever it will be written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Export {
    /// The shaders and lookup tables. Images stay on disk until they are copied.
    pub files: Vec<ExportFile>,
    /// What an engine needs to draw with them.
    pub manifest: Option<Manifest>,
    /// Problems that did not stop it.
    pub warnings: Diagnostics,
    /// [`Program::fragment_bytes`](crate::Program::fragment_bytes), summed over the draws.
    #[doc(hidden)]
    pub fragment_bytes: BTreeMap<String, usize>,
}

impl Export {
    /// Compiles and translates a material that lies in `folder`.
    pub fn new(
        material: &Material,
        folder: &Path,
        library: &Library,
        options: &Options,
        export_options: &ExportOptions,
    ) -> Result<Self, Diagnostics> {
        if export_options.target.is_web() {
            return web::export(material, folder, library, options, export_options);
        }
        let draws = compile_draws(material, library, options)?;
        let shaders = draws.iter().map(|draw| translate(&draw.program, export_options));
        let shaders = shaders.collect::<Result<Vec<_>, _>>()?;
        let draws: Vec<_> = draws.iter().zip(&shaders).collect();
        let mut export = Self::from_shaders(&draws, material, options, export_options);
        let expanded = crate::expand::expand(material, library);
        export.warnings.0.extend(expanded.material.missing_images(folder).0);
        Ok(export)
    }

    /// Describes the draws of [`compile_draws`], each with its translation. They must
    /// come from this material, or one of the same structure, with these options.
    pub fn from_shaders(
        draws: &[(&Draw, &Shaders)],
        material: &Material,
        options: &Options,
        export_options: &ExportOptions,
    ) -> Self {
        manifest::describe(draws, material, options, export_options)
    }
}

/// Compiles a material that lies in `folder`, and writes its shaders, copies of its images and
/// `manifest.json` into `destination`. Returns the warnings.
///
/// Nothing is written unless the material compiles, and the manifest is written last.
pub fn export(
    material: &Material,
    folder: &Path,
    library: &Library,
    options: &Options,
    target: Target,
    destination: &Path,
) -> Result<Diagnostics, Diagnostics> {
    let export = Export::new(material, folder, library, options, &ExportOptions::new(target))?;
    export.write(folder, destination)?;
    Ok(export.warnings)
}
