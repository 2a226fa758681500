//! A device that is missing, lost or reporting errors. These tests open their own devices, since
//! they break them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use graph_core::{Input, Node};
use weft::render::{Gpu, RenderError, Renderer};

use super::rig::{BLUE, GREEN, RED, Rig, chain, literal};
use crate::support::shot::RENDERER;

#[test]
fn a_driver_error_and_a_lost_device_are_reported_and_recovered_from() {
    let opened = Arc::new(Mutex::new(Vec::new()));
    let record = opened.clone();
    let mut rig = Rig::unsettled(chain(), move || {
        let gpu = Gpu::headless()?;
        record.lock().unwrap().push(gpu.clone());
        Ok(Renderer::new(gpu))
    });
    rig.assert_shows(RED);
    let newest = || opened.lock().unwrap().last().unwrap().device().clone();

    let no_usage = wgpu::BufferDescriptor {
        label: None,
        size: 4,
        usage: wgpu::BufferUsages::empty(),
        mapped_at_creation: false,
    };
    drop(newest().create_buffer(&no_usage));
    rig.set("paint", "color", literal(&GREEN));
    rig.assert_shows(GREEN);
    assert!(rig.says("the graphics driver reported an error"));

    // The loss is met once by a draw, and once by a compile.
    let camera = rig.preview().settings().camera;
    newest().destroy();
    rig.set("paint", "color", literal(&RED));
    rig.assert_shows(RED);
    assert!(rig.says("the graphics device was lost"));
    newest().destroy();
    rig.set_kind("paint", "probe.swap");
    rig.assert_shows(BLUE);
    assert_eq!((opened.lock().unwrap().len(), rig.preview().settings().camera), (3, camera));
}

#[test]
fn a_device_that_is_always_lost_is_given_up_on() {
    let mut rig = Rig::unsettled(chain(), || {
        let gpu = Gpu::headless()?;
        gpu.device().destroy();
        Ok(Renderer::new(gpu))
    });
    rig.settle();
    assert!(rig.says("The preview cannot draw"));
}

#[test]
fn with_no_adapter_it_says_what_to_install_and_can_try_again() {
    let installed = Arc::new(AtomicBool::new(false));
    let driver = installed.clone();
    let mut rig = Rig::unsettled(chain(), move || {
        driver.load(Ordering::Relaxed).then(|| RENDERER.clone()).ok_or(RenderError::NoAdapter)
    });
    rig.settle();
    assert!(rig.says("mesa-vulkan-drivers"));
    assert!(rig.preview().problems()[0].message.contains("no graphics adapter"));

    installed.store(true, Ordering::Relaxed);
    rig.click(&["Try again"]);
    rig.assert_shows(RED);
    assert_eq!(rig.preview().problems(), []);
}

#[test]
fn a_shader_that_would_hold_the_driver_up_is_declined() {
    let mut rig = Rig::new(chain());
    rig.edit(|material| {
        let mut last = "ramp".to_owned();
        material.nodes.insert(last.clone(), Node::new("probe.ramp"));
        for index in 0..20_000 {
            let (id, mut node) = (format!("one_of_very_many_{index}"), Node::new("math.sin"));
            node.inputs.set("x", Input::wire(&last, "out"));
            material.nodes.insert(id.clone(), node);
            last = id;
        }
        material.outputs.set("base_color", Input::wire(&last, "out"));
    });
    rig.assert_shows(RED);
    assert!(rig.says("the preview stops at 1000 kB"));

    rig.edit(|material| material.outputs.set("base_color", literal(&GREEN)));
    rig.assert_shows(GREEN);
    assert_eq!(rig.preview().problems(), []);
}
