//! A sample opens tidy: every node has a place in one frame, nothing overlaps, and wires run to the
//! right.

use egui::{Rect, vec2};
use fragment_lib::{InputPort, PortDefault, Widget};
use graph_core::{Input, Literal, Material};
use weft::mesh::Shape;

use super::samples;
use crate::support::shot::LIBRARY;

/// How many rows of a node a port takes.
fn rows(port: &InputPort, input: Option<&Input>) -> usize {
    let numbers = match (input, &port.default) {
        (Some(Input::Literal(Literal::Vector(numbers))), _) => numbers.len(),
        (Some(Input::Literal(_)), _) | (None, PortDefault::Value(_)) => port.ty.components(),
        _ => 0,
    };
    match port.widget {
        Widget::Curve => 2,
        Widget::Plain if port.ty.is_numbers() && numbers >= 3 => 2,
        _ => 1,
    }
}

/// The box that the editor draws for a node.
fn card(material: &Material, id: &str) -> Rect {
    let node = &material.nodes[id];
    let (inputs, outputs) = match LIBRARY.interface(&node.kind, material) {
        Some(interface) => (interface.inputs, interface.outputs.len()),
        None => {
            let function = LIBRARY.node(&node.kind).unwrap().default_function().unwrap();
            (function.inputs().to_vec(), function.outputs().len())
        }
    };
    let inputs = inputs.iter().map(|port| rows(port, node.inputs.get(&port.name)));
    let outputs = Some(outputs).filter(|&count| count > 1);
    let thumbnail = if material.layout.thumbnails.contains(id) { 176.0 } else { 0.0 };
    let height = 32.0 + 24.0 * inputs.chain(outputs).sum::<usize>() as f32 + thumbnail;
    Rect::from_min_size(material.layout.nodes[id].into(), vec2(184.0, height))
}

#[test]
fn samples_are_tidy() {
    for (name, material) in samples() {
        let layout = &material.layout;
        let output = Rect::from_min_size(layout.output.unwrap().into(), vec2(184.0, 400.0));
        let frames = layout.frames.values().map(|frame| {
            assert!(!frame.text.is_empty(), "{name}");
            Rect::from_min_size(frame.position.into(), frame.size.into())
        });
        let frames: Vec<_> = frames.chain([output]).collect();
        let cards: Vec<_> = material.nodes.keys().map(|id| card(&material, id)).collect();
        for boxes in [&frames, &cards] {
            for (index, a) in boxes.iter().enumerate() {
                assert!(boxes[..index].iter().all(|b| !a.intersects(*b)), "{name}: {a}");
            }
        }
        for ((id, node), place) in material.nodes.iter().zip(&cards) {
            assert!(frames.iter().any(|frame| frame.contains_rect(*place)), "{name}: {id}");
            for (_, wire) in node.inputs.wires() {
                assert!(card(&material, &wire.node).right() < place.left(), "{name}: {id}");
            }
        }
        assert!(layout.mesh.as_deref().and_then(Shape::named).is_some(), "{name}");
    }
}
