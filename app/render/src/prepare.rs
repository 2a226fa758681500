//! Chooses the passes that a picture needs, and compiles them.

use std::collections::BTreeSet;
use std::sync::Arc;

use graph_core::{
    Blend, ColorSpace, Diagnostic, Diagnostics, Input, Inspect, Library, Literal, Material,
    Options, Place, Placement, Program, Severity, TextureSource, Type, UniformSource, Value,
    check_pass,
};
use weft_assets::mesh::Mesh;

use super::settings::Path;
use super::stage::{Stage, StagePipeline};
use super::{GpuMesh, Recipe, RenderError, Renderer, View};

/// The longest WGSL that the editor gives a driver. A driver's compile cannot be cancelled, and one
/// that runs out of memory takes the process with it.
const MOST_LIVE_KILOBYTES: usize = 1000;

/// A material made ready to draw on one mesh. It holds no value of the material that a uniform
/// carries, so it serves until the structure changes. Clones share it.
#[derive(Clone)]
pub struct Prepared(Arc<Contents>);

struct Contents {
    recipe: Recipe,
    mesh: GpuMesh,
    layers: Vec<Layer>,
}

/// One program, and what it draws.
pub(super) struct Layer {
    pub stage: Stage,
    pub subject: Subject,
    /// In a split view, the half of the picture that it keeps to.
    pub half: Option<Placement>,
    pub program: Arc<Program>,
    pub pipeline: Arc<StagePipeline>,
}

#[derive(Clone)]
pub(super) enum Subject {
    /// The artist's material on the chosen mesh.
    Mesh,
    Ground(Arc<Prop>),
    /// A pass over every pixel.
    Screen(Arc<Prop>),
}

/// A mesh and a material of the renderer's own.
pub(super) struct Prop {
    pub mesh: GpuMesh,
    pub material: Material,
}

impl Prepared {
    pub(super) fn new(
        renderer: &Renderer,
        material: &Material,
        library: &Library,
        mesh: &GpuMesh,
        recipe: Recipe,
    ) -> Result<Self, RenderError> {
        let mut plan =
            Plan { renderer, material, library, mesh, recipe: &recipe, layers: Vec::new() };
        plan.add_all()?;
        Ok(Self(Arc::new(Contents { layers: plan.layers, recipe, mesh: mesh.clone() })))
    }

    pub fn recipe(&self) -> &Recipe {
        &self.0.recipe
    }

    /// The value that it shows in place of the shaded surface, if there is one.
    pub fn inspected(&self) -> Option<&Inspect> {
        match &self.0.recipe.view {
            View::Inspect(value) | View::Flat(value) => Some(value),
            _ => None,
        }
    }

    pub fn mesh(&self) -> &GpuMesh {
        &self.0.mesh
    }

    /// The keys of [`Textures`](super::Textures) that it reads. `material` may give its texture
    /// parameters other images than they had when it was prepared.
    pub fn images(&self, material: &Material) -> BTreeSet<(String, ColorSpace)> {
        (self.0.layers.iter().flat_map(|layer| &layer.program.textures))
            .filter_map(|binding| binding.source.texture(material))
            .filter_map(|texture| Some((texture.path.clone()?, texture.color_space)))
            .collect()
    }

    /// Problems in parts of the material that the picture does not need.
    pub fn warnings(&self) -> Diagnostics {
        let first = self.0.layers.first();
        first.map(|layer| layer.program.warnings.clone()).unwrap_or_default()
    }

    /// Whether any pass reads the pipeline's uniform, texture or attribute of this name.
    pub fn reads(&self, name: &str) -> bool {
        self.0.layers.iter().any(|layer| layer.reads(name))
    }

    /// Whether it holds none of the material's values, so that it serves when they change.
    pub fn is_live(&self) -> bool {
        let mut own = self.0.layers.iter().filter(|layer| matches!(layer.subject, Subject::Mesh));
        own.all(|layer| layer.program.is_live)
    }

    /// Whether the picture depends on the time.
    pub fn is_animated(&self) -> bool {
        let moves = self.mesh().mesh().skin().is_some_and(|skin| skin.duration() > 0.0);
        self.reads("time") || (moves && self.reads("joint_matrices"))
    }

    pub(super) fn layers(&self, stage: Stage) -> impl Iterator<Item = &Layer> {
        self.0.layers.iter().filter(move |layer| layer.stage == stage)
    }
}

impl Layer {
    fn reads(&self, name: &str) -> bool {
        let program = &self.program;
        let mut uniforms = program.uniform_blocks.iter().flat_map(|block| &block.members);
        let mut textures = program.textures.iter();
        uniforms.any(|u| matches!(&u.source, UniformSource::Engine(read) if read == name))
            || textures.any(|t| matches!(&t.source, TextureSource::Engine(read) if read == name))
            || program.attributes.iter().any(|attribute| attribute.name == name)
    }
}

struct Plan<'a> {
    renderer: &'a Renderer,
    material: &'a Material,
    library: &'a Library,
    mesh: &'a GpuMesh,
    recipe: &'a Recipe,
    layers: Vec<Layer>,
}

impl Plan<'_> {
    fn add_all(&mut self) -> Result<(), RenderError> {
        let recipe = self.recipe;
        match recipe.view {
            View::Flat(_) => return self.add("bake", Stage::Flat, &Subject::Mesh, None),
            View::Inspect(_) => self.add("inspect", Stage::Opaque, &Subject::Mesh, None)?,
            View::Uv => self.add("uv", Stage::Opaque, &Subject::Mesh, None)?,
            View::Shaded => self.add_surface(&Subject::Mesh, None)?,
            View::Split => {
                self.add_surface(&Subject::Mesh, Some(Placement::Auto))?;
                self.add_surface(&Subject::Mesh, Some(Placement::Pixel))?;
            }
        }
        let mut receivers = vec![Subject::Mesh];
        if recipe.ground {
            let ground = Subject::Ground(self.prop(ground_material())?);
            self.add_surface(&ground, None)?;
            receivers.push(ground);
        }
        if self.layers.iter().any(|layer| layer.stage == Stage::Gbuffer) {
            let screen = Subject::Screen(self.prop(Material::default())?);
            self.add("deferred_light", Stage::DeferredLight, &screen, None)?;
            if self.reads("screen_shadow") {
                self.add("deferred_shadow", Stage::ScreenShadow, &screen, None)?;
            }
        }
        // Added light stops none.
        if self.reads("shadow_atlas") && self.material.settings.blend != Blend::Add {
            self.add("shadow", Stage::Shadow, &Subject::Mesh, None)?;
        }

        if recipe.overlay.cascades {
            for receiver in &receivers {
                self.add("cascades", Stage::Overlay, receiver, None)?;
            }
        }
        if recipe.overlay.non_finite {
            self.add("non_finite", Stage::Overlay, &Subject::Mesh, None)?;
        }
        if recipe.overlay.wireframe {
            self.add("wireframe", Stage::Wire, &Subject::Mesh, None)?;
        }
        Ok(())
    }

    fn add_surface(
        &mut self,
        subject: &Subject,
        half: Option<Placement>,
    ) -> Result<(), RenderError> {
        let settings = &subject.material(self.material).settings;
        if matches!(settings.blend, Blend::Blend | Blend::Add) {
            if settings.double_sided {
                self.add("forward", Stage::BlendedBack, subject, half)?;
            }
            self.add("forward", Stage::Blended, subject, half)
        } else if matches!(self.recipe.path, Path::Deferred { .. }) {
            self.add("gbuffer", Stage::Gbuffer, subject, half)
        } else {
            self.add("forward", Stage::Opaque, subject, half)
        }
    }

    fn add(
        &mut self,
        pass: &str,
        stage: Stage,
        subject: &Subject,
        half: Option<Placement>,
    ) -> Result<(), RenderError> {
        let recipe = self.recipe;
        let attributes = subject.mesh(self.mesh).mesh().attributes();
        let mut options = recipe.options.clone();
        if !matches!(subject, Subject::Mesh) {
            options = Options::default();
            options.pipeline = recipe.options.pipeline.clone();
        }
        options.pass = pass.to_owned();
        options.attributes = Some(attributes.map(|a| a.name.to_owned()).collect());
        options.constants.extend(constants(recipe));
        options.placement = half.unwrap_or(options.placement);
        options.inspect = match (&recipe.view, stage) {
            (View::Inspect(value) | View::Flat(value), Stage::Opaque | Stage::Flat) => {
                Some(value.clone())
            }
            _ => None,
        };
        let program = self
            .renderer
            .0
            .programs
            .compile(subject.material(self.material), self.library, &options)
            .map_err(RenderError::Compile)?;
        if let Some(name) = unavailable_texture(&program, stage, recipe) {
            let material = subject.material(self.material);
            let mut errors = check_pass(material, self.library, &options).diagnostics;
            errors.0.retain(|problem| problem.severity == Severity::Error);
            if errors.is_empty() {
                let cause =
                    format!("the pass `{pass}` reads `{name}`, which has not been drawn by then");
                errors = Diagnostic::error(Place::File, cause).into();
            }
            return Err(RenderError::Compile(errors));
        }
        let kilobytes = program.wgsl.len().div_ceil(1000);
        if options.live && kilobytes > MOST_LIVE_KILOBYTES {
            return Err(RenderError::TooLongToPreview { kilobytes, limit: MOST_LIVE_KILOBYTES });
        }
        let pipelines = &self.renderer.0.pipelines;
        let pipeline = pipelines.get(self.renderer.gpu(), &program, stage, recipe)?;
        self.layers.push(Layer { stage, subject: subject.clone(), half, program, pipeline });
        Ok(())
    }

    fn reads(&self, name: &str) -> bool {
        self.layers.iter().any(|layer| layer.reads(name))
    }

    fn prop(&self, material: Material) -> Result<Arc<Prop>, RenderError> {
        let mesh = self.renderer.upload_mesh(&Mesh::bake_square())?;
        Ok(Arc::new(Prop { mesh, material }))
    }
}

impl Subject {
    pub fn mesh<'a>(&'a self, chosen: &'a GpuMesh) -> &'a GpuMesh {
        match self {
            Self::Mesh => chosen,
            Self::Ground(prop) | Self::Screen(prop) => &prop.mesh,
        }
    }

    pub fn material<'a>(&'a self, artists: &'a Material) -> &'a Material {
        match self {
            Self::Mesh => artists,
            Self::Ground(prop) | Self::Screen(prop) => &prop.material,
        }
    }
}

/// A texture that `program` reads although `stage` draws into it, or the recipe never draws it.
fn unavailable_texture<'a>(program: &'a Program, stage: Stage, recipe: &Recipe) -> Option<&'a str> {
    let lacks_gbuffer = stage == Stage::Gbuffer || !matches!(recipe.path, Path::Deferred { .. });
    program.textures.iter().find_map(|binding| {
        let TextureSource::Engine(name) = &binding.source else { return None };
        let is_unavailable = match name.as_str() {
            "shadow_atlas" => stage == Stage::Shadow,
            "screen_shadow" => lacks_gbuffer || stage == Stage::ScreenShadow,
            "gbuffer_depth" | "gbuffer_first" | "gbuffer_second" | "screen_occlusion" => {
                lacks_gbuffer
            }
            _ => false,
        };
        is_unavailable.then_some(name.as_str())
    })
}

/// The uniforms that the recipe fixes, so that light which is switched off costs nothing.
fn constants(recipe: &Recipe) -> impl Iterator<Item = (String, Value)> {
    let occlusion = recipe.path == Path::Deferred { occlusion: true };
    let flag = |on: bool| Value::new(Type::BOOL, &[on.into()]);
    let constants = [
        ("shadows", flag(recipe.shadows)),
        ("ambient_occlusion", flag(occlusion)),
        ("sun_color", (!recipe.sun).then(|| Value::zero(Type::VEC3))),
        ("lamp_count", (!recipe.lamps).then(|| Value::zero(Type::INT))),
    ];
    (constants.into_iter()).filter_map(|(name, value)| Some((name.to_owned(), value?)))
}

fn ground_material() -> Material {
    let mut material = Material::default();
    for (output, value) in [("base_color", 0.18), ("roughness", 0.9), ("specular", 0.4)] {
        material.outputs.set(output, Input::Literal(Literal::Number(value)));
    }
    material
}
