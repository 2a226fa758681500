//! What each kind of thumbnail is a picture of.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use graph_core::{Inspect, Wire};
use weft_assets::mesh::{Mesh, Shape};
use weft_render::{
    Background, Camera, Environment, GpuMesh, RenderError, Renderer, Settings, Sky, View,
};

use super::asset::Asset;
use super::images::Images;
use super::scenery::{Choice, Kind};
use super::shot::{ReadyShot, Shot, Snapshot};
use super::swatches::Swatches;
use super::task::Crew;
use super::thumbnails::{Shots, Thumbnails};
use super::{Counters, Subject, Thumbnail};

/// Sides in points.
const NODE_SIDE: f32 = 128.0;
const SAMPLE_SIDE: f32 = 192.0;

pub struct Gallery {
    /// By document and node id.
    nodes: Thumbnails<(u64, String)>,
    samples: Thumbnails<u64>,
    sample_snapshots: BTreeMap<u64, Arc<Snapshot>>,
    sample_meshes: HashMap<Shape, Asset<GpuMesh>>,
    swatches: Swatches,
    props: Props,
}

struct Props {
    sphere: Arc<GpuMesh>,
    square: Arc<GpuMesh>,
    studio: Arc<Environment>,
}

impl Gallery {
    pub fn new(renderer: &Renderer) -> Result<Self, RenderError> {
        Ok(Self {
            nodes: Thumbnails::new(4),
            // A lit material takes long to compile, so each is shown as soon as it is there.
            samples: Thumbnails::new(1),
            sample_snapshots: BTreeMap::new(),
            sample_meshes: HashMap::new(),
            swatches: Swatches::default(),
            props: Props {
                sphere: Arc::new(renderer.upload_mesh(&Shape::Sphere.mesh())?),
                square: Arc::new(renderer.upload_mesh(&Mesh::bake_square())?),
                studio: Arc::new(renderer.environment(Sky::Studio)),
            },
        })
    }

    pub fn node(&mut self, document: u64, id: &str) -> Thumbnail {
        self.nodes.get((document, id.to_owned()))
    }

    pub fn sample(&mut self, subject: &Subject) -> Thumbnail {
        let snapshot = Snapshot::of(subject, self.sample_snapshots.remove(&subject.document));
        self.sample_snapshots.insert(subject.document, snapshot);
        self.samples.get(subject.document)
    }

    pub fn image(&mut self, path: &Path) -> Thumbnail {
        self.swatches.get(path)
    }

    pub fn update(
        &mut self,
        crew: Crew,
        images: &mut Images,
        open: Option<&Arc<Snapshot>>,
        time: f32,
        may_compile: bool,
    ) {
        let pixels =
            |side: f32| (side * crew.workers.ctx().pixels_per_point().clamp(1.0, 3.0)) as u32;
        let props = &self.props;
        self.nodes.update(
            crew,
            images,
            pixels(NODE_SIDE),
            may_compile,
            &NodeShots { props, open, time },
        );
        for shape in self.sample_snapshots.values().filter_map(|sample| sample.subject.best_mesh())
        {
            let load = move |renderer: &Renderer, progress: &_| {
                Shape::load(&Choice::Builtin(shape), renderer, progress)
            };
            self.sample_meshes
                .entry(shape)
                .or_insert_with(|| Asset::new(crew, None, load))
                .update(crew);
        }
        let samples =
            SampleShots { props, snapshots: &self.sample_snapshots, meshes: &self.sample_meshes };
        self.samples.update(crew, images, pixels(SAMPLE_SIDE), may_compile, &samples);
        self.swatches.update(crew);
    }

    pub fn swatches(&self) -> usize {
        self.swatches.count()
    }

    pub fn is_animated(&self) -> bool {
        self.nodes.is_animated()
    }

    pub fn is_busy(&self) -> bool {
        self.nodes.is_busy()
            || self.samples.is_busy()
            || self.sample_meshes.values().any(Asset::is_busy)
            || self.swatches.is_busy()
    }

    pub fn count(&self, counters: Counters) -> Counters {
        Counters {
            thumbnail_compiles: self.nodes.compiles() + self.samples.compiles(),
            thumbnails: self.nodes.drawn() + self.samples.drawn(),
            ..counters
        }
    }
}

struct NodeShots<'a> {
    props: &'a Props,
    open: Option<&'a Arc<Snapshot>>,
    time: f32,
}

impl Shots<(u64, String)> for NodeShots<'_> {
    fn first(&self, (document, id): &(u64, String)) -> Option<Shot> {
        let view = View::Flat(Inspect::Node(Wire { node: id.clone(), port: "out".to_owned() }));
        Some(Shot {
            snapshot: self.open.filter(|open| open.subject.document == *document)?.clone(),
            mesh: self.props.square.clone(),
            environment: self.props.studio.clone(),
            settings: Settings { view, time: self.time, ..Settings::live() },
            nodes_only: true,
        })
    }

    /// What depends on the normal is one color on a square, so it goes on a sphere.
    fn better(&self, first: &ReadyShot) -> Option<Shot> {
        let (View::Flat(value), true) = (&first.shot.settings.view, first.prepared.reads("normal"))
        else {
            return None;
        };
        let (view, background) = (View::Inspect(value.clone()), Background::Transparent);
        let settings = Settings { view, background, ..first.shot.settings.clone() };
        Some(Shot { mesh: self.props.sphere.clone(), settings, ..first.shot.clone() })
    }
}

struct SampleShots<'a> {
    props: &'a Props,
    snapshots: &'a BTreeMap<u64, Arc<Snapshot>>,
    meshes: &'a HashMap<Shape, Asset<GpuMesh>>,
}

impl Shots<u64> for SampleShots<'_> {
    fn first(&self, document: &u64) -> Option<Shot> {
        let snapshot = self.snapshots.get(document)?.clone();
        let mesh = match snapshot.subject.best_mesh() {
            Some(shape) => self.meshes.get(&shape)?.value()?,
            None => &self.props.sphere,
        };
        Some(Shot {
            snapshot,
            mesh: mesh.clone(),
            environment: self.props.studio.clone(),
            settings: Settings {
                // A moment in, so that an effect which starts from nothing shows.
                time: 1.0,
                camera: Camera::framing(&mesh.bounds()),
                shadows: false,
                background: Background::Transparent,
                ..Settings::default()
            },
            nodes_only: false,
        })
    }
}
