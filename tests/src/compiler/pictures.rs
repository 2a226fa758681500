//! Pictures: against values worked out here, and automatic placement against the reference.

use std::sync::LazyLock;

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};
use graph_core::{ColorSpace, Inspect};
use serde_json::json;
use weft::mesh::{Mesh, Shape};
use weft::picture::Picture;
use weft::render::{Background, Scene, View, Viewport};

use crate::support::case::Case;
use crate::support::shot::{RENDERER, Shot, picture, places, rgb};

const SIZE: u32 = 40;
const TIME: f32 = 1.25;

/// A box of twelve triangles with slanted sides, rounded normals and uneven UVs.
static COARSE: LazyLock<Mesh> = LazyLock::new(|| {
    let mut text = String::new();
    for corner in 0..8 {
        let [x, y, z] = [1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 });
        text += &format!(
            "v {} {y} {z}\nvn {x} {y} {z}\nvt {} {}\n",
            x * (1.0 - 0.1 * y),
            0.3 + 0.6 * x + 0.3 * z,
            0.4 + 0.5 * y - 0.2 * z
        );
    }
    for face in [[1, 3, 4, 2], [5, 6, 8, 7], [1, 2, 6, 5], [3, 7, 8, 4], [1, 5, 7, 3], [2, 4, 8, 6]]
    {
        text += &format!("f {}\n", face.map(|index| format!("{index}/{index}/{index}")).join(" "));
    }
    let file = tempfile::Builder::new().suffix(".obj").tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    Mesh::open(file.path()).unwrap()
});

/// The picture of `case` in `shot`, once for each nudge of the camera.
fn draw<const N: usize>(case: &Case, mut shot: Shot, nudges: [f32; N]) -> [Picture; N] {
    let ramp = picture(16, 16, |x, y| {
        Vec4::new(x as f32 / 16.0, y as f32 / 16.0, ((x + y) % 4) as f32 / 4.0, 1.0)
    });
    shot.textures.insert(
        ("image".to_owned(), ColorSpace::Linear),
        RENDERER.upload_texture(&ramp, ColorSpace::Linear).unwrap(),
    );
    (shot.settings.options, shot.settings.time) = (case.options.clone(), TIME);
    let prepared = RENDERER
        .prepare(
            &case.material,
            &case.library,
            &RENDERER.upload_mesh(&shot.mesh).unwrap(),
            &shot.settings,
        )
        .unwrap();
    nudges.map(|nudge| {
        let (mut settings, mut viewport) = (shot.settings.clone(), Viewport::new(&RENDERER));
        settings.camera.orbit(nudge, nudge);
        let scene = Scene {
            prepared: &prepared,
            material: &case.material,
            textures: &shot.textures,
            environment: &shot.environment,
            settings: &settings,
        };
        viewport.draw_linear(&scene, [shot.size; 2]).unwrap();
        viewport.read_linear().unwrap()
    })
}

#[derive(Debug)]
pub struct Comparison {
    /// The pixels of the mesh at which the reference is finite and steady.
    pub compared: usize,
    pub different: usize,
}

impl Comparison {
    pub const PIXELS: usize = (SIZE * SIZE) as usize;

    pub fn is_same(&self) -> bool {
        self.different == 0
    }
}

/// Compares a case with its reference placement on the coarse box, seen from close up in strong
/// perspective.
///
/// Moving work changes its rounding. So a pixel counts only where the reference itself holds still
/// when the camera moves by a few thousandths of a pixel, which it does not on the edge of a step.
pub fn compare(case: &Case) -> Comparison {
    let shot = || {
        let mut shot = Shot::new(Shape::Cube, json!({}));
        shot.settings.view = View::Inspect(Inspect::Output("base_color".to_owned()));
        shot.settings.camera.orbit(0.31, 0.17);
        (shot.settings.camera.distance, shot.settings.camera.field_of_view) = (2.25, 0.9);
        shot.settings.background = Background::Transparent;
        Shot { size: SIZE, mesh: COARSE.clone(), ..shot }
    };
    let ([automatic], [reference, left, right]) =
        (draw(case, shot(), [0.0]), draw(&case.reference(), shot(), [0.0, -2e-5, 2e-5]));
    // The picture holds 16-bit floats, which step by a thousandth.
    let is_near = |a: Vec3, b: Vec3| (a - b).abs().cmple(2e-3 * (1.0 + b.abs())).all();
    let covered = places(SIZE, SIZE).filter(|&(x, y)| reference.pixel(x, y)[3] != 0.0);
    // What is too large for them is clipped, and no more finite than an infinity is.
    let finite = covered.filter(|&(x, y)| rgb(&reference, x, y).abs().max_element() < 65504.0);
    let steady = finite.filter(|&(x, y)| {
        [&left, &right].iter().all(|other| is_near(rgb(other, x, y), rgb(&reference, x, y)))
    });
    let same: Vec<bool> =
        steady.map(|(x, y)| is_near(rgb(&automatic, x, y), rgb(&reference, x, y))).collect();
    Comparison { compared: same.len(), different: same.iter().filter(|same| !**same).count() }
}

/// Asserts the baked color at every pixel, under every way of compiling.
#[track_caller]
pub fn bakes(case: &Case, expected: impl Fn(Vec2) -> Vec3) {
    let ways = [
        case.clone(),
        case.reference(),
        case.clone().set(|options| options.live = true),
        case.clone().set(|options| options.preshader = true),
    ];
    for (way, case) in ways.iter().enumerate() {
        let [baked] = draw(case, Shot::flat(8, json!({})), [0.0]);
        for (x, y) in places(8, 8) {
            let (found, expected) =
                (rgb(&baked, x, y), expected((Vec2::new(x as f32, y as f32) + 0.5) / 8.0));
            assert!(
                found.abs_diff_eq(expected, 2e-5),
                "way {way} at {x}, {y}: {found}, not {expected}"
            );
        }
    }
}

#[test]
fn work_at_all_four_rates_bakes_to_its_formula() {
    let case = Case::new(json!({
        "half": ["math.sqrt", { "x": 0.25 }],
        "pulse": ["math.power", { "x": "$K", "exponent": "half" }],
        "scroll": ["uv.scroll", { "speed": "$V" }],
        "scaled": ["math.multiply", { "a": "scroll", "b": "pulse" }],
        "square": ["math.multiply", { "a": "scaled", "b": "scaled" }],
        "result": ["math.blend", { "a": "square", "b": "$C", "amount": 0.25 }],
    }));
    case.has_rates(&[
        ("half", "constant"),
        ("pulse", "draw"),
        ("scaled", "vertex"),
        ("square", "pixel"),
    ]);
    bakes(&case, |uv| {
        ((uv + Vec2::new(0.25, -1.5) * TIME).powf(2.0) * 0.75)
            .extend(0.0)
            .lerp(Vec3::new(0.9, 0.5, 0.2), 0.25)
    });
}

#[test]
fn wires_convert_as_documented() {
    let source = "/// @node test.wide\nfn wide(v: vec4f) -> vec3f { return v.yzw; }
        /// @node test.kinds\nfn kinds(whole: i32, flag: bool, narrow: f32) -> vec3f { return vec3f(f32(whole), f32(flag), narrow); }";
    let case = |result| {
        let nodes = json!({ "uv": "input.uv", "big": ["math.multiply_add", { "a": "uv", "b": 8, "c": -4.25 }], "step": ["math.floor", { "x": "big" }], "result": result });
        Case::new(nodes).using(source)
    };
    bakes(&case(json!(["test.wide", { "v": "uv" }])), |uv| Vec3::new(uv.y, 0.0, 1.0));
    bakes(&case(json!(["test.wide", { "v": "$C" }])), |_| Vec3::new(0.5, 0.2, 1.0));
    bakes(&case(json!(["test.wide", { "v": "$N" }])), |_| Vec3::splat(3.0));
    bakes(&case(json!(["test.wide", { "v": "$On" }])), |_| Vec3::ONE);
    bakes(&case(json!(["test.kinds", { "whole": "big", "flag": "step", "narrow": "uv" }])), |uv| {
        let big = uv.x * 8.0 - 4.25;
        Vec3::new(big.trunc(), f32::from(big.floor() != 0.0), uv.x)
    });
}

#[test]
fn values_that_are_split_over_slots_come_together_again() {
    let case = Case::new(json!({
        "a": "input.position", "b": "input.object_position", "uv": "input.uv",
        "c": ["vector.cross", { "a": "a", "b": "$C" }, { "rate": "vertex" }],
        "d": ["vector.cross", { "a": "$C", "b": "uv" }, { "rate": "vertex" }],
        "ab": ["math.multiply", { "a": "a", "b": "b" }],
        "cd": ["math.multiply", { "a": "c", "b": "d" }],
        "result": ["math.add", { "a": "ab", "b": "cd" }],
    }));
    assert_eq!(case.explain().slots.len(), 3);
    let tint = Vec3::new(0.9, 0.5, 0.2);
    bakes(&case, |uv| {
        let position = Vec3::new(uv.x, 1.0 - uv.y, 0.0);
        position * position + position.cross(tint) * tint.cross(uv.extend(0.0).xyz())
    });
}

#[test]
fn a_tight_budget_keeps_the_picture() {
    for budget in [1, 3] {
        let comparison =
            compare(&super::cut::fan(10).set(|options| options.max_interpolators = budget));
        assert!(
            comparison.is_same() && comparison.compared * 10 > Comparison::PIXELS * 9,
            "{comparison:?}"
        );
    }
}

#[test]
fn a_pin_that_is_said_to_change_the_picture_does() {
    let case = Case::new(
        json!({ "position": "input.position", "result": ["math.multiply", { "a": "position", "b": "position" }, { "rate": "vertex" }] }),
    );
    assert!(case.explain().nodes["result"].pin_changes_picture);
    assert!(compare(&case).different * 2 > Comparison::PIXELS);
}
