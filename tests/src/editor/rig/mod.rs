//! An editor in a test harness, with methods that send it pointer and key events.
//!
//! Widgets are found by the names that they give assistive technology.

mod fixture;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use graph_core::{Input, Material};
use serde_json::Value;
use weft::editor::Editor;

pub use fixture::{FILE, Fixture, chain, panic_in_frames, text_of};

pub const NONE: Modifiers = Modifiers::NONE;
pub const CTRL: Modifiers = Modifiers { ctrl: true, ..Modifiers::COMMAND };
pub const CTRL_SHIFT: Modifiers = Modifiers { shift: true, ..CTRL };

/// How long background work may take before a test fails instead of hanging.
const TIMEOUT: Duration = Duration::from_secs(120);

pub struct Rig {
    pub harness: Harness<'static, Editor>,
    pub fixture: Fixture,
    clock: f64,
    pointer: Pos2,
    modifiers: Modifiers,
    /// What was last put on the clipboard.
    pub copied: String,
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// Running frames.
impl Rig {
    fn new(harness: Harness<'static, Editor>, fixture: Fixture) -> Self {
        let clock = harness.ctx.time();
        let mut rig = Self {
            harness,
            fixture,
            clock,
            pointer: Pos2::ZERO,
            modifiers: NONE,
            copied: String::new(),
        };
        rig.settle();
        rig
    }

    pub fn open(material: Value) -> Self {
        Fixture::with(material).start()
    }

    /// Closes the editor with no questions, as a crash would, and keeps its settings.
    pub fn stop(mut self) -> Fixture {
        eframe::App::save(self.harness.state_mut(), &mut self.fixture.memory);
        self.fixture
    }

    /// Ends the editor by a panic in its next frame, which `events` are for.
    pub fn crash(mut self, events: Vec<Event>) -> Fixture {
        panic_in_frames(&self.harness.ctx);
        self.harness.input_mut().events.extend(events);
        let mut harness = self.harness;
        assert!(catch_unwind(AssertUnwindSafe(move || harness.step())).is_err());
        self.fixture
    }

    pub fn frame(&mut self, events: impl IntoIterator<Item = Event>) {
        self.clock += 0.03;
        let input = self.harness.input_mut();
        input.time = Some(self.clock);
        input.events.extend(events);
        self.harness.step();
        for command in &self.harness.output().platform_output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                self.copied.clone_from(text);
            }
        }
    }

    pub fn wait_until(&mut self, what: &str, done: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        self.frame([]);
        while !done(self) {
            assert!(
                started.elapsed() < TIMEOUT,
                "gave up waiting for {what}; on screen: {:?}",
                self.labels()
            );
            std::thread::sleep(Duration::from_millis(25));
            self.frame([]);
        }
    }

    /// Runs until the background work is done and shown.
    pub fn settle(&mut self) {
        self.wait_until("the editor to settle", |rig| {
            !rig.editor().is_busy() && !rig.editor().preview().is_busy()
        });
        self.frame([]);
    }

    /// Lets a second pass, which ends camera animations and brings up tooltips.
    pub fn wait_a_second(&mut self) {
        for _ in 0..4 {
            self.clock += 0.25;
            self.frame([]);
        }
    }
}

/// Inspecting the editor.
impl Rig {
    pub fn editor(&self) -> &Editor {
        self.harness.state()
    }

    pub fn material(&self) -> &Material {
        self.editor().material().unwrap()
    }

    /// The graph on the canvas.
    pub fn graph(&self) -> &Material {
        self.editor().graph().unwrap()
    }

    /// What feeds `node.port`, or `material.output`.
    pub fn input(&self, port: &str) -> Option<&Input> {
        match port.split_once('.').unwrap() {
            ("material", port) => self.graph().outputs.get(port),
            (node, port) => self.graph().nodes[node].inputs.get(port),
        }
    }

    /// Where the wire into `port` comes from.
    pub fn source(&self, port: &str) -> Option<String> {
        self.input(port).map(|input| match input {
            Input::Wire(wire) => wire.to_string(),
            other => panic!("{port} has {other:?}, not a wire"),
        })
    }

    /// A part of the material as its file would hold it, by a JSON pointer.
    pub fn json(&self, pointer: &str) -> Value {
        let whole: Value = serde_json::from_str(&self.material().to_json()).unwrap();
        whole.pointer(pointer).cloned().unwrap_or_default()
    }

    pub fn position(&self, node: &str) -> Pos2 {
        self.graph().layout.nodes[node].into()
    }

    fn named(&self) -> impl Iterator<Item = (String, egui_kittest::Node<'_>)> {
        self.harness.query_all_by(|_| true).filter_map(|node| {
            let seen = node.accesskit_node();
            let is_run = seen.role() == egui::accesskit::Role::TextRun;
            Some((seen.label().or_else(|| seen.value()).filter(|_| !is_run)?, node))
        })
    }

    pub fn labels(&self) -> Vec<String> {
        self.named().map(|(label, _)| label).collect()
    }

    /// Everything that has a name, with its rectangle.
    pub fn widgets(&self) -> Vec<(String, Rect)> {
        let placed =
            self.named().filter(|(_, node)| node.accesskit_node().bounding_box().is_some());
        placed.map(|(label, node)| (label, node.rect())).collect()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.named().any(|(label, _)| label.contains(text))
    }

    #[track_caller]
    pub fn expect(&self, text: &str) {
        assert!(self.shows(text), "{text:?} is not among {:?}", self.labels());
    }

    /// The rectangle of the last widget with this name, or else of the first whose name starts so.
    #[track_caller]
    pub fn rect(&self, name: &str) -> Rect {
        let exact = self.named().filter(|(label, _)| label == name).last();
        let found = exact.or_else(|| self.named().find(|(label, _)| label.starts_with(name)));
        found.unwrap_or_else(|| panic!("{name:?} is not among {:?}", self.labels())).1.rect()
    }

    /// A point of the graph, on the screen.
    pub fn at(&self, x: f32, y: f32) -> Pos2 {
        self.editor().screen_from_graph() * Pos2::new(x, y)
    }

    /// The middle of a widget on the canvas, whose rectangle is in the graph's coordinates.
    #[track_caller]
    pub fn canvas_center(&self, name: &str) -> Pos2 {
        self.editor().screen_from_graph() * self.rect(name).center()
    }

    pub fn header(&self, node: &str) -> Pos2 {
        let corner = self.position(node);
        self.at(corner.x + 60.0, corner.y + 13.0)
    }

    /// The middle of the wire that ends at `port`.
    pub fn wire(&self, port: &str) -> Pos2 {
        let source = self.source(port).unwrap();
        self.canvas_center(&format!("{source}.out output"))
            .lerp(self.canvas_center(&format!("{port} input")), 0.5)
    }

    /// The rows of the open search, from the top.
    pub fn search_results(&self) -> Vec<String> {
        let is_row = |node: &egui_kittest::Node| {
            node.accesskit_node().role() == egui::accesskit::Role::RadioButton
                && node.rect().height() > 30.0
        };
        self.named().filter(|(_, node)| is_row(node)).map(|(label, _)| label).collect()
    }
}

/// Sending input.
impl Rig {
    pub fn hold(&mut self, modifiers: Modifiers) {
        self.modifiers = modifiers;
        self.harness.input_mut().events.push(Event::ModifiersChanged(modifiers));
    }

    pub fn move_to(&mut self, to: Pos2) {
        self.pointer = to;
        self.frame([Event::PointerMoved(to)]);
    }

    pub fn button(&mut self, button: PointerButton, pressed: bool) {
        self.frame([Event::PointerButton {
            pos: self.pointer,
            button,
            pressed,
            modifiers: self.modifiers,
        }]);
    }

    pub fn press_at(&mut self, at: Pos2, button: PointerButton) {
        // Long enough after the last click not to make a double one.
        self.clock += 0.7;
        self.move_to(at);
        self.button(button, true);
    }

    pub fn release(&mut self, button: PointerButton) {
        self.button(button, false);
        self.frame([]);
    }

    pub fn click_at(&mut self, at: Pos2) {
        self.press_at(at, PointerButton::Primary);
        self.release(PointerButton::Primary);
    }

    pub fn right_click_at(&mut self, at: Pos2) {
        self.press_at(at, PointerButton::Secondary);
        self.release(PointerButton::Secondary);
    }

    pub fn double_click_at(&mut self, at: Pos2) {
        self.click_at(at);
        self.button(PointerButton::Primary, true);
        self.release(PointerButton::Primary);
    }

    /// Clicks a widget of a panel, a menu or a dialog.
    #[track_caller]
    pub fn click(&mut self, name: &str) {
        self.frame([]);
        self.click_at(self.rect(name).center());
    }

    /// Clicks a widget on the canvas.
    #[track_caller]
    pub fn click_on_canvas(&mut self, name: &str) {
        self.click_at(self.canvas_center(name));
    }

    pub fn select(&mut self, nodes: &[&str]) {
        for node in nodes {
            self.click_at(self.header(node));
            self.hold(Modifiers::SHIFT);
        }
        self.hold(NONE);
    }

    /// Presses at `from` and moves to `to`, without letting go.
    pub fn drag_without_release(&mut self, from: Pos2, to: Pos2, button: PointerButton) {
        self.press_at(from, button);
        for share in [0.3, 0.7, 1.0] {
            self.move_to(from.lerp(to, share));
        }
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.drag_without_release(from, to, PointerButton::Primary);
        self.release(PointerButton::Primary);
    }

    pub fn drag_by(&mut self, from: Pos2, by: Vec2) {
        self.drag(from, from + by);
    }

    /// Draws a wire from `node.port` to `node.port`.
    #[track_caller]
    pub fn connect(&mut self, output: &str, input: &str) {
        self.drag(
            self.canvas_center(&format!("{output} output")),
            self.canvas_center(&format!("{input} input")),
        );
    }

    pub fn wheel(&mut self, notches: f32) {
        let (unit, phase) = (egui::MouseWheelUnit::Line, egui::TouchPhase::Move);
        self.frame([Event::MouseWheel { unit, delta: vec2(0.0, notches), phase, modifiers: NONE }]);
        self.wait_a_second();
    }

    pub fn key(&mut self, modifiers: Modifiers, key: Key) {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.frame([Event::ModifiersChanged(modifiers), event(true)]);
        self.frame([event(false), Event::ModifiersChanged(self.modifiers)]);
    }

    pub fn type_text(&mut self, text: &str) {
        self.frame([Event::Text(text.to_owned())]);
    }

    /// Replaces the text of the field that has the focus, and presses Enter.
    pub fn enter(&mut self, text: &str) {
        self.key(CTRL, Key::A);
        self.type_text(text);
        self.key(NONE, Key::Enter);
    }

    /// Adds the best match for `query` at a point of the screen.
    pub fn add(&mut self, query: &str, at: Pos2) {
        self.move_to(at);
        self.key(NONE, Key::Space);
        self.enter(query);
    }

    /// Answers the file browser with a path in the fixture's folder.
    pub fn choose(&mut self, name: &str) {
        self.frame([]);
        self.enter(self.fixture.path(name).to_str().unwrap());
    }

    pub fn drop_files(&mut self, files: &[PathBuf], at: Pos2) {
        self.start_file_drop(files, at);
        self.settle();
    }

    /// Drops files, and does not wait for what comes of it.
    pub fn start_file_drop(&mut self, files: &[PathBuf], at: Pos2) {
        self.move_to(at);
        self.harness
            .input_mut()
            .dropped_files
            .extend(files.iter().map(|file| Arc::new(Dropped(file.clone())) as _));
        self.frame([]);
    }

    pub fn undo(&mut self) {
        self.key(CTRL, Key::Z);
    }
}
