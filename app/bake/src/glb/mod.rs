//! A baked material on its mesh, as one binary glTF file.

mod file;
mod material;
mod texture;

use std::collections::BTreeMap;
use std::path::Path;

use graph_core::import::gltf::schema::{self, Accessor, Primitive, component, semantic, target};
use graph_core::{Output, Place};
use weft_assets::mesh::Mesh;

use super::baker::Baker;
use super::values::BakedValues;
use super::{BakeError, Progress, file_error, texture_set};
use file::File;

/// The attributes that are written. Vertex colors are in the pictures, and would count twice.
const ATTRIBUTES: &[(&str, &str)] = &[
    ("position", semantic::POSITION),
    ("normal", semantic::NORMAL),
    ("tangent", semantic::TANGENT),
    ("uv", semantic::TEXCOORD_0),
    ("uv1", semantic::TEXCOORD_1),
];

/// The bytes of the file that is to be at `path`.
pub fn build(baker: &mut Baker, path: &Path, progress: Progress) -> Result<Vec<u8>, BakeError> {
    let defaults = Output::ALL.iter().map(|it| (it.name, BakedValues::of(&it.default_value())));
    let mut baked = BTreeMap::from_iter(defaults);
    texture_set::each_output(baker, progress, |_, output, layer| {
        baked.insert(output.name, layer);
        Ok(())
    })?;
    if !baked[Output::VERTEX_OFFSET].is(&[0.0; 3]) {
        let loss = "a glTF material cannot move vertices, so the mesh is written as it is";
        baker.warn(Place::Output(Output::VERTEX_OFFSET.to_owned()), loss);
    }
    if baker.mesh().skin().is_some() {
        baker.warn(Place::File, "the mesh is written in one pose, without its skin");
    }

    let mut file = File::default();
    let material = material::write(baker, &mut file, baked)?;
    let name = Some(baker.source.name.to_owned());
    file.push("materials", material);
    let primitive = primitive(&mut file, &baker.mesh().posed(baker.plan.time));
    let (document, primitives) = (&mut file.geometry, vec![primitive]);
    document.meshes.push(schema::Mesh { name: name.clone(), primitives, weights: Vec::new() });
    document.nodes.push(schema::Node { name, mesh: Some(0), ..Default::default() });
    document.scenes.push(schema::Scene { nodes: vec![0] });
    document.scene = Some(0);
    file.into_bytes()
        .ok_or_else(|| file_error(path, "a .glb holds up to 4 GiB; bake at a smaller size"))
}

fn primitive(file: &mut File, mesh: &Mesh) -> Primitive {
    let mut primitive = Primitive { material: 0.into(), ..Primitive::default() };
    for &(name, semantic) in ATTRIBUTES {
        let Some(attribute) = mesh.attribute(name) else { continue };
        let bytes = Vec::from_iter(attribute.values.iter().flat_map(|value| value.to_le_bytes()));
        let mut accessor = Accessor {
            component_type: component::FLOAT,
            count: mesh.positions().len(),
            shape: format!("VEC{}", attribute.components),
            ..Accessor::default()
        };
        if semantic == semantic::POSITION {
            let bounds = mesh.bounds();
            (accessor.min, accessor.max) =
                (bounds.min.to_array().into(), bounds.max.to_array().into());
        }
        let index = file.accessor(accessor, &bytes, target::ARRAY_BUFFER);
        primitive.attributes.insert(semantic.to_owned(), index);
    }
    let bytes = Vec::from_iter(mesh.indices().iter().flat_map(|index| index.to_le_bytes()));
    let accessor = Accessor {
        component_type: component::UNSIGNED_INT,
        count: mesh.indices().len(),
        shape: "SCALAR".to_owned(),
        ..Accessor::default()
    };
    primitive.indices = Some(file.accessor(accessor, &bytes, target::ELEMENT_ARRAY_BUFFER));
    primitive
}
