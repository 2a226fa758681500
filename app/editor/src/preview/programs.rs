//! Prepared materials by structure, built in the background.
//!
//! One build runs at a time and nothing queues behind it, so after a burst of
//! edits the next build is of the newest.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use graph_core::Diagnostics;
use weft_render::{Prepared, RenderError, Renderer, Textures};

use super::images::Images;
use super::shot::{ProgramKey, ReadyShot, Shot};
use super::task::{Crew, Task, finished, guarded};

/// Why there is no program.
#[derive(Clone, PartialEq)]
pub enum Failure {
    /// The material is at fault.
    Material(Diagnostics),
    Device(String),
}

/// How far a shot is from being drawn.
pub enum Readiness {
    Unbuilt,
    Failed(Failure),
    LoadingImages,
    Ready(Box<ReadyShot>),
}

/// `None` for a build that was overtaken.
type Built = Option<Result<Prepared, Failure>>;

/// What a build was asked for: a structure, and the fingerprint of the values that it had then.
type Order = (ProgramKey, u64);

#[derive(Default)]
pub struct Programs {
    /// The most recently used first.
    kept: VecDeque<(Order, Result<Prepared, Failure>)>,
    building: Option<(Vec<Order>, Task<Vec<Built>>)>,
    /// The build goes on to its costly steps only while this lives.
    wanted: Arc<()>,
    compiles: u64,
}

impl Programs {
    /// Takes in finished builds, and keeps at most `capacity` programs.
    pub fn update(&mut self, capacity: usize) {
        self.kept.retain(|((key, _), _)| !key.is_spent());
        let Some((keys, result)) = finished(&mut self.building) else { return };
        let built =
            result.unwrap_or_else(|error| vec![Some(Err(Failure::Device(error))); keys.len()]);
        for (key, built) in keys.into_iter().zip(built) {
            if let Some(built) = built {
                self.kept.push_front((key, built));
            }
        }
        self.kept.truncate(capacity);
    }

    pub fn readiness(&mut self, crew: Crew, shot: &Shot, images: &mut Images) -> Readiness {
        let (key, values) = order(shot);
        let serves = |((kept, held), built): &(Order, Result<Prepared, Failure>)| {
            *kept == key && (*held == values || built.as_ref().map_or(true, Prepared::is_live))
        };
        let Some(entry) = self.kept.iter().position(serves).and_then(|at| self.kept.remove(at))
        else {
            return Readiness::Unbuilt;
        };
        let built = entry.1.clone();
        self.kept.push_front(entry);
        match built {
            Err(failure) => Readiness::Failed(failure),
            Ok(prepared) => match images.bind(crew, &prepared, &shot.snapshot) {
                Some(images) => {
                    Readiness::Ready(Box::new(ReadyShot { shot: shot.clone(), prepared, images }))
                }
                None => Readiness::LoadingImages,
            },
        }
    }

    /// Starts on `shots`, unless a build is running. That one is cut short if it has none of them.
    pub fn build(&mut self, crew: Crew, shots: Vec<Shot>) {
        let keys: Vec<Order> = shots.iter().map(order).collect();
        if let Some((running, _)) = &self.building {
            if !running.iter().any(|(key, _)| keys.iter().any(|(wanted, _)| wanted == key)) {
                self.wanted = Arc::default();
            }
        } else if !shots.is_empty() {
            self.compiles += shots.len() as u64;
            let wanted = Arc::downgrade(&self.wanted);
            let build_all = move |renderer: &Renderer| {
                let each = |shot| {
                    guarded(|| Ok(build(renderer, shot, &wanted)))
                        .unwrap_or_else(|error| Some(Err(Failure::Device(error))))
                };
                Ok(shots.iter().map(each).collect())
            };
            self.building = Some((keys, crew.spawn(build_all)));
        }
    }

    pub fn is_busy(&self) -> bool {
        self.building.is_some()
    }

    pub fn count(&self) -> usize {
        self.kept.len()
    }

    pub fn compiles(&self) -> u64 {
        self.compiles
    }
}

fn order(shot: &Shot) -> Order {
    (shot.program_key(), shot.print().values)
}

fn build(renderer: &Renderer, shot: &Shot, wanted: &Weak<()>) -> Built {
    let failure = |error| match error {
        RenderError::Compile(diagnostics) => Failure::Material(diagnostics),
        other => Failure::Device(other.to_string()),
    };
    wanted.upgrade()?;
    let prepared = match shot.prepare(renderer) {
        Ok(prepared) => prepared,
        Err(error) => return Some(Err(failure(error))),
    };
    wanted.upgrade()?;
    Some(
        renderer.warm(&shot.scene(&prepared, &Textures::new())).map(|()| prepared).map_err(failure),
    )
}
