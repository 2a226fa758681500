//! The engine's side: a mesh, a camera and a light, set up as `weft render` has them.

use std::f32::consts::{PI, SQRT_2, TAU};
use std::path::{Path, PathBuf};

use clap::Parser;
use glam::{Mat3, Mat4, Vec3, Vec4};
use serde_json::Value;

use crate::Result;
use crate::manifest::{Block, Manifest, Member};

/// The ambient radiance, for an export that has no environment.
pub const AMBIENT: f32 = 0.5;
const FIELD_OF_VIEW: f32 = PI / 6.0;
const CELLS: [u32; 2] = [96, 48];

/// Draws an export of Weft's on a sphere.
#[derive(Parser)]
struct Arguments {
    /// The export's manifest.json.
    manifest: PathBuf,
    /// The .exr file to write.
    picture: PathBuf,
    /// The side of the picture, in pixels.
    #[arg(long, default_value_t = 512)]
    size: u32,
    /// The time in seconds.
    #[arg(long, default_value_t = 0.0)]
    time: f32,
    /// Draws a square that faces the camera instead.
    #[arg(long)]
    plane: bool,
    /// Changes a parameter, such as `Tint=1,0.5,0`.
    #[arg(long, value_name = "NAME=NUMBERS")]
    set: Vec<String>,
}

pub struct Scene {
    pub manifest: Manifest,
    arguments: Arguments,
}

impl Scene {
    pub fn from_command_line() -> Result<Self> {
        let arguments = Arguments::parse();
        if arguments.manifest.with_file_name("manifest.pending.json").exists() {
            return Err("the export is unfinished; export it again".into());
        }
        let manifest: Manifest = serde_json::from_slice(&std::fs::read(&arguments.manifest)?)?;
        if manifest.version != 1 {
            return Err("this program reads version 1 of the manifest".into());
        }
        Ok(Self { manifest, arguments })
    }

    /// Where the manifest's paths start.
    pub fn folder(&self) -> &Path {
        self.arguments.manifest.parent().unwrap_or(Path::new(""))
    }

    pub fn size(&self) -> u32 {
        self.arguments.size
    }

    pub fn save(&self, pixels: Vec<f32>) -> Result<()> {
        let picture = image::Rgba32FImage::from_raw(self.size(), self.size(), pixels);
        Ok(picture.ok_or("the picture is incomplete")?.save(&self.arguments.picture)?)
    }

    /// The corners of the triangles, counter-clockwise.
    pub fn indices(&self) -> Vec<u32> {
        let [columns, rows] = self.cells();
        let cell = |index| {
            let top = index / columns * (columns + 1) + index % columns;
            let bottom = top + columns + 1;
            [top, bottom, bottom + 1, top, bottom + 1, top + 1]
        };
        (0..columns * rows).flat_map(cell).collect()
    }

    fn cells(&self) -> [u32; 2] {
        if self.arguments.plane { [64; 2] } else { CELLS }
    }

    /// One attribute of every vertex. A shader takes as many of the four numbers as it needs.
    pub fn attribute(&self, name: &str) -> Vec<Vec4> {
        let [columns, rows] = self.cells();
        let vertex = |index: u32| {
            let u = (index % (columns + 1)) as f32 / columns as f32;
            let v = (index / (columns + 1)) as f32 / rows as f32;
            let ((east, south), (out, up)) =
                (((u % 1.0 - 0.5) * TAU).sin_cos(), (v * PI).sin_cos());
            let (position, normal, tangent) = if self.arguments.plane {
                (Vec3::new(2.0 * u - 1.0, 1.0 - 2.0 * v, 0.0), Vec3::Z, Vec3::X)
            } else {
                let normal = Vec3::new(east * out, up, south * out);
                (normal, normal, Vec3::new(south, 0.0, -east))
            };
            match name.trim_start_matches("world_") {
                "position" => position.extend(1.0),
                "normal" => normal.extend(0.0),
                "tangent" => tangent.extend(1.0),
                "uv" | "uv1" => Vec4::new(u, v, 0.0, 0.0),
                "color" => Vec4::ONE,
                _ => Vec4::ZERO,
            }
        };
        (0..(columns + 1) * (rows + 1)).map(vertex).collect()
    }

    /// The engine's value for one of the pipeline's uniforms.
    fn uniform(&self, name: &str) -> Option<Vec<f32>> {
        let (radius, yaw, pitch) =
            if self.arguments.plane { (SQRT_2, 0.0_f32, 0.0_f32) } else { (1.0, 25.0, 15.0) };
        let distance = 1.12 * radius / (FIELD_OF_VIEW / 2.0).sin();
        let turn =
            Mat3::from_rotation_y(yaw.to_radians()) * Mat3::from_rotation_x(-pitch.to_radians());
        let (eye, near, far) = (turn * Vec3::Z * distance, distance / 40.0, distance * 400.0);
        let view = Mat4::look_at_rh(eye, Vec3::ZERO, Vec3::Y);

        let conventions = &self.manifest.conventions;
        let (first, last) = if conventions.far_depth() == 0.0 { (far, near) } else { (near, far) };
        let perspective = match conventions.depth_range.contains(&-1.0) {
            true => Mat4::perspective_rh_gl(FIELD_OF_VIEW, 1.0, first, last),
            false => Mat4::perspective_rh(FIELD_OF_VIEW, 1.0, first, last),
        };
        let y = if conventions.clip_space_y == "down" { -1.0 } else { 1.0 };
        let projection = Mat4::from_scale(Vec3::new(1.0, y, 1.0)) * perspective;

        let matrix = |matrix: Mat4| matrix.to_cols_array().to_vec();
        Some(match name {
            "clip_from_world" => matrix(projection * view),
            "world_from_clip" => matrix((projection * view).as_dmat4().inverse().as_mat4()),
            "clip_from_view" => matrix(projection),
            "view_from_world" => matrix(view),
            "world_from_view" => matrix(view.inverse()),
            "world_from_object" | "object_from_world" => matrix(Mat4::IDENTITY),
            "normal_from_object" | "environment_from_world" => {
                Mat3::IDENTITY.to_cols_array().to_vec()
            }
            "camera_position" => eye.to_array().to_vec(),
            "depth_range" => vec![near, far],
            "viewport_size" => vec![self.size() as f32; 2],
            "time" => vec![self.arguments.time],
            _ => return None,
        })
    }

    /// The values of a member, column by column. Unknown members are zero, so there are no lamps or
    /// shadows.
    fn numbers(&self, member: &Member) -> Result<Vec<f64>> {
        fn flatten(value: &Value) -> Vec<f64> {
            match value {
                Value::Array(items) => items.iter().flat_map(flatten).collect(),
                Value::Bool(flag) => vec![f64::from(*flag)],
                value => Vec::from_iter(value.as_f64()),
            }
        }
        let mut changes = self.arguments.set.iter().filter_map(|change| change.rsplit_once('='));
        let name = member.name.as_str();
        Ok(match (member.source.as_str(), name) {
            ("derived", _) => return Err("a preshader needs graph-core".into()),
            ("parameter", _)
                if let Some((_, numbers)) = changes.find(|change| change.0 == name) =>
            {
                flatten(&serde_json::from_str(&format!("[{numbers}]"))?)
            }
            ("engine", _) if let Some(own) = self.uniform(name) => {
                own.into_iter().map(f64::from).collect()
            }
            ("engine", "harmonics") if member.value.is_null() => vec![AMBIENT.into(); 3],
            ("engine", "sun_direction") if member.value.is_null() => vec![0.0, 0.8, 0.6],
            ("engine", "sun_color") if member.value.is_null() => vec![2.0; 3],
            _ => flatten(&member.value),
        })
    }

    pub fn block_bytes(&self, block: &Block) -> Result<Vec<u8>> {
        let mut bytes = vec![0; block.size];
        for member in &block.members {
            let ty = member.ty.as_str();
            // Each column of a matrix takes 16 bytes, even if it has three rows.
            let rows = if ty.ends_with("x3f") { 3 } else { 4 };
            for (index, number) in self.numbers(member)?.into_iter().enumerate() {
                let word = match ty {
                    "i32" | "vec2i" | "vec3i" | "vec4i" => (number as i32).to_le_bytes(),
                    "bool" | "u32" | "vec2u" | "vec3u" | "vec4u" => (number as u32).to_le_bytes(),
                    _ => (number as f32).to_le_bytes(),
                };
                let at = member.offset + index / rows * 16 + index % rows * 4;
                bytes.get_mut(at..at + 4).ok_or("too many numbers")?.copy_from_slice(&word);
            }
        }
        Ok(bytes)
    }
}
