//! The three kinds of file that a tab can hold.
//!
//! Each is edited as a material, so that undo, autosave and moving to another folder work the same
//! for all. An instance becomes one `material:` node whose inputs are the overrides. A subgraph
//! file becomes one node that uses the subgraph.

use std::path::Path;

use graph_core::{
    Diagnostic, Diagnostics, Input, Instance, Material, Node, Override, ParameterValue, Place,
    Subgraph, Texture, Type,
};

use crate::edits::subgraphs;
use crate::files::MATERIAL_ENDING;
use crate::theme;

/// The id of the one node.
pub const MAIN: &str = "main";

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Format {
    #[default]
    Material,
    /// The instance as it was read, which keeps the keys that this version does not know.
    Instance(Instance),
    /// With its id in the library.
    Subgraph(String),
}

fn usual_title(id: &str) -> String {
    theme::label(id.rsplit('.').next().unwrap_or(id))
}

impl Format {
    pub fn load(path: &Path) -> Result<(Self, Material), Diagnostics> {
        Self::read(
            &fragment_lib::text::read(path)
                .map_err(|cause| Diagnostic::error(Place::File, cause))?,
        )
    }

    pub fn read(text: &str) -> Result<(Self, Material), Diagnostics> {
        let mut material = Material::default();
        let (format, node) = match graph_core::files::format_of(text).as_deref() {
            Some("weft-instance") => {
                let instance = Instance::from_json(text)?;
                let mut node = Node::new(format!("{}{}", Node::MATERIAL, instance.parent));
                for (name, value) in &instance.overrides {
                    node.inputs.set(
                        name,
                        match value {
                            Override::Value(literal) => Input::Literal(literal.clone()),
                            Override::Image(path) => {
                                image(Some(path.clone()).filter(|path| !path.is_empty()))
                            }
                            _ => continue,
                        },
                    );
                }
                (Self::Instance(instance), node)
            }
            Some("weft-subgraph") => {
                let (id, mut subgraph) = Subgraph::from_json(text)?;
                material.subgraphs = std::mem::take(&mut subgraph.body.subgraphs);
                let name = subgraphs::free_name(&material, &usual_title(&id));
                let node = Node::new(subgraphs::kind(&name));
                material.subgraphs.insert(name, subgraph);
                (Self::Subgraph(id), node)
            }
            _ => return Ok((Self::Material, Material::from_json(text)?)),
        };
        material.nodes.insert(MAIN.to_owned(), node);
        Ok((format, material))
    }

    /// The text of the file.
    pub fn write(&self, material: &Material) -> String {
        match self {
            Self::Material => material.to_json(),
            Self::Instance(read) => instance_of(material, read.clone()).to_json(),
            Self::Subgraph(id) => {
                let name = material
                    .nodes
                    .get(MAIN)
                    .and_then(|node| node.kind.strip_prefix(Node::SUBGRAPH))
                    .unwrap_or_default();
                let mut others = material.subgraphs.clone();
                let mut subgraph = others.remove(name).unwrap_or_default();
                subgraph.body.subgraphs = others;
                if name != subgraphs::free_name(&subgraph.body, &usual_title(id)) {
                    subgraph.title.get_or_insert_with(|| name.to_owned());
                }
                subgraph.to_json(id)
            }
        }
    }

    pub fn ending(&self) -> &'static str {
        match self {
            Self::Material => MATERIAL_ENDING,
            Self::Instance(_) => Instance::SUFFIX,
            Self::Subgraph(_) => Subgraph::SUFFIX,
        }
    }
}

/// The override of an image, as an input.
pub fn image(path: Option<String>) -> Input {
    let mut texture = Texture::default();
    texture.path = path;
    Input::Texture(texture)
}

/// `instance` with the parent and the overrides that `material` holds.
pub fn instance_of(material: &Material, mut instance: Instance) -> Instance {
    let Some(node) = material.nodes.get(MAIN) else { return instance };
    node.kind.trim_start_matches(Node::MATERIAL).clone_into(&mut instance.parent);
    let overrides = node.inputs.iter().filter_map(|(name, input)| {
        let value = match input {
            Input::Literal(literal) => Override::Value(literal.clone()),
            Input::Texture(texture) => Override::Image(texture.path.clone().unwrap_or_default()),
            _ => return None,
        };
        Some((name.to_owned(), value))
    });
    instance.overrides = overrides.collect();
    instance
}

/// What the preview shows of a subgraph file: its surface, or else its first output as a color.
pub fn preview_material(material: &Material) -> Material {
    let mut shown = material.clone();
    let subgraph = material.nodes.get(MAIN).and_then(|node| material.subgraph(&node.kind));
    // Its inputs become parameters, or constant folding would remove most of it.
    let inputs = subgraph.into_iter().flat_map(|subgraph| &subgraph.body.parameters);
    for (name, input) in inputs.filter(|(_, input)| !matches!(input.value, ParameterValue::Port(_)))
    {
        shown.parameters.insert(name.clone(), input.clone());
        if let Some(node) = shown.nodes.get_mut(MAIN) {
            node.inputs.set(name, Input::Parameter(name.clone()));
        }
    }
    let outputs = subgraph.into_iter().flat_map(|subgraph| &subgraph.output_types);
    let visible = outputs.filter(|(_, ty)| ty.is_numbers() || **ty == Type::Surface);
    if let Some((port, ty)) = visible.min_by_key(|(port, ty)| (ty.is_numbers(), *port != "out")) {
        let output = if ty.is_numbers() {
            graph_core::Output::ALL[0].name
        } else {
            graph_core::Output::SURFACE
        };
        shown.outputs.set(output, Input::wire(MAIN, port));
    }
    shown
}
