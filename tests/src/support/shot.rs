//! Takes pictures of materials, all on one device.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use glam::{Vec3, Vec4};
use graph_core::{Inspect, Library, Material};
use serde_json::{Value as Json, json};
use weft::mesh::{Mesh, Shape};
use weft::picture::{Picture, Pixels};
use weft::render::{
    Camera, Environment, Gpu, RenderError, Renderer, Scene, Settings, Sky, Textures, View, Viewport,
};

pub static RENDERER: LazyLock<Renderer> =
    LazyLock::new(|| Renderer::new(Gpu::headless().unwrap_or_else(|error| panic!("{error}"))));
pub static LIBRARY: LazyLock<Library> =
    LazyLock::new(|| Library::builtin().with_source("probe.wgsl", include_str!("probe.wgsl")));
pub static STUDIO: LazyLock<Environment> = LazyLock::new(|| RENDERER.environment(Sky::Studio));
pub static WHITE: LazyLock<Environment> = LazyLock::new(|| panorama(8, |_| Vec3::ONE));
pub static BLACK: LazyLock<Environment> = LazyLock::new(|| panorama(8, |_| Vec3::ZERO));

/// A material from its JSON, less the format and the version.
pub fn material(mut body: Json) -> Material {
    body["format"] = json!("weft-material");
    body["version"] = json!(1);
    Material::from_json(&body.to_string()).unwrap()
}

pub fn picture(width: u32, height: u32, pixel: impl Fn(u32, u32) -> Vec4) -> Picture {
    let values = places(width, height).flat_map(|(x, y)| pixel(x, y).to_array());
    Picture::new(width, height, Pixels::F32(values.collect())).unwrap()
}

/// An environment from its radiance by direction, with -Z in the middle of the picture.
pub fn panorama(height: u32, radiance: impl Fn(Vec3) -> Vec3) -> Environment {
    let image = picture(2 * height, height, |x, y| {
        let longitude = ((x as f32 + 0.5) / (2 * height) as f32 - 0.5) * TAU;
        let (across, up) = ((y as f32 + 0.5) / height as f32 * PI).sin_cos();
        radiance(Vec3::new(across * longitude.sin(), up, -across * longitude.cos())).extend(1.0)
    });
    RENDERER.environment_from(&image).unwrap()
}

pub fn places(width: u32, height: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

pub fn rgb(picture: &Picture, x: u32, y: u32) -> Vec3 {
    Vec4::from(picture.pixel(x, y)).truncate()
}

pub fn colors(picture: &Picture) -> impl Iterator<Item = Vec3> {
    places(picture.width(), picture.height()).map(|(x, y)| rgb(picture, x, y))
}

/// For each pixel, the largest difference of a channel. One that is not finite is infinite.
pub fn differences(a: &Picture, b: &Picture) -> Vec<f32> {
    assert_eq!((a.width(), a.height()), (b.width(), b.height()));
    let gap = |(a, b): (Vec3, Vec3)| match (a - b).abs() {
        gap if gap.is_finite() => gap.max_element(),
        _ => f32::INFINITY,
    };
    colors(a).zip(colors(b)).map(gap).collect()
}

pub fn largest_difference(a: &Picture, b: &Picture) -> f32 {
    differences(a, b).into_iter().fold(0.0, f32::max)
}

pub fn mean_difference(a: &Picture, b: &Picture) -> f32 {
    differences(a, b).iter().sum::<f32>() / (a.width() * a.height()) as f32
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: Vec3, tolerance: f32) {
    assert!(found.abs_diff_eq(expected, tolerance), "found {found}, expected {expected}");
}

pub struct Shot {
    pub renderer: Renderer,
    pub material: Material,
    pub mesh: Mesh,
    pub textures: Textures,
    pub environment: Environment,
    pub settings: Settings,
    /// Odd by default, so that one pixel lies on the camera's axis.
    pub size: u32,
}

impl Shot {
    /// The mesh framed in the dark: no environment, no sun, and one sample a pixel.
    pub fn new(shape: Shape, body: Json) -> Self {
        let mesh = shape.mesh();
        let camera = Camera::framing(&mesh.bounds());
        Self {
            renderer: RENDERER.clone(),
            material: material(body),
            mesh,
            textures: Textures::new(),
            environment: BLACK.clone(),
            settings: Settings { camera, sun: None, msaa: false, ..Settings::default() },
            size: 33,
        }
    }

    /// The mesh as the preview first shows it.
    pub fn in_studio(shape: Shape, body: Json) -> Self {
        let mut shot = Self::new(shape, body);
        shot.environment = STUDIO.clone();
        shot.settings = Settings { camera: shot.settings.camera, ..Settings::default() };
        shot
    }

    /// The base color over the unit square.
    pub fn flat(size: u32, body: Json) -> Self {
        let mut shot = Self::new(Shape::Plane, body);
        (shot.mesh, shot.size) = (Mesh::bake_square(), size);
        shot.settings.view = View::Flat(Inspect::Output("base_color".to_owned()));
        shot
    }

    pub fn draw(&self) -> Result<Viewport, RenderError> {
        let mesh = self.renderer.upload_mesh(&self.mesh)?;
        let prepared = self.renderer.prepare(&self.material, &LIBRARY, &mesh, &self.settings)?;
        let scene = Scene {
            prepared: &prepared,
            material: &self.material,
            textures: &self.textures,
            environment: &self.environment,
            settings: &self.settings,
        };
        let mut viewport = Viewport::new(&self.renderer);
        viewport.draw(&scene, [self.size; 2])?;
        Ok(viewport)
    }

    pub fn linear(&self) -> Picture {
        self.draw().and_then(|drawn| drawn.read_linear()).unwrap_or_else(|error| panic!("{error}"))
    }

    pub fn display(&self) -> Picture {
        self.draw().and_then(|drawn| drawn.read_display()).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The linear light on the camera's axis.
    pub fn centre(&self) -> Vec3 {
        rgb(&self.linear(), self.size / 2, self.size / 2)
    }

    /// The linear light along the line from the eye to `point`, which is put on the axis.
    pub fn looking_at(&mut self, point: Vec3) -> Vec3 {
        self.settings.camera.target = point;
        self.centre()
    }

    /// Gives every listed output a parameter of its own name, so one program serves all values.
    pub fn with_parameters(mut self, outputs: &Json) -> Self {
        let mut body = json!({ "parameters": {}, "outputs": {} });
        for (name, value) in outputs.as_object().unwrap() {
            let ty = if value.is_array() { "vec3" } else { "float" };
            body["parameters"][name] = json!({ "type": ty, "value": value });
            body["outputs"][name] = json!({ "parameter": name });
        }
        self.material = material(body);
        self
    }
}
