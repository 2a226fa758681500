//! The `surface` pass: the material alone, called from an engine's own shaders.

use graph_core::{Output, Pipeline, Program, compile};
use serde_json::json;

use super::by_hand::draw;
use crate::support::case::{BUILTIN, Case};

/// An engine's side, written once for every material.
const ENGINE: &str = "
@vertex
fn engine_vertex(@location(0) position: vec3f, @location(1) normal: vec3f, @location(3) uv: vec2f) -> Varyings {
    var mesh: MeshVertex;
    mesh.uv = uv;
    mesh.world_position = position;
    mesh.world_normal = normal;
    let moved = material_vertex(mesh);
    var out = moved.varyings;
    out.clip_position = frame.clip_from_world * vec4f(position + moved.vertex_offset, 1.0);
    return out;
}

@fragment
fn engine_pixel(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = material_pixel(in, front);
    return vec4f(surface.base_color, surface.roughness);
}
";

fn swollen() -> Case {
    let nodes = json!({
        "normal": "input.normal",
        "place": "input.position",
        "wave": ["math.sin", { "x": "place" }],
        "swell": ["math.multiply", { "a": "normal", "b": 0.125 }],
        "squares": "pattern.checker",
        "Surface": ["math.multiply", { "a": "wave", "b": "$C" }],
        "front_facing": ["math.add", { "a": "Surface", "b": "squares" }],
    });
    Case::with_outputs(
        nodes,
        json!({ "base_color": "front_facing", "vertex_offset": "swell", "roughness": 1 }),
    )
}

fn surface(case: &Case) -> Program {
    case.clone().set(|options| options.pass = "surface".to_owned()).program()
}

#[test]
fn an_engine_that_calls_the_functions_draws_the_forward_picture() {
    let case = swollen();
    let (forward, mut own) = (case.program(), surface(&case));
    let functions = own.wgsl.split("@vertex").next().unwrap().to_owned();
    own.attributes.clone_from(&forward.attributes);
    let found = draw::sphere(&(functions + ENGINE), &own, &case.material);
    let expected = draw::sphere(&forward.wgsl, &forward, &case.material);
    assert!(expected.iter().filter(|&&value| value > 0.5).count() > 1000);
    let gap = found.iter().zip(&expected).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
    assert!(gap < 1e-5, "{gap}");
}

#[test]
fn it_holds_no_lighting_and_no_transform() {
    let program = surface(&swollen().lit());
    assert_eq!(program.textures, []);
    let members = program.uniform_blocks.iter().flat_map(|block| &block.members);
    assert_eq!(Vec::from_iter(members.map(|member| &member.identifier)), ["clip_from_world", "C"]);
}

#[test]
fn every_sample_has_the_same_signatures() {
    let names =
        |members: &[graph_core::Member]| Vec::from_iter(members.iter().map(|m| m.name.clone()));
    let outputs =
        Output::ALL.iter().map(|output| output.name).filter(|&name| name != Output::VERTEX_OFFSET);
    let mut options = graph_core::Options::default();
    options.pass = "surface".to_owned();
    for (name, material) in crate::samples::samples() {
        let program = compile(&material, &BUILTIN, &options).unwrap();
        program.validate().unwrap_or_else(|error| panic!("{name}: {error}"));
        let functions = program.functions.unwrap();
        assert_eq!(names(&functions.pixel), Vec::from_iter(outputs.clone()));
        assert_eq!(names(&functions.vertex), ["vertex_offset"]);
        assert_eq!(
            names(&functions.mesh).join(" "),
            "position normal tangent uv uv1 color world_position world_normal world_tangent"
        );
    }
}

#[test]
fn a_pass_has_targets_or_functions_and_attributes_of_its_own() {
    let refusal = |pass| {
        let file = json!({ "format": "weft-pipeline", "version": 1, "extends": "standard", "passes": { "own": pass } });
        Pipeline::from_json(&file.to_string()).unwrap_err().to_string()
    };
    let both = refusal(json!({ "steps": [], "targets": [], "functions": { "pixel": ["color"] } }));
    assert!(both.contains("passes.own") && both.contains("both"), "{both}");
    assert!(refusal(json!({ "steps": [], "functions": {} })).contains("`pixel`"));
    let clash =
        refusal(json!({ "steps": [], "attributes": { "wind": { "type": "f32", "location": 3 } } }));
    assert!(clash.contains("`uv` has the same `location`"), "{clash}");
}
