//! What each kind of thumbnail is a picture of.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use graph_core::{Inspect, Wire};

use super::asset::Versioned;
use super::images::Images;
use super::shot::{Shot, Snapshot};
use super::swatches::Swatches;
use super::task::Crew;
use super::thumbnails::Thumbnails;
use super::{Counters, Subject, Thumbnail};
use crate::mesh::{Mesh, Shape};
use crate::render::{Background, Environment, GpuMesh, RenderError, Renderer, Settings, Sky, View};

/// Sides in points.
const NODE_SIDE: f32 = 128.0;
const SAMPLE_SIDE: f32 = 192.0;

pub struct Gallery {
    /// By document and node id.
    nodes: Thumbnails<(u64, String)>,
    samples: Thumbnails<u64>,
    sample_snapshots: BTreeMap<u64, Arc<Snapshot>>,
    swatches: Swatches,
    sphere: Versioned<GpuMesh>,
    square: Versioned<GpuMesh>,
    studio: Versioned<Environment>,
}

impl Gallery {
    pub fn new(renderer: &Renderer) -> Result<Self, RenderError> {
        Ok(Self {
            nodes: Thumbnails::new(4),
            // A lit material takes long to compile, so each is shown as soon as it is there.
            samples: Thumbnails::new(1),
            sample_snapshots: BTreeMap::new(),
            swatches: Swatches::default(),
            sphere: Versioned::new(renderer.upload_mesh(&Shape::Sphere.mesh())?),
            square: Versioned::new(renderer.upload_mesh(&Mesh::bake_square())?),
            studio: Versioned::new(renderer.environment(Sky::Studio)),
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
        let shot = |snapshot: &Arc<Snapshot>, mesh: &Versioned<GpuMesh>, settings| Shot {
            snapshot: snapshot.clone(),
            mesh: mesh.clone(),
            environment: self.studio.clone(),
            settings,
        };
        self.nodes.update(crew, images, pixels(NODE_SIDE), may_compile, |(document, id)| {
            let open = open.filter(|open| open.subject.document == *document)?;
            let view = View::Flat(Inspect::Node(Wire { node: id.clone(), port: "out".to_owned() }));
            Some(shot(open, &self.square, Settings { view, time, ..Settings::live() }))
        });
        self.samples.update(crew, images, pixels(SAMPLE_SIDE), may_compile, |document| {
            let settings = Settings {
                // A moment in, so that an effect which starts from nothing shows.
                time: 1.0,
                sun: Some(Sky::Studio.sun()),
                shadows: false,
                background: Background::Transparent,
                ..Settings::default()
            };
            Some(shot(self.sample_snapshots.get(document)?, &self.sphere, settings))
        });
        self.swatches.update(crew);
    }

    pub fn is_animated(&self) -> bool {
        self.nodes.is_animated()
    }

    pub fn is_busy(&self) -> bool {
        self.nodes.is_busy() || self.samples.is_busy() || self.swatches.is_busy()
    }

    pub fn count(&self, counters: Counters) -> Counters {
        Counters {
            thumbnail_compiles: self.nodes.compiles() + self.samples.compiles(),
            thumbnails: self.nodes.drawn() + self.samples.drawn(),
            ..counters
        }
    }
}
