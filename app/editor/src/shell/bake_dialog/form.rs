//! The choices of the bake dialog, and the plan that they make.

use std::path::PathBuf;

use egui::{ComboBox, Context, DragValue, Ui};
use graph_core::internal::file_name as plain_name;
use graph_core::{Inspect, Options, Output, Wire};
use weft_bake::{BakeOutput, BakeSettings, Bits, Encoding, FileKind, default_padding};

use crate::document::Document;
use crate::files::{ChooserOptions, PathKind, file_name};
use crate::preview::Preview;
use crate::shell::dialog::{self, DialogReply};
use crate::theme;

const SIDES: &[(&str, u32)] =
    &[("256", 256), ("512", 512), ("1024", 1024), ("2048", 2048), ("4096", 4096), ("8192", 8192)];

/// The values, the mesh and the time that the dialog offers.
pub struct BakeInputs {
    /// The outputs of the selected node, then those of the material, each with its name.
    values: Vec<(String, Inspect)>,
    /// The preview's, by its name or its path.
    mesh: PathBuf,
    time: f32,
}

#[derive(Clone, Copy, PartialEq)]
enum BakeKind {
    Set,
    Glb,
    Value,
}

pub struct BakeForm {
    product_kind: BakeKind,
    value: Inspect,
    encoding: Encoding,
    format: (FileKind, Bits),
    side: u32,
    on_mesh: bool,
    /// `None` until it is changed, so that it follows the size.
    padding: Option<u32>,
    time: f32,
}

impl BakeInputs {
    pub fn new(document: &Document, preview: &Preview) -> Self {
        let graph = document.graph();
        let mut values = Vec::new();
        if let Some(id) = graph.selection.only_node().and_then(|owner| owner.id())
            && let Some(signature) = graph.signatures.of_node(id)
        {
            let ports = signature.outputs.iter();
            for port in ports.filter(|port| port.ty.is_some_and(|ty| ty.is_numbers())) {
                let node = format!("{}{id}", graph.scope.prefix());
                let wire = Wire { node, port: port.name.clone() };
                values.push((format!("Node {wire}"), Inspect::Node(wire)));
            }
        }
        let output = |it: &Output| (theme::label(it.name), Inspect::Output(it.name.to_owned()));
        values.extend(Output::ALL.iter().map(output));
        Self { values, mesh: preview.mesh(), time: preview.settings().time }
    }
}

impl Default for BakeForm {
    fn default() -> Self {
        Self {
            product_kind: BakeKind::Set,
            value: Inspect::Output("base_color".to_owned()),
            encoding: Encoding::Srgb,
            format: (FileKind::Png, Bits::Eight),
            side: 1024,
            on_mesh: false,
            padding: None,
            time: 0.0,
        }
    }
}

impl BakeForm {
    /// Starts from the selected node, if there is one, and from the moment that the preview shows.
    pub fn prefill(&mut self, inputs: &BakeInputs) {
        let (_, first) = &inputs.values[0];
        if matches!(first, Inspect::Node(_)) || matches!(self.value, Inspect::Node(_)) {
            self.choose(first);
        }
        self.time = (inputs.time * 100.0).round() / 100.0;
    }

    fn choose(&mut self, value: &Inspect) {
        if self.value != *value {
            (self.value, self.encoding) = (value.clone(), Encoding::suited_to(value));
        }
    }

    pub fn show(&mut self, ctx: &Context, inputs: &BakeInputs) -> Option<DialogReply> {
        dialog::ask(
            ctx,
            "Bake",
            &[("Bake…", DialogReply::Yes), ("Cancel", DialogReply::Cancel)],
            |ui| {
                ui.set_width(460.0);
                let kinds = [
                    ("Texture set", BakeKind::Set),
                    ("glTF model", BakeKind::Glb),
                    ("One value", BakeKind::Value),
                ];
                theme::segments(ui, &mut self.product_kind, &kinds);
                ui.weak(match self.product_kind {
                    BakeKind::Set => "A picture for each output that the material uses.",
                    BakeKind::Glb => {
                        "One .glb file with the maps and the mesh, which any engine opens."
                    }
                    BakeKind::Value => {
                        "One output of the material, or the result of the selected node."
                    }
                });
                ui.add_space(6.0);
                self.contents(ui, inputs);
                theme::property(ui, "Size", |ui| theme::segments(ui, &mut self.side, SIDES));
                self.surface(ui, inputs);
                theme::property(ui, "Time", |ui| {
                    let time =
                        DragValue::new(&mut self.time).range(0.0..=1e6).speed(0.02).suffix(" s");
                    theme::name(&ui.add(time), "Time in seconds");
                });
            },
        )
    }

    fn contents(&mut self, ui: &mut Ui, inputs: &BakeInputs) {
        if self.product_kind == BakeKind::Value {
            theme::property(ui, "Value", |ui| {
                let current = inputs.values.iter().find(|(_, value)| *value == self.value);
                let list = ComboBox::from_id_salt("baked value")
                    .selected_text(current.map_or("", |(name, _)| name))
                    .width(ui.available_width())
                    .truncate();
                let shown = list.show_ui(ui, |ui| {
                    for (name, value) in &inputs.values {
                        if ui.selectable_label(*value == self.value, name).clicked() {
                            self.choose(value);
                        }
                    }
                });
                theme::name(&shown.response, "Value to bake");
            });
        }
        let formats = [
            ("PNG 8 bits", (FileKind::Png, Bits::Eight)),
            ("PNG 16 bits", (FileKind::Png, Bits::Sixteen)),
            ("EXR", (FileKind::Exr, Bits::Eight)),
        ];
        let formats = if self.product_kind == BakeKind::Glb { &formats[..2] } else { &formats };
        if formats.iter().all(|(_, format)| *format != self.format) {
            self.format = formats[0].1;
        }
        theme::property(ui, "Format", |ui| theme::segments(ui, &mut self.format, formats));
        if self.product_kind == BakeKind::Value && self.format.0 == FileKind::Png {
            let encodings = [
                ("Color", Encoding::Srgb),
                ("Data", Encoding::Linear),
                ("Normal", Encoding::Signed),
            ];
            theme::property(ui, "Stored as", |ui| {
                theme::segments(ui, &mut self.encoding, &encodings)
            });
        }
    }

    fn surface(&mut self, ui: &mut Ui, inputs: &BakeInputs) {
        let surfaces = [("Square", false), ("Preview mesh", true)];
        theme::property(ui, "Over", |ui| theme::segments(ui, &mut self.on_mesh, &surfaces));
        if !self.on_mesh {
            return;
        }
        theme::property(ui, "Mesh", |ui| {
            ui.add(egui::Label::new(file_name(&inputs.mesh)).truncate())
        });
        if self.product_kind != BakeKind::Glb {
            theme::property(ui, "Edge padding", |ui| {
                let mut padding = self.padding.unwrap_or(default_padding(self.side));
                let field = ui.add(DragValue::new(&mut padding).range(0..=8192).suffix(" px"));
                theme::name(&field, "Edge padding in pixels");
                if field.changed() {
                    self.padding = Some(padding);
                }
            });
        }
    }

    pub fn mesh(&self, inputs: &BakeInputs) -> Option<PathBuf> {
        self.on_mesh.then(|| inputs.mesh.clone())
    }

    /// The file dialog for the result, for a document whose files are named `stem`.
    pub fn request(&self, stem: &str, folder: PathBuf) -> ChooserOptions {
        let value = match &self.value {
            Inspect::Output(name) => name.clone(),
            Inspect::Node(wire) => plain_name(&wire.to_string()),
        };
        let save = |name, ending| PathKind::Save { name: format!("{stem}_{name}"), ending };
        let (title, pick, extensions): (_, _, &[_]) = match (self.product_kind, self.format.0) {
            (BakeKind::Set, _) => {
                ("Bake into a folder", PathKind::Folder { name: format!("{stem}_baked") }, &[])
            }
            (BakeKind::Glb, _) => ("Save the baked model", save("baked", ".glb"), &["glb"]),
            (BakeKind::Value, FileKind::Png) => {
                ("Save the baked picture", save(&value, ".png"), &["png"])
            }
            (BakeKind::Value, FileKind::Exr) => {
                ("Save the baked picture", save(&value, ".exr"), &["exr"])
            }
        };
        ChooserOptions { title, pick, extensions, folder }
    }

    /// `path` is the answer to [`BakeForm::request`].
    pub fn plan(&self, stem: &str, path: PathBuf) -> BakeSettings {
        let ((kind, bits), encoding) = (self.format, self.encoding);
        let product = match self.product_kind {
            BakeKind::Set => BakeOutput::Set { stem: path.join(stem), kind },
            BakeKind::Glb => BakeOutput::Glb(path),
            BakeKind::Value => {
                BakeOutput::Value { value: self.value.clone(), encoding, file: path, kind }
            }
        };
        BakeSettings {
            product,
            size: [self.side; 2],
            time: self.time,
            padding: self.padding.filter(|_| self.product_kind != BakeKind::Glb),
            bits,
            mipmaps: true,
            options: Options::default(),
        }
    }
}
