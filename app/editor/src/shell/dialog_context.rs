//! What each dialog is given: the tabs, the settings, and a list for the actions it returns.

use std::path::{Path, PathBuf};

use egui::Context;
use graph_core::files::folder_of;

use super::{Settings, Workspace};
use crate::action::Action;
use crate::document::{Document, Origin};
use crate::files::{self, ChooserOptions, FileChooser};

pub struct DialogContext<'a> {
    pub ctx: &'a Context,
    pub workspace: &'a mut Workspace,
    pub settings: &'a mut Settings,
    pub actions: &'a mut Vec<Action>,
}

impl DialogContext<'_> {
    pub(super) fn active(&self) -> Option<&Document> {
        self.workspace.active().map(|tab| &tab.document)
    }

    /// The folder in which a file dialog starts.
    pub(super) fn folder(&self) -> PathBuf {
        if let Some(Origin::Unsaved { folder, .. }) = self.active().map(Document::origin) {
            return folder.clone();
        }
        let file = self.active().and_then(|document| document.origin().path()).or(self
            .settings
            .recent
            .first()
            .map(PathBuf::as_path));
        files::absolute(file.map_or(Path::new("."), folder_of))
    }

    /// What the file of the active document would be called, without its ending.
    pub(super) fn stem(&self) -> String {
        match self.active().map(Document::origin) {
            Some(origin @ Origin::File(_)) => {
                origin.name().trim_end_matches(".instance").trim_end_matches(".subgraph").to_owned()
            }
            origin => origin
                .map(|origin| graph_core::internal::file_name(&origin.name().to_lowercase()))
                .unwrap_or_default(),
        }
    }

    /// Starts to ask for a path, in the kind of dialog that the artist prefers.
    pub(super) fn chooser(&self, request: ChooserOptions) -> Box<FileChooser> {
        Box::new(FileChooser::new(self.ctx, request, self.settings.system_dialogs))
    }
}
