//! The preview's own graphics device, and all that is lost with it.
//!
//! The window has another device. So a slow shader here cannot hold up the UI's
//! queue, and after a loss the preview starts again from the document alone.

use std::sync::Arc;

use weft_assets::mesh::Shape;
use weft_render::{RenderError, Renderer, Sky};

use super::gallery::Gallery;
use super::images::Images;
use super::live::Live;
use super::scenery::Scenery;
use super::task::{Task, Workers};

pub type Opener = Arc<dyn Fn() -> Result<Renderer, RenderError> + Send + Sync>;

pub enum Device {
    Opening(Task<Box<Studio>>),
    Open(Box<Studio>),
    /// Stays so until the artist tries again.
    Unavailable(String),
}

pub struct Studio {
    pub renderer: Renderer,
    pub mesh: Scenery<Shape>,
    pub environment: Scenery<Sky>,
    pub images: Images,
    pub live: Live,
    pub gallery: Gallery,
}

impl Device {
    pub fn open(workers: &Workers, opener: &Opener) -> Self {
        let opener = opener.clone();
        Self::Opening(workers.spawn(move || {
            opener().and_then(Studio::new).map(Box::new).map_err(|error| error.to_string())
        }))
    }

    /// Returns whether opening has just ended.
    pub fn update(&mut self) -> bool {
        let Self::Opening(task) = self else { return false };
        let Some(result) = task.poll() else { return false };
        *self = result.map_or_else(Self::Unavailable, Self::Open);
        true
    }

    pub fn studio(&self) -> Option<&Studio> {
        match self {
            Self::Open(studio) => Some(studio),
            _ => None,
        }
    }

    pub fn studio_mut(&mut self) -> Option<&mut Studio> {
        match self {
            Self::Open(studio) => Some(studio),
            _ => None,
        }
    }

    pub fn is_busy(&self) -> bool {
        match self {
            Self::Opening(_) => true,
            Self::Open(studio) => {
                studio.mesh.is_busy()
                    || studio.environment.is_busy()
                    || studio.images.is_busy()
                    || studio.live.is_busy()
                    || studio.gallery.is_busy()
            }
            Self::Unavailable(_) => false,
        }
    }
}

impl Studio {
    fn new(renderer: Renderer) -> Result<Self, RenderError> {
        Ok(Self {
            gallery: Gallery::new(&renderer)?,
            renderer,
            mesh: Scenery::new(),
            environment: Scenery::new(),
            images: Images::default(),
            live: Live::new(),
        })
    }
}
