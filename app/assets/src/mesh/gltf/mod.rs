//! glTF 2.0, as `.gltf` or `.glb`: the whole scene as one mesh, in world space.

mod accessor;
mod buffers;
mod meshopt;
mod primitive;
mod scene;
mod skins;

use std::collections::BTreeSet;
use std::path::Path;

use glam::DMat4;
use graph_core::import::gltf::Container;
use graph_core::import::gltf::schema::{Document, Node, Primitive, entry, material_name};

use super::part::Part;
use super::size_limits::MeshSize;
use super::{Mesh, Skin};
use crate::memory::check_available;
use buffers::Buffers;
use scene::Tree;
use skins::SkinBuilder;

/// Prefixes of the extensions that are supported or do not affect geometry.
const SUPPORTED_EXTENSIONS: &[&str] = &[
    "KHR_mesh_quantization",
    "EXT_meshopt_compression",
    "KHR_materials_",
    "KHR_texture_",
    "EXT_texture_",
    "MSFT_texture_",
    "KHR_lights_",
    "EXT_lights_",
];

/// `folder` is where the file's buffers are looked for. With a `material`, by name or by number,
/// only the primitives that have it are read.
pub fn read(
    bytes: &[u8],
    folder: &Path,
    material: Option<&str>,
    progress: &dyn Fn(f32),
) -> Result<Mesh, String> {
    if !bytes.starts_with(b"glTF") {
        // Buffers in the text are copied twice as text, and then decoded.
        check_available(3 * bytes.len() as u64)?;
    }
    let container = Container::open(bytes, folder)?;
    let document = parse(&container)?;
    let tree = Tree::new(&document)?;
    let mut reader = Reader {
        buffers: Buffers::new(&document, &container),
        material: material.map(|name| find_material(&document, name)).transpose()?,
        merged: Part::default(),
        skins: SkinBuilder::new(),
        warnings: BTreeSet::new(),
    };

    // A file with no nodes is a library of meshes.
    let library: Vec<Node> = (0..if document.nodes.is_empty() { document.meshes.len() } else { 0 })
        .map(|mesh| Node { mesh: Some(mesh), ..Node::default() })
        .collect();
    let shown = tree.order.iter().filter(|&&node| tree.shown[node]);
    let placed: Vec<(&Node, DMat4)> = shown
        .map(|&node| (&document.nodes[node], tree.world_from_node[node]))
        .chain(library.iter().map(|node| (node, DMat4::IDENTITY)))
        .collect();
    reader.size(placed.iter().map(|&(node, _)| node))?.check_memory()?;
    for (done, &(node, world_from_node)) in placed.iter().enumerate() {
        progress((done as f32 + 0.2) / placed.len() as f32);
        reader.add(node, world_from_node)?;
    }
    reader.finish(&tree)
}

fn find_material(document: &Document, wanted: &str) -> Result<usize, String> {
    let materials = document.materials.as_array().map_or(&[][..], Vec::as_slice);
    let numbers = 0..=materials.len();
    let by_number = wanted.parse().ok().filter(|number| numbers.contains(number));
    let by_name = || numbers.clone().find(|&number| material_name(materials, number) == wanted);
    by_number.or_else(by_name).ok_or_else(|| format!("has no material `{wanted}`"))
}

fn parse(container: &Container) -> Result<Document, String> {
    let document: Document = container.document()?;
    let mut required = document.extensions_required.iter();
    match required.find(|name| !SUPPORTED_EXTENSIONS.iter().any(|known| name.starts_with(known))) {
        Some(name) => {
            Err(format!("needs the extension {name}, which Weft cannot read; export it without"))
        }
        None => Ok(document),
    }
}

struct Reader<'a> {
    buffers: Buffers<'a>,
    material: Option<usize>,
    merged: Part,
    skins: SkinBuilder,
    warnings: BTreeSet<String>,
}

impl Reader<'_> {
    fn wants(&self, primitive: &Primitive) -> bool {
        let count = self.buffers.document.materials.as_array().map_or(0, Vec::len);
        self.material.is_none_or(|wanted| primitive.materials(count).contains(&wanted))
    }

    /// The size of the meshes of `nodes`, from the counts that the file states.
    fn size<'n>(&self, nodes: impl Iterator<Item = &'n Node>) -> Result<MeshSize, String> {
        let (document, mut size) = (self.buffers.document, MeshSize::default());
        let meshes = nodes.filter_map(|node| document.meshes.get(node.mesh?));
        for primitive in meshes.flat_map(|mesh| &mesh.primitives) {
            let own = primitive::size(document, primitive).filter(|_| self.wants(primitive));
            size.add(MeshSize { parts: 1, ..own.unwrap_or_default() })?;
        }
        Ok(size)
    }

    fn add(&mut self, node: &Node, world_from_node: DMat4) -> Result<(), String> {
        let Some(index) = node.mesh else {
            return Ok(());
        };
        let mesh = entry(&self.buffers.document.meshes, index, "mesh")?;
        let morph = node.weights.as_ref().unwrap_or(&mesh.weights);
        for (number, primitive) in mesh.primitives.iter().enumerate() {
            if !self.wants(primitive) {
                continue;
            }
            let at = |cause| format!("mesh {index}, primitive {number}: {cause}");
            let Some(mut part) = primitive::read(&self.buffers, primitive, morph).map_err(at)?
            else {
                self.warnings.insert("has points or lines, which are not shown".to_owned());
                continue;
            };
            part.complete();
            match node.skin {
                // glTF ignores the node transform of a skinned mesh.
                Some(skin) if !part.vertices.joints.is_empty() => {
                    self.skins.bind(&self.buffers, skin, &mut part.vertices).map_err(at)?;
                }
                _ => {
                    part.vertices.joints.clear();
                    part.vertices.weights.clear();
                    part.transform(world_from_node);
                }
            }
            self.merged.append(part);
        }
        Ok(())
    }

    fn finish(self, tree: &Tree) -> Result<Mesh, String> {
        let Self { buffers, mut merged, skins, mut warnings, .. } = self;
        let skinned = !merged.vertices.joints.is_empty();
        let mut skin = skinned.then(|| skins.into_skin(&buffers, tree)).transpose()?;
        if let Some(skin) = skin.take_if(|skin| skin.joints.len() > Skin::MAX_JOINTS) {
            skin.apply_pose(&mut merged.vertices, 0.0);
            warnings.insert(format!(
                "uses over {} joints, so it stands in its first pose",
                Skin::MAX_JOINTS - 1
            ));
        } else if !buffers.document.animations.is_empty()
            && skin.as_ref().is_none_or(|skin| skin.duration() == 0.0)
        {
            warnings.insert("has an animation that is not played: only skins move".to_owned());
        }
        merged.into_mesh(skin, warnings.into_iter().collect())
    }
}
