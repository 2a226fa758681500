//! Deformations that give a normal. Each is modeled only by where it takes a point, and the normal
//! must be that of the moved surface.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};

use super::call::{Call, Case};
use super::model::{Lanes, derivative, points};

const CENTER: DVec3 = DVec3::new(0.25, -0.5, 0.125);

/// Tangent, bitangent and normal of level ground.
const LEVEL: DMat3 = DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y);

fn slanted() -> DMat3 {
    DMat3::from_axis_angle(DVec3::new(2.0, 3.0, 6.0) / 7.0, 0.9)
}

/// The UV of a flag that is 2 wide and 4 high, and lies in `frame`.
fn flag_uv(frame: DMat3, p: DVec3) -> DVec3 {
    frame.transpose() * p * DVec3::new(0.5, -0.25, 0.0)
}

/// Cases for a flat surface in `frame` that `moved` deforms. `height` takes the offset along its
/// normal to the output of that name.
fn check(
    call: &str,
    frame: DMat3,
    height: Option<f64>,
    moved: impl Fn(DVec3) -> DVec3,
) -> Vec<Case> {
    let call = Call::new(call)
        .with("world_normal", &frame.z_axis.lanes())
        .with_known("world_tangent", frame.x_axis)
        .with_known("world_bitangent", frame.y_axis)
        .with_known("center", CENTER);
    let mut cases = Vec::new();
    for p in points(20).map(|p| p / 2.0) {
        let call = call.clone().with_known("world_position", p).with_known("uv", flag_uv(frame, p));
        let offset = moved(p) - p;
        let [along, up] = [frame.x_axis, frame.y_axis].map(|axis| derivative(&moved, p, axis));
        let normal = frame.transpose() * along.cross(up).normalize();
        cases.push(Case::new(call.clone(), "out", offset.lanes()));
        cases.push(Case::new(call.clone(), "normal", normal.lanes()));
        let rise = height.map(|unit| offset.dot(frame.z_axis) / unit);
        cases.extend(rise.map(|rise| Case::new(call, "height", rise.lanes())));
    }
    cases
}

impl Call {
    /// Sets an argument if the node has it.
    fn with_known(self, port: &str, value: DVec3) -> Self {
        if self.port(port).is_some() { self.with(port, &value.lanes()) } else { self }
    }
}

pub fn cases() -> Vec<Case> {
    let (frame, axis) = (slanted(), DVec3::new(0.6, 0.8, 0.0));
    let turned =
        |p: DVec3, axis, angle| CENTER + DMat3::from_axis_angle(axis, angle) * (p - CENTER);

    let spin = check("vertex.spin speed=40 time=11 axis=3,4,0", frame, None, |p| {
        turned(p, axis, 440_f64.to_radians())
    });
    let twist = check("vertex.twist angle=70 axis=3,4,0", frame, None, |p| {
        turned(p, axis, 70_f64.to_radians() * (p - CENTER).dot(axis))
    });
    // Heights wrap round a circle whose center lies one radius along +Z.
    let bend = check("vertex.bend angle=40 direction=0,5,2", frame, None, |p| {
        let (arm, radius) = (p - CENTER, 1.0 / 40_f64.to_radians());
        let (sin, cos) = (arm.y / radius).sin_cos();
        CENTER + DVec3::new(arm.x, (radius - arm.z) * sin, radius - (radius - arm.z) * cos)
    });
    let flag = "vertex.flag amplitude=0.25 count=1.5 slant=0.5 speed=2 time=0.3 size=2,4";
    let flag = check(flag, frame, Some(0.25), |p| {
        let [u, v, _] = flag_uv(frame, p).to_array();
        let waves = [1.5 * u + 0.5 * v - 0.6, 3.0 * u - 0.5 * v - 1.2].map(|x| (TAU * x).sin());
        p + frame.z_axis * 0.25 * u * (0.8 * waves[0] + 0.2 * waves[1])
    });
    let ripple = "vertex.ripple amplitude=0.1 wavelength=0.8 radius=1.5 speed=2 time=0.3";
    let ripple = check(ripple, frame, Some(0.1), |p| {
        let away = p.distance(CENTER);
        let fading = (1.0 - away / 1.5).max(0.0).powi(2);
        p + frame.z_axis * 0.1 * fading * (TAU * (away / 0.8 - 0.6)).sin()
    });
    // Each wave carries the water round a circle, at the frequency of deep water.
    let sea = "vertex.gerstner wavelength=2 steepness=0.6 count=2 spread=90 speed=0.5 time=3";
    let second = 90_f64.to_radians() * (5_f64.sqrt() - 3.0);
    let second = DMat3::from_rotation_y(second) * DVec3::X;
    let sea = check(sea, LEVEL, Some(0.3 * 3.4 / TAU), |p| {
        let orbit = |wavelength: f64, heading: DVec3| {
            let k = TAU / wavelength;
            let (sin, cos) = (k * heading.dot(p) - (9.81 * k).sqrt() * 1.5).sin_cos();
            (heading * cos + DVec3::Y * sin) * 0.3 / k
        };
        p + orbit(2.0, DVec3::X) + orbit(1.4, second)
    });
    [spin, twist, bend, flag, ripple, sea].into_iter().flatten().collect()
}

#[test]
fn offsets_and_normals_describe_one_surface() {
    super::assert_all(cases());
}
