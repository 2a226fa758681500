//! Runs one node: on the CPU where it can be, and otherwise by baking it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use fragment_lib::compiler::{Analyzer, Fact};
use fragment_lib::{Function, InputPort, PortDefault, Scalar, Type, Value};
use glam::{Vec3, Vec4};
use graph_core::{ColorSpace, Inspect, Wire};
use serde_json::{Value as Json, json};
use weft::picture::Picture;
use weft::render::{Camera, Sun, Textures, View};

use crate::support::shot::{LIBRARY, RENDERER, Shot, picture};

/// The side of a bake, and of the test images.
pub const SIZE: u32 = 8;

/// What the pipeline holds on the CPU. The object is twice as wide as its mesh and stands at
/// (1, 0, 0). The camera is at (5, 0, 0) and looks along -X. Any other channel is all ones.
const CHANNELS: &str = "uv=0.5 object_position=0 world_position=0 time=0 world_normal=0,0,1 \
    world_tangent=1,0,0 world_bitangent=0,1,0 view_direction=0,0,1 sun_direction=0,0,1 \
    camera_position=5,0,0 world_from_object=2,0,0,0,0,1,0,0,0,0,1,0,1,0,0,1 \
    object_from_world=0.5,0,0,0,0,1,0,0,0,0,1,0,-0.5,0,0,1 \
    world_from_view=0,0,-1,0,0,1,0,0,1,0,0,0,5,0,0,1 \
    view_from_world=0,0,1,0,0,1,0,0,-1,0,0,0,0,0,-5,1";

/// `ramp` holds its own UV, `fall` its V, `dot` one white texel, and `tilted` one normal.
static IMAGES: LazyLock<Textures> = LazyLock::new(|| {
    let at = |texel: u32| (texel as f32 + 0.5) / SIZE as f32;
    let gray = |value: f32| Vec3::splat(value).extend(1.0);
    let images = [
        ("ramp", picture(SIZE, SIZE, |x, y| Vec4::new(at(x), at(y), 1.0, 1.0))),
        ("fall", picture(SIZE, SIZE, |_, y| gray(at(y)))),
        ("dot", picture(SIZE, SIZE, |x, y| gray(f32::from((x, y) == (3, 3))))),
        ("tilted", picture(4, 2, |_, _| Vec4::new(0.75, 0.625, 1.0, 1.0))),
    ];
    let upload = |(name, image): (&str, Picture)| {
        let texture = RENDERER.upload_texture(&image, ColorSpace::Linear).unwrap();
        ((name.to_owned(), ColorSpace::Linear), texture)
    };
    images.into_iter().map(upload).collect()
});

#[derive(Clone, Debug)]
enum Argument {
    Numbers(Vec<f64>),
    /// A wire from a node of this kind.
    Wire(String),
    Image(String),
}

/// A node at one choice of types, with values for some of its ports and channels.
#[derive(Clone)]
pub struct Call {
    pub id: String,
    pub function: Function,
    arguments: BTreeMap<String, Argument>,
    /// Forces a bake, and says which pixel of it to read.
    pub pixel: Option<[u32; 2]>,
}

pub fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split(',').map(|number| number.parse().ok()).collect()
}

impl Call {
    pub fn at_every_type(id: &str) -> Vec<Self> {
        let node = LIBRARY.node(id).unwrap_or_else(|| panic!("there is no node {id}"));
        let call = |function: Result<&Function, _>| Self {
            id: id.to_owned(),
            function: function.unwrap().clone(),
            arguments: BTreeMap::new(),
            pixel: None,
        };
        node.functions().map(call).collect()
    }

    /// Reads `id port=1,2 other=@input.uv texture=ramp`.
    pub fn new(text: &str) -> Self {
        let (id, settings) = text.split_once(' ').unwrap_or((text, ""));
        Self::at_every_type(id).swap_remove(0).with_all(settings)
    }

    pub fn with_all(mut self, settings: &str) -> Self {
        for setting in settings.split_whitespace() {
            let (port, text) = setting.split_once('=').unwrap_or_else(|| panic!("`{setting}`"));
            let argument = match (numbers(text), text.strip_prefix('@')) {
                (Some(numbers), _) => Argument::Numbers(numbers),
                (_, Some(kind)) => Argument::Wire(kind.to_owned()),
                _ => Argument::Image(text.to_owned()),
            };
            self.set(port, argument);
        }
        self
    }

    pub fn with(mut self, port: &str, numbers: &[f64]) -> Self {
        self.set(port, Argument::Numbers(numbers.to_vec()));
        self
    }

    fn set(&mut self, port: &str, argument: Argument) {
        assert!(self.port(port).is_some(), "{} has no `{port}`", self.id);
        self.arguments.insert(port.to_owned(), argument);
    }

    pub fn port(&self, name: &str) -> Option<&InputPort> {
        self.function.arguments().iter().find(|port| {
            port.name == name || fragment_lib::compiler::fallback_channel(port) == Some(name)
        })
    }

    /// The id and the types.
    pub fn name(&self) -> String {
        let types = self.function.generic_types().iter().map(|ty| format!("<{ty}>"));
        self.id.clone() + &types.collect::<String>()
    }

    pub fn output_type(&self, output: &str) -> Type {
        let port = self.function.outputs().iter().find(|port| port.name == output);
        port.unwrap_or_else(|| panic!("{} has no output `{output}`", self.id)).ty
    }

    /// The numbers that an argument gets on the CPU, unless it is a texture or a wire.
    pub fn lanes(&self, port: &InputPort) -> Option<Vec<f64>> {
        let is_channel = !self.function.inputs().contains(port);
        let given = self
            .arguments
            .get(&port.name)
            .or_else(|| self.arguments.get(fragment_lib::compiler::fallback_channel(port)?));
        let given = match (given, &port.default) {
            (Some(Argument::Numbers(numbers)), _) => numbers.clone(),
            (Some(_), _) => return None,
            (None, _) if is_channel && port.name.ends_with("_alpha_mask") => {
                [0.0, 0.0, 0.0, 1.0][..port.ty.components()].to_vec()
            }
            (None, _) if is_channel => {
                let name = fragment_lib::compiler::fallback_channel(port).unwrap_or(&port.name);
                let mut all = CHANNELS.split_whitespace();
                match all.find_map(|channel| channel.strip_prefix(name)?.strip_prefix('=')) {
                    Some(text) => numbers(text)?,
                    None => fragment_lib::compiler::declared_default(port)
                        .map_or(vec![1.0], |it| it.components().to_vec()),
                }
            }
            (None, PortDefault::Node(id)) => Self::new(id).on_cpu().swap_remove(0)?,
            (None, PortDefault::Value(value)) => value.components().to_vec(),
            (None, other) => panic!("{other:?}"),
        };
        Some(Value::new(port.ty, &given)?.components().to_vec())
    }

    /// Each output, or `None` for one that needs a GPU.
    pub fn on_cpu(&self) -> Vec<Option<Vec<f64>>> {
        let outputs = self.function.outputs();
        let lanes: Option<Vec<_>> =
            self.function.arguments().iter().map(|port| self.lanes(port)).collect();
        let Some(lanes) = lanes.filter(|_| self.pixel.is_none()) else {
            return vec![None; outputs.len()];
        };
        let facts: Vec<_> = lanes.concat().into_iter().map(Fact::known).collect();
        let results = Analyzer::default().evaluate(&self.function, &facts).expect("it ends");
        let mut results = results.iter().map(Fact::value);
        let mut take = |count| results.by_ref().take(count).collect::<Vec<_>>();
        outputs.iter().map(|port| take(port.ty.components()).into_iter().collect()).collect()
    }

    /// A material with this call as the node `node`.
    pub fn material(&self) -> Json {
        let generics = LIBRARY.node(&self.id).unwrap().generics();
        let mut body = json!({ "nodes": { "node": { "type": self.id } } });
        for (generic, ty) in generics.iter().zip(self.function.generic_types()) {
            body["nodes"]["node"]["types"][&generic.name] = json!(ty.to_string());
        }
        for (name, argument) in &self.arguments {
            let ty = self.port(name).unwrap().ty;
            body["nodes"]["node"]["inputs"][name] = match argument {
                Argument::Numbers(numbers) => match Value::new(ty, numbers).unwrap().components() {
                    &[flag] if ty.scalar() == Scalar::Bool => json!(flag != 0.0),
                    &[number] => json!(number),
                    all => json!(all),
                },
                Argument::Image(path) => json!({ "texture": path, "color_space": "linear" }),
                Argument::Wire(kind) => {
                    body["nodes"][name] = json!({ "type": kind });
                    json!({ "from": name })
                }
            };
        }
        body
    }

    /// One output over the bake square, seen from (0.5, 0.5, 2) at the time 2.5. Its values are
    /// live, so calls that differ only in them share a program.
    pub fn shot(&self, output: &str) -> Shot {
        let mut shot = Shot::flat(SIZE, self.material());
        shot.textures = IMAGES.clone();
        let settings = &mut shot.settings;
        settings.view = View::Flat(Inspect::Node(Wire::parse(&format!("node.{output}"))));
        (settings.options.live, settings.anisotropy, settings.time) = (true, Some(1), 2.5);
        let target = Vec3::new(0.5, 0.5, 0.0);
        settings.camera = Camera { target, distance: 2.0, yaw: 0.0, pitch: 0.0, ..settings.camera };
        let [azimuth, elevation] = [90.0, 30.0].map(f32::to_radians);
        let color = Vec3::new(1.0, 0.5, 0.25);
        settings.sun = Some(Sun { azimuth, elevation, color, intensity: 2.0 });
        shot
    }

    pub fn output(&self, name: &str) -> Vec<f64> {
        let count = self.output_type(name).components();
        let index = self.function.outputs().iter().position(|port| port.name == name).unwrap();
        self.on_cpu().swap_remove(index).unwrap_or_else(|| {
            let [x, y] = self.pixel.unwrap_or_default();
            self.shot(name).linear().pixel(x, y)[..count].iter().map(|&lane| lane.into()).collect()
        })
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.name(), self.arguments)
    }
}

/// What one output of a call must be.
pub struct Case {
    pub call: Call,
    pub output: String,
    pub expected: Vec<f64>,
    /// Absolute for numbers up to 1, and relative above.
    pub tolerance: f64,
}

impl Case {
    pub const TOLERANCE: f64 = 1e-4;

    pub fn new(call: Call, output: &str, expected: Vec<f64>) -> Self {
        assert_eq!(expected.len(), call.output_type(output).components(), "{call} {output}");
        Self { call, output: output.to_owned(), expected, tolerance: Self::TOLERANCE }
    }

    pub fn failure(&self) -> Option<String> {
        let Self { call, output, expected, tolerance } = self;
        let found = call.output(output);
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs().max(1.0);
        let is_right = found.iter().zip(expected).all(is_near);
        (!is_right).then(|| format!("{call}: {output} is {found:?}, not {expected:?}"))
    }
}
