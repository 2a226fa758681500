//! Draws a `glsl330` export with OpenGL 3.3, or an `essl300` one with OpenGL ES 3. It has no window,
//! and takes its context from EGL's surfaceless platform, which Mesa has.
//!
//! Every call into OpenGL is unsafe. Each needs only a current context, and buffers of the stated size.

use glow::{self as gl, HasContext as _, PixelPackData, PixelUnpackData};
use khronos_egl as egl;
use weft_examples::Result;
use weft_examples::image::Image;
use weft_examples::manifest::{Draw, State, Texture};
use weft_examples::scene::Scene;

const PLATFORM_SURFACELESS: egl::Enum = 0x31DD;

fn main() -> std::process::ExitCode {
    weft_examples::run(|scene| {
        let egl = unsafe { egl::DynamicInstance::<egl::EGL1_5>::load_required() }?;
        let gl = context(&egl, &scene.manifest.target)?;
        if scene.manifest.conventions.depth_range.contains(&0.0) {
            let name = if gl.version().is_embedded { "glClipControlEXT" } else { "glClipControl" };
            let address = egl.get_proc_address(name).ok_or("this OpenGL has no clip control")?;
            let clip_control: extern "system" fn(u32, u32) =
                unsafe { std::mem::transmute(address) };
            clip_control(gl::LOWER_LEFT, gl::ZERO_TO_ONE);
        }
        Engine { scene, gl }.picture()
    })
}

fn context(egl: &egl::DynamicInstance<egl::EGL1_5>, target: &str) -> Result<gl::Context> {
    let (api, kind, minor) = match target {
        "glsl330" => (egl::OPENGL_API, egl::OPENGL_BIT, 3),
        "essl300" => (egl::OPENGL_ES_API, egl::OPENGL_ES3_BIT, 0),
        other => return Err(format!("OpenGL cannot draw `{other}`").into()),
    };
    let display = unsafe {
        egl.get_platform_display(PLATFORM_SURFACELESS, egl::DEFAULT_DISPLAY, &[egl::ATTRIB_NONE])
    }?;
    egl.initialize(display)?;
    egl.bind_api(api)?;
    let wanted = [egl::RENDERABLE_TYPE, kind, egl::SURFACE_TYPE, 0, egl::NONE];
    let config = egl.choose_first_config(display, &wanted)?.ok_or("EGL has no such OpenGL")?;
    let version = [egl::CONTEXT_MAJOR_VERSION, 3, egl::CONTEXT_MINOR_VERSION, minor, egl::NONE];
    let context = egl.create_context(display, config, None, &version)?;
    egl.make_current(display, None, None, Some(context))?;
    let address = |name: &str| egl.get_proc_address(name).map_or(std::ptr::null(), |f| f as _);
    Ok(unsafe { gl::Context::from_loader_function(address) })
}

struct Engine<'a> {
    scene: &'a Scene,
    gl: gl::Context,
}

impl Engine<'_> {
    fn picture(&self) -> Result<Vec<f32>> {
        let (gl, size) = (&self.gl, self.scene.size());
        let blank = Image {
            width: size,
            height: size,
            faces: 1,
            levels: vec![vec![0; (size * size * 8) as usize]],
        };
        let color = [self.upload(&blank)?];
        let accumulators = (0..4).map(|_| self.upload(&blank)).collect::<Result<Vec<_>>>()?;
        let depth = self.depth(size)?;
        let mut pixels = vec![0.0_f32; (size * size * 4) as usize];
        unsafe {
            if !gl.version().is_embedded {
                gl.enable(gl::TEXTURE_CUBE_MAP_SEAMLESS);
            }
            gl.enable(gl::DEPTH_TEST);
            gl.viewport(0, 0, size as i32, size as i32);
            for (index, draw) in self.scene.manifest.draws().enumerate() {
                let targets = if draw.output == "sums" { &accumulators[..] } else { &color };
                let places =
                    Vec::from_iter((gl::COLOR_ATTACHMENT0..).take(draw.color_targets.len()));
                gl.bind_framebuffer(gl::FRAMEBUFFER, Some(gl.create_framebuffer()?));
                for (&place, &target) in
                    places.iter().zip(targets).chain([(&gl::DEPTH_ATTACHMENT, &depth)])
                {
                    gl.framebuffer_texture_2d(
                        gl::FRAMEBUFFER,
                        place,
                        gl::TEXTURE_2D,
                        Some(target),
                        0,
                    );
                }
                gl.draw_buffers(&places);
                if index == 0 {
                    gl.clear_depth_f32(self.scene.manifest.conventions.far_depth());
                    gl.clear(gl::DEPTH_BUFFER_BIT);
                }
                self.draw(draw, &accumulators)?;
            }
            let bytes = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
            gl.read_pixels(0, 0, size as i32, size as i32, gl::RGBA, gl::FLOAT, bytes);
            if let error @ 1.. = gl.get_error() {
                return Err(format!("OpenGL reports the error {error:#x}").into());
            }
        }
        // The picture is upright, as in a window, and OpenGL gives its bottom row first.
        Ok(pixels.rchunks(size as usize * 4).flatten().copied().collect())
    }

    fn draw(&self, draw: &Draw, accumulators: &[gl::Texture]) -> Result<()> {
        let (gl, program, indices) = (&self.gl, self.program(draw)?, self.scene.indices());
        unsafe {
            gl.use_program(Some(program));
            for block in &draw.uniform_blocks {
                let buffer = self.buffer(gl::UNIFORM_BUFFER, &self.scene.block_bytes(block)?)?;
                gl.bind_buffer_base(gl::UNIFORM_BUFFER, block.binding, Some(buffer));
                if let Some(index) = gl.get_uniform_block_index(program, &block.identifier) {
                    gl.uniform_block_binding(program, index, block.binding);
                }
            }
            for texture in &draw.textures {
                gl.active_texture(gl::TEXTURE0 + texture.binding);
                self.bind(texture, accumulators)?;
                let location = gl.get_uniform_location(program, &texture.identifier);
                gl.uniform_1_i32(location.as_ref(), texture.binding as i32);
            }
            gl.bind_vertex_array(Some(gl.create_vertex_array()?));
            for attribute in &draw.attributes {
                self.buffer(gl::ARRAY_BUFFER, &self.scene.attribute(&attribute.name))?;
                gl.enable_vertex_attrib_array(attribute.location);
                gl.vertex_attrib_pointer_f32(attribute.location, 4, gl::FLOAT, false, 0, 0);
            }
            self.buffer(gl::ELEMENT_ARRAY_BUFFER, &indices)?;
            for cull in draw.state.cull_passes() {
                self.set_state(&draw.state, cull);
                gl.draw_elements(gl::TRIANGLES, indices.len() as i32, gl::UNSIGNED_INT, 0);
            }
        }
        Ok(())
    }

    fn program(&self, draw: &Draw) -> Result<gl::Program> {
        let (gl, stages) = (&self.gl, &draw.stages);
        unsafe {
            let program = gl.create_program()?;
            for (kind, stage) in
                [(gl::VERTEX_SHADER, &stages.vertex), (gl::FRAGMENT_SHADER, &stages.fragment)]
            {
                let shader = gl.create_shader(kind)?;
                gl.shader_source(
                    shader,
                    &std::fs::read_to_string(self.scene.folder().join(&stage.file))?,
                );
                gl.compile_shader(shader);
                if !gl.get_shader_compile_status(shader) {
                    return Err(
                        format!("{}: {}", stage.file, gl.get_shader_info_log(shader)).into()
                    );
                }
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            if !gl.get_program_link_status(program) {
                return Err(gl.get_program_info_log(program).into());
            }
            Ok(program)
        }
    }

    fn set_state(&self, state: &State, cull: &str) {
        let gl = &self.gl;
        let switch = |what, on| unsafe { if on { gl.enable(what) } else { gl.disable(what) } };
        switch(gl::CULL_FACE, cull != "none");
        switch(gl::BLEND, state.blend.is_some());
        unsafe {
            gl.cull_face(if cull == "front" { gl::FRONT } else { gl::BACK });
            gl.depth_func(constant(&state.depth_compare));
            gl.depth_mask(state.depth_write);
            if let Some(blend) = &state.blend {
                let factors =
                    [&blend.color.src, &blend.color.dst, &blend.alpha.src, &blend.alpha.dst];
                let [a, b, c, d] = factors.map(|name| constant(name));
                gl.blend_func_separate(a, b, c, d);
            }
        }
    }

    /// Binds a texture to the active unit, with its sampler's state.
    fn bind(&self, texture: &Texture, accumulators: &[gl::Texture]) -> Result<()> {
        let made = match texture.sum() {
            Some(sum) => accumulators[sum],
            // With `shadows` off the atlas is not read, but something must be bound.
            None if texture.ty == "texture_depth_2d" => self.depth(1)?,
            None => self.upload(&Image::load(texture, self.scene.folder())?)?,
        };
        let is_cube = texture.ty.starts_with("texture_cube");
        let kind = if is_cube { gl::TEXTURE_CUBE_MAP } else { gl::TEXTURE_2D };
        let set = |name, value: u32| unsafe { self.gl.tex_parameter_i32(kind, name, value as i32) };
        unsafe { self.gl.bind_texture(kind, Some(made)) };
        let (larger, smaller) = match &texture.sampler {
            Some(sampler) if sampler.filter == "linear" => (gl::LINEAR, gl::LINEAR_MIPMAP_LINEAR),
            _ => (gl::NEAREST, gl::NEAREST_MIPMAP_NEAREST),
        };
        set(gl::TEXTURE_MAG_FILTER, larger);
        set(gl::TEXTURE_MIN_FILTER, smaller);
        if let Some(sampler) = &texture.sampler {
            set(gl::TEXTURE_WRAP_S, constant(&sampler.wrap_u));
            set(gl::TEXTURE_WRAP_T, constant(&sampler.wrap_v));
            if let Some(compare) = &sampler.compare {
                set(gl::TEXTURE_COMPARE_MODE, gl::COMPARE_REF_TO_TEXTURE);
                set(gl::TEXTURE_COMPARE_FUNC, constant(compare));
            }
        }
        Ok(())
    }

    /// The top row goes first, so that it lies at V = 0.
    fn upload(&self, image: &Image) -> Result<gl::Texture> {
        let (kind, first_face) = match image.faces {
            6 => (gl::TEXTURE_CUBE_MAP, gl::TEXTURE_CUBE_MAP_POSITIVE_X),
            _ => (gl::TEXTURE_2D, gl::TEXTURE_2D),
        };
        unsafe {
            let texture = self.gl.create_texture()?;
            self.gl.bind_texture(kind, Some(texture));
            self.gl.tex_parameter_i32(kind, gl::TEXTURE_MAX_LEVEL, image.levels.len() as i32 - 1);
            for (level, bytes) in (0..).zip(&image.levels) {
                let [width, height] =
                    [image.width, image.height].map(|side| (side as i32 >> level).max(1));
                for (face, bytes) in
                    (first_face..).zip(bytes.chunks_exact((width * height * 8) as usize))
                {
                    let (format, data) = (gl::RGBA16F as i32, PixelUnpackData::Slice(Some(bytes)));
                    self.gl.tex_image_2d(
                        face,
                        level,
                        format,
                        width,
                        height,
                        0,
                        gl::RGBA,
                        gl::HALF_FLOAT,
                        data,
                    );
                }
            }
            Ok(texture)
        }
    }

    fn depth(&self, side: u32) -> Result<gl::Texture> {
        let (side, format, data) =
            (side as i32, gl::DEPTH_COMPONENT32F as i32, PixelUnpackData::Slice(None));
        unsafe {
            let texture = self.gl.create_texture()?;
            self.gl.bind_texture(gl::TEXTURE_2D, Some(texture));
            self.gl.tex_image_2d(
                gl::TEXTURE_2D,
                0,
                format,
                side,
                side,
                0,
                gl::DEPTH_COMPONENT,
                gl::FLOAT,
                data,
            );
            Ok(texture)
        }
    }

    fn buffer<T: bytemuck::Pod>(&self, kind: u32, values: &[T]) -> Result<gl::Buffer> {
        unsafe {
            let buffer = self.gl.create_buffer()?;
            self.gl.bind_buffer(kind, Some(buffer));
            self.gl.buffer_data_u8_slice(kind, bytemuck::cast_slice(values), gl::STATIC_DRAW);
            Ok(buffer)
        }
    }
}

/// The OpenGL constant for a name in the manifest.
fn constant(word: &str) -> u32 {
    match word {
        "less" => gl::LESS,
        "less-equal" => gl::LEQUAL,
        "greater" => gl::GREATER,
        "greater-equal" => gl::GEQUAL,
        "always" => gl::ALWAYS,
        "one" => gl::ONE,
        "src-alpha" => gl::SRC_ALPHA,
        "one-minus-src-alpha" => gl::ONE_MINUS_SRC_ALPHA,
        "repeat" => gl::REPEAT,
        "mirror" => gl::MIRRORED_REPEAT,
        "clamp" => gl::CLAMP_TO_EDGE,
        _ => gl::ZERO,
    }
}
