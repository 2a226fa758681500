//! The fixed state of a draw, which depends on the pass as much as on the material.

use fragment_lib::Scalar;
use schemars::JsonSchema;
use serde::Serialize;

use super::draw::Geometry;
use crate::json::Keyword as _;
use crate::pipeline::Action;
use crate::{Blend, Draw, Material, Options, Program, UniformSource};

/// The fixed state of the graphics pipeline, in WebGPU's words.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub(in crate::export) struct State {
    /// What the material's opacity does in this pass.
    #[schemars(extend("enum" = ["opaque", "mask", "blend", "add"]))]
    pub blend_mode: String,
    /// For a mask, the opacity below which a pixel is dropped. The shader does that itself, except
    /// in the surface pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub alpha_cutoff: Option<f64>,
    #[schemars(extend("enum" = ["less", "less-equal", "greater", "greater-equal", "always"]))]
    pub depth_compare: String,
    pub depth_write: bool,
    /// Left out if blending is off.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blend: Option<Blending>,
    /// The faces that are not drawn.
    #[schemars(extend("enum" = ["none", "back"]))]
    pub cull: String,
    /// Whether to draw twice, the back faces and then the front ones, so that they blend in order.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub back_faces_first: bool,
}

/// The blend factors of every color target. The operation is always an addition.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub(in crate::export) struct Blending {
    pub color: Factors,
    pub alpha: Factors,
}

/// What the shader's result and the target's old value are multiplied by.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub(in crate::export) struct Factors {
    #[schemars(extend("enum" = ["zero", "one", "src-alpha"]))]
    pub src: String,
    #[schemars(extend("enum" = ["one", "one-minus-src-alpha"]))]
    pub dst: String,
}

impl Blending {
    fn new(color: [&str; 2], alpha: [&str; 2]) -> Self {
        let factors = |[src, dst]: [&str; 2]| Factors { src: src.into(), dst: dst.into() };
        Self { color: factors(color), alpha: factors(alpha) }
    }
}

/// Whether the pass has the step `$material`, however deep in its sequences.
fn holds_material(options: &Options) -> bool {
    let pass = options.pipeline.pass(&options.pass);
    let mut entries: Vec<_> = pass.iter().flat_map(|pass| &pass.steps).collect();
    while let Some(entry) = entries.pop() {
        match &entry.action {
            Action::Material => return true,
            Action::Sequence(name) => entries.extend(options.pipeline.sequence(name)),
            _ => {}
        }
    }
    false
}

/// A pass that writes color with no material and no projection covers the screen.
pub(super) fn geometry(program: &Program, options: &Options) -> Geometry {
    let mut members = program.uniform_blocks.iter().flat_map(|block| &block.members);
    let projects = members.any(|member| {
        matches!(&member.source, UniformSource::Engine(name) if name.starts_with("clip_from_"))
    });
    let is_screen = !projects && !program.targets.is_empty() && !holds_material(options);
    if is_screen { Geometry::Screen } else { Geometry::Mesh }
}

/// Whether the pass has targets that hardware can blend into.
fn can_blend(program: &Program) -> bool {
    !program.targets.is_empty() && program.targets.iter().all(|ty| ty.scalar() == Scalar::Float)
}

/// The state of one of a material's draws. Those after the first meet the depth that it wrote.
pub(super) fn state(
    draw: &Draw,
    is_first: bool,
    reverses_depth: bool,
    material: &Material,
    options: &Options,
) -> State {
    let mut state = pass_state(&draw.program, material, options);
    if !is_first {
        state.depth_compare = "less-equal".to_owned();
    }
    if reverses_depth {
        let reversed = match state.depth_compare.as_str() {
            "less" => "greater",
            "less-equal" => "greater-equal",
            "greater" => "less",
            same => same,
        };
        state.depth_compare = reversed.to_owned();
    }
    if draw.adds {
        (state.depth_write, state.blend) = (false, Some(Blending::new(["one"; 2], ["one"; 2])));
    }
    state
}

fn pass_state(program: &Program, material: &Material, options: &Options) -> State {
    let pass = options.pass.as_str();
    let is_screen = geometry(program, options) == Geometry::Screen;
    let mode = match program.blend {
        _ if !holds_material(options) || pass == "bake" => Blend::Opaque,
        Blend::Blend | Blend::Add if pass == "shadow" => Blend::Mask,
        Blend::Blend | Blend::Add if !can_blend(program) => Blend::Opaque,
        mode => mode,
    };
    let blend = match mode {
        Blend::Opaque | Blend::Mask => None,
        Blend::Blend => Some(Blending::new(
            ["src-alpha", "one-minus-src-alpha"],
            ["one", "one-minus-src-alpha"],
        )),
        Blend::Add => Some(Blending::new(["src-alpha", "one"], ["zero", "one"])),
    };
    let (depth_compare, depth_write) = match blend {
        // The square lies on the far plane, and so touches only the pixels that hold a surface.
        _ if is_screen => ("greater", false),
        _ if pass == "bake" => ("always", false),
        Some(_) => ("less-equal", false),
        None => ("less", true),
    };
    // A thin surface casts a shadow from either side, and a UV chart may be mirrored.
    let draws_backs = program.double_sided || is_screen || matches!(pass, "shadow" | "bake");
    State {
        blend_mode: mode.word().to_owned(),
        alpha_cutoff: (mode == Blend::Mask).then_some(material.settings.alpha_cutoff),
        depth_compare: depth_compare.to_owned(),
        depth_write,
        back_faces_first: draws_backs && blend.is_some(),
        blend,
        cull: if draws_backs { "none" } else { "back" }.to_owned(),
    }
}
