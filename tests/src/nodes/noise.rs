//! Noise against its definition, written as sums and searches over every nearby lattice point, and
//! the properties that make it noise.

use glam::{DMat3, DVec2, DVec3};

use super::call::{Call, Case};
use super::model::*;
use super::{assert_all, assert_none};

/// Simplex noise as a sum of round kernels about the points of a sheared lattice.
fn simplex(p: DVec3, seed: i64, dimensions: usize) -> f64 {
    let n = dimensions as f64;
    let diagonal = if dimensions == 2 { flat(DVec3::ONE) } else { DVec3::ONE };
    let stretch = ((n + 1.0).sqrt() - 1.0) / n;
    let skew = DMat3::IDENTITY
        + DMat3::from_cols(diagonal * diagonal.x, diagonal * diagonal.y, diagonal * diagonal.z)
            * stretch;
    let kernel = |cell: DVec3| {
        let arm = p - skew.inverse() * cell;
        (0.5 - arm.length_squared()).max(0.0).powi(4) * (random3(cell, seed) * 2.0 - 1.0).dot(arm)
    };
    let scale = if dimensions == 2 { 70.0 } else { 62.0 };
    scale * cells_about(skew * p, 2, dimensions).into_iter().map(kernel).sum::<f64>()
}

/// Three layers, each 0.6 as strong as the last and 2.5 times as fine, from the seed 4.
fn octaves(p: DVec3, shift: DVec3, style: fn(f64) -> f64) -> f64 {
    let layer = |i: i32| {
        let place = p * 2.5_f64.powi(i) + shift * f64::from(i);
        0.6_f64.powi(i) * style(perlin(place, 4 + i64::from(i)))
    };
    (0..3).map(layer).sum::<f64>() / 1.96
}

/// The cells and points about `p` for the seed 4 and a jitter of 0.75, nearest first.
fn sites(p: DVec3, dimensions: usize) -> Vec<(DVec3, DVec3)> {
    let site = |cell: DVec3| {
        let point = cell + 0.125 + 0.75 * random3(cell, 4);
        (cell, if dimensions == 2 { flat(point) } else { point })
    };
    let mut sites: Vec<_> = cells_about(p, 2, dimensions).into_iter().map(site).collect();
    sites.sort_by(|a, b| a.1.distance(p).total_cmp(&b.1.distance(p)));
    sites
}

fn to_border(p: DVec3, dimensions: usize) -> f64 {
    let sites = sites(p, dimensions);
    let own = sites[0].1;
    let gap = |&(_, other): &(DVec3, DVec3)| {
        (other.distance_squared(p) - own.distance_squared(p)) / (2.0 * own.distance(other))
    };
    sites[1..].iter().map(gap).fold(f64::MAX, f64::min)
}

pub fn cases() -> Vec<Case> {
    let mut m = Models::default();
    for (suffix, n) in [("", 2), ("3d", 3)] {
        let call = |name: &str, more: &str| format!("noise.{name}{suffix} scale=2 seed=4 {more}");
        m.add(&call("cell", ""), "out", |p| random(p * 2.0, 4));
        m.add(&call("cell", ""), "color", |p| random3(p * 2.0, 5));
        m.add(&call("value", ""), "out", |p| blended(p * 2.0, |cell| random(cell, 4)));
        m.add(&call("gradient", ""), "out", |p| 0.5 + 0.75 * perlin(p * 2.0, 4));
        m.add(&call("simplex", ""), "out", |p| 0.5 + 0.5 * simplex(p * 2.0, 4, n));

        let layered = |name| call(name, "octaves=3 roughness=0.6 lacunarity=2.5");
        let shift = DVec3::new(0.37, 0.37, if n == 3 { 0.37 } else { 0.0 });
        m.add(&layered("fractal"), "out", |p| 0.5 + 1.125 * octaves(p * 2.0, shift, |x| x));
        m.add(&layered("turbulence"), "out", |p| {
            octaves(p * 2.0, shift, |x| (2.0 * x.abs()).min(1.0))
        });
        m.add(&layered("ridged"), "out", |p| {
            octaves(p * 2.0, shift, |x| (1.0 - 2.0 * x.abs()).max(0.0).powi(2))
        });

        let (voronoi, cracks) = (call("voronoi", "jitter=0.75"), call("cracks", "jitter=0.75"));
        m.add(&voronoi, "out", |p| sites(p * 2.0, n)[0].1.distance(p * 2.0));
        m.add(&voronoi, "second", |p| sites(p * 2.0, n)[1].1.distance(p * 2.0));
        m.add(&voronoi, "center", |p| (sites(p * 2.0, n)[0].1 / 2.0).lanes()[..n].to_vec());
        m.add(&cracks, "out", |p| to_border(p * 2.0, n));
        for call in [voronoi, cracks] {
            m.add(&call, "random", |p| random(sites(p * 2.0, n)[0].0, 5));
        }
    }

    let curl = |potential: &dyn Fn(DVec3) -> DVec3, p: DVec3| {
        DVec3::AXES.map(|axis| axis.cross(derivative(potential, p, axis))).iter().sum::<DVec3>()
    };
    m.add("noise.curl scale=2 seed=4", "out", |p| {
        curl(&|p| DVec3::Z * simplex(flat(p), 4, 2), p * 2.0).truncate() / 4.0
    });
    m.add("noise.curl3d scale=2 seed=4", "out", |p| {
        curl(&|p| DVec3::from([4, 5, 6].map(|seed| simplex(p, seed, 3))), p * 2.0) / 4.0
    });
    m.add("noise.vector3d scale=2 seed=4", "out", |p| 1.5 * perlin3(p * 2.0, 4));
    m.add("noise.warp3d amount=0.5 seed=4", "out", |p| p + 0.5 * perlin3(p * 2.0, 4));
    m.add("uv.warp amount=0.5 scale=2 seed=4", "out", |p| {
        DVec2::new(p.x + 0.5 * perlin(p * 2.0, 4), p.y + 0.5 * perlin(p * 2.0, 5))
    });
    m.add("noise.flicker frequency=2 low=1 high=3 seed=4", "out", |p| {
        1.0 + 2.0 * blended(DVec3::X * p.x * 2.0, |cell| random(cell, 4))
    });
    m.0
}

#[test]
fn noise_follows_its_definition() {
    assert_all(cases());
}

fn samples(call: &Call, output: &str, shift: DVec3, count: usize) -> Vec<f64> {
    points(count).map(|p| at(call, p + shift).output(output)[0]).collect()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

#[test]
fn noise_is_centered_spans_its_range_and_changes_with_the_seed() {
    for name in ["cell", "value", "gradient", "simplex", "fractal"] {
        for suffix in ["", "3d"] {
            let call = Call::new(&format!("noise.{name}{suffix} scale=31"));
            let [first, second] = [0.0, 1.0]
                .map(|seed| samples(&call.clone().with("seed", &[seed]), "out", DVec3::ZERO, 400));
            assert!(first.iter().all(|x| (0.0..=1.0).contains(x)), "{call}");
            // Each bound is four standard errors of 400 independent samples.
            let variance = mean(first.iter().map(|x| (x - 0.5).powi(2)));
            assert!((mean(first.iter().copied()) - 0.5).abs() < 0.2 * variance.sqrt(), "{call}");
            let shared = mean(first.iter().zip(&second).map(|(a, b)| (a - 0.5) * (b - 0.5)));
            assert!(shared.abs() < 0.2 * variance, "{call}");
            assert!(variance > 0.01, "{call} is too flat: {variance}");
        }
    }
}

#[test]
fn gradient_noise_is_a_half_on_its_lattice() {
    for id in ["noise.gradient", "noise.gradient3d"] {
        let call = Call::new(&format!("{id} scale=1"));
        points(20).for_each(|p| assert_eq!(at(&call, (p * 9.0).round()).output("out"), [0.5]));
    }
}

#[test]
fn smooth_noise_has_no_jump_between_cells() {
    let mut faults = Vec::new();
    for name in ["value", "gradient", "simplex", "fractal", "turbulence", "ridged", "voronoi"] {
        for suffix in ["", "3d"] {
            let call = Call::new(&format!("noise.{name}{suffix} scale=1"));
            for (p, axis) in points(30).zip(DVec3::AXES.into_iter().cycle()) {
                let border = p + axis * (p.round() - p);
                let [a, b] = [-1e-4, 1e-4].map(|by| at(&call, border + axis * by).output("out")[0]);
                faults.extend(((a - b).abs() > 2e-3).then(|| format!("{call} at {border}")));
            }
        }
    }
    assert_none(faults);
}

#[test]
fn whatever_is_tileable_repeats_only_when_asked() {
    let mut faults = Vec::new();
    let tileable = super::every_node().into_iter().filter(|call| call.port("tileable").is_some());
    for mut call in tileable {
        for (port, value) in [("lacunarity", 2.3), ("width", 0.2), ("time", 0.4)] {
            call = if call.port(port).is_some() { call.with(port, &[value]) } else { call };
        }
        let has_random = call.function.outputs().iter().any(|port| port.name == "random");
        let output = if has_random { "random" } else { "out" };
        // Warped coordinates repeat one square further on.
        let carried = f64::from(call.id == "uv.warp");
        for flag in [0.0, 1.0] {
            let call = call.clone().with("tileable", &[flag]);
            let here = samples(&call, output, DVec3::ZERO, 40);
            let there = samples(&call, output, DVec3::new(1.0, -2.0, 0.0), 40);
            let repeats = here.iter().zip(there).all(|(a, b)| (a + carried - b).abs() < 1e-3);
            faults.extend((repeats != (flag == 1.0)).then(|| call.to_string()));
        }
    }
    assert_none(faults);
}
