//! The render passes of a frame, in order.

use wgpu::{CommandEncoder, LoadOp, RenderPass, StoreOp, TextureView};

use super::camera::radius_or_one;
use super::draw::{self, Viewpoint};
use super::effect::cleared;
use super::frame::Frame;
use super::pipeline::RenderPhase;
use super::screen::{backdrop, occlusion};
use super::targets::Gbuffer;
use super::{CASCADE_SIDE, Cascade, RenderError};

/// Records the passes that draw the scene, in linear light, into the frame's targets.
pub(super) fn record(frame: &Frame, encoder: &mut CommandEncoder) -> Result<(), RenderError> {
    let targets = frame.targets;
    let Some(depth) = &targets.depth else {
        let mut pass = begin(encoder, "flat", &[Some(cleared(&targets.canvas))], None);
        return draw::phase(frame, &mut pass, RenderPhase::Flat, Viewpoint::Camera);
    };
    if frame.scene.prepared.reads("shadow_atlas") {
        shadows(frame, encoder)?;
    }
    let depth = match &targets.gbuffer {
        Some(gbuffer) => {
            gbuffer_passes(frame, encoder, gbuffer, depth)?;
            Depth::Read(depth)
        }
        None => Depth::Write(depth),
    };

    let mut pass = begin(encoder, "light", &[Some(cleared(&targets.canvas))], Some(depth));
    for phase in [RenderPhase::DeferredLight, RenderPhase::Opaque] {
        draw::phase(frame, &mut pass, phase, Viewpoint::Camera)?;
    }
    backdrop::draw(frame, &mut pass);
    for phase in
        [RenderPhase::BlendedBack, RenderPhase::Blended, RenderPhase::Overlay, RenderPhase::Wire]
    {
        draw::phase(frame, &mut pass, phase, Viewpoint::Camera)?;
    }
    Ok(())
}

fn shadows(frame: &Frame, encoder: &mut CommandEncoder) -> Result<(), RenderError> {
    let atlas = Depth::Write(frame.renderer.shadow_atlas());
    let mut pass = begin(encoder, "shadows", &[], Some(atlas));
    for (index, cascade) in frame.cascades.iter().enumerate() {
        if !frame.has_receivers_in(cascade) {
            continue;
        }
        let ([x, y], side) = (Cascade::corner(index), CASCADE_SIDE);
        pass.set_viewport(x as f32, y as f32, side as f32, side as f32, 0.0, 1.0);
        pass.set_scissor_rect(x, y, side, side);
        draw::phase(frame, &mut pass, RenderPhase::Shadow, Viewpoint::Sun(cascade))?;
    }
    Ok(())
}

/// Fills the G-buffer, and finds the shadow and the occlusion of each pixel from it.
fn gbuffer_passes(
    frame: &Frame,
    encoder: &mut CommandEncoder,
    gbuffer: &Gbuffer,
    depth: &TextureView,
) -> Result<(), RenderError> {
    let prepared = frame.scene.prepared;
    let words = gbuffer.words.each_ref().map(|view| Some(cleared(view)));
    let mut pass = begin(encoder, "gbuffer", &words, Some(Depth::Write(depth)));
    draw::phase(frame, &mut pass, RenderPhase::Gbuffer, Viewpoint::Camera)?;
    drop(pass);

    if prepared.reads("screen_shadow") {
        let target = [Some(cleared(&gbuffer.shadow))];
        let mut pass = begin(encoder, "screen shadow", &target, Some(Depth::Read(depth)));
        draw::phase(frame, &mut pass, RenderPhase::ScreenShadow, Viewpoint::Camera)?;
    }
    if prepared.reads("screen_occlusion") {
        let (gpu, camera) = (frame.renderer.gpu(), &frame.scene.settings.camera);
        let scale = radius_or_one(&prepared.mesh().bounds());
        occlusion::draw(gpu, encoder, depth, &gbuffer.occlusion, camera, scale);
    }
    Ok(())
}

enum Depth<'a> {
    /// Cleared to the far plane, then written.
    Write(&'a TextureView),
    /// Tested against, which leaves shaders free to read it too.
    Read(&'a TextureView),
}

fn begin<'a>(
    encoder: &'a mut CommandEncoder,
    label: &str,
    colors: &[Option<wgpu::RenderPassColorAttachment>],
    depth: Option<Depth>,
) -> RenderPass<'a> {
    let clear = wgpu::Operations { load: LoadOp::Clear(1.0), store: StoreOp::Store };
    let depth = depth.map(|depth| match depth {
        Depth::Write(view) => (view, Some(clear)),
        Depth::Read(view) => (view, None),
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: colors,
        depth_stencil_attachment: depth.map(|(view, depth_ops)| {
            wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None }
        }),
        ..Default::default()
    })
}
