//! Brings back the preview's mesh and environment, unless loading one ended the last editor.
//!
//! They have a trial of their own, since they are also loaded when no document is on trial: for an
//! import, a new material, or a tab that comes to the front.

use super::Notice;
use crate::document::{Attempt, Trial, Trials};
use crate::preview::{Choices, Preview};

#[derive(Default)]
pub struct SceneryGuard {
    trial: Option<Trial>,
}

impl SceneryGuard {
    /// Gives `preview` the last run's choices. The notice tells of files that were left out.
    pub fn restore(
        &mut self,
        trials: &Trials,
        choices: &Choices,
        preview: &mut Preview,
    ) -> Option<Notice> {
        let mut choices = choices.clone();
        let was_fatal = trials.was_fatal(Attempt::Scenery);
        let names = if was_fatal { choices.drop_chosen_files() } else { Vec::new() };
        preview.restore(&choices);
        self.watch(trials, preview);
        (!names.is_empty()).then(|| {
            Notice::error(format!(
                "Weft stopped while the preview was loading, so it starts without {}.",
                names.join(" and ")
            ))
        })
    }

    /// Keeps a mark on disk for as long as `preview` has a file on its way to the screen.
    pub fn watch(&mut self, trials: &Trials, preview: &Preview) {
        self.trial = if preview.is_trying_scenery() {
            self.trial.take().or_else(|| trials.begin(Attempt::Scenery))
        } else {
            None
        };
    }

    /// Call when the choices are stored. An old mark is about those that they replace.
    pub fn note_stored(trials: &Trials) {
        if trials.was_fatal(Attempt::Scenery) {
            trials.forget(Attempt::Scenery);
        }
    }
}
