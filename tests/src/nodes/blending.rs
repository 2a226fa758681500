//! Blend modes, against the W3C's "Compositing and Blending", and outside the range that it covers.

use serde_json::{Value as Json, json};

use super::call::{Call, Case};
use super::lanewise::lerp;
use super::model::Dice;
use super::{assert_all, assert_none};
use crate::support::shot::Shot;

const SHARES: &[f64] = &[0.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.875, 1.0];
const RISING: &[f64] = &[-4.0, -0.5, 0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 4.0, 100.0];

fn dodge(base: f64, layer: f64) -> f64 {
    if base == 0.0 { 0.0 } else { (base / (1.0 - layer)).min(1.0) }
}

fn burn(base: f64, layer: f64) -> f64 {
    if base == 1.0 { 1.0 } else { 1.0 - ((1.0 - base) / layer).min(1.0) }
}

fn overlay(base: f64, layer: f64) -> f64 {
    if base < 0.5 { 2.0 * base * layer } else { 1.0 - 2.0 * (1.0 - base) * (1.0 - layer) }
}

/// A mode's name, and what it makes of one channel of the base and of the layer.
type Mode = (&'static str, fn(f64, f64) -> f64);

const MODES: &[Mode] = &[
    ("multiply", |b, l| b * l),
    ("screen", |b, l| 1.0 - (1.0 - b) * (1.0 - l)),
    ("overlay", overlay),
    ("hard_light", |b, l| overlay(l, b)),
    ("soft_light", |b, l| {
        let top = if b > 0.25 { b.sqrt() } else { 16.0 * b.powi(3) - 12.0 * b * b + 4.0 * b };
        if l < 0.5 { lerp(b * b, b, 2.0 * l) } else { lerp(b, top, 2.0 * l - 1.0) }
    }),
    ("darken", f64::min),
    ("lighten", f64::max),
    ("dodge", dodge),
    ("burn", burn),
    ("add", |b, l| b + l),
    ("subtract", |b, l| b - l),
    ("divide", |b, l| if l == 0.0 { 1000.0 * b } else { b / l }),
    ("linear_burn", |b, l| (b - (1.0 - l)).max(0.0)),
    ("linear_light", |b, l| (b + 2.0 * (l - 0.5)).clamp(0.0, 1.0)),
    ("vivid_light", |b, l| if l < 0.5 { burn(b, 2. * l) } else { dodge(b, 2. * l - 1.) }),
    ("pin_light", |b, l| if l < 0.5 { b.min(2.0 * l) } else { b.max(2.0 * l - 1.0) }),
    ("difference", |b, l| b.max(l) - b.min(l)),
    ("exclusion", |b, l| lerp(b, 1.0 - b, l)),
];

/// The W3C's general formula with source-over. Colors of fewer than four components are opaque.
fn composite(base: &[f64], layer: &[f64], amount: f64, mode: fn(f64, f64) -> f64) -> Vec<f64> {
    let [below, above] = [base, layer].map(|color| color.get(3).copied().unwrap_or(1.0));
    let above = above * amount;
    let alpha = above + below * (1.0 - above);
    let channel = |(&b, &l): (&f64, &f64)| {
        let sum =
            above * (1.0 - below) * l + above * below * mode(b, l) + (1.0 - above) * below * b;
        if alpha == 0.0 { b } else { sum / alpha }
    };
    let color = base.iter().zip(layer).take(3).map(channel);
    color.chain([alpha]).take(base.len()).collect()
}

pub fn cases() -> Vec<Case> {
    let (mut cases, mut dice) = (Vec::new(), Dice(7));
    for &(name, mode) in MODES {
        for plain in Call::at_every_type(&format!("blend.{name}")) {
            let width = plain.output_type("out").components();
            for _ in 0..72 {
                let [base, layer, amount] = [width, width, 1]
                    .map(|count| Vec::from_iter((0..count).map(|_| dice.pick(SHARES))));
                let call = plain.clone().with("base", &base).with("layer", &layer);
                let expected = composite(&base, &layer, amount[0], mode);
                cases.push(Case::new(call.with("amount", &amount), "out", expected));
            }
        }
    }
    cases
}

#[test]
fn modes_composite_as_the_standard_says() {
    assert_all(cases());
}

fn blended(name: &str, base: f64, layer: f64) -> f64 {
    let call = Call::new(&format!("blend.{name}"));
    call.with("base", &[base]).with("layer", &[layer]).output("out")[0]
}

#[test]
fn no_mode_turns_round_outside_the_unit_range() {
    let mut faults = Vec::new();
    for &(name, _) in MODES.iter().filter(|mode| !["difference", "exclusion"].contains(&mode.0)) {
        let follows_layer = !["subtract", "divide"].contains(&name);
        for (&[low, high], &other) in
            RISING.array_windows().flat_map(|pair| RISING.iter().map(move |other| (pair, other)))
        {
            // Multiplying by a negative number does reverse the order.
            let multiplies = ["multiply", "overlay", "hard_light"].contains(&name) && other < 0.0;
            let by_base = blended(name, high, other) - blended(name, low, other);
            let by_layer = blended(name, other, high) - blended(name, other, low);
            if !multiplies && (by_base < -1e-4 || (follows_layer && by_layer < -1e-4)) {
                faults.push(format!("{name} falls from {low} to {high}, beside {other}"));
            }
        }
    }
    assert_none(faults);
}

#[test]
fn a_neutral_layer_leaves_a_bright_base_alone() {
    // Darken has none, since white is darker.
    for (name, _) in MODES.iter().filter(|mode| mode.0 != "darken") {
        let call = Call::new(&format!("blend.{name} base=4"));
        assert_eq!(call.output("out"), [4.0], "{name}");
    }
}

#[test]
fn bright_and_negative_colors_survive_hsl_and_hsv() {
    let colors =
        [[2.0, 0.0, 0.0], [4.0, 3.0, 3.5], [1.5, 0.5, 1.0], [0.5, -0.25, 0.0], [0.0, 9.0, 1.0]];
    for (space, third) in [("hsl", "lightness"), ("hsv", "value")] {
        let round_trip = |color: [f64; 3]| {
            let apart = Call::new(&format!("color.to_{space}")).with("color", &color);
            assert!(apart.output("saturation")[0] > 0.0, "{apart}");
            let set = |call: Call, port| call.with(port, &apart.output(port));
            let again = Call::new(&format!("color.from_{space}"));
            Case::new(
                ["hue", "saturation", third].into_iter().fold(again, set),
                "out",
                color.into(),
            )
        };
        assert_all(colors.map(round_trip).into());
    }
}

#[test]
fn a_layer_of_fewer_than_four_components_keeps_the_alpha_of_the_base() {
    let multiplied = |base: Json, layer: Json| {
        let call = Call::at_every_type("blend.multiply").pop().unwrap();
        let mut shot = call.shot("out");
        let nodes = json!({
            "node": { "type": "blend.multiply", "inputs": { "base": base, "layer": layer } },
            "gray": { "type": "input.float", "inputs": { "value": 0.5 } },
            "veil": { "type": "input.vec4", "inputs": { "value": [0.5, 0.5, 0.5, 0.5] } },
        });
        shot.material = Shot::flat(1, json!({ "nodes": nodes })).material;
        shot.linear().pixel(0, 0)
    };
    let leaf = || json!([1, 0.5, 0, 0.25]);
    for layer in [json!(0.5), json!([0.5, 0.5, 0.5]), json!({ "from": "gray" })] {
        assert_eq!(multiplied(leaf(), layer), [0.5, 0.25, 0.0, 0.25]);
    }
    assert_eq!(multiplied(leaf(), json!({ "from": "veil" }))[3], 0.625);
    // A number is an opaque base.
    assert_eq!(multiplied(json!(0.5), json!({ "from": "veil" })), [0.375, 0.375, 0.375, 1.0]);
}
