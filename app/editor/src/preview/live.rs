//! The panel's picture: of the newest material if it compiles, else of the last one that did.

use egui::TextureHandle;

use super::images::Images;
use super::painter::Painter;
use super::programs::{Failure, Programs, Readiness};
use super::shot::{ProgramKey, ReadyShot, Shot};
use super::task::Crew;
use super::{Counters, Shown};

/// Structures to go back to without a compile.
const KEPT_PROGRAMS: usize = 48;

pub struct Live {
    programs: Programs,
    painter: Painter,
    asked: Option<ProgramKey>,
    cache_hits: u64,
    failure: Option<Failure>,
    animated: bool,
    up_to_date: bool,
}

impl Live {
    pub fn new() -> Self {
        Self {
            programs: Programs::default(),
            painter: Painter::default(),
            asked: None,
            cache_hits: 0,
            failure: None,
            animated: false,
            up_to_date: true,
        }
    }

    /// Takes in finished work. Until [`Live::show`] is called, nothing is wanted.
    pub fn update(&mut self, ctx: &egui::Context, picture: &mut Option<TextureHandle>) {
        self.programs.update(KEPT_PROGRAMS);
        self.painter.update(ctx, picture);
        self.up_to_date = true;
    }

    /// Takes the next step towards a picture of `shot`.
    pub fn show(
        &mut self,
        crew: Crew,
        shot: &Shot,
        size: [u32; 2],
        images: &mut Images,
        shown: &mut Shown,
    ) {
        let readiness = self.programs.readiness(crew, shot, images);
        let key = Some(shot.program_key());
        if std::mem::replace(&mut self.asked, key.clone()) != key
            && !matches!(readiness, Readiness::Unbuilt)
        {
            self.cache_hits += 1;
        }
        self.failure = None;
        match readiness {
            Readiness::Ready(ready) => {
                shown.good = Some(shot.snapshot.clone());
                self.up_to_date = self.paint(crew, *ready, size);
                return;
            }
            Readiness::Unbuilt => self.programs.build(crew, vec![shot.clone()]),
            Readiness::Failed(failure) => self.failure = Some(failure),
            Readiness::LoadingImages => {}
        }

        // The last good material stands in, and still follows the camera and the settings.
        let stand_in_shown =
            match shown.good.clone().map(|snapshot| Shot { snapshot, ..shot.clone() }) {
                None => true,
                Some(stand_in) => match self.programs.readiness(crew, &stand_in, images) {
                    Readiness::Ready(ready) => self.paint(crew, *ready, size),
                    Readiness::Unbuilt if self.failure.is_some() => {
                        self.programs.build(crew, vec![stand_in]);
                        false
                    }
                    Readiness::Unbuilt | Readiness::LoadingImages => false,
                    Readiness::Failed(_) => {
                        self.animated = false;
                        true
                    }
                },
            };
        self.up_to_date = self.failure.is_some() && stand_in_shown;
    }

    fn paint(&mut self, crew: Crew, shot: ReadyShot, size: [u32; 2]) -> bool {
        self.animated = shot.prepared.is_animated();
        self.painter.paint(crew, shot, size)
    }

    pub fn readiness(&mut self, crew: Crew, shot: &Shot, images: &mut Images) -> Readiness {
        self.programs.readiness(crew, shot, images)
    }

    /// Call when another document comes to the front.
    pub fn forget(&mut self) {
        self.painter.forget();
        (self.failure, self.animated) = (None, false);
    }

    /// Why the picture is not of the newest material.
    pub fn failure(&self) -> Option<Failure> {
        self.failure.clone().or_else(|| Some(Failure::Device(self.painter.error()?.to_owned())))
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
            frames: self.painter.frames(),
            ..Counters::default()
        }
    }
}
