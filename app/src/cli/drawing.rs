//! What `render` and `bake` share: their common flags, and loading and drawing a material.

use std::path::{Path, PathBuf};

use graph_core::{Inspect, Wire};
use weft_assets::mesh::Mesh;
use weft_assets::picture::Picture;
use weft_bake::load_images;
use weft_render::{
    Camera, Environment, Gpu, GpuMesh, RenderError, Renderer, Scene, Settings, Textures, Viewport,
};

use super::input::{LoadedMaterial, MaterialFlags};
use super::report::{self, Failed, Outcome};

#[derive(clap::Args)]
pub struct DrawFlags {
    /// The material.
    pub file: PathBuf,
    /// The size in pixels.
    #[arg(long, value_name = "N|WxH", value_parser = size, default_value = "512")]
    pub size: [u32; 2],
    /// The time in seconds.
    #[arg(long, value_name = "T", value_parser = finite, default_value_t = 0.0, allow_hyphen_values = true)]
    pub time: f32,
    /// Reads every image at its full size, however small it appears.
    #[arg(long)]
    pub no_mipmaps: bool,
    #[command(flatten)]
    shared: MaterialFlags,
}

/// One value of a material.
#[derive(clap::Args)]
pub struct ValueFlags {
    /// One output of the material, such as `roughness`.
    #[arg(long, value_name = "NAME")]
    output: Option<String>,
    /// The result of one node.
    #[arg(long, value_name = "NODE[.PORT]")]
    from: Option<String>,
}

impl ValueFlags {
    pub fn inspect(&self) -> Option<Inspect> {
        let node = self.from.as_deref().map(|wire| Inspect::Node(Wire::parse(wire)));
        self.output.clone().map(Inspect::Output).or(node)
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

/// A material and the mesh that shows it, on a device and ready to draw.
pub struct MaterialOnMesh<'a> {
    common: &'a DrawFlags,
    loaded: LoadedMaterial,
    renderer: Renderer,
    mesh: GpuMesh,
}

impl<'a> MaterialOnMesh<'a> {
    /// With no `mesh`, the unit square.
    pub fn open(common: &'a DrawFlags, mesh: Option<&Path>) -> Outcome<Self> {
        silence_device_selection();
        let loaded = common.shared.load(&common.file)?;
        let mesh = mesh.map_or_else(|| Ok(Mesh::bake_square()), open_mesh)?;
        let renderer = Renderer::new(Gpu::headless().map_err(Failed::because)?);
        let mesh = renderer.upload_mesh(&mesh).map_err(Failed::because)?;
        Ok(Self { common, loaded, renderer, mesh })
    }

    pub fn loaded(&self) -> &LoadedMaterial {
        &self.loaded
    }

    /// Reports why the material could not be drawn.
    pub fn fail(&self, error: RenderError) -> Failed {
        match error {
            RenderError::Compile(errors) => self.loaded.fail(&errors),
            other => Failed::in_file(&self.loaded.file, other),
        }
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
        let LoadedMaterial { file, material, library, .. } = &self.loaded;
        let fail = |error| self.fail(error);
        let prepared =
            self.renderer.prepare(material, library, &self.mesh, settings).map_err(fail)?;
        report::show(file, &prepared.warnings());
        let (mut textures, mipmaps) = (Textures::new(), !self.common.no_mipmaps);
        let home = (material, library, self.loaded.folder());
        report::show(file, &load_images(&self.renderer, &prepared, home, mipmaps, &mut textures));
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
}

/// Outside a desktop session, Mesa's device-selection layer prints errors about a missing Wayland
/// display. Only an environment variable turns it off, so the process re-executes itself with it.
pub fn silence_device_selection() {
    #[cfg(target_os = "linux")]
    {
        use std::env;
        use std::os::unix::process::CommandExt as _;
        let settled = ["XDG_RUNTIME_DIR", "NODEVICE_SELECT", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"];
        if settled.iter().all(|name| env::var_os(name).is_none())
            && let Ok(program) = env::current_exe()
        {
            // `exec` returns only on failure, and then the only harm is Mesa's messages.
            let _ = std::process::Command::new(program)
                .args(env::args_os().skip(1))
                .env("NODEVICE_SELECT", "1")
                .exec();
        }
    }
}

fn open_mesh(name_or_path: &Path) -> Outcome<Mesh> {
    let mesh = Mesh::open(name_or_path).map_err(Failed::because)?;
    for warning in mesh.warnings() {
        report::message(format_args!("warning: {}: {warning}", name_or_path.display()));
    }
    Ok(mesh)
}
