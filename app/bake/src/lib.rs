//! Bakes a material into pictures over UV space.
//!
//! ```text
//! Source + Plan ─ baker ─▶ Layer ─ padding ─ encode ─▶ one picture, a texture set, or a .glb
//! ```
//!
//! The command line and the editor both call [`bake`]. Whatever the files cannot hold comes back
//! as warnings.

mod baker;
mod edges;
mod encode;
mod glb;
mod images;
mod layer;
mod limits;
mod padding;
mod set;

use std::path::{Path, PathBuf};

use graph_core::{Diagnostic, Inspect, Library, Material, Options, files};

pub use encode::{Bits, Encoding, FileKind};
pub use images::load_images;

use baker::Baker;
use weft_assets::mesh::{Mesh, split_part};
use weft_assets::picture::PictureError;
use weft_render::{RenderError, Renderer};

/// What is baked.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub name: &'a str,
    pub material: &'a Material,
    pub library: &'a Library,
    /// What the material's paths start from.
    pub folder: &'a Path,
    /// With its name or path. `None` is the unit square.
    pub mesh: Option<(&'a Mesh, &'a Path)>,
}

/// How it is baked.
#[derive(Clone, Debug)]
pub struct Plan {
    pub product: Product,
    pub size: [u32; 2],
    /// In seconds.
    pub time: f32,
    /// How many pixels the islands of a mesh grow by. `None` suits it to the size, and fills the
    /// pictures of a `.glb`.
    pub padding: Option<u32>,
    /// Of each channel of a PNG.
    pub bits: Bits,
    /// Whether the material's images are read with mipmaps.
    pub mipmaps: bool,
    pub options: Options,
}

/// What is written.
#[derive(Clone, Debug)]
pub enum Product {
    Value {
        value: Inspect,
        encoding: Encoding,
        file: PathBuf,
        kind: FileKind,
    },
    /// A picture for each output, at `stem`, `_` and the output's name.
    Set {
        stem: PathBuf,
        kind: FileKind,
    },
    Glb(PathBuf),
}

/// What a bake has done.
#[derive(Debug, Default)]
pub struct Baked {
    pub files: Vec<PathBuf>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug, thiserror::Error)]
pub enum BakeError {
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error("the bake was cancelled")]
    Cancelled,
}

impl From<PictureError> for BakeError {
    fn from(PictureError { path, cause }: PictureError) -> Self {
        Self::File { path, cause }
    }
}

/// Told the share that is done, from 0 to 1. It returns whether to go on.
pub type Progress<'a> = &'a dyn Fn(f32) -> bool;

/// The padding that suits a picture whose longer side is `side`. It lasts for the mipmaps down to
/// 64 pixels.
pub fn default_padding(side: u32) -> u32 {
    (side / 64).max(4)
}

/// Bakes and writes. Nothing is written until all has been drawn.
pub fn bake(
    renderer: &Renderer,
    source: Source,
    plan: &Plan,
    progress: Progress,
) -> Result<Baked, BakeError> {
    let mut baker = Baker::new(renderer, source, plan)?;
    let contents = match &plan.product {
        Product::Value { value, encoding, file, kind } => {
            let layer = baker.value(value, 4)?;
            let picture = baker.encoded(value, &layer, *encoding, *kind);
            vec![(file.clone(), picture.encode(file)?)]
        }
        Product::Set { stem, kind } => {
            let contents = set::pictures(&mut baker, stem, *kind, progress)?;
            // These names are not the user's own choice.
            let images = source.library.textures(source.material).into_iter();
            let images = images.filter_map(|(_, image)| image.path);
            let images = Vec::from_iter(images.map(|image| source.folder.join(image)));
            contents.iter().try_for_each(|(file, _)| spare(&images, file))?;
            contents
        }
        Product::Glb(file) => {
            spare(&Vec::from_iter(source.mesh.map(|(_, path)| split_part(path).0.into())), file)?;
            vec![(file.clone(), glb::build(&mut baker, file, progress)?)]
        }
    };
    if !progress(1.0) {
        return Err(BakeError::Cancelled);
    }
    let unwritten = |path: &Path, error| fault(path, format!("cannot be written: {error}"));
    let mut batch = files::Batch::default();
    for (path, bytes) in &contents {
        let added = std::fs::create_dir_all(files::folder_of(path));
        added.and_then(|()| batch.add(path, bytes)).map_err(|error| unwritten(path, error))?;
    }
    batch.commit().map_err(|(path, error)| unwritten(&path, error))?;
    let files = contents.into_iter().map(|(path, _)| path).collect();
    Ok(Baked { files, warnings: baker.into_warnings() })
}

/// Refuses to replace one of the bake's own `inputs` with `file`.
fn spare(inputs: &[PathBuf], file: &Path) -> Result<(), BakeError> {
    let Ok(real) = file.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)) {
        return Err(fault(file, "the bake reads this file, and would replace it; bake elsewhere"));
    }
    Ok(())
}

fn fault(path: &Path, cause: impl Into<String>) -> BakeError {
    BakeError::File { path: path.to_owned(), cause: cause.into() }
}
