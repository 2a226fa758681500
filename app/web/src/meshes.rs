//! The meshes of a page, as `page/meshes.js` unpacks them.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use graph_core::Material;
use serde_json::{Value as Json, json};
use weft_assets::mesh::{Mesh, Shape, Skin};
use weft_render::{Camera, portable};

use super::pack::{pack, pack_floats};

/// The numbers of a built-in mesh are rounded to this many steps a unit, which halves their bytes.
const STEPS: f32 = 32768.0;
const POSES_A_SECOND: f32 = 30.0;
const MOST_POSES: f32 = 1800.0;

/// The skinned one is left out unless it is asked for, since every shader would then need joints.
static USUAL: LazyLock<Vec<Packed>> = LazyLock::new(|| {
    Shape::ALL.into_iter().filter(|&shape| shape != Shape::Skinned).map(Packed::shape).collect()
});

pub(super) struct Meshes {
    pub packed: Vec<Json>,
    /// The name of the one that the page opens with.
    pub first: String,
    /// Those that any of them has.
    pub attributes: BTreeSet<String>,
}

#[derive(Clone)]
struct Packed {
    attributes: Vec<&'static str>,
    json: Json,
}

/// The built-in meshes and `asked`, which is a name or a path. A model that the material only names
/// for its preview is not put into a page that is meant to be passed on.
pub(super) fn gather(material: &Material, asked: Option<&Path>) -> Result<Meshes, String> {
    let mut meshes = USUAL.clone();
    let name = asked.map_or(material.layout.mesh.as_deref(), Path::to_str);
    let first = match (name.and_then(Shape::named), asked) {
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
        // Adding zero makes -0 into 0, whose bytes are those of its neighbours.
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
            "radius": portable::scale_of(&mesh.bounds()),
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
    let steps = (duration * POSES_A_SECOND).ceil().clamp(1.0, MOST_POSES);
    // The very end is the start again.
    let time = |step: u32| (duration * step as f32 / steps).min(duration.next_down()).max(0.0);
    let matrices = (0..=steps as u32).flat_map(|step| skin.joint_matrices(time(step)));
    let width = 16 * skin.joint_matrices(0.0).len();
    let data = pack_floats(matrices.flat_map(|matrix| matrix.to_cols_array()), width);
    json!({ "duration": duration, "poses": { "width": width, "data": data } })
}
