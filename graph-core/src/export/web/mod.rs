//! The targets that wrap shaders for a browser: a page, and a three.js module.
//!
//! Each is one file. It holds GLSL ES, the material's images, and the JavaScript of `shared/` and
//! of `three/` or of the application's page, which reads everything that it needs from one piece of
//! JSON.

mod data;
mod host;
mod page;
mod script;
mod three;

use std::path::Path;

use super::{Export, ExportFile, ExportOptions, NamedFile, Shaders, Target, manifest, translate};
use crate::{
    Diagnostic, Diagnostics, Draw, DrawOutput, ImageOpacities, Library, Material, NormalMaps,
    Options, Place, Program, compile,
};
pub use host::{WebHost, WebImage, WebStage};

/// How many textures WebGL 2 promises that a stage can read.
const MAX_TEXTURES: usize = 16;

/// What is being exported.
#[derive(Clone, Copy)]
struct Job<'a> {
    material: &'a Material,
    folder: &'a Path,
    library: &'a Library,
    opacities: &'a ImageOpacities,
    export_options: &'a ExportOptions,
}

/// One pass in GLSL ES.
struct Pass {
    program: Program,
    shaders: Shaders,
    /// It has the manifest.
    export: Export,
}

pub(super) fn export(
    material: &Material,
    folder: &Path,
    library: &Library,
    opacities: &ImageOpacities,
    options: &Options,
    export_options: &ExportOptions,
) -> Result<Export, Diagnostics> {
    // The scripts set the uniforms and make the textures, and need no help with either.
    let options = Options {
        live: false,
        preshader: false,
        fixed_layout: false,
        srgb_textures: true,
        normal_maps: NormalMaps::Rgb,
        max_textures: options.max_textures.or(Some(MAX_TEXTURES)),
        ..options.clone()
    };
    let job = Job { material, folder, library, opacities, export_options };
    match export_options.target {
        Target::Three => three::export(job, &options),
        _ => page::export(job, &options),
    }
}

fn unsupported(message: String) -> Diagnostics {
    Diagnostic::error(Place::File, message).into()
}

impl Job<'_> {
    /// Compiles `linked`, which is the material or one that differs from it only in its switches.
    fn pass(&self, linked: &Material, options: &Options, name: &str) -> Result<Pass, Diagnostics> {
        let options = Options { pass: name.to_owned(), ..options.clone() };
        let program = compile(linked, self.library, &options)?;
        let shaders = translate(&program, self.export_options)?;
        let draw = Draw { program, output: DrawOutput::Pass, adds: false };
        let draws = [(&draw, &shaders)];
        let export = manifest::describe(
            &draws,
            self.material,
            self.opacities,
            &options,
            self.export_options,
        );
        Ok(Pass { program: draw.program, shaders, export })
    }

    fn title(&self) -> &str {
        self.export_options.web.as_ref().map_or("material", |host| &host.title)
    }

    /// The export whose only file is `text`, with the manifest of its main pass.
    fn finish(&self, main: Pass, name: &str, text: String, warnings: Vec<Diagnostic>) -> Export {
        let mut export = main.export;
        export.files = vec![ExportFile { name: name.to_owned(), bytes: text.into_bytes() }];
        let manifest = &mut export.manifest;
        manifest.first.textures.iter_mut().for_each(|texture| texture.file = None);
        crate::export::manifest::relocate_manifest(manifest, |file| {
            matches!(file, NamedFile::Generated(_)).then(|| name.into())
        });
        export.warnings.0.extend(warnings);
        export
    }
}

impl Pass {
    /// The vertex stage, then the pixel stage.
    fn code(&self) -> [&str; 2] {
        [self.shaders.vertex(), self.shaders.pixel()]
            .map(|stage| std::str::from_utf8(stage.code).unwrap_or_default())
    }
}
