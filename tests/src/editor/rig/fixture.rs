//! What an editor under test starts from: a folder of files, and the settings of earlier runs.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use egui_kittest::Harness;
use graph_core::Material;
use serde_json::{Value, json};
use tempfile::TempDir;
use weft::editor::preview::Preview;
use weft::editor::{Config, Editor};
use weft::render::{RenderError, Renderer};

use super::Rig;

pub const FILE: &str = "test.material.json";

/// Two nodes wired to the material, and one that is not. All of it fits the view at 100%.
pub fn chain() -> Value {
    json!({
        "nodes": {
            "noise": { "type": "noise.value" },
            "boost": { "type": "math.multiply", "inputs": { "a": { "from": "noise" }, "b": 2 } },
            "spare": { "type": "math.one_minus" }
        },
        "outputs": { "roughness": { "from": "boost" } },
        "layout": { "nodes": { "noise": [0, 0], "boost": [260, 0], "spare": [0, 220] }, "output": [520, 0] }
    })
}

/// The text of a material, from its JSON less the format and the version.
pub fn text_of(mut material: Value) -> String {
    material["format"] = "weft-material".into();
    material["version"] = 1.into();
    Material::from_json(&material.to_string()).unwrap().to_json()
}

/// Settings kept in memory, from one run of the editor to the next.
#[derive(Default)]
pub struct MemoryStorage(HashMap<String, String>);

impl eframe::Storage for MemoryStorage {
    fn get_string(&self, key: &str) -> Option<String> {
        self.0.get(key).cloned()
    }

    fn set_string(&mut self, key: &str, value: String) {
        self.0.insert(key.to_owned(), value);
    }

    fn remove_string(&mut self, key: &str) {
        self.0.remove(key);
    }

    fn flush(&mut self) {}
}

/// A folder of files, and how an editor on it starts.
pub struct Fixture {
    folder: TempDir,
    pub memory: MemoryStorage,
    /// What the preview draws with, if anything.
    pub renderer: Option<fn() -> Renderer>,
}

impl Fixture {
    pub fn new() -> Self {
        let mut memory = MemoryStorage::default();
        memory.0.insert("settings".into(), "(system_dialogs: false)".into());
        Self { folder: TempDir::new().unwrap(), memory, renderer: None }
    }

    pub fn with(material: Value) -> Self {
        let fixture = Self::new();
        fixture.write(FILE, text_of(material));
        fixture
    }

    pub fn with_gpu(self) -> Self {
        Self { renderer: Some(|| crate::support::shot::RENDERER.clone()), ..self }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        graph_core::files::write_atomically(&self.prepare(name), contents.as_ref()).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes an image of one color.
    pub fn image(&self, name: &str, color: [u8; 3]) -> PathBuf {
        image::RgbImage::from_pixel(4, 4, color.into()).save(self.prepare(name)).unwrap();
        self.path(name)
    }

    fn prepare(&self, name: &str) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    /// Starts an editor on [`FILE`], or with no file if there is none.
    pub fn start(self) -> Rig {
        Rig::new(self.launch(|_| ()), self)
    }

    /// An editor that has drawn its first frames, before which `prepare` is given its context.
    pub fn launch(&self, prepare: fn(&egui::Context)) -> Harness<'static, Editor> {
        let file = Some(self.path(FILE)).filter(|file| file.exists());
        let config = Config { file, fragment_dirs: Vec::new(), state_folder: self.path("state") };
        Harness::builder()
            .with_size([1280.0, 720.0])
            .with_os(egui::os::OperatingSystem::Nix)
            .renderer(NullRenderer)
            .build_eframe(|context| {
                let (ctx, open) = (&context.egui_ctx, self.renderer);
                let renderer = move || open.map(|open| open()).ok_or(RenderError::NoAdapter);
                let mut preview = Preview::with_renderer(ctx, renderer);
                preview.open_mesh("plane");
                prepare(ctx);
                Editor::new(ctx, Some(&self.memory), preview, config)
            })
    }
}

/// Makes each frame end in a panic, as a fault in painting would.
pub fn panic_in_frames(ctx: &egui::Context) {
    ctx.on_end_pass("fault", Arc::new(|_| panic!("a fault that the test has planted")));
}

/// Replaces the harness's renderer, which keeps every picture that it is given.
struct NullRenderer;

impl egui_kittest::TestRenderer for NullRenderer {
    fn handle_delta(&mut self, delta: &mut egui::TexturesDelta) {
        delta.clear();
    }

    fn render(
        &mut self,
        _: &egui::Context,
        _: &egui::FullOutput,
    ) -> Result<image::RgbaImage, String> {
        Err("the rig looks at widgets, not at pixels".to_owned())
    }
}
