//! A window that holds only the preview, and a document to edit behind it.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use egui::{
    ColorImage, Event, ImageData, Modifiers, PointerButton, Pos2, TextureId, TexturesDelta, Vec2,
};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, TestRenderer};
use graph_core::{Input, Library, Literal, Material};
use serde_json::{Value as Json, json};
use tempfile::TempDir;
use weft::editor::preview::{Counters, FileRequest, Preview, PreviewDocument, Thumbnail};
use weft::editor::theme;
use weft::render::{RenderError, Renderer};

use crate::support::shot::{RENDERER, material};

pub const RED: [f32; 3] = [1.0, 0.0, 0.0];
pub const GREEN: [f32; 3] = [0.0, 1.0, 0.0];
pub const BLUE: [f32; 3] = [0.0, 0.0, 1.0];
pub const PROBES: &str = include_str!("probe.wgsl");

static LIBRARY: LazyLock<Arc<Library>> =
    LazyLock::new(|| Arc::new(Library::builtin().with_source("probe.wgsl", PROBES)));

pub struct Window {
    pub preview: Preview,
    pub subject: PreviewDocument,
    pub panel_visible: bool,
    /// The nodes in view, each with its latest thumbnail.
    pub nodes: BTreeMap<&'static str, Thumbnail>,
    pub sample: Option<(PreviewDocument, Thumbnail)>,
    pub swatch: Option<(PathBuf, Thumbnail)>,
    pub request: Option<FileRequest>,
}

/// Keeps the images that egui would upload.
#[derive(Clone, Default)]
struct Uploads(Arc<Mutex<HashMap<TextureId, Arc<ColorImage>>>>);

impl TestRenderer for Uploads {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        for (id, changes) in std::mem::take(&mut delta.set) {
            for ImageData::Color(image) in changes.into_iter().map(|change| change.image) {
                self.0.lock().unwrap().insert(id, image);
            }
        }
        delta.free.clear();
    }

    fn render(
        &mut self,
        _: &egui::Context,
        _: &egui::FullOutput,
    ) -> Result<image::RgbaImage, String> {
        Err("these tests read textures, not the window".to_owned())
    }
}

pub struct Rig {
    pub harness: Harness<'static, Option<Window>>,
    pub folder: TempDir,
    uploads: Uploads,
}

/// An unlit material that shows the node `shown`.
pub fn unlit(nodes: Json) -> Json {
    json!({"settings": {"shading": "unlit"}, "nodes": nodes, "outputs": {"base_color": {"from": "shown"}}})
}

/// `paint` is red, and `shown` scales it.
pub fn chain() -> Json {
    unlit(json!({
        "paint": {"type": "probe.color", "inputs": {"color": RED}},
        "shown": {"type": "probe.scale", "inputs": {"value": {"from": "paint"}}},
    }))
}

pub fn literal(numbers: &[f32]) -> Input {
    Input::Literal(match numbers {
        &[number] => Literal::Number(number.into()),
        _ => Literal::Vector(numbers.iter().map(|&number| number.into()).collect()),
    })
}

/// Whether a pixel shows a linear color, to within two steps of 8-bit sRGB.
pub fn shows(pixel: egui::Color32, linear: [f32; 3]) -> bool {
    let encode = |v: f32| {
        255.0 * if v <= 0.003_130_8 { 12.92 * v } else { 1.055 * v.powf(1.0 / 2.4) - 0.055 }
    };
    (0..3).all(|at| (f32::from(pixel[at]) - encode(linear[at])).abs() <= 2.0)
}

pub fn middle(image: &ColorImage) -> egui::Color32 {
    image[(image.width() / 2, image.height() / 2)]
}

impl Rig {
    /// Shows `body` on the plane, with no tone curve, once all is drawn.
    pub fn new(body: Json) -> Self {
        let mut rig = Self::unsettled(body, || Ok(RENDERER.clone()));
        rig.settle();
        rig
    }

    pub fn unsettled(
        body: Json,
        open: impl Fn() -> Result<Renderer, RenderError> + Send + Sync + 'static,
    ) -> Self {
        let (uploads, folder) = (Uploads::default(), tempfile::tempdir().unwrap());
        let builder = Harness::builder()
            .with_size([640.0, 480.0])
            .with_step_dt(1.0 / 60.0)
            .renderer(uploads.clone());
        let mut harness = builder.build_ui_state(
            |ui, window: &mut Option<Window>| window.iter_mut().for_each(|w| w.show(ui)),
            None,
        );
        theme::install(&harness.ctx);
        harness.step();
        let mut preview = Preview::with_renderer(&harness.ctx, open);
        preview.open_mesh("plane");
        let subject = PreviewDocument {
            document: 1,
            revision: 0,
            material: Arc::new(material(body)),
            library: LIBRARY.clone(),
            folder: folder.path().to_owned(),
        };
        *harness.state_mut() = Some(Window {
            preview,
            subject,
            panel_visible: true,
            nodes: BTreeMap::new(),
            sample: None,
            swatch: None,
            request: None,
        });
        let mut rig = Self { harness, folder, uploads };
        rig.harness.step();
        rig.click(&["Rendering", "None", "Rendering"]);
        rig
    }

    pub fn window(&mut self) -> &mut Window {
        self.harness.state_mut().as_mut().unwrap()
    }

    pub fn preview(&mut self) -> &mut Preview {
        &mut self.window().preview
    }

    pub fn counters(&mut self) -> Counters {
        self.preview().counters()
    }

    /// Changes the document, and runs one frame.
    pub fn edit(&mut self, change: impl FnOnce(&mut Material)) {
        let subject = &mut self.window().subject;
        change(Arc::make_mut(&mut subject.material));
        subject.revision += 1;
        self.harness.step();
    }

    pub fn set(&mut self, node: &str, port: &str, input: Input) {
        self.edit(|material| material.nodes.get_mut(node).unwrap().inputs.set(port, input));
    }

    pub fn set_kind(&mut self, node: &str, kind: &str) {
        self.edit(|material| material.nodes.get_mut(node).unwrap().kind = kind.to_owned());
    }

    /// Runs frames until `done`, but only those that are asked for, as a real window does.
    /// So a step that forgets to wake the UI hangs here too.
    #[track_caller]
    pub fn until(&mut self, mut done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        self.harness.step();
        while !done(self) {
            while !self.harness.ctx.has_requested_repaint() {
                assert!(start.elapsed() < Duration::from_secs(120), "nothing wakes the UI");
                std::thread::sleep(Duration::from_millis(2));
            }
            assert!(
                start.elapsed() < Duration::from_secs(120),
                "it never came: {:?}",
                self.preview().problems()
            );
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
    }

    #[track_caller]
    pub fn settle(&mut self) {
        self.until(|rig| !rig.preview().is_busy() && !rig.harness.ctx.has_requested_repaint());
    }

    /// Clicks each of the labelled widgets in turn.
    #[track_caller]
    pub fn click(&mut self, labels: &[&str]) {
        for label in labels {
            // A submenu's label ends in an arrow.
            let widget = self.harness.query_by_label(label);
            widget.unwrap_or_else(|| self.harness.get_by_label_contains(label)).click();
            self.harness.run_steps(3);
        }
    }

    pub fn center_of(&self, label: &str) -> Pos2 {
        self.harness.get_by_label(label).rect().center()
    }

    pub fn drag(&mut self, label: &str, button: PointerButton, modifiers: Modifiers, by: Vec2) {
        let from = self.center_of(label);
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers };
        for event in [
            Event::PointerMoved(from),
            press(from, true),
            Event::PointerMoved(from + by),
            press(from + by, false),
        ] {
            self.harness.event_modifiers(event, modifiers);
        }
        self.harness.step();
    }

    pub fn says(&self, text: &str) -> bool {
        self.harness.query_by_label_contains(text).is_some()
    }

    #[track_caller]
    pub fn image(&self, thumbnail: Thumbnail) -> Arc<ColorImage> {
        let Thumbnail::Ready(texture) = thumbnail else { panic!("{thumbnail:?}") };
        self.uploads.0.lock().unwrap()[&texture.id].clone()
    }

    #[track_caller]
    pub fn picture(&mut self) -> Arc<ColorImage> {
        let texture = self.preview().picture().expect("no picture");
        self.image(Thumbnail::Ready(texture))
    }

    /// Settles, and checks the middle of the picture.
    #[track_caller]
    pub fn assert_shows(&mut self, linear: [f32; 3]) {
        self.settle();
        let pixel = middle(&self.picture());
        assert!(
            shows(pixel, linear),
            "{pixel:?} is not {linear:?}: {:?}",
            self.preview().problems()
        );
    }
}

impl Window {
    fn show(&mut self, ui: &mut egui::Ui) {
        if self.panel_visible {
            let rect = egui::Rect::from_min_size(egui::pos2(320.0, 10.0), egui::vec2(312.0, 200.0));
            let request = self.preview.ui(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect)));
            self.request = request.or(self.request);
        }
        for (id, thumbnail) in &mut self.nodes {
            *thumbnail = self.preview.node_thumbnail(id);
        }
        if let Some((subject, thumbnail)) = &mut self.sample {
            *thumbnail = self.preview.sample_thumbnail(subject);
        }
        if let Some((path, thumbnail)) = &mut self.swatch {
            *thumbnail = self.preview.image_thumbnail(path);
        }
        self.preview.update(Some(&self.subject));
    }
}
