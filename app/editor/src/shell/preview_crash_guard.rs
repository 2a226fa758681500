//! Restores the preview's mesh and environment, unless loading one crashed the last run.
//!
//! They have a crash marker of their own, since they are also loaded when no document has one: for
//! an import, a new material, or a tab that is activated.

use crate::document::{CrashMarker, CrashMarkers, LoadAttempt};
use crate::notice::Notice;
use crate::preview::{Preview, PreviewSettings};

#[derive(Default)]
pub struct PreviewCrashGuard {
    marker: Option<CrashMarker>,
}

impl PreviewCrashGuard {
    /// Gives `preview` the last run's choices. The notice tells of files that were left out.
    pub fn restore(
        &mut self,
        crash_markers: &CrashMarkers,
        choices: &PreviewSettings,
        preview: &mut Preview,
    ) -> Option<Notice> {
        let mut choices = choices.clone();
        let crashed = crash_markers.crashed(LoadAttempt::SceneFile);
        let names = if crashed { choices.drop_chosen_files() } else { Vec::new() };
        preview.restore(&choices);
        self.watch(crash_markers, preview);
        (!names.is_empty()).then(|| {
            Notice::error(format!(
                "Weft stopped while the preview was loading, so it starts without {}.",
                names.join(" and ")
            ))
        })
    }

    /// Keeps a crash marker on disk while `preview` loads a file or first draws it.
    pub fn watch(&mut self, crash_markers: &CrashMarkers, preview: &Preview) {
        self.marker = if preview.is_loading_scene_file() {
            self.marker.take().or_else(|| crash_markers.begin(LoadAttempt::SceneFile))
        } else {
            None
        };
    }

    /// Call when the settings are stored. An old marker refers to the settings that they replace.
    pub fn note_stored(crash_markers: &CrashMarkers) {
        if crash_markers.crashed(LoadAttempt::SceneFile) {
            crash_markers.forget(LoadAttempt::SceneFile);
        }
    }
}
