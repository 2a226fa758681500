//! Nodes that treat each component alike, against a formula for one component.

use super::call::{Call, Case};
use super::model::Dice;

/// Sums of these are exact, so `f32` and `f64` fall on the same side of every edge.
const ORDINARY: &[f64] = &[-2.5, -1.0, -0.375, 0.0, 0.125, 0.25, 0.5, 0.75, 1.0, 1.5, 3.0];

struct Table {
    cases: Vec<Case>,
    pool: &'static [f64],
}

impl Table {
    /// `formula` takes the node's inputs in order. A scalar port is the same for every component.
    fn add<const N: usize>(&mut self, id: &str, formula: impl Fn([f64; N]) -> f64) {
        let mut dice = Dice(7);
        for plain in Call::at_every_type(id) {
            let ports: &[_; N] = plain.function.inputs().try_into().expect(id);
            for _ in 0..24 * N {
                let values = ports.each_ref().map(|port| {
                    let lane = |_| port.ty.scalar().convert(dice.pick(self.pool));
                    (0..port.ty.components()).map(lane).collect::<Vec<_>>()
                });
                let set = |call: Call, at: usize| call.with(&ports[at].name, &values[at]);
                let lane = |at: usize| formula(values.each_ref().map(|all| all[at % all.len()]));
                let expected = (0..plain.output_type("out").components()).map(lane).collect();
                self.cases.push(Case::new((0..N).fold(plain.clone(), set), "out", expected));
            }
        }
    }

    /// The same, for a node that passes on the alpha of its input `color`.
    fn add_color<const N: usize>(&mut self, id: &str, formula: impl Fn([f64; N]) -> f64) {
        let first = self.cases.len();
        self.add(id, formula);
        for case in self.cases[first..].iter_mut().filter(|case| case.expected.len() == 4) {
            case.expected[3] = case.call.lanes(case.call.port("color").unwrap()).unwrap()[3];
        }
    }
}

pub fn lerp(a: f64, b: f64, t: f64) -> f64 {
    a + (b - a) * t
}

fn over(a: f64, b: f64) -> f64 {
    if b == 0.0 { 0.0 } else { a / b }
}

fn power(x: f64, exponent: f64) -> f64 {
    if x > 0.0 { x.powf(exponent) } else { 0.0 }
}

fn modulo(a: f64, b: f64) -> f64 {
    if b == 0.0 { 0.0 } else { (a % b + b) % b }
}

fn linear(x: f64, low: f64, high: f64) -> f64 {
    if low == high { f64::from(x > low) } else { ((x - low) / (high - low)).clamp(0.0, 1.0) }
}

fn smooth(x: f64, low: f64, high: f64) -> f64 {
    let t = linear(x, low, high);
    3.0 * t.powi(2) - 2.0 * t.powi(3)
}

/// The polynomial smooth minimum, in its form as a blend.
fn smooth_min(a: f64, b: f64, k: f64) -> f64 {
    let h = linear(b - a, -k, k);
    if k > 0.0 { lerp(b, a, h) - k * h * (1.0 - h) } else { a.min(b) }
}

/// Schlick's bias multiplies the odds of `x` by those of `amount`.
fn bias(x: f64, amount: f64) -> f64 {
    let (x, amount) = (x.clamp(0.0, 1.0), amount.clamp(0.001, 0.999));
    x * amount / (x * amount + (1.0 - x) * (1.0 - amount))
}

fn arithmetic(t: &mut Table) {
    t.add("math.add", |[a, b]| a + b);
    t.add("math.subtract", |[a, b]| a - b);
    t.add("math.multiply", |[a, b]| a * b);
    t.add("math.divide", |[a, b]| over(a, b));
    t.add("math.multiply_add", |[a, b, c]| a.mul_add(b, c));
    t.add("math.negate", |[x]| -x);
    t.add("math.one_minus", |[x]| 1.0 - x);
    t.add("math.reciprocal", |[x]| over(1.0, x));
    t.add("math.modulo", |[a, b]| modulo(a, b));
    t.add("math.abs", |[x]| x.abs());
    t.add("math.sign", |[x]| over(x, x.abs()));
    t.add("math.min", |[a, b]| a.min(b));
    t.add("math.max", |[a, b]| a.max(b));
    t.add("math.smooth_min", |[a, b, k]| smooth_min(a, b, k));
    t.add("math.smooth_max", |[a, b, k]| a + b - smooth_min(a, b, k));
    t.add("math.floor", |[x]| x.floor());
    t.add("math.ceil", |[x]| x.ceil());
    t.add("math.truncate", |[x]| x.trunc());
    t.add("math.round", |[x]| (x + 1e-9).round());
    t.add("math.snap", |[x, by]| if by == 0.0 { x } else { (x / by + 1e-9).round() * by });
    t.add("math.fract", |[x]| x.rem_euclid(1.0));
    t.add("math.power", |[x, exponent]| power(x, exponent));
    t.add("math.signed_power", |[x, exponent]| power(x.abs(), exponent).copysign(x));
    t.add("math.sqrt", |[x]| power(x, 0.5));
    t.add("math.inverse_sqrt", |[x]| power(x, -0.5));
    t.add("math.exp", |[x]| x.exp());
    t.add("math.exp2", |[x]| x.exp2());
    t.add("math.log", |[x]| x.max(1e-37).ln());
    t.add("math.log2", |[x]| x.max(1e-37).log2());
    t.add("math.blend", |[a, b, amount]| lerp(a, b, amount));
}

fn trigonometry(t: &mut Table) {
    t.add("math.sin", |[x]| x.sin());
    t.add("math.cos", |[x]| x.cos());
    t.add("math.tan", |[x]| x.tan());
    t.add("math.asin", |[x]| x.clamp(-1.0, 1.0).asin());
    t.add("math.acos", |[x]| x.clamp(-1.0, 1.0).acos());
    t.add("math.atan", |[x]| x.atan());
    t.add("math.atan2", |[y, x]| y.atan2(x));
    t.add("math.sinh", |[x]| x.sinh());
    t.add("math.cosh", |[x]| x.cosh());
    t.add("math.tanh", |[x]| x.tanh());
    t.add("math.radians", |[x]| x.to_radians());
    t.add("math.degrees", |[x]| x.to_degrees());
}

fn ranges(t: &mut Table) {
    t.add("math.clamp", |[x, low, high]| if low > high { high } else { x.clamp(low, high) });
    t.add("math.saturate", |[x]| x.clamp(0.0, 1.0));
    t.add("math.step", |[x, edge]| f64::from(x >= edge));
    t.add("math.linear_step", |[x, low, high]| linear(x, low, high));
    t.add("math.smoothstep", |[x, low, high]| smooth(x, low, high));
    t.add("math.smootherstep", |[x, low, high]| {
        let t = linear(x, low, high);
        6.0 * t.powi(5) - 15.0 * t.powi(4) + 10.0 * t.powi(3)
    });
    t.add("math.inverse_blend", |[x, a, b]| over(x - a, b - a));
    t.add("math.remap", |[x, a, b, c, d]| lerp(c, d, over(x - a, b - a)));
    t.add("math.wrap", |[x, low, high]| low + modulo(x - low, high - low));
    t.add("math.ping_pong", |[x, low, high]| {
        let gone = over(x - low, high - low).rem_euclid(2.0);
        lerp(low, high, gone.min(2.0 - gone))
    });
    t.add("math.pulse", |[x, center, width]| match width {
        0.0 => f64::from(x == center),
        _ => smooth((x - center).abs(), width.abs(), 0.0),
    });
    t.add("math.terrace", |[x, steps, softness]| {
        let (count, reach) = (steps.max(1.0), softness.clamp(0.0, 1.0) / 2.0);
        let riser = |middle: f64| smooth(x * count, middle - reach, middle + reach);
        ((-10..10).map(|step| riser(f64::from(step) + 0.5)).sum::<f64>() - 10.0) / count
    });
    t.add_color("color.contrast", |[x, amount, pivot]| lerp(pivot, x, amount));
    t.add("logic.select", |[condition, a, b]| if condition == 1.0 { a } else { b });
    t.add("logic.compare", |[a, b, less, equal, greater]| {
        [less, equal, greater][(a.total_cmp(&b) as i8 + 1) as usize]
    });
    t.add("logic.pick", |[index, a, b, c, d]| [a, b, c, d][index.clamp(0.0, 3.0) as usize]);
    t.add_color("color.posterize", |[x, levels]| {
        let count = levels.max(2.0);
        (1..count as i32).filter(|&edge| x * count >= edge.into()).count() as f64 / (count - 1.0)
    });

    t.pool = &[0.125, 0.25, 0.5, 0.875, 1.0, 2.0];
    t.add("math.bias", |[x, amount]| bias(x, amount));
    t.add("math.gain", |[x, amount]| match x < 0.5 {
        true => bias(2.0 * x, 1.0 - amount.min(0.999)) / 2.0,
        false => 1.0 - bias(2.0 - 2.0 * x, 1.0 - amount.min(0.999)) / 2.0,
    });
    // The last input is a flag, which zero turns off.
    t.pool = &[0.0, 0.5, 1.0, 2.0, -1.0];
    t.add("math.levels", |[x, a, b, gamma, c, d, clamped]| {
        let share = over(x - a, b - a);
        let share = if clamped == 1.0 { share.clamp(0.0, 1.0) } else { share };
        lerp(c, d, power(share.abs(), 1.0 / gamma.max(0.1)).copysign(share))
    });
}

pub fn cases() -> Vec<Case> {
    let mut table = Table { cases: Vec::new(), pool: ORDINARY };
    for add in [arithmetic, trigonometry, ranges] {
        table.pool = ORDINARY;
        add(&mut table);
    }
    table.cases
}

#[test]
fn each_component_follows_its_formula() {
    super::assert_all(cases());
}
