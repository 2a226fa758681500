//! Where the compiler can put the built-in nodes: guards keep affine uses affine, and what is
//! switched off costs nothing.

use graph_core::{Explanation, Options, Rate, compile, explain};
use serde_json::{Value as Json, json};

use super::call::Call;
use super::{assert_none, every_node};
use crate::support::shot::{LIBRARY, material};

/// An unlit material that shows one output of the node.
fn showing(mut body: Json, output: &str) -> Json {
    body["settings"] = json!({ "shading": "unlit" });
    body["outputs"]["base_color"] = json!({ "from": format!("node.{output}") });
    body
}

fn explained(body: Json) -> Explanation {
    explain(&material(body), &LIBRARY, &Options::default()).unwrap_or_else(|e| panic!("{e}"))
}

/// `node port port…`: with the position in those ports, and a parameter in every other that can
/// take one, the first output is affine.
const AFFINE: &str = "math.add a b; math.subtract a b; math.multiply a; math.divide a; \
    math.multiply_add a c; math.negate x; math.one_minus x; math.blend a b; math.blend amount; \
    math.remap x; math.remap to_low to_high; math.inverse_blend x; math.radians x; math.degrees x; \
    logic.select if_true if_false; logic.pick a b c d; logic.compare if_less if_equal if_greater; \
    vector.dot a; vector.cross a; vector.project vector; vector.reject vector; \
    vector.reflect vector; vector.rotate2d vector; vector.rotate3d vector; vector.swizzle vector; \
    vector.component vector; matrix.transform_point position; space.point position; \
    space.direction direction; uv.tile uv; uv.scroll uv; uv.rotate uv; uv.place uv; uv.flip uv; \
    uv.shear uv; uv.flipbook uv; uv.flow uv; uv.projector position; \
    uv.matcap normal; pattern.linear_ramp uv; color.luminance color; color.saturation color; \
    color.mix a b; color.contrast color; color.exposure color; \
    color.channel_mixer color; color.white_balance color; blend.multiply base; \
    blend.add base layer; blend.divide base; composite.over base; mask.splat a b c d; \
    normal.unpack color; normal.rotate normal; vertex.stretch position; shade.gooch normal";

#[test]
fn affine_uses_move_to_the_vertex_stage() {
    let mut faults = Vec::new();
    for row in AFFINE.split("; ") {
        let mut words = row.split(' ');
        let call = Call::at_every_type(words.next().unwrap()).pop().unwrap();
        let varying: Vec<_> = words.collect();
        let mut body = call.material();
        body["nodes"]["source"] = json!({ "type": "input.position" });
        for port in call.function.inputs().iter().filter(|port| port.ty.is_numbers()) {
            let kind = if port.ty.components() == 1 { "float" } else { "vec4" };
            body["parameters"][&port.name] = json!({ "type": kind, "value": 1 });
            body["nodes"]["node"]["inputs"][&port.name] = match varying.contains(&&*port.name) {
                true => json!({ "from": "source" }),
                false => json!({ "parameter": port.name }),
            };
        }
        assert!(varying.iter().all(|port| call.port(port).is_some()), "{row}");
        // One component of the result needs no more interpolators than its source.
        let output = format!("node.{}", call.function.outputs()[0].name);
        body["nodes"]["shown"] =
            json!({ "type": "input.float", "inputs": { "value": { "from": output } } });
        body["settings"] = json!({ "shading": "unlit" });
        body["outputs"] = json!({ "base_color": { "from": "shown" } });
        let report = &explained(body).nodes["node"];
        if report.rates != [Rate::Vertex] {
            faults.push(format!("{row}: {:?}, {}", report.rates, report.reason));
        }
    }
    assert_none(faults);
}

#[test]
fn what_is_unused_leaves_no_code() {
    let mut faults = Vec::new();
    // A call and an output, the change that brings a feature in, and a word of that feature's code.
    for (call, output, change, word) in [
        ("noise.gradient", "out", "tileable=1", "place -= "),
        ("math.levels x=@input.uv", "out", "gamma=2", "pow("),
        ("color.correct color=@input.position", "out", "hue=0.1", "fract("),
        ("color.correct color=@input.position", "out", "gamma=2", "pow("),
        ("uv.cells", "out", "stagger=0.5", "step("),
        ("shape.union a=@input.uv b=@input.position", "distance", "smoothness=0.1", "abs("),
        ("shape.bevel distance=@input.uv roundness=0", "out", "roundness=1", "sqrt("),
        ("pattern.wood distortion=0", "out", "distortion=0.1", ">>"),
        ("space.point position=@input.position from_space=1", "out", "to_space=2", "view_from"),
    ] {
        let has_it = |call: Call| {
            let wgsl = explained(showing(call.material(), output)).program.wgsl;
            wgsl.lines().any(|line| line.split("//").next().unwrap().contains(word))
        };
        if has_it(Call::new(call)) || !has_it(Call::new(call).with_all(change)) {
            faults.push(format!("{call}: `{word}` does not follow {change}"));
        }
    }
    assert_none(faults);
}

#[test]
fn an_unused_output_costs_nothing() {
    let cost = |call, output| explained(showing(Call::new(call).material(), output)).cost.pixel;
    // Without its walls, Cracks does no more than Voronoi.
    assert!(cost("noise.cracks3d", "random") <= cost("noise.voronoi3d", "random"));
    assert!(cost("noise.cracks3d", "random") < cost("noise.cracks3d", "out"));
    assert!(cost("vertex.gerstner", "height") < cost("vertex.gerstner", "normal"));
}

#[test]
fn vertex_effects_heights_and_distances_can_feed_the_offset() {
    let mut faults = Vec::new();
    for call in every_node() {
        let category = call.id.split('.').next().unwrap();
        for port in call.function.outputs() {
            let is_meant = matches!(category, "vertex" | "noise")
                || matches!((category, &*port.name), ("pattern", "height") | ("shape", "distance"));
            if is_meant {
                let mut body = call.material();
                body["outputs"]["vertex_offset"] = json!({ "from": format!("node.{}", port.name) });
                for live in [false, true] {
                    let mut options = Options::default();
                    (options.live, options.pass) = (live, "shadow".to_owned());
                    let error = compile(&material(body.clone()), &LIBRARY, &options).err();
                    faults.extend(error.map(|error| format!("{call} {}: {error}", port.name)));
                }
            }
        }
    }
    assert_none(faults);
}
