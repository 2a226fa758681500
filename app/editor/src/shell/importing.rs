//! Importing MaterialX and glTF files: reading in the background, the choice of materials, and
//! the report.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use egui::{Context, RichText, ScrollArea, Ui};
use egui_phosphor::regular as glyph;
use graph_core::files::folder_of;
use graph_core::import::{self, Choice, Imported, Loss, Report};
use graph_core::{Diagnostic, Diagnostics, Library, Place};

use super::dialog::{self, Reply};
use super::{Notice, Office, Workspace};
use crate::action::Action;
use crate::document::{scope, unpacked};
use crate::files::file_name;
use crate::theme::{self, Palette};

type Materials = Result<Vec<Imported>, Diagnostics>;

#[derive(Default)]
pub struct Importing {
    /// In the order in which they were asked for, which is that of their tabs.
    reading: VecDeque<(PathBuf, JoinHandle<Materials>)>,
    question: Option<Question>,
}

enum Question {
    Which(Picker),
    /// The one material of a file is open, and this is what it lacks.
    Report(String, Report),
    Failure(String),
}

struct Picker {
    file: PathBuf,
    materials: Vec<Imported>,
    chosen: BTreeSet<usize>,
    /// The one whose report is on show.
    current: usize,
}

impl Importing {
    pub fn is_asking(&self) -> bool {
        self.question.is_some()
    }

    /// Whether a tab may be about to open.
    pub fn is_pending(&self) -> bool {
        !self.reading.is_empty() || matches!(self.question, Some(Question::Which(_)))
    }

    pub fn is_busy(&self) -> bool {
        !self.reading.is_empty() && self.question.is_none()
    }

    /// Starts to read the file at the absolute path `file`.
    pub fn start(&mut self, workspace: &Workspace, file: PathBuf) {
        let (library, store) = (workspace.builtin().clone(), workspace.import_store());
        let source = file.clone();
        self.reading.push_back((file, std::thread::spawn(move || read(&source, &library, &store))));
    }

    /// Takes in a file that has been read, and asks what there is to ask about it.
    pub fn show(&mut self, office: &mut Office) {
        let ctx = office.ctx;
        if self.question.is_none()
            && let Some((file, task)) = self.reading.pop_front_if(|(_, task)| task.is_finished())
        {
            let fault = |_| Err(Diagnostic::error(Place::File, "this is a fault in Weft").into());
            self.question = receive(office, file, task.join().unwrap_or_else(fault));
            ctx.request_repaint();
        }
        if let Some((file, _)) = self.reading.front().filter(|_| self.is_busy()) {
            dialog::activity(ctx, "import", &format!("Importing {}", file_name(file)), None);
        }
        let reply = match &mut self.question {
            None => return,
            Some(Question::Which(picker)) => picker.show(ctx),
            Some(Question::Report(name, report)) => {
                let buttons = [("Close", Reply::Cancel)];
                dialog::ask(ctx, "Imported, with differences", &buttons, |ui| {
                    ui.set_width(480.0);
                    ui.label(format!("Weft cannot show all of {name}."));
                    show_report(ui, report, 320.0);
                })
            }
            Some(Question::Failure(text)) => dialog::failure(ctx, "Cannot import", text),
        };
        if let Some(reply) = reply {
            if let (Some(Question::Which(picker)), Reply::Yes) = (self.question.take(), reply) {
                let Picker { file, mut materials, chosen, .. } = picker;
                materials.retain(|imported| chosen.contains(&imported.index));
                open(office, &file, materials);
            }
            ctx.request_repaint();
        }
    }
}

/// The materials of `file`, laid out, with paths that start from its folder.
fn read(file: &Path, library: &Library, store: &Path) -> Materials {
    let mut import = import::read(file, &Choice::default())?;
    unpacked::unpack(&mut import, store, folder_of(file)).map_err(|error| {
        let cause = format!("its images cannot be unpacked into {}: {error}", store.display());
        Diagnostic::error(Place::File, cause)
    })?;
    import.materials.iter_mut().for_each(|it| scope::place_all(&mut it.material, library));
    Ok(import.materials)
}

fn receive(office: &mut Office, file: PathBuf, materials: Materials) -> Option<Question> {
    let materials = match materials {
        Ok(materials) => materials,
        Err(problems) => {
            return Some(Question::Failure(dialog::listed(&file.display().to_string(), &problems)));
        }
    };
    let [only] = materials.as_slice() else {
        return Some(Question::Which(Picker { file, materials, chosen: [0].into(), current: 0 }));
    };
    let report = (!only.report.is_empty()).then(|| only.report.clone());
    open(office, &file, materials);
    report.map(|report| Question::Report(file_name(&file), report))
}

fn open(office: &mut Office, file: &Path, materials: Vec<Imported>) {
    let mut first = None;
    for Imported { name, material, .. } in materials {
        first = first.or(Some(office.workspace.adopt(name, folder_of(file).to_owned(), material)));
    }
    office.actions.extend(first.map(Action::Activate));
    office.settings.remember(file);
    let text = format!("Imported from {}. Save to keep it as a Weft material.", file_name(file));
    office.actions.push(Action::Notify(Notice::done(text)));
}

impl Picker {
    fn show(&mut self, ctx: &Context) -> Option<Reply> {
        let buttons = [("Open", Reply::Yes), ("Cancel", Reply::Cancel)];
        let reply = dialog::ask(ctx, "Choose materials", &buttons, |ui| {
            ui.set_width(480.0);
            ui.horizontal(|ui| {
                let (count, name) = (self.materials.len(), file_name(&self.file));
                ui.add(egui::Label::new(format!("{count} materials in {name}")).truncate());
            });
            ui.horizontal(|ui| {
                ui.weak("Each opens in a tab of its own.");
                if ui.small_button("All").clicked() {
                    self.chosen = (0..self.materials.len()).collect();
                }
            });
            let (rows, list) = (self.materials.len(), ScrollArea::vertical().id_salt("materials"));
            list.max_height(220.0).auto_shrink([false, true]).show_rows(
                ui,
                theme::ROW,
                rows,
                |ui, shown| shown.for_each(|index| self.row(ui, index)),
            );
            if self.materials.iter().all(|imported| imported.report.is_empty()) {
                return;
            }
            ui.separator();
            // A fixed height, so that the list stays under the pointer.
            ui.allocate_ui(egui::vec2(ui.available_width(), 130.0), |ui| {
                ui.set_height(130.0);
                let Imported { name, report, .. } = &self.materials[self.current];
                if report.is_empty() {
                    ui.weak(format!("Weft shows all of {name}."));
                }
                show_report(ui, report, 130.0);
            });
        });
        reply.filter(|reply| *reply != Reply::Yes || !self.chosen.is_empty())
    }

    /// The box adds a material to the choice. Its name makes it the only one.
    fn row(&mut self, ui: &mut Ui, index: usize) {
        let Imported { name, report, .. } = &self.materials[index];
        ui.horizontal(|ui| {
            ui.set_height(theme::ROW);
            let mut is_chosen = self.chosen.contains(&index);
            let tick = ui.checkbox(&mut is_chosen, "");
            theme::name(&tick, &format!("Also open {name}"));
            if tick.changed() {
                self.current = index;
                if is_chosen {
                    self.chosen.insert(index)
                } else {
                    self.chosen.remove(&index)
                };
            }
            if !report.is_empty() {
                ui.label(theme::icon(glyph::WARNING).color(Palette::of(ui).warning));
            }
            if ui.add(egui::Button::selectable(self.current == index, name).truncate()).clicked() {
                (self.current, self.chosen) = (index, [index].into());
            }
        });
    }
}

fn show_report(ui: &mut Ui, report: &Report, height: f32) {
    let headings = [
        (Loss::Missing, "Missing"),
        (Loss::NotShown, "Not shown"),
        (Loss::Approximated, "Approximated"),
    ];
    ScrollArea::vertical().id_salt("report").max_height(height).show(ui, |ui| {
        ui.set_width(ui.available_width());
        for (loss, heading) in headings {
            for (at, note) in report.notes().filter(|note| note.loss == loss).enumerate() {
                if at == 0 {
                    theme::section(ui, heading);
                }
                ui.horizontal_wrapped(|ui| {
                    let bright = Palette::of(ui).bright;
                    ui.label(RichText::new(&note.name).font(theme::strong(12.5)).color(bright));
                    ui.label(theme::sentence(&note.detail));
                });
            }
        }
    });
}
