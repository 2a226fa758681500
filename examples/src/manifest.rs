//! The keys of `manifest.json` that the examples need. `schemas/manifest.schema.json` describes them all.

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Manifest {
    pub version: u32,
    pub target: String,
    pub conventions: Conventions,
    #[serde(flatten)]
    first: Draw,
    #[serde(default)]
    further_draws: Vec<Draw>,
}

impl Manifest {
    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        std::iter::once(&self.first).chain(&self.further_draws)
    }
}

#[derive(Deserialize)]
pub struct Conventions {
    pub clip_space_y: String,
    pub depth_range: [f32; 2],
}

impl Conventions {
    /// What the depth buffer holds at the far plane: 1, or 0 if depth is reversed.
    pub fn far_depth(&self) -> f32 {
        self.depth_range[1].max(0.0)
    }
}

#[derive(Deserialize)]
pub struct Draw {
    pub stages: ShaderFiles,
    pub output: String,
    pub state: State,
    pub color_targets: Vec<String>,
    pub attributes: Vec<Attribute>,
    pub uniform_blocks: Vec<Block>,
    pub textures: Vec<Texture>,
}

#[derive(Deserialize)]
pub struct ShaderFiles {
    pub vertex: ShaderFile,
    pub fragment: ShaderFile,
}

#[derive(Deserialize)]
pub struct ShaderFile {
    pub file: String,
    pub entry: String,
}

#[derive(Deserialize)]
pub struct State {
    pub depth_compare: String,
    pub depth_write: bool,
    pub blend: Option<Blend>,
    pub cull: String,
    #[serde(default)]
    pub back_faces_first: bool,
}

impl State {
    /// The faces to cull in each draw of the mesh.
    pub fn cull_passes(&self) -> Vec<&str> {
        if self.back_faces_first { vec!["front", "back"] } else { vec![&self.cull] }
    }
}

#[derive(Deserialize)]
pub struct Blend {
    pub color: Factors,
    pub alpha: Factors,
}

#[derive(Deserialize)]
pub struct Factors {
    pub src: String,
    pub dst: String,
}

#[derive(Deserialize)]
pub struct Attribute {
    pub name: String,
    pub location: u32,
}

#[derive(Deserialize)]
pub struct Block {
    pub identifier: String,
    #[serde(default)]
    pub group: u32,
    pub binding: u32,
    pub size: usize,
    pub members: Vec<Member>,
}

#[derive(Deserialize)]
pub struct Member {
    #[serde(rename = "type")]
    pub ty: String,
    pub offset: usize,
    pub source: String,
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub value: serde_json::Value,
}

#[derive(Deserialize)]
pub struct Texture {
    pub identifier: String,
    #[serde(rename = "type")]
    pub ty: String,
    #[serde(default)]
    pub group: u32,
    pub binding: u32,
    pub sampler: Option<Sampler>,
    pub source: String,
    #[serde(default)]
    pub name: String,
    pub file: Option<String>,
    pub color_space: Option<String>,
    pub encoding: Option<String>,
    pub alpha: Option<String>,
    pub cutout: Option<Cutout>,
    pub fallback: Option<[f32; 4]>,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Cutout {
    pub channel: usize,
    pub cutoff: f32,
}

impl Texture {
    /// If it is a render target that earlier draws accumulated into, its index.
    pub fn sum(&self) -> Option<usize> {
        self.name.strip_prefix("layer_sums_").filter(|_| self.source == "engine")?.parse().ok()
    }
}

#[derive(Deserialize)]
pub struct Sampler {
    pub binding: u32,
    pub compare: Option<String>,
    pub wrap_u: String,
    pub wrap_v: String,
    pub filter: String,
}
