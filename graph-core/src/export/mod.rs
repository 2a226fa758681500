//! Writes a material out for an engine: its shaders, its textures and a manifest.
//!
//! [`translate`] turns a program into the files of one target, [`Export::new`] does so for each draw
//! of a material and describes them in a manifest, and [`Export::write`] puts them on disk.

mod manifest;
mod tables;
mod target;
mod translate;
mod web;
mod write;

use std::collections::BTreeMap;
use std::path::Path;

use crate::{
    Diagnostic, Diagnostics, ImageOpacities, Library, Material, Options, Place, Value,
    compile_draws,
};
pub use manifest::Manifest;
#[doc(hidden)]
pub use manifest::NamedFile;
pub use target::{ClipSpace, Target};
pub use translate::{Shader, Shaders, translate};
#[doc(hidden)]
pub use web::{WebHost, WebImage, WebStage};

/// What an export is asked for, besides the [`Options`] of its compile.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The shading language.
    pub target: Target,
    /// The clip space of the engine's matrices, if not the first of [`Target::clip_spaces`].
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

    /// Refuses a clip space or a pass that the target cannot have, whatever the material.
    #[doc(hidden)]
    pub fn check(&self, pass: &str) -> Result<(), Diagnostic> {
        self.checked_clip_space()?;
        match (self.target, pass) {
            (_, "forward") | (Target::Three, "surface") => Ok(()),
            (target, _) if !target.is_web() => Ok(()),
            (target, _) => {
                let name = target.name();
                let message =
                    format!("`{name}` chooses its own passes; leave out the pass `{pass}`");
                Err(Diagnostic::error(Place::File, message))
            }
        }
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExportFile {
    /// Its path from the manifest's folder, with `/`.
    pub name: String,
    /// What it holds.
    pub bytes: Vec<u8>,
}

/// One pass of a material for one target, in memory. It is the same wherever it will be written.
///
/// ```
/// use graph_core::{Export, ExportOptions, Library, Material, Options, Target};
///
/// let (material, folder) = (Material::default(), std::path::Path::new("."));
/// let hlsl = ExportOptions::new(Target::Hlsl);
/// let export = Export::new(&material, folder, &Library::builtin(), &Options::default(), &hlsl)?;
/// assert_eq!(export.files[0].name, "shader.hlsl");
/// assert!(export.manifest.to_json().contains(r#""register": "b0""#));
/// # Ok::<(), graph_core::Diagnostics>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The shaders and lookup tables. Images stay on disk until they are copied.
    pub files: Vec<ExportFile>,
    /// What an engine needs to draw with them. Here it names each image as the material does.
    pub manifest: Manifest,
    /// Problems that did not stop it.
    pub warnings: Diagnostics,
    /// Which of the material's images hold opacity.
    pub image_opacities: ImageOpacities,
    /// By an image's path in the material, a file to write in place of a copy of it. The file's name
    /// is that of the copy, with no folder.
    pub replaced_images: BTreeMap<String, ExportFile>,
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
        export_options.check(&options.pass)?;
        let opacities = ImageOpacities::new(material, library, None);
        let mut export = if export_options.target.is_web() {
            web::export(material, folder, library, &opacities, options, export_options)?
        } else {
            let draws = compile_draws(material, library, options)?;
            let shaders = draws.iter().map(|draw| translate(&draw.program, export_options));
            let shaders = shaders.collect::<Result<Vec<_>, _>>()?;
            let draws: Vec<_> = draws.iter().zip(&shaders).collect();
            manifest::describe(&draws, material, &opacities, options, export_options)
        };
        export.warnings.0.extend(library.missing_images(material, folder).0);
        Ok(export)
    }
}
