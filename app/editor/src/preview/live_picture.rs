//! The panel's picture: of the newest material if it compiles, else of the last one that did.

use egui::TextureHandle;

use super::frame_renderer::FrameRenderer;
use super::images::Images;
use super::programs::{Failure, Programs, Readiness};
use super::render_request::{ProgramKey, ReadyRequest, RenderRequest};
use super::task::TaskContext;
use super::{Counters, LastPicture};

/// How many programs are cached, so that undoing an edit needs no compile.
const KEPT_PROGRAMS: usize = 48;

pub struct LivePicture {
    programs: Programs,
    frames: FrameRenderer,
    asked: Option<ProgramKey>,
    cache_hits: u64,
    failure: Option<Failure>,
    animated: bool,
    up_to_date: bool,
}

impl LivePicture {
    pub fn new() -> Self {
        Self {
            programs: Programs::default(),
            frames: FrameRenderer::default(),
            asked: None,
            cache_hits: 0,
            failure: None,
            animated: false,
            up_to_date: true,
        }
    }

    /// Receives finished work. No picture is requested until [`LivePicture::show`] is called.
    pub fn update(&mut self, ctx: &egui::Context, picture: &mut Option<TextureHandle>) {
        self.programs.update(KEPT_PROGRAMS);
        self.frames.update(ctx, picture);
        self.up_to_date = true;
    }

    /// Takes the next step towards a picture of `request`.
    pub fn show(
        &mut self,
        tasks: TaskContext,
        request: &RenderRequest,
        size: [u32; 2],
        images: &mut Images,
        shown: &mut LastPicture,
    ) {
        let readiness = self.programs.readiness(tasks, request, images);
        let key = Some(request.program_key());
        if std::mem::replace(&mut self.asked, key.clone()) != key
            && !matches!(readiness, Readiness::Unbuilt)
        {
            self.cache_hits += 1;
        }
        self.failure = None;
        match readiness {
            Readiness::Ready(ready) => {
                shown.good = Some(request.snapshot.clone());
                self.up_to_date = self.paint(tasks, *ready, size);
                return;
            }
            Readiness::Unbuilt => self.programs.build(tasks, vec![request.clone()]),
            Readiness::Failed(failure) => self.failure = Some(failure),
            Readiness::LoadingImages => {}
        }

        // The last material that compiled is drawn instead, and still follows the camera and the
        // settings.
        let fallback_shown = match shown
            .good
            .clone()
            .map(|snapshot| RenderRequest { snapshot, ..request.clone() })
        {
            None => true,
            Some(fallback) => match self.programs.readiness(tasks, &fallback, images) {
                Readiness::Ready(ready) => self.paint(tasks, *ready, size),
                Readiness::Unbuilt if self.failure.is_some() => {
                    self.programs.build(tasks, vec![fallback]);
                    false
                }
                Readiness::Unbuilt | Readiness::LoadingImages => false,
                Readiness::Failed(_) => {
                    self.animated = false;
                    true
                }
            },
        };
        self.up_to_date = self.failure.is_some() && fallback_shown;
    }

    fn paint(&mut self, tasks: TaskContext, request: ReadyRequest, size: [u32; 2]) -> bool {
        self.animated = request.prepared.is_animated();
        self.frames.paint(tasks, request, size)
    }

    pub fn readiness(
        &mut self,
        tasks: TaskContext,
        request: &RenderRequest,
        images: &mut Images,
    ) -> Readiness {
        self.programs.readiness(tasks, request, images)
    }

    /// Call when another document is activated.
    pub fn forget(&mut self) {
        self.frames.forget();
        (self.failure, self.animated) = (None, false);
    }

    /// Why the picture is not of the newest material.
    pub fn failure(&self) -> Option<Failure> {
        self.failure.clone().or_else(|| Some(Failure::Device(self.frames.error()?.to_owned())))
    }

    pub fn is_animated(&self) -> bool {
        self.animated
    }

    pub fn is_compiling(&self) -> bool {
        self.programs.is_busy()
    }

    pub fn is_busy(&self) -> bool {
        !self.up_to_date || self.is_compiling()
    }

    pub fn programs(&self) -> usize {
        self.programs.count()
    }

    pub fn counters(&self) -> Counters {
        Counters {
            compiles: self.programs.compiles(),
            cache_hits: self.cache_hits,
            frames: self.frames.frames(),
            ..Counters::default()
        }
    }
}
