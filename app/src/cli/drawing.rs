//! What `render` and `bake` share: their common flags, and the way from a file to a picture.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use graph_core::{Inspect, Wire};

use super::input::{Loaded, Shared};
use super::report::{self, Failed, Outcome};
use crate::mesh::Mesh;
use crate::picture::Picture;
use crate::render::{
    Camera, Environment, Gpu, GpuMesh, Prepared, RenderError, Renderer, Scene, Settings, Textures,
    Upload, Viewport,
};

#[derive(clap::Args)]
pub struct Common {
    /// The material.
    file: PathBuf,
    /// The picture to write: a .png or an .exr.
    #[arg(short = 'o', long = "out", value_name = "OUT", value_parser = PathBufValueParser::new().try_map(Destination::new))]
    pub destination: Destination,
    /// The size in pixels.
    #[arg(long, value_name = "N|WxH", value_parser = size, default_value = "512")]
    size: [u32; 2],
    /// The time in seconds.
    #[arg(long, value_name = "T", value_parser = finite, default_value_t = 0.0, allow_hyphen_values = true)]
    time: f32,
    /// Reads every image at its full size, however small it appears.
    #[arg(long)]
    no_mipmaps: bool,
    #[command(flatten)]
    shared: Shared,
}

/// One value of a material.
#[derive(clap::Args)]
pub struct ValueChoice {
    /// One output of the material, such as `roughness`.
    #[arg(long, value_name = "NAME")]
    output: Option<String>,
    /// The result of one node.
    #[arg(long, value_name = "NODE[.PORT]")]
    from: Option<String>,
}

impl ValueChoice {
    pub fn inspect(&self) -> Option<Inspect> {
        let node = self.from.as_deref().map(|wire| Inspect::Node(Wire::parse(wire)));
        self.output.clone().map(Inspect::Output).or(node)
    }
}

#[derive(Clone)]
pub struct Destination {
    path: PathBuf,
    pub kind: FileKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Png,
    Exr,
}

impl Destination {
    fn new(path: PathBuf) -> Result<Self, &'static str> {
        let kind = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("png") => FileKind::Png,
            Some("exr") => FileKind::Exr,
            _ => return Err("the name must end in .png or .exr"),
        };
        Ok(Self { path, kind })
    }

    pub fn write(&self, picture: &Picture) -> Outcome {
        picture.write(&self.path).map_err(Failed::because)
    }
}

pub fn finite(text: &str) -> Result<f32, String> {
    let number = text.trim().parse::<f32>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| format!("`{text}` is not a number"))
}

pub fn numbers(text: &str) -> Result<Vec<f32>, String> {
    text.split(',').map(finite).collect()
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once(['x', '×']).unwrap_or((text, text));
    match [width, height].map(str::parse) {
        [Ok(width @ 1..), Ok(height @ 1..)] => Ok([width, height]),
        _ => Err("write a number of pixels above 0, such as 512 or 1280x720"),
    }
}

/// A material and a mesh, on a device.
pub struct Session<'a> {
    common: &'a Common,
    loaded: Loaded,
    renderer: Renderer,
    mesh: GpuMesh,
}

impl<'a> Session<'a> {
    /// With no `mesh`, the unit square.
    pub fn open(common: &'a Common, mesh: Option<&Path>) -> Outcome<Self> {
        #[cfg(target_os = "linux")]
        silence_device_selection();
        let loaded = common.shared.load(&common.file)?;
        let mesh = mesh.map_or_else(|| Ok(Mesh::bake_square()), open_mesh)?;
        let renderer = Renderer::new(Gpu::headless().map_err(Failed::because)?);
        let mesh = renderer.upload_mesh(&mesh).map_err(Failed::because)?;
        Ok(Self { common, loaded, renderer, mesh })
    }

    pub fn renderer(&self) -> &Renderer {
        &self.renderer
    }

    pub fn mesh(&self) -> &Mesh {
        self.mesh.mesh()
    }

    /// The default settings, with the common flags applied and the mesh framed.
    pub fn settings(&self) -> Settings {
        Settings {
            camera: Camera::framing(&self.mesh.bounds()),
            time: self.common.time,
            options: self.loaded.options.clone(),
            ..Settings::default()
        }
    }

    /// The picture as a screen shows it if `for_display`, and otherwise as linear floats.
    pub fn draw(
        &self,
        settings: &Settings,
        environment: &Environment,
        for_display: bool,
    ) -> Outcome<Picture> {
        let Loaded { file, material, library, .. } = &self.loaded;
        let fail = |error| match error {
            RenderError::Compile(errors) => self.loaded.fail(&errors),
            other => Failed::in_file(file, other),
        };
        let prepared =
            self.renderer.prepare(material, library, &self.mesh, settings).map_err(fail)?;
        report::show(file, &prepared.warnings());
        let textures = self.load_images(&prepared);
        let scene =
            Scene { prepared: &prepared, material, textures: &textures, environment, settings };
        let (mut viewport, size) = (Viewport::new(&self.renderer), self.common.size);
        let picture = if for_display {
            viewport.draw(&scene, size).and_then(|()| viewport.read_display())
        } else {
            viewport.draw_linear(&scene, size).and_then(|()| viewport.read_linear())
        };
        picture.map_err(fail)
    }

    /// An image that cannot be used is a warning, at each place that names it.
    fn load_images(&self, prepared: &Prepared) -> Textures {
        let mut textures = Textures::new();
        for key @ (path, color_space) in &prepared.images(&self.loaded.material) {
            let how =
                Upload { color_space: *color_space, mipmaps: !self.common.no_mipmaps, exact: true };
            let picture =
                Picture::read(&self.loaded.folder().join(path)).map_err(|error| error.cause);
            match picture.and_then(|picture| {
                self.renderer.upload_texture(&picture, how).map_err(|error| error.to_string())
            }) {
                Ok(texture) => drop(textures.insert(key.clone(), texture)),
                Err(cause) => {
                    let message =
                        format!("the image `{path}` reads as its fallback colour: {cause}");
                    let users = self.loaded.material.textures().filter(|(_, texture)| {
                        texture.path.as_ref() == Some(path) && texture.color_space == *color_space
                    });
                    let warnings =
                        users.map(|(place, _)| graph_core::Diagnostic::warning(place, &message));
                    report::show(&self.loaded.file, &warnings.collect::<Vec<_>>());
                }
            }
        }
        textures
    }
}

/// Outside a desktop session, Mesa's device-selection layer looks for a Wayland display and prints
/// errors about not finding one. Only a variable turns it off, so the process starts over with it.
#[cfg(target_os = "linux")]
fn silence_device_selection() {
    use std::env;
    use std::os::unix::process::CommandExt as _;
    let settled = ["XDG_RUNTIME_DIR", "NODEVICE_SELECT", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"];
    if settled.iter().all(|name| env::var_os(name).is_none())
        && let Ok(program) = env::current_exe()
    {
        // It returns only if it failed, and then the noise is all that is lost.
        let _ = std::process::Command::new(program)
            .args(env::args_os().skip(1))
            .env("NODEVICE_SELECT", "1")
            .exec();
    }
}

fn open_mesh(name_or_path: &Path) -> Outcome<Mesh> {
    let mesh = Mesh::open(name_or_path).map_err(Failed::because)?;
    for warning in mesh.warnings() {
        report::message(format_args!("warning: {}: {warning}", name_or_path.display()));
    }
    Ok(mesh)
}
