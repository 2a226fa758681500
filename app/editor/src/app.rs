//! The editor's loop: show the panels, apply what they return, and start the background work.

use std::collections::VecDeque;
use std::path::PathBuf;

use egui::emath::TSTransform;
use egui::{Context, Id, Ui, ViewportCommand};
use graph_core::Material;

use super::action::Action;
use super::command::{Command, FileCommand, GraphCommand, ViewCommand};
use super::document::Document;
use super::fields::Desk;
use super::panels::{self, Panels};
use super::preview::{self, Preview, Subject};
use super::search::{Outcome, Search};
use super::shell::aftermath::Opening;
use super::shell::baking::Baking;
use super::shell::drops::Drops;
use super::shell::exporting::Exporting;
use super::shell::filing::Filing;
use super::shell::focus::Focus;
use super::shell::importing::Importing;
use super::shell::keys::{Keys, Pacer};
use super::shell::menu::Menus;
use super::shell::purpose::{Purpose, Then};
use super::shell::scenery::SceneryGuard;
use super::shell::start::Start;
use super::shell::{Notice, Notices, Office, Panel, Settings, Workspace, bars, dock};
use super::theme;

/// What the editor starts with.
pub struct Config {
    /// The material to open, in place of the last tabs or a sample.
    pub file: Option<PathBuf>,
    pub fragment_dirs: Vec<PathBuf>,
    /// Where autosaves and the samples' images go.
    pub state_folder: PathBuf,
}

pub struct Editor {
    workspace: Workspace,
    settings: Settings,
    preview: Preview,
    scenery: SceneryGuard,
    panels: Panels,
    filing: Filing,
    importing: Importing,
    exporting: Exporting,
    baking: Baking,
    notices: Notices,
    search: Option<Search>,
    /// Made when the start screen first shows.
    start: Option<Start>,
    keys: Keys,
    focus: Focus,
    pacer: Pacer,
    drops: Drops,
    title: String,
    log_file: PathBuf,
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
            log_file: crate::log_file(&config.state_folder),
            workspace: Workspace::new(ctx, &config.fragment_dirs, config.state_folder),
            settings: Settings::load(storage),
            preview,
            scenery: SceneryGuard::default(),
            panels: Panels::default(),
            filing: Filing::default(),
            importing: Importing::default(),
            exporting: Exporting::default(),
            baking: Baking::default(),
            notices: Notices::default(),
            search: None,
            start: None,
            keys: Keys::default(),
            focus: Focus::default(),
            pacer: Pacer::default(),
            drops: Drops::default(),
            title: String::new(),
        };
        editor.settings.impose(ctx);
        editor.filing.offer_recovery(&editor.workspace);
        let first =
            config.file.map_or_else(|| editor.settings.reopen(), |file| vec![Action::Open(file)]);
        editor.apply(ctx, first);
        if let Some(choices) = &editor.settings.preview
            && let Some(notice) =
                editor.scenery.restore(editor.workspace.trials(), choices, &mut editor.preview)
        {
            editor.notices.push(ctx, notice);
        }
        editor
    }

    /// Runs one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        let ctx = &ui.ctx().clone();
        let mut actions = Vec::from_iter(
            self.workspace.poll().map(|failure| Action::Notify(Notice::error(failure))),
        );
        let focused = self.focus.begin_frame(ctx);
        let shortcuts = if self.is_asking() || self.search.is_some() {
            Vec::new()
        } else {
            self.keys.take(ctx, focused)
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
        let asking = [self.filing.is_asking(), self.exporting.is_asking(), self.baking.is_asking()];
        let is_free = |turn: usize| !asking[..turn].contains(&true);
        self.filing.show(office);
        if is_free(1) {
            self.exporting.show(office);
        }
        if is_free(2) {
            self.baking.show(office);
        }
        if is_free(3) {
            self.importing.show(office);
        }
        self.apply(ctx, actions);
        self.notices.show(ctx);
        self.keys.end_frame(ctx);
        self.settle(ctx);
    }

    fn is_asking(&self) -> bool {
        self.filing.is_asking()
            || self.importing.is_asking()
            || self.exporting.is_asking()
            || self.baking.is_asking()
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
        self.panels.code.follow(tab.document.id());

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
            focus: &mut self.focus,
        };
        viewer.show(ui, self.settings.maximized.as_mut().unwrap_or(&mut self.settings.dock));
        // The preview has a control of its own for this.
        tab.alone = self.preview.alone().cloned();
    }

    fn show_search(&mut self, ctx: &Context) -> Option<Action> {
        let action = match self.search.as_mut()?.show(ctx)? {
            Outcome::Chosen(action) => Some(*action),
            Outcome::Dismissed => None,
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
            let front = self.workspace.front().map(|tab| tab.document.id());
            // Paste in a menu arrives as a key, which only a focused canvas takes.
            let is_for_canvas = matches!(
                action,
                Action::Command(Command::Graph(GraphCommand::Paste))
                    | Action::ShowSearch(_)
                    | Action::AddImages(_)
            );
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
                Action::Command(Command::View(ViewCommand::Log)) => {
                    self.filing.show_log(&self.log_file)
                }
                Action::Command(Command::View(command)) => {
                    self.settings.run(command);
                }
                Action::Open(file) => self.filing.open(office, &file),
                Action::Import(file) => self.importing.start(&self.workspace, file),
                Action::Export => self.exporting.open(office, &self.preview),
                Action::Bake => self.baking.open(office, &self.preview),
                Action::OpenSample(sample) => {
                    self.filing.open_with_care(office, Opening::Sample(sample))
                }
                Action::Activate(id) => self.workspace.activate(Some(id)),
                Action::ActivateFile(file) => {
                    next.extend(self.workspace.holder_of(&file).map(Action::Activate))
                }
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
                Action::ShowSearch(search) => self.search = Some(search),
                action => {
                    next.extend(self.workspace.front_mut().and_then(|tab| tab.apply(ctx, action)))
                }
            }
            self.workspace.front_mut().into_iter().for_each(|tab| tab.follow());
            if is_for_canvas || front != self.workspace.front().map(|tab| tab.document.id()) {
                self.focus.give_to(Panel::Graph);
            }
            self.workspace.keep_copies();
            next.into_iter().rev().for_each(|action| queue.push_front(action));
            ctx.request_repaint();
        }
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
        // Before, so that the mark is there when a load starts, and after, for a tab's own mesh.
        self.scenery.watch(self.workspace.trials(), &self.preview);
        self.preview.update(subject.as_ref());
        self.scenery.watch(self.workspace.trials(), &self.preview);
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
        self.exporting.is_busy()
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
        self.settings.note_tabs(&self.workspace);
        self.settings.preview = Some(self.preview.choices());
        self.settings.store(storage);
        SceneryGuard::note_stored(self.workspace.trials());
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        theme::Palette::for_visuals(visuals).chrome.to_normalized_gamma_f32()
    }
}
