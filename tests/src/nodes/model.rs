//! What the models in Rust share: test points, and the random numbers of a lattice.

use glam::{DVec2, DVec3};

use super::call::{Call, Case};

/// A fixed stream of numbers, by SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn roll(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    pub fn pick(&mut self, pool: &[f64]) -> f64 {
        pool[self.roll() as usize % pool.len()]
    }
}

/// Points between -2 and 2, which an `f32` holds exactly.
pub fn points(count: usize) -> impl Iterator<Item = DVec3> {
    let mut dice = Dice(1);
    let mut number = move || (dice.roll() % 65_536) as f64 / 16_384.0 - 2.0;
    (0..count).map(move |_| DVec3::new(number(), number(), number()))
}

pub fn flat(p: DVec3) -> DVec3 {
    p.with_z(0.0)
}

/// The first input of `call` set to `p`, or to as much of it as fits.
pub fn at(call: &Call, p: DVec3) -> Call {
    let port = call.function.inputs().iter().find(|port| port.ty.is_numbers()).unwrap();
    call.clone().with(&port.name, &p.to_array())
}

pub trait Lanes {
    fn lanes(self) -> Vec<f64>;
}

impl Lanes for f64 {
    fn lanes(self) -> Vec<f64> {
        vec![self]
    }
}

impl Lanes for DVec2 {
    fn lanes(self) -> Vec<f64> {
        self.to_array().to_vec()
    }
}

impl Lanes for DVec3 {
    fn lanes(self) -> Vec<f64> {
        self.to_array().to_vec()
    }
}

impl Lanes for Vec<f64> {
    fn lanes(self) -> Vec<f64> {
        self
    }
}

/// Cases from functions of a point.
#[derive(Default)]
pub struct Models(pub Vec<Case>);

impl Models {
    /// `output` of `call` must be `model` of its first input. A `uv` has a Z of zero.
    pub fn add<L: Lanes>(&mut self, call: &str, output: &str, model: impl Fn(DVec3) -> L) {
        self.add_within(Case::TOLERANCE, call, output, model);
    }

    pub fn add_within<L: Lanes>(
        &mut self,
        tolerance: f64,
        call: &str,
        output: &str,
        model: impl Fn(DVec3) -> L,
    ) {
        let call = Call::new(call);
        for p in points(40).map(|p| if call.port("uv").is_some() { flat(p) } else { p }) {
            self.0.push(Case { tolerance, ..Case::new(at(&call, p), output, model(p).lanes()) });
        }
    }
}

/// The hash of the lattice point at or below `cell`, in 64-bit arithmetic.
pub fn hash(cell: DVec3, seed: i64) -> u64 {
    let [x, y, z] = cell.floor().to_array().map(|number| number as i128);
    let sum = x * 2_654_435_761 + y * 2_246_822_519 + z * 3_266_489_917;
    let mut bits = (sum + i128::from(seed) * 668_265_263 + 374_761_393).rem_euclid(1 << 32) as u64;
    for (shift, factor) in [(16, 0x7feb_352d), (15, 0x846c_a68b), (16, 1)] {
        bits = (bits ^ (bits >> shift)) * factor % (1 << 32);
    }
    bits
}

pub fn random(cell: DVec3, seed: i64) -> f64 {
    (hash(cell, seed) / 256) as f64 / f64::from(1 << 24)
}

pub fn random3(cell: DVec3, seed: i64) -> DVec3 {
    let digit = |place| (hash(cell, seed) / 1024_u64.pow(place) % 1024) as f64;
    (DVec3::new(digit(0), digit(1), digit(2)) + 0.5) / 1024.0
}

/// The lattice points within `reach` cells of `p`, in 2 or 3 dimensions.
pub fn cells_about(p: DVec3, reach: i32, dimensions: usize) -> Vec<DVec3> {
    let span = |axis| if axis < dimensions { -reach..=reach } else { 0..=0 };
    let rows = span(0).flat_map(|x| span(1).map(move |y| (x, y)));
    let offsets = rows.flat_map(|(x, y)| span(2).map(move |z| glam::IVec3::new(x, y, z)));
    offsets.map(|offset| p.floor() + offset.as_dvec3()).collect()
}

/// The sum over nearby lattice points of `term`, weighed by the quintic that falls to 0 a cell away.
pub fn blended(p: DVec3, term: impl Fn(DVec3) -> f64) -> f64 {
    let kernel = |gap: f64| {
        let t = (1.0 - gap.abs()).max(0.0);
        6.0 * t.powi(5) - 15.0 * t.powi(4) + 10.0 * t.powi(3)
    };
    let weighed = |cell: DVec3| (p - cell).map(kernel).element_product() * term(cell);
    cells_about(p, 1, 3).into_iter().map(weighed).sum()
}

/// Perlin's noise about zero.
pub fn perlin(p: DVec3, seed: i64) -> f64 {
    blended(p, |cell| (random3(cell, seed) * 2.0 - 1.0).dot(p - cell))
}

pub fn perlin3(p: DVec3, seed: i64) -> DVec3 {
    DVec3::from([0, 1, 2].map(|lane| perlin(p, seed + lane)))
}

/// The derivative of `function` at `p` along `direction`, by central differences.
pub fn derivative(function: impl Fn(DVec3) -> DVec3, p: DVec3, direction: DVec3) -> DVec3 {
    const STEP: f64 = 1e-6;
    (function(p + direction * STEP) - function(p - direction * STEP)) / (2.0 * STEP)
}
