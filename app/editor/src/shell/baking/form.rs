//! The choices of the bake dialog, and the plan that they make.

use std::path::PathBuf;

use egui::{ComboBox, Context, DragValue, Ui};
use graph_core::import::file_name as plain_name;
use graph_core::{Inspect, Options, Output, Wire};
use weft_bake::{Bits, Encoding, FileKind, Plan, Product, default_padding};

use crate::document::Document;
use crate::files::{Pick, Request, file_name};
use crate::preview::Preview;
use crate::shell::dialog::{self, Reply};
use crate::theme;

const SIDES: &[(&str, u32)] =
    &[("256", 256), ("512", 512), ("1024", 1024), ("2048", 2048), ("4096", 4096), ("8192", 8192)];

/// What a document and the preview give to choose from.
pub struct Offer {
    /// The outputs of the selected node, then those of the material, each with its name.
    values: Vec<(String, Inspect)>,
    /// The preview's, by its name or its path.
    mesh: PathBuf,
    time: f32,
}

#[derive(Clone, Copy, PartialEq)]
enum What {
    Set,
    Glb,
    Value,
}

pub struct Form {
    what: What,
    value: Inspect,
    encoding: Encoding,
    format: (FileKind, Bits),
    side: u32,
    on_mesh: bool,
    /// `None` until it is changed, so that it follows the size.
    padding: Option<u32>,
    time: f32,
}

impl Offer {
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

impl Default for Form {
    fn default() -> Self {
        Self {
            what: What::Set,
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

impl Form {
    /// Starts from the selected node, if there is one, and from the moment that the preview shows.
    pub fn adapt(&mut self, offer: &Offer) {
        let (_, first) = &offer.values[0];
        if matches!(first, Inspect::Node(_)) || matches!(self.value, Inspect::Node(_)) {
            self.choose(first);
        }
        self.time = (offer.time * 100.0).round() / 100.0;
    }

    fn choose(&mut self, value: &Inspect) {
        if self.value != *value {
            (self.value, self.encoding) = (value.clone(), Encoding::suited_to(value));
        }
    }

    pub fn show(&mut self, ctx: &Context, offer: &Offer) -> Option<Reply> {
        dialog::ask(ctx, "Bake", &[("Bake…", Reply::Yes), ("Cancel", Reply::Cancel)], |ui| {
            ui.set_width(460.0);
            let kinds =
                [("Texture set", What::Set), ("glTF model", What::Glb), ("One value", What::Value)];
            theme::segments(ui, &mut self.what, &kinds);
            ui.weak(match self.what {
                What::Set => "A picture for each output that the material uses.",
                What::Glb => "One .glb file with the maps and the mesh, which any engine opens.",
                What::Value => "One output of the material, or the result of the selected node.",
            });
            ui.add_space(6.0);
            self.contents(ui, offer);
            theme::property(ui, "Size", |ui| theme::segments(ui, &mut self.side, SIDES));
            self.surface(ui, offer);
            theme::property(ui, "Time", |ui| {
                let time = DragValue::new(&mut self.time).range(0.0..=1e6).speed(0.02).suffix(" s");
                theme::name(&ui.add(time), "Time in seconds");
            });
        })
    }

    fn contents(&mut self, ui: &mut Ui, offer: &Offer) {
        if self.what == What::Value {
            theme::property(ui, "Value", |ui| {
                let current = offer.values.iter().find(|(_, value)| *value == self.value);
                let list = ComboBox::from_id_salt("baked value")
                    .selected_text(current.map_or("", |(name, _)| name))
                    .width(ui.available_width())
                    .truncate();
                let shown = list.show_ui(ui, |ui| {
                    for (name, value) in &offer.values {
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
        let formats = if self.what == What::Glb { &formats[..2] } else { &formats };
        if formats.iter().all(|(_, format)| *format != self.format) {
            self.format = formats[0].1;
        }
        theme::property(ui, "Format", |ui| theme::segments(ui, &mut self.format, formats));
        if self.what == What::Value && self.format.0 == FileKind::Png {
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

    fn surface(&mut self, ui: &mut Ui, offer: &Offer) {
        let surfaces = [("Square", false), ("Preview mesh", true)];
        theme::property(ui, "Over", |ui| theme::segments(ui, &mut self.on_mesh, &surfaces));
        if !self.on_mesh {
            return;
        }
        theme::property(ui, "Mesh", |ui| {
            ui.add(egui::Label::new(file_name(&offer.mesh)).truncate())
        });
        if self.what != What::Glb {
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

    pub fn mesh(&self, offer: &Offer) -> Option<PathBuf> {
        self.on_mesh.then(|| offer.mesh.clone())
    }

    /// The question of where to write, for a document whose files would be called `stem`.
    pub fn request(&self, stem: &str, folder: PathBuf) -> Request {
        let value = match &self.value {
            Inspect::Output(name) => name.clone(),
            Inspect::Node(wire) => plain_name(&wire.to_string()),
        };
        let save = |name, ending| Pick::Save { name: format!("{stem}_{name}"), ending };
        let (title, pick, extensions): (_, _, &[_]) = match (self.what, self.format.0) {
            (What::Set, _) => {
                ("Bake into a folder", Pick::Folder { name: format!("{stem}_baked") }, &[])
            }
            (What::Glb, _) => ("Save the baked model", save("baked", ".glb"), &["glb"]),
            (What::Value, FileKind::Png) => {
                ("Save the baked picture", save(&value, ".png"), &["png"])
            }
            (What::Value, FileKind::Exr) => {
                ("Save the baked picture", save(&value, ".exr"), &["exr"])
            }
        };
        Request { title, pick, extensions, folder }
    }

    /// `path` is the answer to [`Form::request`].
    pub fn plan(&self, stem: &str, path: PathBuf) -> Plan {
        let ((kind, bits), encoding) = (self.format, self.encoding);
        let product = match self.what {
            What::Set => Product::Set { stem: path.join(stem), kind },
            What::Glb => Product::Glb(path),
            What::Value => Product::Value { value: self.value.clone(), encoding, file: path, kind },
        };
        Plan {
            product,
            size: [self.side; 2],
            time: self.time,
            padding: self.padding.filter(|_| self.what != What::Glb),
            bits,
            mipmaps: true,
            options: Options::default(),
        }
    }
}
