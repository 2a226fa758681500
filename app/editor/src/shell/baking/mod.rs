//! Baking from the editor: the dialog, the question of where to, and the work in the background.

mod form;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::thread::JoinHandle;

use egui::Context;

use super::dialog::{self, Reply};
use super::{Notice, Office};
use crate::action::Action;
use crate::document::Frozen;
use crate::files::{self, Answer, Chooser};
use crate::preview::Preview;
use crate::theme;
use form::{Form, Offer};
use weft_assets::mesh::Mesh;
use weft_bake::{self as bake, BakeError, Baked, Plan, Source};
use weft_render::{Gpu, RenderError, Renderer};

#[derive(Default)]
pub struct Baking {
    /// Kept from one bake to the next.
    form: Form,
    stage: Stage,
}

#[derive(Default)]
enum Stage {
    #[default]
    Idle,
    Form(Subject),
    Path(Subject, Box<Chooser>),
    Running(Job),
    Outcome {
        title: &'static str,
        text: String,
    },
}

/// The document as it was when the dialog opened.
struct Subject {
    stem: String,
    document: Frozen,
    offer: Offer,
}

struct Job {
    shared: Arc<Shared>,
    thread: JoinHandle<Result<Baked, BakeError>>,
}

#[derive(Default)]
struct Shared {
    /// The bits of a share from 0 to 1.
    done: AtomicU32,
    is_cancelled: AtomicBool,
}

impl Baking {
    pub fn is_asking(&self) -> bool {
        matches!(self.stage, Stage::Form(_) | Stage::Path(..) | Stage::Outcome { .. })
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.stage, Stage::Running(_))
    }

    /// Opens the dialog on the document in front.
    pub fn open(&mut self, office: &mut Office, preview: &Preview) {
        if self.is_busy() {
            let notice = Notice::warning("A bake is under way. Wait for it, or cancel it.");
            return office.actions.push(Action::Notify(notice));
        }
        let Some(document) = office.front() else { return };
        let offer = Offer::new(document, preview);
        self.form.adapt(&offer);
        self.stage =
            Stage::Form(Subject { stem: office.stem(), document: document.frozen(), offer });
    }

    pub fn show(&mut self, office: &mut Office) {
        let (ctx, before) = (office.ctx, std::mem::discriminant(&self.stage));
        self.stage = match std::mem::take(&mut self.stage) {
            Stage::Idle => Stage::Idle,
            Stage::Form(subject) => match self.form.show(ctx, &subject.offer) {
                None => Stage::Form(subject),
                Some(Reply::Yes) => {
                    let request = self.form.request(&subject.stem, office.folder());
                    Stage::Path(subject, office.chooser(request))
                }
                Some(_) => Stage::Idle,
            },
            Stage::Path(subject, mut chooser) => match chooser.show(ctx) {
                None => Stage::Path(subject, chooser),
                Some(Answer::Cancelled) => Stage::Form(subject),
                Some(Answer::Paths(paths)) => {
                    let plan = self.form.plan(&subject.stem, files::absolute(&paths[0]));
                    let mesh = self.form.mesh(&subject.offer);
                    Stage::Running(Job::start(subject, mesh, plan))
                }
            },
            Stage::Running(job) if job.thread.is_finished() => job.conclude(office.actions),
            Stage::Running(job) => {
                job.show(ctx);
                Stage::Running(job)
            }
            Stage::Outcome { title, text } => match dialog::failure(ctx, title, &text) {
                None => Stage::Outcome { title, text },
                Some(_) => Stage::Idle,
            },
        };
        if std::mem::discriminant(&self.stage) != before {
            ctx.memory_mut(|memory| memory.stop_text_input());
            ctx.request_repaint();
        }
    }
}

impl Drop for Baking {
    /// A driver can crash if the process exits under it.
    fn drop(&mut self) {
        if let Stage::Running(job) = std::mem::take(&mut self.stage) {
            drop(job.thread.join());
        }
    }
}

impl Subject {
    /// On a device of its own, so that the preview goes on and survives a fault here.
    fn bake(&self, mesh: Option<&Path>, plan: &Plan, shared: &Shared) -> Result<Baked, BakeError> {
        let opened = mesh.map(Mesh::open).transpose();
        let opened = opened.map_err(|it| BakeError::File { path: it.path, cause: it.cause })?;
        let (material, _) = self.document.as_on_disk();
        let source = Source {
            name: &self.stem,
            material: &material,
            library: &self.document.library,
            folder: &self.document.folder,
            mesh: opened.as_ref().zip(mesh),
        };
        bake::bake(&Renderer::new(Gpu::headless()?), source, plan, &|done| {
            shared.done.store(done.to_bits(), Relaxed);
            !shared.is_cancelled.load(Relaxed)
        })
    }
}

impl Job {
    fn start(subject: Subject, mesh: Option<PathBuf>, plan: Plan) -> Self {
        let shared = Arc::new(Shared::default());
        let own = shared.clone();
        let thread = std::thread::spawn(move || subject.bake(mesh.as_deref(), &plan, &own));
        Self { shared, thread }
    }

    fn show(&self, ctx: &Context) {
        let done = f32::from_bits(self.shared.done.load(Relaxed));
        let text = if self.shared.is_cancelled.load(Relaxed) { "Cancelling" } else { "Baking" };
        if dialog::activity(ctx, "bake", text, Some(done)) {
            self.shared.is_cancelled.store(true, Relaxed);
        }
    }

    fn conclude(self, actions: &mut Vec<Action>) -> Stage {
        let failed = |text| Stage::Outcome { title: "Cannot bake", text };
        let notice = match self.thread.join() {
            Ok(Ok(baked)) if baked.warnings.is_empty() => Notice::done(summary(&baked.files)),
            Ok(Ok(baked)) => {
                let text = dialog::listed(&summary(&baked.files), &baked.warnings);
                return Stage::Outcome { title: "Baked, with differences", text };
            }
            Ok(Err(BakeError::Cancelled)) => Notice::warning("Cancelled. Nothing was written."),
            Ok(Err(BakeError::Render(RenderError::Compile(problems)))) => {
                return failed(dialog::listed("Nothing was written.", &problems));
            }
            Ok(Err(error)) => return failed(theme::sentence(&error.to_string())),
            Err(_) => return failed("The bake failed, through a fault in Weft.".to_owned()),
        };
        actions.push(Action::Notify(notice));
        Stage::Idle
    }
}

fn summary(files: &[PathBuf]) -> String {
    match files {
        [first, _, ..] => {
            let folder = graph_core::files::folder_of(first).display();
            format!("Baked {} pictures into {folder}", files.len())
        }
        _ => files.iter().map(|file| format!("Baked {}", file.display())).collect(),
    }
}
