//! Asks for a path with the system's dialog, or inside the window where there is none.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::{Duration, Instant};

use super::browser::Browser;
use crate::theme;

/// A missing system dialog answers like Cancel, only faster than a person could.
const HUMAN_DELAY: Duration = Duration::from_millis(500);

/// What kind of path is wanted.
#[derive(Clone, Debug)]
pub enum Pick {
    File,
    Files,
    /// A folder, which need not exist, and a suggested name.
    Folder {
        name: String,
    },
    /// A file to write: a suggested name, and the ending given to a name without one.
    Save {
        name: String,
        ending: &'static str,
    },
}

/// A question for a path.
#[derive(Clone, Debug)]
pub struct Request {
    pub title: &'static str,
    pub pick: Pick,
    pub extensions: &'static [&'static str],
    pub folder: PathBuf,
}

/// How a question ended.
pub enum Answer {
    /// At least one path.
    Paths(Vec<PathBuf>),
    Cancelled,
}

/// A question in progress.
pub struct Chooser {
    request: Request,
    stage: Stage,
}

enum Stage {
    /// Receives `None` if there is no system dialog.
    System(Receiver<Option<Vec<PathBuf>>>),
    Browser(Browser),
}

impl Request {
    /// `path` with the ending that saving asks for. A system dialog keeps only the `.json` of
    /// `.material.json` when a name is typed, and `weft build` would pass such a file over.
    pub(super) fn completed(&self, path: PathBuf) -> PathBuf {
        let Pick::Save { ending, .. } = self.pick else { return path };
        let (kind, extension) = ending.split_at(ending.rfind('.').unwrap_or(0));
        let name = super::file_name(&path);
        let stem = without(without(&name, extension), kind);
        let is_whole = stem.len() + ending.len() == name.len();
        if is_whole || (kind.is_empty() && super::has_extension(&path, self.extensions)) {
            return path;
        }
        path.with_file_name(format!("{stem}{ending}"))
    }
}

impl Chooser {
    pub fn new(ctx: &egui::Context, request: Request, system_dialog: bool) -> Self {
        let stage = if system_dialog {
            Stage::System(ask_system(ctx.clone(), &request))
        } else {
            Stage::Browser(Browser::new(&request))
        };
        Self { request, stage }
    }

    /// Shows the question, until there is an answer.
    pub fn show(&mut self, ctx: &egui::Context) -> Option<Answer> {
        let receiver = match &mut self.stage {
            Stage::Browser(browser) => {
                let shown =
                    theme::modal(ctx, "browser").show(ctx, |ui| browser.show(ui, &self.request));
                let cancelled = shown.should_close().then_some(Answer::Cancelled);
                return shown.inner.or(cancelled);
            }
            Stage::System(receiver) => receiver,
        };
        let mut browser = match receiver.try_recv() {
            Ok(Some(paths)) if paths.is_empty() => return Some(Answer::Cancelled),
            Ok(Some(paths)) => {
                let completed: Vec<_> =
                    paths.iter().map(|path| self.request.completed(path.clone())).collect();
                if completed == paths || !completed[0].exists() {
                    return Some(Answer::Paths(completed));
                }
                // The system asked about replacing another name than the one that will be written.
                Some(Browser::at(&completed[0], &self.request))
            }
            Ok(None) | Err(TryRecvError::Disconnected) => Some(Browser::new(&self.request)),
            Err(TryRecvError::Empty) => None,
        };
        theme::modal(ctx, "system dialog").show(ctx, |ui| {
            ui.label("Waiting for the system's file dialog.");
            if ui.button("Choose here instead").clicked() {
                browser = Some(Browser::new(&self.request));
            }
        });
        if let Some(browser) = browser {
            self.stage = Stage::Browser(browser);
            ctx.request_repaint();
        }
        None
    }
}

/// `name` less `ending`, if it ends so in any case.
fn without<'a>(name: &'a str, ending: &str) -> &'a str {
    let parts = name.split_at_checked(name.len().saturating_sub(ending.len()));
    parts.filter(|(_, end)| end.eq_ignore_ascii_case(ending)).map_or(name, |(stem, _)| stem)
}

fn ask_system(ctx: egui::Context, request: &Request) -> Receiver<Option<Vec<PathBuf>>> {
    let mut dialog = rfd::FileDialog::new().set_title(request.title).set_directory(&request.folder);
    if !request.extensions.is_empty() {
        dialog = dialog.add_filter(request.extensions.join(", "), request.extensions);
    }
    let pick = request.pick.clone();
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let started = Instant::now();
        let paths = match pick {
            Pick::File => Vec::from_iter(dialog.pick_file()),
            Pick::Files => dialog.pick_files().unwrap_or_default(),
            Pick::Folder { .. } => Vec::from_iter(dialog.pick_folder()),
            Pick::Save { name, ending } => {
                Vec::from_iter(dialog.set_file_name(name + ending).save_file())
            }
        };
        let shown = !paths.is_empty() || started.elapsed() > HUMAN_DELAY;
        // The artist may have moved on, and then nobody listens.
        let _ = sender.send(shown.then_some(paths));
        ctx.request_repaint();
    });
    receiver
}
