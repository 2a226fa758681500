//! Finds the dependencies of a value that a picture over UV space cannot capture.
//!
//! They are read from the compiled program, so this works through subgraphs and users' fragments.

use std::collections::BTreeSet;

use graph_core::fragment_lib::compiler::shader::SystemValue;
use graph_core::{Inspect, Options, Placement, Program, UniformSource, compile};

use super::BakeInput;

const VIEW: &[&str] = &[
    "camera_position",
    "clip_from_world",
    "world_from_clip",
    "view_from_world",
    "world_from_view",
    "clip_from_view",
    "viewport_size",
    "depth_range",
];
const LIGHT: &[&str] = &["sun_direction", "sun_color", "lamps", "harmonics"];
/// The attributes that are not a function of the first UV set.
const SHAPE: &[&str] = &["position", "normal", "tangent", "color", "uv1"];

#[derive(Default)]
pub struct Dependencies {
    pub time: bool,
    pub view: bool,
    pub light: bool,
    /// Whether it depends on which side of a triangle is seen.
    pub side: bool,
    /// Whether it depends on more of the mesh than its first UV set.
    pub shape: bool,
}

impl Dependencies {
    /// A value that does not compile depends on nothing: drawing it gives the error.
    pub fn of(source: BakeInput, options: &Options, value: &Inspect) -> Self {
        let program = |pass| program(source, options, pass, value);
        let Some(baked) = program("bake") else { return Self::default() };
        let names = names(&baked);
        let reads = |any: &[&str]| any.iter().any(|name| names.contains(name));
        // In a bake the screen is the picture, so these inputs need no camera.
        let reads_screen = baked.module.pixel_stage_reads(SystemValue::Position)
            || baked.fragment_bytes.iter().any(|(id, _)| id == "input.screen_position");
        // The bake pass fixes the side.
        let reads_side = |seen: Program| seen.module.pixel_stage_reads(SystemValue::FrontFacing);
        Self {
            time: reads(&["time"]),
            view: reads(VIEW) || reads_screen,
            light: reads(LIGHT),
            side: source.material.settings.double_sided
                && program("inspect").is_some_and(reads_side),
            shape: reads(SHAPE),
        }
    }

    /// What is lost, for a bake at `time`.
    pub fn losses(&self, time: f32) -> impl Iterator<Item = String> {
        let all = [
            (self.time, format!("it is animated, and a bake holds only the moment at {time} s")),
            (self.view, "it depends on the view, and a bake holds only one camera's".to_owned()),
            (self.light, "it depends on the light, and a bake holds only the studio's".to_owned()),
            (self.side, "it differs on back faces, and a bake holds only the front".to_owned()),
        ];
        all.into_iter().filter_map(|(applies, loss)| applies.then_some(loss))
    }
}

/// Whether the pipeline's bake pass reads the uniform of this name.
pub fn pass_reads(source: BakeInput, options: &Options, uniform: &str) -> bool {
    let (material, value) = (&Default::default(), Inspect::Output("opacity".to_owned()));
    program(BakeInput { material, ..source }, options, "bake", &value)
        .is_some_and(|program| names(&program).contains(uniform))
}

fn program(source: BakeInput, options: &Options, pass: &str, value: &Inspect) -> Option<Program> {
    let mut options = options.clone();
    (options.pass, options.inspect) = (pass.to_owned(), Some(value.clone()));
    (options.placement, options.preshader, options.attributes) = (Placement::Auto, false, None);
    compile(source.material, source.library, &options).ok()
}

/// The pipeline's uniforms and attributes that `program` reads.
fn names(program: &Program) -> BTreeSet<&str> {
    let members = program.uniform_blocks.iter().flat_map(|block| &block.members);
    let uniforms = members.filter_map(|uniform| match &uniform.source {
        UniformSource::Engine(name) => Some(name.as_str()),
        _ => None,
    });
    uniforms.chain(program.attributes.iter().map(|attribute| attribute.name.as_str())).collect()
}
