//! An environment and a sun as an export carries them: KTX2 files and the values of uniforms.

use fragment_lib::Element;
use glam::{Mat3, Vec3};
use graph_core::{ExportFile, ExportOptions, Type};
use half::f16;

use super::Environment;
use crate::uniform_values::floats;
use crate::{RenderError, Renderer, Sun, readback};

const MAGIC: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";
/// `VK_FORMAT_R16G16B16A16_SFLOAT`
const RGBA16F: u32 = 97;

impl Environment {
    /// Adds the preview's lighting to `options`, without shadows.
    pub fn export(
        &self,
        renderer: &Renderer,
        sun: Option<Sun>,
        options: &mut ExportOptions,
    ) -> Result<(), RenderError> {
        let vector = |value: Vec3| floats(Type::VEC3, &[value]);
        let uniforms = [
            ("environment_from_world", floats(Type::Matrix(3, 3), &[Mat3::IDENTITY])),
            ("harmonics", floats(Type::Array(Element::Vec4, 9), &self.diffuse()?)),
            ("sun_direction", vector(sun.map_or(Vec3::Y, |sun| sun.direction()))),
            ("sun_color", vector(sun.map_or(Vec3::ZERO, |sun| sun.color * sun.intensity))),
        ];
        let uniforms = uniforms.into_iter().filter_map(|(name, value)| Some((name.into(), value?)));
        options.uniforms.extend(uniforms);
        for (name, view) in
            [("environment", self.specular()), ("albedo_table", renderer.albedo_table())]
        {
            let bytes = ktx2(renderer, view.texture())?;
            let file = ExportFile { name: format!("lighting/{name}.ktx2"), bytes };
            options.textures.insert(name.to_owned(), file);
        }
        Ok(())
    }
}

/// A 2D texture or a cube map of half floats, with all its levels.
fn ktx2(renderer: &Renderer, texture: &wgpu::Texture) -> Result<Vec<u8>, RenderError> {
    let count = texture.mip_level_count();
    // The data format descriptor: linear Rec.709 RGBA in 8 bytes, then four signed 16-bit floats.
    let mut descriptor = vec![92, 0, 88 << 16 | 2, 0x01_01_01, 0, 8, 0];
    for (index, channel) in (0..).zip([0, 1, 2, 15]) {
        let place = (16 * index) | 15 << 16 | (0xc0 | channel) << 24;
        descriptor.extend([place, 0, (-1.0_f32).to_bits(), 1.0_f32.to_bits()]);
    }
    let (faces, descriptor_at) = (texture.depth_or_array_layers(), 80 + 24 * count);
    let mut words = vec![RGBA16F, 2, texture.width(), texture.height(), 0, 0, faces, count, 0];
    words.extend([descriptor_at, descriptor[0], 0, 0, 0, 0, 0, 0]);

    // The index lists the largest level first, and the file holds it last.
    let start = (descriptor_at + descriptor[0]).next_multiple_of(8);
    let (mut index, mut texels) = (Vec::new(), Vec::<u8>::new());
    for level in (0..count).rev() {
        let picture = readback::read(renderer.gpu(), texture, level)?;
        let at = texels.len() as u32;
        for (x, y) in (0..picture.height()).flat_map(|y| (0..picture.width()).map(move |x| (x, y)))
        {
            texels.extend(
                picture.pixel(x, y).map(|value| f16::from_f32(value).to_le_bytes()).as_flattened(),
            );
        }
        let length = texels.len() as u32 - at;
        index.push([start + at, 0, length, 0, length, 0]);
    }
    words.extend(index.into_iter().rev().flatten().chain(descriptor));
    let mut file = MAGIC.to_vec();
    file.extend(words.into_iter().flat_map(u32::to_le_bytes));
    file.resize(start as usize, 0);
    file.extend(texels);
    Ok(file)
}
