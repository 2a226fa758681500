//! After a crash: offers the work that was left, and asks before trying again what ended the editor.

use std::path::PathBuf;

use graph_core::Diagnostics;

use super::dialog::{self, Reply};
use super::{Notice, Office, Workspace};
use crate::action::Action;
use crate::document::{Attempt, Origin, Orphan};
use crate::samples::Sample;

/// What the editor can be asked to open.
#[derive(Clone)]
pub enum Opening {
    File(PathBuf),
    Sample(Sample),
}

pub enum Question {
    Recover(Vec<Orphan>),
    /// Work that cannot be recovered as it is, and why.
    Rescue(Orphan, String),
    Reopen(Opening, String),
}

const FATAL: &str = "Weft stopped the last time that it opened";

impl Opening {
    /// The question to ask first, if this ended an editor the last time.
    pub fn doubt(&self, workspace: &Workspace) -> Option<Question> {
        let origin = match self {
            Self::File(file) => Origin::File(file.clone()),
            Self::Sample(sample) => workspace.origin_of(*sample),
        };
        let was_fatal = workspace.trials().was_fatal(Attempt::Open(&origin));
        was_fatal.then(|| Question::Reopen(self.clone(), origin.name()))
    }

    /// The error has the name of what could not be opened.
    pub fn open(&self, office: &mut Office) -> Result<(), (String, Diagnostics)> {
        match self {
            Self::File(file) => {
                office.workspace.open(file).map_err(|it| (file.display().to_string(), it))?;
                office.settings.remember(file);
                Ok(())
            }
            Self::Sample(sample) => {
                office.workspace.open_sample(*sample).map_err(|it| (sample.title(), it))
            }
        }
    }
}

impl Question {
    /// The questions about what earlier editors left, the one to ask first at the end.
    pub fn at_start(workspace: &Workspace) -> Vec<Self> {
        let was_fatal = |it: &Orphan| workspace.trials().was_fatal(Attempt::Recover(&it.origin));
        let (fatal, others): (Vec<_>, Vec<_>) =
            workspace.orphans().into_iter().partition(was_fatal);
        let rescue = |orphan: Orphan| {
            let cause = format!("{FATAL} the unsaved work on {}.", orphan.origin.name());
            Self::Rescue(orphan, cause)
        };
        let recover = (!others.is_empty()).then_some(Self::Recover(others));
        fatal.into_iter().map(rescue).chain(recover).collect()
    }

    pub fn show(&self, ctx: &egui::Context) -> Option<Reply> {
        match self {
            Self::Recover(orphans) => dialog::recover(ctx, orphans),
            Self::Rescue(_, cause) => {
                let buttons = [
                    ("Save as a file", Reply::Yes),
                    ("Not now", Reply::Cancel),
                    ("Try again", Reply::No),
                ];
                dialog::ask(ctx, "This work could not be recovered", &buttons, |ui| {
                    ui.label(cause);
                    ui.label("The work is kept. It can be saved as a new file without opening it.");
                })
            }
            Self::Reopen(_, name) => {
                let buttons = [("Leave it closed", Reply::Cancel), ("Open anyway", Reply::Yes)];
                dialog::ask(ctx, "Open it again?", &buttons, |ui| {
                    ui.label(format!("{FATAL} {name}, and may do so again. Its file is unharmed."));
                })
            }
        }
    }
}

/// Opens `orphans`, and gives a question for each that cannot be read. The old copies go only once
/// new ones are on disk.
pub fn recover(office: &mut Office, orphans: Vec<Orphan>) -> Vec<Question> {
    let (mut opened, mut questions) = (Vec::new(), Vec::new());
    for orphan in orphans {
        match office.workspace.restore(&orphan) {
            Ok(()) => opened.push(orphan),
            Err(problems) => {
                let cause = dialog::listed(&orphan.origin.name(), &problems);
                questions.push(Question::Rescue(orphan, cause));
            }
        }
    }
    if office.workspace.secure() {
        discard(office, opened);
    }
    questions
}

pub fn discard(office: &mut Office, orphans: Vec<Orphan>) {
    if let Err(error) = orphans.into_iter().try_for_each(Orphan::discard) {
        let notice = Notice::warning(format!("Cannot remove an old copy: {error}"));
        office.actions.push(Action::Notify(notice));
    }
}

pub fn set_aside(office: &mut Office, orphan: Orphan) {
    let notice = match orphan.set_aside() {
        Ok(file) => {
            office.workspace.trials().forget(Attempt::Recover(&orphan.origin));
            discard(office, vec![orphan]);
            Notice::warning(format!("The work is now in {}", file.display()))
        }
        Err(error) => Notice::error(format!("Cannot save the work, which is still kept: {error}")),
    };
    office.actions.push(Action::Notify(notice));
}
