//! The editor's loop: show the panels, apply what they return, and start the background work.

use std::collections::VecDeque;
use std::path::PathBuf;

use egui::emath::TSTransform;
use egui::{Context, Id, Ui, ViewportCommand};
use graph_core::Material;

use super::action::{Action, Joint, Landing};
use super::command::{Command, FileCommand, ViewCommand};
use super::document::{Document, Owner, Selection};
use super::edits::{clipboard, images, nodes};
use super::fields::Desk;

use super::panels::{self, Panels};
use super::preview::{self, Preview, Subject};
use super::search::{Addition, Outcome, Search, catalog};
use super::shell::aftermath::Opening;
use super::shell::baking::Baking;
use super::shell::drops::Drops;
use super::shell::filing::{Filing, Office, Purpose, Then};
use super::shell::importing::Importing;
use super::shell::keys::{Keys, Pacer};
use super::shell::menu::Menus;
use super::shell::start::Start;
use super::shell::{Notice, Notices, Panel, Settings, Workspace, bars, dock};
use super::theme;

/// What the editor starts with.
pub struct Config {
    /// The material to open, in place of a sample.
    pub file: Option<PathBuf>,
    pub fragment_dirs: Vec<PathBuf>,
    /// Where autosaves and the samples' images go.
    pub state_folder: PathBuf,
}

pub struct Editor {
    workspace: Workspace,
    settings: Settings,
    preview: Preview,
    panels: Panels,
    filing: Filing,
    importing: Importing,
    baking: Baking,
    notices: Notices,
    search: Option<OpenSearch>,
    /// Made when the start screen first shows.
    start: Option<Start>,
    keys: Keys,
    pacer: Pacer,
    drops: Drops,
    title: String,
}

enum OpenSearch {
    Add(Search<Addition>, Landing),
    Find(Search<Owner>),
}

impl Editor {
    pub fn new(
        ctx: &Context,
        storage: Option<&dyn eframe::Storage>,
        preview: Preview,
        config: Config,
    ) -> Self {
        theme::install(ctx);
        let mut editor = Self {
            workspace: Workspace::new(ctx, &config.fragment_dirs, config.state_folder),
            settings: Settings::load(storage),
            preview,
            panels: Panels::default(),
            filing: Filing::default(),
            importing: Importing::default(),
            baking: Baking::default(),
            notices: Notices::default(),
            search: None,
            start: None,
            keys: Keys::default(),
            pacer: Pacer::default(),
            drops: Drops::default(),
            title: String::new(),
        };
        editor.settings.impose(ctx);
        editor.filing.offer_recovery(&editor.workspace);
        let first = config
            .file
            .map(Action::Open)
            .or_else(|| crate::samples::all().first().copied().map(Action::OpenSample));
        editor.apply(ctx, Vec::from_iter(first));
        editor
    }

    /// Runs one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        let ctx = &ui.ctx().clone();
        let mut actions = Vec::from_iter(
            self.workspace.poll().map(|failure| Action::Notify(Notice::error(failure))),
        );
        let shortcuts = if self.is_asking() || self.search.is_some() {
            Vec::new()
        } else {
            self.keys.take(ctx)
        };
        self.show_window(ui, &mut actions);
        // A value that was being typed is committed by its panel, and so comes before Save.
        actions.extend(shortcuts);
        if !self.is_asking() {
            actions.extend(self.drops.take(ctx, self.workspace.front(), &mut self.preview));
        }
        if ctx.input(|input| input.viewport().close_requested())
            && self.workspace.documents().any(Document::is_dirty)
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            actions.push(Action::command(FileCommand::Quit));
        }
        self.apply(ctx, actions);

        // Popups come last, so that one opened in this frame has the focus by the next.
        let mut actions = Vec::from_iter(self.show_search(ctx));
        let office = &mut Office {
            ctx,
            workspace: &mut self.workspace,
            settings: &mut self.settings,
            actions: &mut actions,
        };
        // One question at a time, so that a key answers only one.
        let filing_asks = self.filing.is_asking();
        self.filing.show(office);
        if !filing_asks {
            let baking_asks = self.baking.is_asking();
            self.baking.show(office);
            if !baking_asks {
                self.importing.show(office);
            }
        }
        self.apply(ctx, actions);
        self.notices.show(ctx);
        self.keys.end_frame(ctx);
        self.settle(ctx);
    }

    fn is_asking(&self) -> bool {
        self.filing.is_asking() || self.importing.is_asking() || self.baking.is_asking()
    }

    fn show_window(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let document = self.workspace.front().map(|tab| &tab.document);
        let alone = self.preview.alone().cloned();
        let mut menus = Menus {
            graph: document.map(Document::graph),
            document,
            settings: Some(&self.settings),
            alone,
            actions,
        };
        bars::top(ui, &self.workspace, &mut menus);
        let Some(tab) = self.workspace.front_mut() else {
            // The samples' thumbnails would compete with a file that the editor was started on, and
            // one of them may be what the question about a crash is about.
            if self.start.is_none() && (self.importing.is_pending() || self.filing.is_asking()) {
                return;
            }
            let start = self.start.get_or_insert_with(|| Start::new(&self.workspace));
            return start.show(ui, &self.settings.recent, &mut self.preview, actions);
        };
        bars::disk_change(ui, &tab.document, actions);

        let name = &tab.document.origin().name();
        let mut desk = Desk { graph: tab.document.graph(), preview: &mut self.preview, actions };
        let id = Id::new((tab.document.id(), desk.graph.scope.prefix()));
        if let Some((lineage, overrides)) = tab.document.instance() {
            panels::instance::show(ui, id, &mut desk, name, lineage, overrides);
            tab.alone = self.preview.alone().cloned();
            return;
        }
        bars::status(ui, &tab.document, desk.preview.problems().len(), desk.actions);
        let mut viewer = dock::Viewer {
            desk,
            canvas: &mut tab.canvas,
            id,
            name,
            display: &self.settings.display,
            panels: &mut self.panels,
        };
        viewer.show(ui, self.settings.maximized.as_mut().unwrap_or(&mut self.settings.dock));
        // The preview has a control of its own for this.
        tab.alone = self.preview.alone().cloned();
    }

    fn show_search(&mut self, ctx: &Context) -> Option<Action> {
        let action = match self.search.as_mut()? {
            OpenSearch::Add(search, landing) => match search.show(ctx)? {
                Outcome::Chosen(addition) => Some(Action::Add(addition, Some(landing.clone()))),
                Outcome::Dismissed => None,
            },
            OpenSearch::Find(search) => match search.show(ctx)? {
                Outcome::Chosen(owner) => Some(Action::Reveal(owner)),
                Outcome::Dismissed => None,
            },
        };
        self.search = None;
        ctx.memory_mut(|memory| memory.stop_text_input());
        ctx.request_repaint();
        action
    }

    /// Applies `actions` in order. What one gives rise to is applied before the next.
    fn apply(&mut self, ctx: &Context, actions: Vec<Action>) {
        let mut queue = VecDeque::from(actions);
        while let Some(action) = queue.pop_front() {
            let mut next = Vec::new();
            let office = &mut Office {
                ctx,
                workspace: &mut self.workspace,
                settings: &mut self.settings,
                actions: &mut next,
            };
            match action {
                Action::Command(Command::File(command)) => self.filing.run(office, command),
                Action::Command(Command::View(ViewCommand::Shortcuts)) => {
                    self.filing.show_shortcuts()
                }
                Action::Command(Command::View(command)) => {
                    self.settings.run(command);
                }
                Action::Open(file) => self.filing.open(office, &file),
                Action::Import(file) => self.importing.start(&self.workspace, file),
                Action::Bake => self.baking.open(office, &self.preview),
                Action::OpenSample(sample) => {
                    self.filing.open_with_care(office, Opening::Sample(sample))
                }
                Action::Activate(id) => self.workspace.activate(Some(id)),
                Action::Close(id) => self.filing.close(office, id, Then::Close),
                Action::BrowseImage(holder) => self.filing.choose(office, Purpose::Image(holder)),
                Action::BrowseForPreview(request) => {
                    self.filing.choose(office, Purpose::Preview(request))
                }
                Action::PreviewFile(preview::Request::OpenMesh, file) => {
                    self.preview.open_mesh(file)
                }
                Action::PreviewFile(preview::Request::OpenEnvironment, file) => {
                    self.preview.open_environment(file)
                }
                Action::PreviewFile(preview::Request::SavePicture, file) => {
                    self.preview.save_picture(file)
                }
                Action::ShowPanel(panel) => {
                    self.settings.maximized = None;
                    dock::raise(&mut self.settings.dock, panel);
                }
                Action::ShowSource(file, line) => {
                    self.panels.code.open(file, line);
                    next.push(Action::ShowPanel(Panel::Code));
                }
                Action::ShowParameter(name) => {
                    self.panels.parameters.reveal(name);
                    next.push(Action::ShowPanel(Panel::Parameters));
                }
                Action::Notify(notice) => self.notices.push(ctx, notice),
                action => next.extend(self.apply_to_tab(ctx, action)),
            }
            self.workspace.front_mut().into_iter().for_each(|tab| tab.follow());
            self.workspace.keep_copies();
            next.into_iter().rev().for_each(|action| queue.push_front(action));
            ctx.request_repaint();
        }
    }

    /// Applies an action that concerns the tab in front, and returns the action that follows from it.
    fn apply_to_tab(&mut self, ctx: &Context, action: Action) -> Option<Action> {
        let tab = self.workspace.front_mut()?;
        let graph = tab.document.graph();
        tab.canvas.scene(graph);
        match action {
            Action::Change(change) => {
                return tab
                    .document
                    .apply(change)
                    .err()
                    .map(|reason| Action::Notify(Notice::warning(reason)));
            }
            Action::GoTo(prefix) => tab.go_to(&prefix),
            Action::RevealPath(path) => tab.reveal(&path),
            Action::UseMaterial(file) => return Some(Action::attempt(tab.use_material(&file))),
            Action::Search(_) if graph.locked => {}
            Action::Select(selection) => tab.document.select(selection),
            Action::KeepMine => tab.document.keep_mine(),
            Action::ShowAlone(inspect) => tab.alone = inspect,
            Action::Command(Command::Graph(command)) => return tab.run(ctx, command),
            Action::Reveal(owner) => {
                tab.canvas.reveal(graph, &owner);
                return Some(Action::Select(Selection::of([owner])));
            }
            Action::Add(addition, landing) => {
                let landing = landing.unwrap_or_else(|| tab.canvas.free_landing());
                return Some(Action::Change(nodes::add(graph, &addition, &landing)));
            }
            Action::Paste(text) => {
                let refusal = |_| {
                    Action::Notify(Notice::warning(
                        "The clipboard holds no nodes. Copy some in any Weft window.",
                    ))
                };
                return Some(
                    clipboard::paste(graph, &text, tab.canvas.landing().at)
                        .map_or_else(refusal, Action::Change),
                );
            }
            Action::SetImage(holder, file) => {
                return images::assign(graph, &holder, &file).map(Action::Change);
            }
            Action::AddImages(files) => {
                return Some(Action::Change(images::add(graph, &files, tab.canvas.landing().at)));
            }
            Action::Search(landing) => {
                let hint = match landing.joint {
                    Joint::None => "Add a node",
                    Joint::Socket(_) => "Connect a node that fits",
                    Joint::Wire(_) => "Insert a node into the wire",
                };
                let at = tab.canvas.camera.screen_from_graph() * landing.at;
                self.search = Some(OpenSearch::Add(
                    Search::new(hint, at, catalog::fitting(graph, &landing.joint)),
                    landing,
                ));
            }
            Action::Find(at) => {
                self.search =
                    Some(OpenSearch::Find(Search::new("Find a node", at, catalog::present(graph))))
            }
            _ => {}
        }
        None
    }

    /// Ends a frame: hands the material in front to the background workers, and names the window.
    fn settle(&mut self, ctx: &Context) {
        self.workspace.settle(ctx.input(|input| input.pointer.any_down()));
        self.settings.impose(ctx);
        let mut title = "Weft".to_owned();
        let subject = self.workspace.front_mut().map(|tab| {
            let (document, graph) = (&tab.document, tab.document.graph());
            if self.preview.alone() != tab.alone.as_ref() {
                self.preview.show_alone(tab.alone.clone());
            }
            title = format!(
                "{}{} – Weft",
                document.origin().name(),
                if document.is_dirty() { "*" } else { "" }
            );
            Subject {
                document: document.id().0,
                revision: document.revision(),
                material: document.shown().clone(),
                library: graph.library.clone(),
                folder: graph.folder.to_owned(),
            }
        });
        self.preview.update(subject.as_ref());
        self.workspace.end_trials(self.preview.picture().is_some() || !self.preview.is_busy());
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// What a test or a benchmark can look at.
impl Editor {
    /// The material in front.
    pub fn material(&self) -> Option<&Material> {
        self.workspace.front().map(|tab| &**tab.document.shown())
    }

    /// The graph on the canvas: the material, or the body of a subgraph.
    pub fn graph(&self) -> Option<&Material> {
        self.workspace.front().map(|tab| tab.document.graph().material)
    }

    /// The path into the subgraph on the canvas, such as `group/`.
    pub fn scope(&self) -> &str {
        self.workspace.front().map_or("", |tab| tab.document.graph().scope.prefix())
    }

    /// The ids of the selected nodes.
    pub fn selected(&self) -> Vec<&str> {
        self.workspace
            .front()
            .map(|tab| tab.document.graph().selection.ids().collect())
            .unwrap_or_default()
    }

    pub fn screen_from_graph(&self) -> TSTransform {
        self.workspace.front().map(|tab| tab.canvas.camera.screen_from_graph()).unwrap_or_default()
    }

    /// How many analyses of the material in front have finished.
    pub fn analyses(&self) -> u64 {
        self.workspace.front().map_or(0, |tab| tab.document.graph().analysis.number)
    }

    pub fn preview(&self) -> &Preview {
        &self.preview
    }

    /// Whether an analysis, an export, an import or a bake is under way. The preview answers for itself.
    pub fn is_busy(&self) -> bool {
        self.filing.is_exporting()
            || self.importing.is_busy()
            || self.baking.is_busy()
            || self.workspace.documents().any(Document::is_analysing)
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn raw_input_hook(&mut self, ctx: &Context, input: &mut egui::RawInput) {
        if self.pacer.pace(&mut input.events, ctx.text_edit_focused()) {
            ctx.request_repaint();
        }
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.settings.store(storage);
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        theme::Palette::for_visuals(visuals).chrome.to_normalized_gamma_f32()
    }
}
