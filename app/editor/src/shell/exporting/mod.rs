//! Exporting from the editor: the choices, the dialog that makes them, and the work in the background.

mod form;

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use graph_core::{ClipSpace, Diagnostics, Export, ExportOptions, NormalMaps, Options, Target};
use serde::{Deserialize, Serialize};

use super::dialog::Reply;
use super::{Notice, Office};
use crate::action::Action;
use crate::document::{Document, Frozen};
use crate::files::{self, Answer, Chooser, Pick, Request};
use crate::preview::Preview;
use crate::theme;
use form::Form;

/// The passes that an engine draws, each with its label and what it is for.
const PASSES: [(&str, &str, &str); 5] = [
    ("forward", "Forward", "The lit color"),
    ("depth", "Depth", "Depth alone, for a pre-pass"),
    ("shadow", "Shadow", "Depth from a light"),
    ("gbuffer", "G-buffer", "The surface, packed for deferred shading"),
    ("surface", "Surface", "The material alone, for an engine with its own lighting"),
];

/// What the dialog asks. It describes the artist's engine, so it is kept between runs.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Choices {
    target: Target,
    /// It counts only for a target that can have it.
    clip_space: Option<ClipSpace>,
    /// Which of [`PASSES`] are wanted.
    passes: [bool; 5],
    max_textures: Option<usize>,
    max_interpolators: usize,
    srgb_textures: bool,
    normal_maps: NormalChannels,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum NormalChannels {
    Rgb,
    Rg,
    Ag,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            target: Target::default(),
            clip_space: None,
            passes: [true, false, false, false, false],
            max_textures: None,
            max_interpolators: Options::default().max_interpolators,
            srgb_textures: true,
            normal_maps: NormalChannels::Rgb,
        }
    }
}

impl Choices {
    fn clip_space(&self) -> ClipSpace {
        let possible = self.target.clip_spaces();
        self.clip_space.filter(|space| possible.contains(space)).unwrap_or(possible[0])
    }

    /// The label and the options of each pass. A browser is an engine whose needs are known.
    fn compiles(&self) -> Vec<(&'static str, Options)> {
        let mut options = Options::default();
        if self.target.is_web() {
            return vec![(PASSES[0].1, options)];
        }
        (options.max_textures, options.max_interpolators) =
            (self.max_textures, self.max_interpolators);
        options.srgb_textures = self.srgb_textures;
        options.normal_maps = match self.normal_maps {
            NormalChannels::Rgb => NormalMaps::Rgb,
            NormalChannels::Rg => NormalMaps::Rg,
            NormalChannels::Ag => NormalMaps::Ag,
        };
        let wanted = PASSES.iter().zip(self.passes).filter(|(_, is_wanted)| *is_wanted);
        let each = wanted.map(|(&(pass, label, _), _)| {
            options.pass = pass.to_owned();
            (label, options.clone())
        });
        each.collect()
    }
}

#[derive(Default)]
pub struct Exporting {
    /// The dialog, and the question of where to while that is asked.
    asking: Option<(Form, Option<Box<Chooser>>)>,
    running: Vec<JoinHandle<Notice>>,
}

impl Exporting {
    pub fn is_asking(&self) -> bool {
        self.asking.is_some()
    }

    pub fn is_busy(&self) -> bool {
        !self.running.is_empty()
    }

    /// Opens the dialog on the document in front.
    pub fn open(&mut self, office: &Office, preview: &Preview) {
        self.asking =
            office.front().map(|document| (Form::new(Subject::new(document, preview)), None));
    }

    /// Reports the exports that have ended, and goes on with the dialog.
    pub fn show(&mut self, office: &mut Office) {
        let ctx = office.ctx;
        for export in self.running.extract_if(.., |export| export.is_finished()) {
            let fault = |_| Notice::error("The export failed, through a fault in Weft.");
            office.actions.push(Action::Notify(export.join().unwrap_or_else(fault)));
        }
        if self.is_busy() {
            ctx.request_repaint_after_secs(0.05);
        }
        let Some((mut form, mut chooser)) = self.asking.take() else { return };
        match chooser.as_mut().map(|chooser| chooser.show(ctx)) {
            None => match form.show(ctx, &mut office.settings.export) {
                None => return self.asking = Some((form, None)),
                Some(Reply::Yes) => {
                    // A folder holds one target: a page would replace an engine's manifest.
                    let target = office.settings.export.target.name();
                    let pick = Pick::Folder { name: format!("{}_{target}", office.stem()) };
                    let (title, folder) = ("Export to a folder", office.folder());
                    let request = Request { title, pick, extensions: &[], folder };
                    self.asking = Some((form, Some(office.chooser(request))));
                }
                Some(_) => {}
            },
            Some(None) => return self.asking = Some((form, chooser)),
            Some(Some(Answer::Cancelled)) => self.asking = Some((form, None)),
            Some(Some(Answer::Paths(paths))) => {
                let choices = office.settings.export.clone();
                self.running.push(form.subject.export(choices, files::absolute(&paths[0])));
            }
        }
        ctx.memory_mut(|memory| memory.stop_text_input());
        ctx.request_repaint();
    }
}

impl Drop for Exporting {
    /// An export that is under way is finished, so that no folder is left half written.
    fn drop(&mut self) {
        self.running.drain(..).for_each(|export| drop(export.join()));
    }
}

/// The document as it was when the dialog opened.
struct Subject {
    document: Frozen,
    name: String,
    /// The preview's, which a page starts with.
    mesh: Scenery,
    environment: Scenery,
}

/// A mesh or an environment.
struct Scenery {
    /// A built-in name, or an absolute path.
    name: PathBuf,
    /// A file may not be the artist's to pass on, so it goes into a page only on request.
    is_included: bool,
}

impl Scenery {
    fn new(name: PathBuf) -> Self {
        Self { is_included: !name.is_absolute(), name }
    }

    fn included(&self) -> Option<&Path> {
        self.is_included.then_some(&self.name)
    }
}

impl Subject {
    fn new(document: &Document, preview: &Preview) -> Self {
        Self {
            document: document.frozen(),
            name: document.origin().name(),
            mesh: Scenery::new(preview.mesh()),
            environment: Scenery::new(preview.environment()),
        }
    }

    /// Exports on another thread. Several passes each get a folder inside `destination`.
    fn export(self, choices: Choices, destination: PathBuf) -> JoinHandle<Notice> {
        std::thread::spawn(move || {
            let done = format!("Exported to {}", destination.display());
            match self.write(&choices, &destination) {
                Ok(warnings) if warnings.is_empty() => Notice::done(done),
                Ok(warnings) => Notice::warning(format!("{done}\n{}", first(&warnings))),
                Err(errors) => Notice::error(format!("The export failed.\n{}", first(&errors))),
            }
        })
    }

    fn write(&self, choices: &Choices, destination: &Path) -> Result<Diagnostics, Diagnostics> {
        let mut export_options = ExportOptions::new(choices.target);
        export_options.clip_space = Some(choices.clip_space());
        let file = PathBuf::from(format!("{}.json", self.name));
        export_options.web = choices.target.is_web().then(|| {
            let mut host = weft_web::host(&file, self.mesh.included());
            host.environment = self.environment.included().map(Path::to_owned);
            host
        });
        let compiles = choices.compiles();
        let Frozen { library, folder, .. } = &self.document;
        let (material, renamed) = self.document.as_on_disk();
        let make = |(_, options): &(_, Options)| {
            let mut export = Export::new(&material, folder, library, options, &export_options)?;
            weft_build::image_copies::prepare(&mut export, folder);
            Ok::<_, Diagnostics>(export)
        };
        let exports = compiles.iter().map(make).collect::<Result<Vec<_>, _>>()?;
        for (export, (_, options)) in exports.iter().zip(&compiles) {
            let own = destination.join(&options.pass);
            export.write(folder, if exports.len() > 1 { &own } else { destination })?;
        }
        let warnings = exports.into_iter().flat_map(|export| export.warnings.0);
        Ok(Diagnostics(warnings.chain(renamed.0).collect()))
    }
}

fn first(problems: &Diagnostics) -> String {
    problems.first().map(|first| theme::sentence(&first.to_string())).unwrap_or_default()
}
