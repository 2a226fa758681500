//! Mesh signatures, and linking each structure once.

use std::sync::Arc;

use graph_core::{ParameterValue, ProgramCache};
use serde_json::json;

use crate::support::case::Case;

fn painted(attributes: &[&str]) -> Case {
    let nodes = json!({
        "paint": "input.vertex_color",
        "uv1": "input.uv1",
        "read": ["texture.sample", { "texture": "$Image", "uv": "uv1" }],
        "tinted": ["math.multiply", { "a": "read", "b": "$C" }],
        "result": ["math.multiply", { "a": "tinted", "b": "paint" }],
    });
    Case::new(nodes).lit().set(|options| {
        options.attributes = Some(attributes.iter().map(|&name| name.to_owned()).collect())
    })
}

#[test]
fn a_missing_attribute_takes_its_default_and_folds_away() {
    let read = |case: &Case| {
        case.program().attributes.into_iter().map(|attribute| attribute.name).collect::<Vec<_>>()
    };
    assert_eq!(
        read(&painted(&["position", "normal", "uv", "uv1", "color"])),
        ["position", "normal", "uv1", "color"]
    );
    let bare = painted(&["position", "normal", "uv"]);
    assert_eq!(read(&bare), ["position", "normal", "uv"]);
    assert_eq!(bare.has_rates(&[("paint", "constant")]).nodes["result"].cost.pixel, 0);
    assert!(!bare.program().wgsl.contains("joint"));
    assert!(
        painted(&["position", "joints", "weights"])
            .program()
            .wgsl
            .contains("object.joint_matrices[")
    );
    painted(&["normal"]).fails(&["attribute `position`", "must have it"]);
}

#[test]
fn one_structure_gives_one_program() {
    let cache = ProgramCache::default();
    let linked = |case: &Case| {
        let program = cache.compile(&case.material, &case.library, &case.options).unwrap();
        assert_eq!(program.wgsl, case.program().wgsl);
        program
    };
    let plain = painted(&["position", "normal", "uv"]);
    let first = linked(&plain);
    assert!(Arc::ptr_eq(&first, &linked(&painted(&["position", "normal", "uv", "tangent"]))));
    assert!(!Arc::ptr_eq(&first, &linked(&painted(&["position", "normal", "uv", "color"]))));

    let mut other = plain.clone();
    other.material.parameters.get_mut("C").unwrap().value = ParameterValue::Color3([0.0; 3]);
    other.material.nodes.insert("loose".into(), graph_core::Node::new("math.sin"));
    other.material.layout.nodes.insert("read".into(), [5.0, 5.0]);
    assert!(Arc::ptr_eq(&first, &linked(&other)));
    other.material.settings.double_sided = true;
    assert!(!Arc::ptr_eq(&first, &linked(&other)));
}

#[test]
fn the_cache_keeps_what_is_held_and_lets_go_of_the_rest() {
    let cache = ProgramCache::default();
    let mut case = painted(&["position", "normal", "uv"]);
    // A title is part of the structure, so these are distinct, and a megabyte each.
    let mut linked = |number: usize| {
        let title = format!("{number}{}", " ".repeat(1 << 20));
        case.material.nodes.get_mut("tinted").unwrap().title = Some(title);
        cache.compile(&case.material, &case.library, &case.options).unwrap()
    };
    let (held, dropped) = (linked(0), Arc::downgrade(&linked(1)));
    assert!(Arc::ptr_eq(&dropped.upgrade().unwrap(), &linked(1)));
    (2..12).for_each(|number| drop(linked(number)));
    assert!(dropped.upgrade().is_none());
    assert!(Arc::ptr_eq(&held, &linked(0)));
}
