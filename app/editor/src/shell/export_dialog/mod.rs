//! Exporting from the editor: the dialog's steps, and the export on a background thread.

mod form;

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use graph_core::{Diagnostics, Export, ExportOptions, Options};

use super::DialogContext;
use super::dialog::DialogReply;
use super::export_settings::ExportSettings;
use crate::action::Action;
use crate::document::{Document, DocumentSnapshot};
use crate::files::{self, ChooserOptions, ChooserResult, FileChooser, PathKind};
use crate::notice::Notice;
use crate::preview::Preview;
use crate::theme;
use form::ExportForm;

#[derive(Default)]
pub struct ExportDialog {
    /// The open dialog, and its folder chooser while that is open.
    asking: Option<(ExportForm, Option<Box<FileChooser>>)>,
    running: Vec<JoinHandle<Notice>>,
}

impl ExportDialog {
    pub fn has_open_dialog(&self) -> bool {
        self.asking.is_some()
    }

    pub fn is_busy(&self) -> bool {
        !self.running.is_empty()
    }

    /// Opens the dialog on the active document.
    pub fn open(&mut self, context: &DialogContext, preview: &Preview) {
        self.asking = context
            .active()
            .map(|document| (ExportForm::new(ExportSource::new(document, preview)), None));
    }

    /// Reports the exports that have ended, and goes on with the dialog.
    pub fn show(&mut self, context: &mut DialogContext) {
        let ctx = context.ctx;
        for export in self.running.extract_if(.., |export| export.is_finished()) {
            let fault = |_| Notice::error("The export failed, through a fault in Weft.");
            context.actions.push(Action::Notify(export.join().unwrap_or_else(fault)));
        }
        if self.is_busy() {
            ctx.request_repaint_after_secs(0.05);
        }
        let Some((mut form, mut chooser)) = self.asking.take() else { return };
        match chooser.as_mut().map(|chooser| chooser.show(ctx)) {
            None => match form.show(ctx, &mut context.settings.export) {
                None => return self.asking = Some((form, None)),
                Some(DialogReply::Yes) => {
                    // A folder holds one target: a page would replace an engine's manifest.
                    let target = context.settings.export.target.name();
                    let pick = PathKind::Folder { name: format!("{}_{target}", context.stem()) };
                    let (title, folder) = ("Export to a folder", context.folder());
                    let request = ChooserOptions { title, pick, extensions: &[], folder };
                    self.asking = Some((form, Some(context.chooser(request))));
                }
                Some(_) => {}
            },
            Some(None) => return self.asking = Some((form, chooser)),
            Some(Some(ChooserResult::Cancelled)) => self.asking = Some((form, None)),
            Some(Some(ChooserResult::Paths(paths))) => {
                let choices = context.settings.export.clone();
                self.running.push(form.source.export(choices, files::absolute(&paths[0])));
            }
        }
        ctx.memory_mut(|memory| memory.stop_text_input());
        ctx.request_repaint();
    }
}

impl Drop for ExportDialog {
    /// An export that is in progress is finished, so that no folder is left half written.
    fn drop(&mut self) {
        self.running.drain(..).for_each(|export| drop(export.join()));
    }
}

/// The document as it was when the dialog opened.
struct ExportSource {
    document: DocumentSnapshot,
    name: String,
    /// The preview's, which a page starts with.
    mesh: PageAsset,
    environment: PageAsset,
}

/// A mesh or an environment.
struct PageAsset {
    /// A built-in name, or an absolute path.
    name: PathBuf,
    /// A file may not be redistributable, so a page includes it only on request.
    is_included: bool,
}

impl PageAsset {
    fn new(name: PathBuf) -> Self {
        Self { is_included: !name.is_absolute(), name }
    }

    fn included(&self) -> Option<&Path> {
        self.is_included.then_some(&self.name)
    }
}

impl ExportSource {
    fn new(document: &Document, preview: &Preview) -> Self {
        Self {
            document: document.snapshot(),
            name: document.origin().name(),
            mesh: PageAsset::new(preview.mesh()),
            environment: PageAsset::new(preview.environment()),
        }
    }

    /// Exports on another thread. Several passes each get a folder inside `destination`.
    fn export(self, choices: ExportSettings, destination: PathBuf) -> JoinHandle<Notice> {
        std::thread::spawn(move || {
            let done = format!("Exported to {}", destination.display());
            match self.write(&choices, &destination) {
                Ok(warnings) if warnings.is_empty() => Notice::done(done),
                Ok(warnings) => Notice::warning(format!("{done}\n{}", first_problem(&warnings))),
                Err(errors) => {
                    Notice::error(format!("The export failed.\n{}", first_problem(&errors)))
                }
            }
        })
    }

    fn write(
        &self,
        choices: &ExportSettings,
        destination: &Path,
    ) -> Result<Diagnostics, Diagnostics> {
        let mut export_options = ExportOptions::new(choices.target);
        export_options.clip_space = Some(choices.clip_space());
        let file = PathBuf::from(format!("{}.json", self.name));
        export_options.web = choices.target.is_web().then(|| {
            let mut host = weft_web::host(&file, self.mesh.included());
            host.environment = self.environment.included().map(Path::to_owned);
            host
        });
        let pass_options = choices.pass_options();
        let DocumentSnapshot { library, folder, .. } = &self.document;
        let (material, renamed) = self.document.as_on_disk();
        let make = |(_, options): &(_, Options)| {
            let mut export = Export::new(&material, folder, library, options, &export_options)?;
            weft_build::image_copies::prepare(&mut export, folder);
            Ok::<_, Diagnostics>(export)
        };
        let exports = pass_options.iter().map(make).collect::<Result<Vec<_>, _>>()?;
        for (export, (_, options)) in exports.iter().zip(&pass_options) {
            let own = destination.join(&options.pass);
            export.write(folder, if exports.len() > 1 { &own } else { destination })?;
        }
        let warnings = exports.into_iter().flat_map(|export| export.warnings.0);
        Ok(Diagnostics(warnings.chain(renamed.0).collect()))
    }
}

fn first_problem(problems: &Diagnostics) -> String {
    problems.first().map(|first| theme::sentence(&first.to_string())).unwrap_or_default()
}
