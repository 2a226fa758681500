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
    let (mut copies, mut written) = (BTreeMap::new(), Vec::new());
    let earlier = manifest::written_before(&destination.join(MANIFEST_FILE))?;
    let sources: Vec<PathBuf> = program
        .textures
        .iter()
        .filter_map(|binding| {
            folder.join(binding.source.texture(material)?.path.as_ref()?).canonicalize().ok()
        })
        .collect();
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
        // A file that is there may be the artist's own, unless an export put it there.
        let is_ours = |name: &String| {
            let there = destination.join(name).canonicalize();
            there.map_or(true, |there| earlier.contains(name) && !sources.contains(&there))
        };
        let is_taken = |name: &String| {
            copies.values().any(|other: &String| other.to_lowercase() == name.to_lowercase())
        };
        let serves = |name: &String| {
            is_ours(name) || std::fs::read(destination.join(name)).is_ok_and(|old| old == bytes)
        };
        let name =
            copy_names(&source).find(|name| !is_taken(name) && serves(name)).unwrap_or_default();
        if is_ours(&name) {
            written.push(name.clone());
            contents.push((name.clone().into(), bytes));
        }
        copies.insert(path, name);
    }
    contents.push((
        MANIFEST_FILE.into(),
        manifest::write(&program, material, options, target, &copies, &written).into_bytes(),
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

/// The names that a copy of an image may get, best first.
fn copy_names(source: &Path) -> impl Iterator<Item = String> {
    let file = source.file_name().unwrap_or_default().to_string_lossy().into_owned();
    std::iter::once(format!("textures/{file}"))
        .chain((2..).map(move |number| format!("textures/{number}-{file}")))
}
