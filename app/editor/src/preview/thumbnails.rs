//! Small pictures of nodes and of whole materials. Only those asked for in a
//! frame are worked on, a few at a time.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use egui::{ColorImage, TextureHandle};
use weft_render::{Renderer, Viewport};

use super::Thumbnail;
use super::images::Images;
use super::programs::{Programs, Readiness};
use super::shot::{FrameKey, ReadyShot, Shot, store};
use super::task::{Crew, Task, finished};

/// Pictures that are out of view are dropped once there are more than this in all.
const KEPT: usize = 256;
/// So many programs more than the pictures need are kept, for an undo.
const SPARE_PROGRAMS: usize = 32;
/// On a software adapter, thumbnails move no faster than this.
const SOFTWARE_INTERVAL: Duration = Duration::from_millis(120);

/// The pictures under way, and for each its image or `None` if it failed.
type Drawing<K> = (Vec<(K, FrameKey)>, Task<Vec<Option<ColorImage>>>);

/// Says what each thumbnail is a picture of.
pub trait Shots<K> {
    fn first(&self, subject: &K) -> Option<Shot>;

    /// A shot that suits better, now that the first one's program shows what it reads.
    fn better(&self, _first: &ReadyShot) -> Option<Shot> {
        None
    }
}

pub struct Thumbnails<K> {
    /// How many are compiled, or drawn, in one go.
    batch: usize,
    programs: Programs,
    entries: BTreeMap<K, Entry>,
    /// In the order of asking, which is the order of reading on the start screen.
    asked: Vec<K>,
    drawing: Option<Drawing<K>>,
    last_start: Option<Instant>,
    drawn: u64,
    outstanding: bool,
    animated: bool,
}

#[derive(Default)]
struct Entry {
    texture: Option<TextureHandle>,
    key: Option<FrameKey>,
    broken: bool,
    /// Those that have waited longest go first.
    turn: u64,
}

impl<K: Clone + Ord> Thumbnails<K> {
    pub fn new(batch: usize) -> Self {
        Self {
            batch,
            programs: Programs::default(),
            entries: BTreeMap::new(),
            asked: Vec::new(),
            drawing: None,
            last_start: None,
            drawn: 0,
            outstanding: false,
            animated: false,
        }
    }

    /// The picture so far. An outdated one is shown until the new one is there.
    pub fn get(&mut self, subject: K) -> Thumbnail {
        let thumbnail = match self.entries.get(&subject) {
            Some(Entry { broken: true, .. }) => Thumbnail::Broken,
            Some(Entry { texture: Some(texture), .. }) => Thumbnail::Ready(texture.into()),
            _ => Thumbnail::Pending,
        };
        // More than the cache holds would evict each other for ever.
        if self.asked.len() < KEPT && !self.asked.contains(&subject) {
            self.asked.push(subject);
        }
        thumbnail
    }

    /// Works on what was asked for since the last call. `may_compile` is false while something more urgent compiles.
    pub fn update(
        &mut self,
        crew: Crew,
        images: &mut Images,
        side: u32,
        may_compile: bool,
        shots: &impl Shots<K>,
    ) {
        let ctx = crew.workers.ctx();
        // Each picture may need two programs, and one more is kept to go back to.
        self.programs.update(3 * self.entries.len().max(self.asked.len()) + SPARE_PROGRAMS);
        self.receive(ctx);
        let asked = std::mem::take(&mut self.asked);
        let is_full = self.entries.len() > KEPT;
        self.entries.retain(|subject, entry| {
            !(is_full || entry.key.as_ref().is_some_and(FrameKey::is_spent))
                || asked.contains(subject)
        });

        let (mut unbuilt, mut outdated) = (Vec::new(), Vec::new());
        (self.outstanding, self.animated) = (false, false);
        for subject in asked {
            let Some(mut shot) = shots.first(&subject) else { continue };
            let mut readiness = self.programs.readiness(crew, &shot, images);
            if let Readiness::Ready(ready) = &readiness
                && let Some(better) = shots.better(ready)
            {
                shot = better;
                readiness = self.programs.readiness(crew, &shot, images);
            }
            let entry = self.entries.entry(subject.clone()).or_default();
            match readiness {
                Readiness::Unbuilt => unbuilt.push(shot),
                Readiness::LoadingImages => self.outstanding = true,
                Readiness::Failed(_) if entry.broken => {}
                Readiness::Failed(_) => {
                    *entry = Entry { broken: true, ..Entry::default() };
                    ctx.request_repaint();
                }
                Readiness::Ready(ready) => {
                    self.animated |= ready.prepared.is_animated();
                    if entry.key != Some(ready.key()) {
                        outdated.push((entry.turn, subject, *ready));
                    }
                }
            }
        }
        self.outstanding |= !unbuilt.is_empty() || !outdated.is_empty();

        if may_compile {
            unbuilt.truncate(self.batch);
            self.programs.build(crew, unbuilt);
        }
        outdated.sort_by_key(|(turn, ..)| *turn);
        self.draw(
            crew,
            side,
            outdated
                .into_iter()
                .take(self.batch)
                .map(|(_, subject, shot)| (subject, shot))
                .collect(),
        );
    }

    fn draw(&mut self, crew: Crew, side: u32, shots: Vec<(K, ReadyShot)>) {
        if shots.is_empty() || self.drawing.is_some() {
            return;
        }
        let wait = self.last_start.and_then(|start| SOFTWARE_INTERVAL.checked_sub(start.elapsed()));
        if let (true, Some(wait)) = (crew.is_software(), wait) {
            crew.workers.ctx().request_repaint_after(wait);
            return;
        }
        let batch = shots.iter().map(|(subject, shot)| (subject.clone(), shot.key())).collect();
        let shots: Vec<ReadyShot> = shots.into_iter().map(|(_, shot)| shot).collect();
        let draw = move |renderer: &Renderer| {
            let mut viewport = Viewport::new(renderer);
            Ok(shots.iter().map(|shot| shot.image(&mut viewport, [side; 2]).ok()).collect())
        };
        self.drawing = Some((batch, crew.spawn(draw)));
        self.last_start = Some(Instant::now());
    }

    fn receive(&mut self, ctx: &egui::Context) {
        let Some((batch, result)) = finished(&mut self.drawing) else { return };
        let mut images = result.unwrap_or_default().into_iter();
        for (subject, key) in batch {
            self.drawn += 1;
            let (entry, image) =
                (self.entries.entry(subject).or_default(), images.next().flatten());
            // New pixels show in this very frame, but a new texture or a fault only in the next.
            if entry.texture.is_none() || entry.broken || image.is_none() {
                ctx.request_repaint();
            }
            (entry.key, entry.turn, entry.broken) = (Some(key), self.drawn, image.is_none());
            if let Some(image) = image {
                store(ctx, &mut entry.texture, image);
            }
        }
    }

    pub fn is_animated(&self) -> bool {
        self.animated
    }

    pub fn is_busy(&self) -> bool {
        self.outstanding || self.programs.is_busy() || self.drawing.is_some()
    }

    pub fn compiles(&self) -> u64 {
        self.programs.compiles()
    }

    pub fn drawn(&self) -> u64 {
        self.drawn
    }
}
