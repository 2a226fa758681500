//! No node gives NaN or infinity on awkward but ordinary input.

use fragment_lib::{PortDefault, Type};

use super::call::Call;
use super::model::Dice;
use super::{assert_none, every_node};

/// Few enough that equal edges, zero vectors and parallel ones come up often.
const AWKWARD: &[f64] = &[0.0, 0.0, 1.0, -1.0, 0.5, -0.25, 2.0, -7.0, 20.0];

/// `call` with all its ports at one number, with each port at an extreme, and with random ones.
fn variations(call: &Call, rounds: usize) -> Vec<Call> {
    let ports: Vec<_> = call.function.inputs().iter().filter(|p| p.ty != Type::TEXTURE).collect();
    let all = |pick: &mut dyn FnMut() -> f64| {
        ports.iter().fold(call.clone(), |call, port| {
            call.with(&port.name, &(0..port.ty.components()).map(|_| pick()).collect::<Vec<_>>())
        })
    };
    let mut calls = vec![call.clone()];
    calls.extend([0.0, 1.0, -1.0].map(|number| all(&mut || number)));
    let mut dice = Dice(3);
    calls.extend((0..rounds).map(|_| all(&mut || dice.pick(AWKWARD))));
    for port in &ports {
        let ends = port.range.into_iter().flat_map(<[f64; 2]>::from);
        // Each wire that is replaced makes another program, which a bake would have to compile.
        if rounds > GPU_ROUNDS || !matches!(port.default, PortDefault::Node(_)) {
            let extremes = ends.chain([0.0, -1.0, 1e-6, 1000.0, -1000.0]);
            let set = |number| call.clone().with(&port.name, &vec![number; port.ty.components()]);
            calls.extend(extremes.map(set));
        }
    }
    calls
}

const CPU_ROUNDS: usize = 60;
const GPU_ROUNDS: usize = 8;

#[test]
fn what_can_be_folded_is_finite() {
    let is_finite = |call: &Call| call.on_cpu().into_iter().flatten().flatten().all(f64::is_finite);
    let fault = |call: &Call| variations(call, CPU_ROUNDS).into_iter().find(|c| !is_finite(c));
    assert_none(every_node().iter().filter_map(fault).map(|call| call.to_string()).collect());
}

#[test]
fn what_needs_a_gpu_is_finite() {
    let mut faults = Vec::new();
    for mut call in every_node() {
        let outputs = call.function.outputs().to_vec();
        if call.port("texture").is_some() {
            call = call.with_all("texture=dot");
        }
        for (port, _) in outputs.iter().zip(call.on_cpu()).filter(|(_, value)| value.is_none()) {
            let is_finite =
                |call: &Call| call.shot(&port.name).linear().to_f32().iter().all(|x| x.is_finite());
            let fault = variations(&call, GPU_ROUNDS).into_iter().find(|call| !is_finite(call));
            faults.extend(fault.map(|call| format!("{call}: {}", port.name)));
        }
    }
    assert_none(faults);
}
