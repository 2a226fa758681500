//! Faults of the device, the cache of pipelines, and use from several threads.

use glam::{Vec3, Vec4};
use serde_json::json;
use weft::mesh::Shape;
use weft::render::{Gpu, RenderError, Renderer, Sky};

use crate::support::shot::{Shot, assert_near, material, picture};

fn on_a_new_device(body: serde_json::Value) -> Shot {
    let mut shot = Shot::new(Shape::Plane, body);
    shot.renderer = Renderer::new(Gpu::headless().unwrap());
    shot.environment = shot.renderer.environment(Sky::Studio);
    shot
}

fn unlit(level: f32) -> serde_json::Value {
    json!({ "settings": { "shading": "unlit" }, "outputs": { "base_color": level } })
}

#[test]
fn a_lost_device_is_reported_and_a_new_one_draws_the_same_picture() {
    let shot = on_a_new_device(unlit(0.25));
    let drawn = shot.draw().unwrap();
    let before = drawn.read_display().unwrap();
    shot.renderer.gpu().device().destroy();

    assert!(matches!(shot.draw(), Err(RenderError::DeviceLost(_))));
    assert!(matches!(drawn.read_display(), Err(RenderError::DeviceLost(_))));
    assert!(matches!(shot.renderer.gpu().take_fault(), Some(RenderError::DeviceLost(_))));
    assert_eq!(on_a_new_device(unlit(0.25)).display(), before);
}

#[test]
fn a_driver_error_is_reported_once_and_the_device_keeps_working() {
    let shot = on_a_new_device(unlit(0.25));
    let gpu = shot.renderer.gpu();
    let _ = gpu
        .device()
        .create_sampler(&wgpu::SamplerDescriptor { anisotropy_clamp: 0, ..Default::default() });
    assert!(matches!(gpu.take_fault(), Some(RenderError::Driver(_))));
    assert!(gpu.take_fault().is_none());
    assert_near(shot.centre(), Vec3::splat(0.25), 0.0);
}

#[test]
fn an_impossible_size_is_refused() {
    let mut shot = Shot::new(Shape::Plane, unlit(0.25));
    for size in [0, 1 << 20] {
        shot.size = size;
        assert!(matches!(shot.draw(), Err(RenderError::Size { width, .. }) if width == size));
    }
}

#[test]
fn a_material_with_more_textures_than_the_adapter_takes_is_refused() {
    let mut shot = on_a_device_with_default_limits();
    // Each image is read at the place that the one before it gives.
    let mut body = json!({ "settings": { "shading": "unlit" }, "outputs": { "base_color": { "from": "n17" } } });
    body["nodes"]["n0"] = json!({ "type": "input.uv" });
    for index in 1..=17 {
        let (name, before) = (format!("n{index}"), format!("n{}", index - 1));
        body["parameters"][&name] = json!({ "type": "texture" });
        let inputs = json!({ "texture": { "parameter": name }, "uv": { "from": before } });
        body["nodes"][&name] = json!({ "type": "texture.sample", "inputs": inputs });
    }
    shot.material = material(body);
    assert!(matches!(shot.draw(), Err(RenderError::TooManyTextures { used: 17, room: 16 })));
}

/// A device that someone else opened, with WebGPU's default limits and no features.
fn on_a_device_with_default_limits() -> Shot {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let mut shot = Shot::new(Shape::Sphere, json!({}));
    shot.renderer = Renderer::new(Gpu::new(&adapter, device, queue));
    let grey = picture(4, 2, |_, _| Vec4::splat(0.5));
    shot.environment = shot.renderer.environment_from(&grey).unwrap();
    shot
}

#[test]
fn both_paths_draw_on_a_device_with_default_limits() {
    let mut shot = on_a_device_with_default_limits();
    for deferred in [false, true] {
        shot.settings.deferred = deferred;
        assert_near(shot.centre(), Vec3::splat(0.5), 0.01);
    }
}

#[test]
fn live_values_change_the_picture_and_build_no_pipeline() {
    let mut shot = on_a_new_device(unlit(0.25));
    shot.settings.options.live = true;
    assert_near(shot.centre(), Vec3::splat(0.25), 0.0);
    shot.material = material(unlit(0.75));
    let on_another_thread = std::thread::scope(|scope| scope.spawn(|| shot.centre()).join());
    assert_near(on_another_thread.unwrap(), Vec3::splat(0.75), 0.0);
    assert_eq!(shot.renderer.pipelines_built(), 1);
}
