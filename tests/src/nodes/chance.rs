//! Patterns and effects that draw on random numbers, against models in Rust.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DMat4, DVec2, DVec3, EulerRot};

use super::call::{Call, Case, SIZE};
use super::model::*;

const ROW_PITCH: f64 = 0.866_025_403_784;

fn of_number(x: f64) -> DVec3 {
    DVec3::new((x.abs() as f32).to_bits().into(), f64::from(x < 0.0), 0.0)
}

/// The center of a cell in a lattice whose odd rows lie half a column to the right.
fn staggered(cell: DVec3) -> DVec3 {
    cell + DVec3::X * cell.y.rem_euclid(2.0) / 2.0
}

fn nearest_hexagon(p: DVec3) -> DVec3 {
    let gap = |cell: &DVec3| ((staggered(*cell) - p) * DVec3::new(1.0, ROW_PITCH, 0.0)).length();
    cells_about(p, 2, 2).into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap()
}

/// Of the circles that hold `p`, the highest lies on top.
fn top_scale(p: DVec3) -> DVec3 {
    let holds = |cell: &DVec3| ((staggered(*cell) - p) * DVec3::new(2.0, 1.0, 0.0)).length() < 1.0;
    cells_about(p, 2, 2).into_iter().filter(holds).min_by(|a, b| a.y.total_cmp(&b.y)).unwrap()
}

fn brick(p: DVec3) -> DVec3 {
    p + DVec3::X * p.y.floor().rem_euclid(2.0) / 2.0
}

fn cells(m: &mut Models) {
    m.add("noise.random low=1 high=3 seed=4", "out", |p| 1.0 + 2.0 * random(of_number(p.x), 4));
    // Between red and yellow, green carries the hue.
    m.add("color.random hue=0,0.125 saturation=0.5,1 value=1,2 seed=4", "out", |p| {
        let [h, s, v] = random3(of_number(p.x), 4).to_array();
        (1.0 + v) * DVec3::ONE.lerp(DVec3::new(1.0, 0.75 * h, 0.0), 0.5 + 0.5 * s)
    });
    m.add("uv.cells count=2 stagger=0.5 seed=4", "random", |p| random(brick(p * 2.0), 4));
    m.add("pattern.bricks count=2 seed=4", "random", |p| random(brick(p * 2.0), 4));
    m.add("uv.hex_cells count=2", "cell", |p| nearest_hexagon(p * 2.0).truncate());
    for call in ["uv.hex_cells count=2 seed=4", "pattern.hexagons count=2 seed=4"] {
        m.add(call, "random", |p| random(nearest_hexagon(p * 2.0), 4));
    }
    m.add("pattern.scales count=2 seed=4", "random", |p| random(top_scale(p * 2.0), 4));
    m.add("pattern.truchet count=1 width=0.3 seed=4", "out", |p| {
        let turn = f64::from(random(p, 4) < 0.5);
        let corners = [DVec3::new(turn, 0.0, 0.0), DVec3::new(1.0 - turn, 1.0, 0.0)];
        f64::from(corners.iter().any(|c| ((p.floor() + *c).distance(p) - 0.5).abs() < 0.15))
    });

    let flake = |p: DVec3| {
        let rows = [[2.0, -1.0, 2.0], [2.0, 2.0, -1.0], [-1.0, 2.0, 2.0]];
        DVec3::from(rows.map(|row| DVec3::from(row).dot(p)))
    };
    let flakes = "normal.flakes scale=3 strength=0.5 seed=4";
    let shown = |p| f64::from(random3(flake(p), 4).z < 0.5);
    m.add(flakes, "mask", shown);
    m.add(flakes, "random", |p| random(flake(p), 5));
    m.add(flakes, "out", |p| ((random3(flake(p), 4) - 0.5) * shown(p)).with_z(1.0).normalize());
}

fn natural(m: &mut Models) {
    m.add("pattern.wood scale=3 distortion=0.25 seed=4", "out", |p| {
        let q = p * DVec3::new(2.0, 0.5, 2.0);
        let radius = p.x.hypot(p.z) + 0.25 * perlin(q, 4) + 0.05 * perlin(q * 4.0, 5);
        let year = (3.0 * radius).rem_euclid(1.0);
        if year < 0.8 { (year / 0.8).powi(2) } else { (1.0 - year) / 0.2 }
    });
    // Searching farther than the nodes do shows that nothing reaches past the next cell.
    m.add("pattern.scratches scale=2 width=0.4 angle=30 spread=20 seed=4", "out", |p| {
        let depth = |cell: DVec3| {
            let chance = random3(cell, 4);
            let along = DVec2::from_angle(-(10.0 + 40.0 * chance.z).to_radians());
            let arm = (p * 2.0 - cell - chance).truncate();
            1.0 - arm.dot(along).powi(2) - arm.perp_dot(along).abs() / 0.2
        };
        cells_about(p * 2.0, 3, 2).into_iter().map(depth).fold(0.0, f64::max)
    });
    m.add("pattern.raindrops scale=2 speed=0.5 time=3 seed=4", "out", |p| {
        let ring = |cell: DVec3| {
            let chance = random3(cell, 4);
            let age = (1.5 + chance.z).fract();
            let t = ((age - flat(cell + chance).distance(p * 2.0)) / 0.45).clamp(0.0, 1.0);
            (6.0 * PI * t).sin() * (PI * t).sin() * (1.0 - age).powi(2)
        };
        0.5 + 0.5 * cells_about(p * 2.0, 3, 2).into_iter().map(ring).sum::<f64>()
    });
    m.add("pattern.caustics scale=2 sharpness=3 speed=0.5 time=4", "out", |p| {
        let drift = DVec3::new(1.2, 1.28, 0.96);
        let net = |p, seed| (1.0 - 2.0 * perlin(p, seed).abs()).max(0.0).powi(3);
        (net(p * 2.0 + drift, 0) + net(p * 2.0 - drift + 0.5, 1)) / 2.0
    });
}

/// What a linear, repeating read of the image `ramp` gives along one axis.
fn ramp(x: f64) -> f64 {
    let size = f64::from(SIZE);
    let place = x * size - 0.5;
    let texel = |index: f64| (index.rem_euclid(size) + 0.5) / size;
    texel(place.floor()) * (place.floor() + 1.0 - place)
        + texel(place.floor() + 1.0) * (place - place.floor())
}

/// The blend of `copy`, which takes a patch's shift and angle, with squared tent weights.
fn hex_blend(p: DVec3, copy: impl Fn(DVec2, f64) -> DVec2) -> DVec2 {
    let lattice = DVec3::new(p.x - p.y / 3_f64.sqrt(), p.y / ROW_PITCH, 0.0) * 2.0;
    let (mut sum, mut total) = (DVec2::ZERO, 0.0);
    for cell in cells_about(lattice, 1, 2) {
        let gap = lattice - cell;
        let weight = (1.0 - gap.with_z(gap.x + gap.y).abs().max_element()).max(0.0).powi(2);
        let chance = random3(cell, 0);
        sum += weight * copy(chance.truncate(), PI * (chance.z - 0.5));
        total += weight;
    }
    sum / total
}

fn tiling(m: &mut Models) {
    // A GPU blends texels in steps of 1/256.
    m.add_within(0.004, "texture.hex_tile texture=ramp angle=90 sharpness=2", "out", |p| {
        let read =
            |shift: DVec2, angle| (DVec2::from_angle(angle).rotate(p.truncate()) + shift).map(ramp);
        hex_blend(p, read).extend(1.0).extend(1.0).to_array().to_vec()
    });
    m.add("texture.hex_tile_normal texture=tilted angle=90 sharpness=2", "out", |p| {
        let tilt = |_, angle| DVec2::from_angle(angle).rotate(DVec2::new(0.5, 0.25));
        hex_blend(p, tilt).extend(1.0).normalize()
    });
}

fn motion(cases: &mut Vec<Case>) {
    let wind = "vertex.wind weight=0.5 direction=0,0,2 strength=0.4 flutter=0.1 speed=3 time=0.5";
    let fountain = "vertex.particles origin=1,2,3 velocity=0,2,0 spread=0.5 lifetime=2 size=0.25 \
        streak=0.5 time=7 uv=1,0.25 world_position=1,1,1";
    for p in points(20) {
        let air = (p - DVec3::Z * 1.5) / 2.0;
        let push = (0.25 + 0.375 * perlin(air, 0)) * (DVec3::Z * 0.4 + 0.2 * perlin3(air * 8.0, 1));
        cases.push(Case::new(Call::new(wind).with("position", &p.lanes()), "out", push.lanes()));

        let card = flat(p * 9.0).round();
        let lives = 3.5 + random(card, 0);
        let (seconds, chance) = (2.0 * lives.fract(), random3(card.with_z(lives), 1));
        let (polar, bearing) = ((2.0 * chance.x - 1.0).acos(), TAU * chance.y);
        let way = DVec3::new(polar.sin() * bearing.cos(), polar.cos(), polar.sin() * bearing.sin());
        let path = |t: DVec3| {
            let thrown = DVec3::Y * 2.0 + way * 0.5 * chance.z.sqrt();
            DVec3::new(1.0, 2.0, 3.0) + thrown * t.x - DVec3::Y * t.x * t.x
        };
        // The camera looks along -X, with -Z on its right.
        let trail = 0.5 * derivative(path, DVec3::X * seconds, DVec3::X).with_x(0.0);
        let corner = DVec3::new(0.0, 0.25, -0.5);
        let stretched = corner * 0.25 + corner.project_onto(trail) * trail.length();
        let call = Call::new(fountain).with("cell", &card.lanes());
        let offset = path(DVec3::X * seconds) + stretched - 1.0;
        cases.push(Case::new(call.clone(), "out", offset.lanes()));
        cases.push(Case::new(call.clone(), "age", lives.fract().lanes()));
        cases.push(Case::new(call, "random", random(card, 2).lanes()));
    }
}

fn dither(cases: &mut Vec<Case>) {
    let bayer = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    for (x, y, level) in (0..17 * 25).map(|i| (i % 5, i / 5 % 5, i / 25)) {
        let call = Call::new("mask.dither").with("x", &[level as f64 / 16.0]);
        let call = call.with("pixel", &[x as f64 + 0.5, y as f64 + 0.5]);
        cases.push(Case::new(call, "out", vec![f64::from(level > bayer[y % 4][x % 4])]));
    }
}

fn euler_angles(cases: &mut Vec<Case>) {
    for p in points(10) {
        let matrix = DMat4::from_mat3(DMat3::from_euler(EulerRot::ZYX, p.z, p.y, p.x));
        let call = Call::new("matrix.compose").with("rotation", &p.map(f64::to_degrees).lanes());
        cases.push(Case::new(call, "out", matrix.to_cols_array().to_vec()));
    }
}

pub fn cases() -> Vec<Case> {
    let mut models = Models::default();
    [cells, natural, tiling].iter().for_each(|add| add(&mut models));
    [motion, dither, euler_angles].iter().for_each(|add| add(&mut models.0));
    models.0
}

#[test]
fn scattered_patterns_follow_their_models() {
    super::assert_all(cases());
}
