//! A cache of prepared materials, keyed by structure and filled in the background.
//!
//! One build runs at a time and nothing queues behind it, so after a burst of
//! edits the next build is of the newest.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use graph_core::Diagnostics;
use weft_render::{Prepared, RenderError, Renderer, Textures};

use super::images::Images;
use super::render_request::{ProgramKey, ReadyRequest, RenderRequest};
use super::task::{Task, TaskContext, catch_panic, finished};

/// Why there is no program.
#[derive(Clone, PartialEq)]
pub enum Failure {
    /// The material is at fault.
    Material(Diagnostics),
    Device(String),
}

/// Whether a request can be drawn yet.
pub enum Readiness {
    Unbuilt,
    Failed(Failure),
    LoadingImages,
    Ready(Box<ReadyRequest>),
}

/// `None` for a build that was cancelled.
type Built = Option<Result<Prepared, Failure>>;

/// The structure of a program, and the fingerprint of the values that it was built with.
type BuildKey = (ProgramKey, u64);

#[derive(Default)]
pub struct Programs {
    /// The most recently used first.
    kept: VecDeque<(BuildKey, Result<Prepared, Failure>)>,
    building: Option<(Vec<BuildKey>, Task<Vec<Built>>)>,
    /// A cancellation token: replacing it stops the running build before its next costly step.
    wanted: Arc<()>,
    compiles: u64,
}

impl Programs {
    /// Receives finished builds, and keeps at most `capacity` programs.
    pub fn update(&mut self, capacity: usize) {
        self.kept.retain(|((key, _), _)| !key.is_obsolete());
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

    pub fn readiness(
        &mut self,
        tasks: TaskContext,
        request: &RenderRequest,
        images: &mut Images,
    ) -> Readiness {
        let (key, values) = build_key(request);
        let serves = |((kept, held), built): &(BuildKey, Result<Prepared, Failure>)| {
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
            Ok(prepared) => match images.bind(tasks, &prepared, &request.snapshot) {
                Some(images) => Readiness::Ready(Box::new(ReadyRequest {
                    request: request.clone(),
                    prepared,
                    images,
                })),
                None => Readiness::LoadingImages,
            },
        }
    }

    /// Starts building `requests`, unless a build is running. A running build is cancelled if it
    /// includes none of them.
    pub fn build(&mut self, tasks: TaskContext, requests: Vec<RenderRequest>) {
        let keys: Vec<BuildKey> = requests.iter().map(build_key).collect();
        if let Some((running, _)) = &self.building {
            if !running.iter().any(|(key, _)| keys.iter().any(|(wanted, _)| wanted == key)) {
                self.wanted = Arc::default();
            }
        } else if !requests.is_empty() {
            self.compiles += requests.len() as u64;
            let wanted = Arc::downgrade(&self.wanted);
            let build_all = move |renderer: &Renderer| {
                let each = |request| {
                    catch_panic(|| Ok(build(renderer, request, &wanted)))
                        .unwrap_or_else(|error| Some(Err(Failure::Device(error))))
                };
                Ok(requests.iter().map(each).collect())
            };
            self.building = Some((keys, tasks.spawn(build_all)));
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

fn build_key(request: &RenderRequest) -> BuildKey {
    (request.program_key(), request.fingerprint().values)
}

fn build(renderer: &Renderer, request: &RenderRequest, wanted: &Weak<()>) -> Built {
    let failure = |error| match error {
        RenderError::Compile(diagnostics) => Failure::Material(diagnostics),
        other => Failure::Device(other.to_string()),
    };
    wanted.upgrade()?;
    let prepared = match request.prepare(renderer) {
        Ok(prepared) => prepared,
        Err(error) => return Some(Err(failure(error))),
    };
    wanted.upgrade()?;
    Some(
        renderer
            .warm(&request.scene(&prepared, &Textures::new()))
            .map(|()| prepared)
            .map_err(failure),
    )
}
