//! The meshes of a page, as `page/meshes.js` unpacks them.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use graph_core::Material;
use serde_json::{Value as Json, json};
use weft_assets::mesh::{Mesh, Shape, Skin};
use weft_render::{Camera, web_support};

use super::pack::{pack, pack_floats};

/// A built-in mesh's values are rounded to this many steps per unit, which halves their packed
/// size.
const STEPS: f32 = 32768.0;
const POSES_PER_SECOND: f32 = 30.0;
const MAX_POSES: f32 = 1800.0;

/// The skinned mesh is left out unless requested, since every shader would then need joints.
static DEFAULT_MESHES: LazyLock<Vec<Packed>> = LazyLock::new(|| {
    Shape::ALL.into_iter().filter(|&shape| shape != Shape::Skinned).map(Packed::shape).collect()
});

pub(super) struct Meshes {
    pub packed: Vec<Json>,
    /// The name of the one that the page opens with.
    pub first: String,
    /// The attributes that any of the meshes has.
    pub attributes: BTreeSet<String>,
}

#[derive(Clone)]
struct Packed {
    attributes: Vec<&'static str>,
    json: Json,
}

/// The built-in meshes and `requested`, which is a name or a path. The material's own preview model
/// is not embedded, since the page is meant to be shared.
pub(super) fn gather(material: &Material, requested: Option<&Path>) -> Result<Meshes, String> {
    let mut meshes = DEFAULT_MESHES.clone();
    let name = requested.map_or(material.layout.mesh.as_deref(), Path::to_str);
    let first = match (name.and_then(Shape::named), requested) {
        (None, Some(path)) => {
            let mesh = Mesh::open(path).map_err(|error| error.to_string())?;
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            meshes.insert(0, Packed::new(&name, &mesh, |value| value));
            name
        }
        (shape, _) => {
            meshes.extend(shape.filter(|&shape| shape == Shape::Skinned).map(Packed::shape));
            shape.unwrap_or_default().name().to_owned()
        }
    };
    let attributes = meshes.iter().flat_map(|mesh| &mesh.attributes);
    Ok(Meshes {
        attributes: attributes.map(|&name| name.to_owned()).collect(),
        packed: meshes.into_iter().map(|mesh| mesh.json).collect(),
        first,
    })
}

impl Packed {
    fn shape(shape: Shape) -> Self {
        // Adding zero turns -0 into 0, which compresses better.
        Self::new(shape.name(), &shape.mesh(), |value| (value * STEPS).round() / STEPS + 0.0)
    }

    fn new(name: &str, mesh: &Mesh, round: fn(f32) -> f32) -> Self {
        let columns = mesh.attributes().map(|attribute| {
            let data =
                pack_floats(attribute.values.iter().copied().map(round), attribute.components);
            (attribute.name, json!({ "width": attribute.components, "data": data }))
        });
        let indices: Vec<u8> =
            mesh.indices().iter().flat_map(|index| index.to_le_bytes()).collect();
        let camera = Camera::framing(&mesh.bounds());
        let json = json!({
            "name": name,
            "framing": {
                "target": camera.target.to_array(),
                "distance": camera.distance,
                "yaw": camera.yaw.to_degrees(),
                "pitch": camera.pitch.to_degrees(),
                "slope": camera.half_extent(1.0).x,
            },
            "radius": web_support::radius_or_one(&mesh.bounds()),
            "attributes": Json::from_iter(columns),
            "indices": { "width": 3, "data": pack(&indices, 12) },
            "skin": mesh.skin().map(poses),
        });
        let attributes = mesh.attributes().map(|attribute| attribute.name).collect();
        Self { attributes, json }
    }
}

fn poses(skin: &Skin) -> Json {
    let duration = skin.duration();
    let steps = (duration * POSES_PER_SECOND).ceil().clamp(1.0, MAX_POSES);
    // The animation loops, so the last pose is sampled just before its end.
    let time = |step: u32| (duration * step as f32 / steps).min(duration.next_down()).max(0.0);
    let matrices = (0..=steps as u32).flat_map(|step| skin.joint_matrices(time(step)));
    let width = 16 * skin.joint_matrices(0.0).len();
    let data = pack_floats(matrices.flat_map(|matrix| matrix.to_cols_array()), width);
    json!({ "duration": duration, "poses": { "width": width, "data": data } })
}
