//! Writes a program out for an engine: its shaders, its textures and a manifest.

mod manifest;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::{Diagnostic, Diagnostics, Library, Material, Options, Place, compile, files};

const SHADER_FILE: &str = "shader.wgsl";
const MANIFEST_FILE: &str = "manifest.json";

/// A shading language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// WGSL, with both stages in one file.
    #[default]
    Wgsl,
}

impl Target {
    /// Every target.
    pub const ALL: &[Self] = &[Self::Wgsl];

    /// Its name on the command line and in a manifest.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wgsl => "wgsl",
        }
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
    let program = compile(material, library, options)?;
    program.validate()?;

    let mut contents: Vec<(PathBuf, Vec<u8>)> =
        vec![(SHADER_FILE.into(), program.wgsl.clone().into_bytes())];
    let mut warnings = program.warnings.clone();
    warnings.0.extend(crate::expand::expand(material, library).material.missing_images(folder).0);
    let mut copies = BTreeMap::new();
    for binding in &program.textures {
        let Some(path) =
            binding.source.texture(material).and_then(|texture| texture.path.as_deref())
        else {
            continue;
        };
        let source = folder.join(path);
        if copies.contains_key(path) || !source.is_file() {
            continue;
        }
        let bytes = std::fs::read(&source).map_err(|error| {
            Diagnostic::error(Place::File, format!("cannot read the image `{path}`: {error}"))
        })?;
        let name = copy_name(&source, &copies);
        contents.push((name.clone().into(), bytes));
        copies.insert(path, name);
    }
    contents.push((
        MANIFEST_FILE.into(),
        manifest::write(&program, material, options, target, &copies).into_bytes(),
    ));

    for (name, bytes) in contents {
        let path = destination.join(name);
        let written = std::fs::create_dir_all(files::folder_of(&path)).and_then(|()| {
            match std::fs::read(&path) {
                // An untouched file does not set off the engine's own rebuild.
                Ok(old) if old == bytes => Ok(()),
                _ => files::write_atomically(&path, &bytes),
            }
        });
        written.map_err(|error| {
            Diagnostic::error(Place::File, format!("cannot write {}: {error}", path.display()))
        })?;
    }
    Ok(warnings)
}

/// A name below `textures/` that no other image of this export has.
fn copy_name(source: &Path, taken: &BTreeMap<&str, String>) -> String {
    let file = source.file_name().unwrap_or_default().to_string_lossy();
    let is_free =
        |name: &String| !taken.values().any(|other| other.to_lowercase() == name.to_lowercase());
    let numbered = (2..).map(|number| format!("textures/{number}-{file}"));
    std::iter::once(format!("textures/{file}")).chain(numbered).find(is_free).unwrap_or_default()
}
