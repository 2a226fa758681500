//! A picture that is wanted: all that goes into it, frozen so that another thread can draw it.
//!
//! A shot carries one version of the material. Its program and its uniforms both
//! come from that version, so they cannot disagree.

use std::sync::Arc;

use egui::ColorImage;
use graph_core::{ImageOpacities, Inspect, Library, Material};
use weft_assets::picture::{Picture, Pixels};
use weft_render::{
    Environment, GpuMesh, GpuTexture, Prepared, Recipe, RenderError, Renderer, Scene, Settings,
    Textures, View, Viewport,
};

use super::Subject;
use super::fingerprint::{Fingerprint, Fingerprints};
use super::images::Bound;
use super::same::Same;

/// One revision of a document.
pub struct Snapshot {
    pub subject: Subject,
    pub prints: Fingerprints,
    pub opacities: ImageOpacities,
}

impl Snapshot {
    /// A snapshot of `subject`: `kept` if that is one.
    pub fn of(subject: &Subject, kept: Option<Arc<Self>>) -> Arc<Self> {
        let same = |Subject { document, revision, library, folder, .. }: &Subject| {
            (*document, *revision, folder) == (subject.document, subject.revision, &subject.folder)
                && Arc::ptr_eq(library, &subject.library)
        };
        kept.filter(|kept| same(&kept.subject)).unwrap_or_else(|| {
            let prints = Fingerprints::new(&subject.material, &subject.library);
            let opacities = ImageOpacities::new(&subject.material, &subject.library, None);
            Arc::new(Self { subject: subject.clone(), prints, opacities })
        })
    }
}

#[derive(Clone)]
pub struct Shot {
    pub snapshot: Arc<Snapshot>,
    pub mesh: Arc<GpuMesh>,
    pub environment: Arc<Environment>,
    pub settings: Settings,
    /// Leaves out the material's outputs and settings, so that neither a fault nor a cut-out there
    /// spoils a node's own picture.
    pub nodes_only: bool,
}

/// Equal for shots that one prepared material serves, if it is live.
#[derive(Clone, PartialEq)]
pub struct ProgramKey {
    structure: u64,
    mesh: Same<GpuMesh>,
    library: Same<Library>,
    recipe: Recipe,
}

impl ProgramKey {
    /// Whether no shot can have this key again: its document was closed, or its mesh replaced.
    pub fn is_spent(&self) -> bool {
        self.library.is_gone() || self.mesh.is_gone()
    }
}

/// Equal for shots that give the same picture at the same size.
#[derive(Clone, PartialEq)]
pub struct FrameKey {
    program: ProgramKey,
    values: u64,
    environment: Same<Environment>,
    images: Vec<Option<Same<GpuTexture>>>,
    settings: Settings,
}

impl FrameKey {
    pub fn is_spent(&self) -> bool {
        self.program.is_spent()
    }

    pub fn has_program_of(&self, other: &Self) -> bool {
        self.program == other.program
    }
}

impl Shot {
    pub fn print(&self) -> Fingerprint {
        let prints = &self.snapshot.prints;
        match &self.settings.view {
            View::Flat(Inspect::Node(wire)) | View::Inspect(Inspect::Node(wire))
                if self.nodes_only =>
            {
                prints.node(&wire.node).unwrap_or_default()
            }
            View::Inspect(value) => prints.on_mesh(value),
            _ => prints.whole(),
        }
    }

    pub fn program_key(&self) -> ProgramKey {
        ProgramKey {
            structure: self.print().structure,
            mesh: Same::new(&self.mesh),
            library: Same::new(&self.snapshot.subject.library),
            recipe: self.settings.recipe(),
        }
    }

    pub fn prepare(&self, renderer: &Renderer) -> Result<Prepared, RenderError> {
        let Subject { material, library, .. } = &self.snapshot.subject;
        let prepare = |material| renderer.prepare(material, library, &self.mesh, &self.settings);
        if !self.nodes_only {
            return prepare(material);
        }
        let mut nodes_only = Material::default();
        nodes_only.nodes.clone_from(&material.nodes);
        nodes_only.parameters.clone_from(&material.parameters);
        nodes_only.subgraphs.clone_from(&material.subgraphs);
        prepare(&nodes_only)
    }

    pub fn scene<'a>(&'a self, prepared: &'a Prepared, textures: &'a Textures) -> Scene<'a> {
        let (material, environment) = (&self.snapshot.subject.material, &self.environment);
        Scene { prepared, material, textures, environment, settings: &self.settings }
    }
}

/// A shot whose program and images are there.
pub struct ReadyShot {
    pub shot: Shot,
    pub prepared: Prepared,
    pub images: Bound,
}

impl ReadyShot {
    pub fn key(&self) -> FrameKey {
        let Shot { settings, environment, .. } = &self.shot;
        let time = if self.prepared.is_animated() { settings.time } else { 0.0 };
        FrameKey {
            program: self.shot.program_key(),
            values: self.shot.print().values,
            environment: Same::new(environment),
            images: self.images.versions.clone(),
            settings: Settings { time, ..settings.clone() },
        }
    }

    pub fn draw(&self, viewport: &mut Viewport, size: [u32; 2]) -> Result<(), RenderError> {
        viewport.draw(&self.shot.scene(&self.prepared, &self.images.textures), size)
    }

    pub fn image(&self, viewport: &mut Viewport, size: [u32; 2]) -> Result<ColorImage, String> {
        let picture = self.draw(viewport, size).and_then(|()| viewport.read_display());
        color_image(&picture.map_err(|error| error.to_string())?)
    }
}

fn color_image(picture: &Picture) -> Result<ColorImage, String> {
    let size = [picture.width() as usize, picture.height() as usize];
    match picture.pixels() {
        Pixels::U8(bytes) => Ok(ColorImage::from_rgba_unmultiplied(size, bytes)),
        _ => Err("the picture came back in the wrong format".to_owned()),
    }
}

/// Puts `image` into `slot`, in the texture that is there if there is one.
pub fn store(ctx: &egui::Context, slot: &mut Option<egui::TextureHandle>, image: ColorImage) {
    match slot {
        Some(texture) => texture.set(image, egui::TextureOptions::LINEAR),
        None => *slot = Some(ctx.load_texture("preview", image, egui::TextureOptions::LINEAR)),
    }
}
