//! Long runs of a single activity, which random work seldom produces.

use graph_core::{Input, Library, Literal, Options, explain};
use weft::mesh::Shape;
use weft::render::{Scene, Settings, Sky, Textures, Viewport};

use super::metrics::{DEVICE, megabytes, own_megabytes};

const FRAMES: usize = 48;

/// The first sample has a gradient, and deferred shadows index their cascades. Each can make a
/// driver specialise its shader at every draw.
pub fn playing_holds_no_more_memory_as_it_goes_on() {
    let (renderer, library) = (&DEVICE.renderer, Library::builtin());
    let material = &weft::samples::all()[0].material().unwrap();
    let mesh = renderer.upload_mesh(&Shape::Cube.mesh()).unwrap();
    let (environment, textures) = (&renderer.environment(Sky::Studio), &Textures::new());
    for deferred in [false, true] {
        let settings = Settings { deferred, ..Settings::live() };
        let prepared = &renderer.prepare(material, &library, &mesh, &settings).unwrap();
        let mut viewport = Viewport::new(renderer);
        let draw = |frame: usize| {
            let settings = &Settings { time: frame as f32, ..settings.clone() };
            let scene = Scene { prepared, material, textures, environment, settings };
            viewport.draw(&scene, [32; 2]).unwrap();
            renderer.gpu().wait().unwrap();
            megabytes()
        };
        let held = Vec::from_iter((0..FRAMES).map(draw));
        assert!(held[FRAMES - 1] < held[8] + 16, "deferred: {deferred}, megabytes: {held:?}");
    }
}

/// The rates on the canvas are those of the export, so each new value is folded into the nodes.
pub fn dragging_holds_no_more_memory_as_it_goes_on() {
    let (library, mut material) = (Library::builtin(), weft::samples::all()[0].material().unwrap());
    let drag = |step: u32| {
        let value = Input::Literal(Literal::Number(0.2 + f64::from(step) / 1000.0));
        let noises = material.nodes.values_mut().filter(|node| node.kind.starts_with("noise."));
        noises.for_each(|noise| noise.inputs.set("scale", value.clone()));
        explain(&material, &library, &Options::default()).unwrap();
        own_megabytes()
    };
    let held = Vec::from_iter((0..400).map(drag));
    let most = |steps: &[usize]| *steps.iter().max().unwrap();
    assert!(most(&held[200..]) < most(&held[..200]) + 8, "megabytes: {held:?}");
}
