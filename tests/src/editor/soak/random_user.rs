//! A simulated user who works the editor at random, within the fixture's folder and with small
//! pictures.

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, pos2, vec2};
use fastrand::Rng;
use graph_core::Library;

use crate::editor::rig::{CTRL, CTRL_SHIFT, FILE, NONE, Rig, text_of};

const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;

#[rustfmt::skip]
const GRAPH_KEYS: &[(Modifiers, &[Key])] = {
    use Key::*;
    &[
        (NONE, &[Delete, C, F2, M, T, T, V, I, I, U, L, F, A, A, Num1, R, H, N, Escape, Enter]),
        (CTRL, &[Z, Z, Z, Z, Y, Y, D, Delete, A, L, G, G, G, F, Space]),
        (CTRL_SHIFT, &[G, T]),
        (SHIFT, &[R, I]),
        (ALT, &[X, V, P, Num0, ArrowLeft, ArrowUp]),
    ]
};
const FILE_KEYS: &[(Modifiers, &[Key])] = {
    use Key::*;
    &[(CTRL, &[N, O, S, S, I, E, B, Tab, Tab, W]), (CTRL_SHIFT, &[S, N, I, M]), (NONE, &[F5, F1])]
};
const MENUS: [&str; 5] = ["File", "Edit", "Node", "Arrange", "View"];
const TEXTS: &[&str] = &[
    "0", "1", "-3.5", "0.25", "1e30", "2*pi", "nan", "", "Gain", "色 é", "#ff8000", "a\"b", "mix",
];
/// Parts of the names of widgets that lead out of the test, move all the others, or take minutes.
const AVOIDED: &[&str] = &[
    "system file dialogs",
    "interface",
    "Quit",
    "rest",
    "512",
    "1024",
    "2048",
    "4096",
    "8192",
    "4K",
    "8K",
];

pub struct RandomUser {
    pub rig: Rig,
    random: Rng,
    nodes: Vec<String>,
    /// Whether it goes to the start screen, whose lit samples take long to compile.
    visits_samples: bool,
    /// How many actions have changed the active material.
    pub edits: u64,
}

impl RandomUser {
    pub fn new(rig: Rig, seed: u64) -> Self {
        let nodes = Library::builtin().nodes().map(|node| node.id().to_owned()).collect();
        Self { rig, random: Rng::with_seed(seed), nodes, visits_samples: false, edits: 0 }
    }

    /// What the start screen shows is made once and kept, so that is done before the first reading.
    /// One that keeps away from it still gets a glimpse when it closes the last tab.
    pub fn warm_up(&mut self, visits_samples: bool) {
        self.visits_samples = visits_samples;
        self.rig.key(CTRL_SHIFT, Key::O);
        let made = |rig: &Rig| rig.editor().preview().counters().thumbnails;
        self.rig.frame([]);
        while self.rig.editor().preview().is_busy() {
            let before = made(&self.rig);
            self.rig.wait_until("a thumbnail", |rig| {
                made(rig) > before || !rig.editor().preview().is_busy()
            });
            if !visits_samples {
                break;
            }
        }
        self.open(FILE);
    }

    pub fn open(&mut self, name: &str) {
        self.rig.key(CTRL, Key::O);
        // A stray click in the View menu may have turned the system's dialogs on.
        self.rig.frame([]);
        if let Some((_, button)) =
            self.rig.widgets().iter().find(|(it, _)| it == "Choose here instead")
        {
            self.rig.click_at(button.center());
        }
        self.rig.wait_until("the browser", |rig| rig.harness.ctx.text_edit_focused());
        self.rig.choose(name);
        self.rig.frame([]);
        assert!(!self.rig.shows("Parent folder"), "{name} was not taken");
    }

    /// Waits for the work in the background, and closes whatever is open.
    pub fn close_popups(&mut self) {
        for _ in 0..2 {
            self.rig.wait_until("the work to end", |rig| !rig.editor().is_busy());
            (0..4).for_each(|_| self.rig.key(NONE, Key::Escape));
        }
    }

    pub fn act(&mut self) {
        let before = self.rig.editor().material().cloned();
        let widgets = self.rig.widgets();
        let has = |name: &str| widgets.iter().any(|(label, _)| label == name);
        let what = if has("Parent folder") {
            self.answer_browser()
        } else if self.rig.harness.ctx.memory(|memory| memory.top_modal_layer().is_some()) {
            self.answer_dialog(&widgets)
        } else if widgets.iter().any(|(label, _)| label.contains("system file dialogs")) {
            self.press(&[(NONE, &[Key::Escape])])
        } else if before.is_none() {
            self.leave_start_screen(&widgets)
        } else {
            self.work(&widgets)
        };
        eprintln!("{what}");
        // Some actions follow the last at once, and some wait until its picture is drawn.
        if self.random.u8(..4) == 0 {
            let counters = self.rig.editor().preview().counters();
            self.rig.wait_until("a picture", |rig| {
                let preview = rig.editor().preview();
                let now = preview.counters();
                !preview.is_busy()
                    || (now.frames, now.thumbnails) != (counters.frames, counters.thumbnails)
            });
        }
        self.edits += u64::from(before.as_ref() != self.rig.editor().material());
    }

    fn one<T: Clone>(&mut self, of: &[T]) -> T {
        self.random.choice(of).unwrap().clone()
    }

    fn within(&mut self, rect: Rect) -> Pos2 {
        rect.lerp_inside(vec2(self.random.f32(), self.random.f32()))
    }

    fn pick(
        &mut self,
        widgets: &[(String, Rect)],
        is: impl Fn(&str) -> bool,
    ) -> Option<(String, Rect)> {
        let is_shunned = |label: &str| {
            AVOIDED.iter().any(|part| label.contains(part))
                || (label.starts_with("Start screen") && !self.visits_samples)
        };
        let fit =
            Vec::from_iter(widgets.iter().filter(|(label, _)| is(label) && !is_shunned(label)));
        self.random.choice(fit).cloned()
    }

    /// A point of the screen on a widget of the canvas, or else anywhere on the canvas.
    fn canvas_center(&mut self, widgets: &[(String, Rect)], is: impl Fn(&str) -> bool) -> Pos2 {
        let found = self.pick(widgets, is).map(|(label, rect)| match label.starts_with("Node ") {
            true => rect.min + vec2(rect.width() / 3.0, 12.0),
            false => rect.center(),
        });
        let window = Rect::from_min_max(pos2(0.0, 40.0), pos2(1280.0, 720.0));
        let found = found.map(|at| self.rig.editor().screen_from_graph() * at);
        found.filter(|at| window.contains(*at)).unwrap_or_else(|| {
            self.within(Rect::from_min_max(pos2(260.0, 100.0), pos2(820.0, 480.0)))
        })
    }

    fn press(&mut self, keys: &[(Modifiers, &[Key])]) -> String {
        let all = keys.iter().flat_map(|&(held, keys)| keys.iter().map(move |&key| (held, key)));
        let (held, key) = self.one(&Vec::from_iter(all));
        self.rig.key(held, key);
        format!("press {held:?} {key:?}")
    }

    /// Clicks, and goes on into the menu or the field that this opens.
    fn click(&mut self, at: Pos2, button: PointerButton) -> String {
        let mut seen = self.rig.labels();
        self.rig.press_at(at, button);
        self.rig.release(button);
        let mut story = String::new();
        for _ in 0..2 {
            if !self.rig.harness.ctx.any_popup_open() || self.rig.shows("Parent folder") {
                break;
            }
            self.rig.frame([]);
            let widgets = self.rig.widgets();
            let Some((label, rect)) =
                self.pick(&widgets, |label| !seen.iter().any(|it| it == label))
            else {
                break;
            };
            seen = self.rig.labels();
            self.rig.click_at(rect.center());
            story += &format!(" > {label}");
        }
        if self.rig.harness.ctx.text_edit_focused() && !self.rig.shows("Parent folder") {
            let text = self.one(TEXTS);
            self.rig.enter(text);
            story += &format!(" > {text:?}");
        }
        story
    }

    fn work(&mut self, widgets: &[(String, Rect)]) -> String {
        use PointerButton::{Middle, Primary, Secondary};
        let is_node = |label: &str| label.starts_with("Node ");
        let is_field = |label: &str| label.contains('.') && !label.contains(' ');
        let anywhere = self.canvas_center(widgets, |_| false);
        match self.random.u8(..100) {
            0..12 => {
                let node = self.random.choice(&self.nodes).unwrap().clone();
                self.rig.add(&node, anywhere);
                format!("add {node}")
            }
            12..28 => {
                let from = self.canvas_center(widgets, |label| label.ends_with(" output"));
                let to = self.canvas_center(widgets, |label| label.ends_with(" input"));
                self.rig.drag(from, to);
                format!("wire {from} to {to}")
            }
            28..44 => {
                let at = self.canvas_center(widgets, is_node);
                let held = self.one(&[NONE, NONE, SHIFT]);
                self.rig.hold(held);
                self.rig.click_at(at);
                self.rig.hold(NONE);
                format!("select at {at} and {}", self.press(GRAPH_KEYS))
            }
            44..50 => self.press(GRAPH_KEYS),
            50..55 => self.press(FILE_KEYS),
            55..65 => {
                let grips: [&dyn Fn(&str) -> bool; 4] =
                    [&is_node, &is_field, &|label| label.ends_with(" input"), &|_| false];
                let grip = self.one(&grips);
                let from = self.canvas_center(widgets, grip);
                let (held, button) = self.one(&[
                    (NONE, Primary),
                    (NONE, Primary),
                    (ALT, Primary),
                    (CTRL, Secondary),
                    (NONE, Middle),
                ]);
                self.rig.hold(held);
                self.rig.drag_without_release(from, anywhere, button);
                // A key in the middle of a drag may take away what is being dragged.
                let key = (self.random.u8(..4) == 0).then(|| self.press(GRAPH_KEYS));
                self.rig.release(button);
                self.rig.hold(NONE);
                format!("drag {from} to {anywhere} with {button:?}, {key:?}")
            }
            65..72 => {
                let at = self.canvas_center(widgets, |label| is_node(label) || is_field(label));
                let button = self.one(&[Primary, Secondary]);
                format!("{button:?} click at {at}{}", self.click(at, button))
            }
            72..88 => {
                let in_a_panel = |label: &str| !is_node(label) && !label.contains('.');
                let (label, rect) = self.pick(widgets, in_a_panel).unwrap();
                format!("click {label}{}", self.click(rect.center(), Primary))
            }
            88..93 => {
                let menu = self.one(&MENUS);
                let (_, rect) = self.pick(widgets, |label| label == menu).unwrap();
                format!("menu {menu}{}", self.click(rect.center(), Primary))
            }
            93 => {
                self.rig.double_click_at(anywhere);
                format!("double click at {anywhere}")
            }
            94..96 => {
                let copy = self.one(&[Event::Copy, Event::Cut]);
                self.rig.frame([copy]);
                self.rig.frame([Event::Paste(self.rig.copied.clone())]);
                "copy and paste".to_owned()
            }
            96..98 => {
                let at = self.within(Rect::from_min_max(pos2(0.0, 70.0), pos2(1280.0, 720.0)));
                let (to, notches) = (at + vec2(40.0, 25.0), self.random.f32() * 6.0 - 3.0);
                self.rig.drag(at, to);
                self.rig.wheel(notches);
                format!("drag and scroll at {at}")
            }
            98 => {
                let name = self.one(&["b.png", "model.glb", "other.material.json"]);
                self.rig.start_file_drop(&[self.rig.fixture.path(name)], anywhere);
                format!("drop {name}")
            }
            _ => {
                self.rig.fixture.image("a.png", [self.random.u8(..), 30, 30]);
                self.rig.fixture.write("other.material.json", text_of(super::work()) + "\n");
                "change files on disk".to_owned()
            }
        }
    }

    fn leave_start_screen(&mut self, widgets: &[(String, Rect)]) -> String {
        match self.pick(widgets, |label| label.starts_with("Sample ")) {
            Some((label, rect)) if self.visits_samples && self.random.bool() => {
                self.rig.click_at(rect.center());
                label
            }
            _ => {
                self.open(FILE);
                "open".to_owned()
            }
        }
    }

    fn answer_dialog(&mut self, widgets: &[(String, Rect)]) -> String {
        let ctx = &self.rig.harness.ctx;
        let frame = ctx.memory(|memory| memory.area_rect(memory.top_modal_layer()?.id));
        if ["Texture set", "256"].iter().all(|name| widgets.iter().any(|(label, _)| label == name))
        {
            self.rig.click("256");
        }
        let last = widgets.iter().rev().take(40);
        let inside = last.filter(|(_, rect)| frame.is_some_and(|frame| frame.contains_rect(*rect)));
        match self.pick(&Vec::from_iter(inside.cloned()), |_| true) {
            Some((label, rect)) if self.random.u8(..5) < 3 => {
                format!("answer {label}{}", self.click(rect.center(), PointerButton::Primary))
            }
            _ => self.press(&[(NONE, &[Key::Enter, Key::Enter, Key::Escape])]),
        }
    }

    fn answer_browser(&mut self) -> String {
        let known = [
            ("Open a material", "other.material.json"),
            ("Use a material as a node", "other.material.json"),
            ("Import MaterialX or glTF", "model.glb"),
            ("Open a mesh", "model.glb"),
            ("Add images", "b.png"),
            ("Choose an image", "b.png"),
            ("Open an environment", "b.png"),
        ];
        let labels = self.rig.labels();
        let known = known.iter().find(|(title, _)| labels.iter().any(|label| label == title));
        let new = format!("made/{}", self.random.u8(..8));
        let name = known.map_or(new.as_str(), |(_, name)| name);
        self.rig.choose(name);
        for (text, key) in [("exists already", Key::Enter), ("Parent folder", Key::Escape)] {
            self.rig.frame([]);
            if self.rig.shows(text) {
                self.rig.key(NONE, key);
            }
        }
        format!("choose {name}")
    }
}
