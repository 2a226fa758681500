//! Opening, saving and closing, with the questions that they may have to ask first.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use egui::ViewportCommand;
use graph_core::files::{folder_of, make_folder};
use graph_core::{Diagnostics, Instance, import};

use super::aftermath::{self, Opening};
use super::dialog::{self, Reply};
use super::purpose::{Purpose, Then};
use super::{Notice, Office, Workspace, fragment, menu, shortcuts};
use crate::action::Action;
use crate::command::FileCommand;
use crate::document::{DiskChange, Document, DocumentId};
use crate::files::{self, Answer, Chooser};

enum Question {
    Path(Box<Chooser>, Purpose),

    Unsaved(DocumentId, Then),
    Overwrite(DocumentId, Then),
    Aftermath(aftermath::Question),
    Fragment { name: String, problem: Option<String> },
    Failure { title: String, text: String },
    Shortcuts,
    Log(super::log_view::LogView),
}

#[derive(Default)]
pub struct Filing {
    /// The last one is on show.
    questions: Vec<Question>,
    /// The documents whose changes are given up, unless the quitting is cancelled.
    waived: BTreeSet<DocumentId>,
}

impl Filing {
    pub fn is_asking(&self) -> bool {
        !self.questions.is_empty()
    }

    pub fn offer_recovery(&mut self, workspace: &Workspace) {
        self.ask_each(aftermath::Question::at_start(workspace));
    }

    fn ask_each(&mut self, questions: Vec<aftermath::Question>) {
        self.questions.extend(questions.into_iter().map(Question::Aftermath));
    }

    pub fn show_shortcuts(&mut self) {
        self.questions.push(Question::Shortcuts);
    }

    pub fn show_log(&mut self, file: &Path) {
        self.questions.push(Question::Log(super::log_view::LogView::read(file)));
    }

    /// Tells that `subject` could not be read.
    fn fail(&mut self, title: &str, subject: &str, problems: &Diagnostics) {
        let text = dialog::listed(subject, problems);
        self.questions.push(Question::Failure { title: title.to_owned(), text });
    }

    pub fn run(&mut self, office: &mut Office, command: FileCommand) {
        if !menu::file_applies(command, office.front().map(Document::graph), office.front()) {
            return;
        }
        match (command, office.front().map(Document::id)) {
            (FileCommand::New, _) => office.workspace.create(office.folder()),
            (FileCommand::Open, _) => self.choose(office, Purpose::Open),
            (FileCommand::Import, _) => self.choose(office, Purpose::Import),
            (FileCommand::StartScreen, _) => office.workspace.activate(None),
            (FileCommand::NextTab, _) => office.workspace.cycle(1),
            (FileCommand::PreviousTab, _) => office.workspace.cycle(-1),
            (FileCommand::Quit, _) => {
                self.waived.clear();
                self.quit(office);
            }
            (_, None) => {}
            (FileCommand::Save, Some(id)) => self.save(office, id, Then::Nothing),
            (FileCommand::SaveAs, Some(id)) => {
                self.choose(office, Purpose::SaveAs(id, Then::Nothing))
            }
            (FileCommand::Bake, _) => office.actions.push(Action::Bake),
            (FileCommand::Close, Some(id)) => self.close(office, id, Then::Close),
            (FileCommand::Export, _) => office.actions.push(Action::Export),
            (FileCommand::UseMaterial, _) => self.choose(office, Purpose::UseMaterial),
            // An instance reads its parent from disk.
            (FileCommand::NewInstance, Some(id)) => match office.front() {
                Some(document) if document.origin().path().is_some() && !document.is_dirty() => {
                    self.proceed(office, id, Then::NewInstance)
                }
                _ => self.save(office, id, Then::NewInstance),
            },
            (FileCommand::AddImages, _) => self.choose(office, Purpose::AddImages),
            (FileCommand::Reload, Some(id)) => {
                if let Some(Err(problems)) = office.workspace.document_mut(id).map(Document::reload)
                {
                    self.fail(
                        "Cannot reload",
                        "The material in the editor stays as it is.",
                        &problems,
                    );
                }
            }
            (FileCommand::NewFragment | FileCommand::SaveSubgraph, Some(id)) => {
                let then = if command == FileCommand::NewFragment {
                    Then::NewFragment
                } else {
                    Then::SaveSubgraph
                };
                match office.front().and_then(|document| document.origin().path()) {
                    Some(_) => self.proceed(office, id, then),
                    None => self.choose(office, Purpose::SaveAs(id, then)),
                }
            }
        }
    }

    pub fn open(&mut self, office: &mut Office, file: &Path) {
        let file = files::absolute(file);
        if import::Format::of(&file).is_some() {
            return office.actions.push(Action::Import(file));
        }
        self.open_with_care(office, Opening::File(file));
    }

    /// Asks first about what ended the editor the last time.
    pub fn open_with_care(&mut self, office: &mut Office, opening: Opening) {
        match opening.doubt(office.workspace) {
            Some(question) => self.ask_each(vec![question]),
            None => self.open_now(office, &opening),
        }
    }

    fn open_now(&mut self, office: &mut Office, opening: &Opening) {
        if let Err((subject, problems)) = opening.open(office) {
            self.fail("Cannot open the material", &subject, &problems);
        }
    }

    /// Closes a tab, after a question if it has unsaved changes.
    pub fn close(&mut self, office: &mut Office, id: DocumentId, then: Then) {
        if office.workspace.document_mut(id).is_some_and(|document| document.is_dirty()) {
            office.workspace.activate(Some(id));
            self.questions.push(Question::Unsaved(id, then));
        } else {
            self.proceed(office, id, then);
        }
    }

    /// Asks about each unsaved document in turn. Nothing is dropped until the last has an answer.
    fn quit(&mut self, office: &mut Office) {
        self.questions.clear();
        let is_open_question = |it: &&Document| it.is_dirty() && !self.waived.contains(&it.id());
        let next = office.workspace.documents().find(is_open_question).map(Document::id);
        if let Some(id) = next {
            return self.close(office, id, Then::Quit);
        }
        for id in std::mem::take(&mut self.waived) {
            office.workspace.document_mut(id).map(Document::abandon);
        }
        office.ctx.send_viewport_cmd(ViewportCommand::Close);
    }

    fn proceed(&mut self, office: &mut Office, id: DocumentId, then: Then) {
        match then {
            Then::Nothing => {}
            Then::NewInstance => {
                if let Some(parent) = office.front().and_then(|document| document.origin().path()) {
                    self.choose(office, Purpose::NewInstance(parent.to_owned()));
                }
            }
            Then::SaveSubgraph => {
                let notice = office.workspace.document_mut(id).map(fragment::share_subgraph);
                office.actions.extend(
                    notice.map(|notice| Action::Notify(notice.unwrap_or_else(Notice::warning))),
                );
            }
            Then::Close => office.workspace.close(id),
            Then::Quit => {
                self.waived.insert(id);
                self.quit(office);
            }
            Then::NewFragment => self
                .questions
                .push(Question::Fragment { name: "My Node".to_owned(), problem: None }),
        }
    }

    fn save(&mut self, office: &mut Office, id: DocumentId, then: Then) {
        let Some(document) = office.workspace.document_mut(id) else { return };
        match (document.compare_with_disk(), document.origin().path().map(Path::to_owned)) {
            (Some(DiskChange::Modified), _) => self.questions.push(Question::Overwrite(id, then)),
            (_, Some(file)) => self.write(office, id, &file, then),
            (_, None) => self.choose(office, Purpose::SaveAs(id, then)),
        }
    }

    fn write(&mut self, office: &mut Office, id: DocumentId, file: &Path, then: Then) {
        let holder = office.workspace.holder_of(file);
        let Some(document) = office.workspace.document_mut(id) else { return };
        let saved = if holder.is_some_and(|holder| holder != id)
            && document.origin().path() != Some(file)
        {
            Err("it is open in another tab".to_owned())
        } else {
            document.save_as(file).map_err(|error| error.to_string())
        };
        match saved {
            Ok(()) => {
                office.settings.remember(file);
                self.proceed(office, id, then);
            }
            Err(cause) => {
                let text = format!(
                    "{} cannot be written: {cause}.\n\nYour work is still here. Try Save as.",
                    file.display()
                );
                self.questions.push(Question::Failure { title: "Cannot save".to_owned(), text });
            }
        }
    }

    pub fn choose(&mut self, office: &Office, purpose: Purpose) {
        self.questions.push(Question::Path(office.chooser(purpose.request(office)), purpose));
    }

    fn chosen(&mut self, office: &mut Office, purpose: Purpose, paths: Vec<PathBuf>) {
        let paths: Vec<_> = paths.iter().map(|path| files::absolute(path)).collect();
        let Some(path) = paths.first().cloned() else { return };
        match purpose {
            Purpose::Open | Purpose::Import => {
                paths.iter().for_each(|path| self.open(office, path))
            }
            Purpose::SaveAs(id, then) => self.write(office, id, &path, then),

            Purpose::UseMaterial => office.actions.push(Action::UseMaterial(path)),
            Purpose::NewInstance(parent) => match write_instance(office, &parent, &path) {
                Ok(()) => self.open(office, &path),
                Err(cause) => self.questions.push(Question::Failure {
                    title: "Cannot save".to_owned(),
                    text: format!("{} cannot be written: {cause}.", path.display()),
                }),
            },
            Purpose::AddImages => office.actions.push(Action::AddImages(paths)),
            Purpose::Image(holder) => office.actions.push(Action::SetImage(holder, path)),
            Purpose::Preview(request) => office.actions.push(Action::PreviewFile(request, path)),
        }
    }

    /// Shows the newest question and acts on its answer.
    pub fn show(&mut self, office: &mut Office) {
        let Some(mut question) = self.questions.pop() else { return };
        let ctx = office.ctx;
        let name = office.front().map(|document| document.origin().name()).unwrap_or_default();
        let mut paths = Vec::new();
        let reply = match &mut question {
            Question::Path(chooser, _) => chooser.show(ctx).map(|answer| match answer {
                Answer::Paths(chosen) => {
                    paths = chosen;
                    Reply::Yes
                }
                Answer::Cancelled => Reply::Cancel,
            }),

            Question::Unsaved(..) => dialog::unsaved(ctx, &name),
            Question::Overwrite(..) => dialog::overwrite(ctx, &name),
            Question::Aftermath(question) => question.show(ctx),
            Question::Fragment { name, problem } => {
                dialog::new_fragment(ctx, name, problem.as_deref())
            }
            Question::Failure { title, text } => dialog::failure(ctx, title, text),
            Question::Shortcuts => shortcuts::show(ctx),
            Question::Log(view) => view.show(ctx),
        };
        let Some(reply) = reply else {
            return self.questions.push(question);
        };
        ctx.memory_mut(|memory| memory.stop_text_input());
        ctx.request_repaint();
        match (question, reply) {
            (_, Reply::Cancel)
            | (Question::Failure { .. } | Question::Shortcuts | Question::Log(_), _) => {}
            (Question::Path(_, purpose), _) => self.chosen(office, purpose, paths),

            (Question::Unsaved(id, then), Reply::Yes) => self.save(office, id, then),
            (Question::Unsaved(id, then), Reply::No) => self.proceed(office, id, then),
            (Question::Overwrite(id, then), Reply::No) => {
                self.choose(office, Purpose::SaveAs(id, then))
            }
            (Question::Overwrite(id, then), Reply::Yes) => {
                office.workspace.document_mut(id).map(Document::keep_mine);
                self.save(office, id, then);
            }
            (Question::Aftermath(question), reply) => {
                use aftermath::Question::{Recover, Reopen, Rescue};
                match (question, reply) {
                    (Recover(all), Reply::Yes) => self.ask_each(aftermath::recover(office, all)),
                    (Recover(all), _) => aftermath::discard(office, all),
                    (Rescue(one, _), Reply::Yes) => aftermath::set_aside(office, one),
                    (Rescue(one, _), _) => self.ask_each(aftermath::recover(office, vec![one])),
                    (Reopen(opening, _), _) => self.open_now(office, &opening),
                }
            }
            (Question::Fragment { name, .. }, _) => {
                if let Err(problem) = fragment::add(office, &name) {
                    self.questions.push(Question::Fragment { name, problem: Some(problem) });
                }
            }
        }
    }
}

fn write_instance(office: &Office, parent: &Path, file: &Path) -> std::io::Result<()> {
    if office.workspace.holder_of(file).is_some() {
        return Err(std::io::Error::other("it is open in another tab"));
    }
    let instance = Instance::new(graph_core::files::relative_path(parent, folder_of(file)));
    make_folder(folder_of(file))?;
    graph_core::files::write_atomically(file, instance.to_json().as_bytes())
}
