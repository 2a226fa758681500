//! Loads a manifest's textures. For brevity all become RGBA16F, where an engine would keep an image's
//! bytes and pick an sRGB or a plain format by its `color_space`.

use std::path::Path;

use glam::Vec4;
use half::f16;

use crate::Result;
use crate::manifest::Texture;
use crate::mipmaps::Level;

pub struct Image {
    pub width: u32,
    pub height: u32,
    /// 6 for a cube map.
    pub faces: u32,
    /// The bytes of each mipmap level, face after face and top row first.
    pub levels: Vec<Vec<u8>>,
}

impl Image {
    pub fn load(texture: &Texture, folder: &Path) -> Result<Self> {
        match &texture.file {
            Some(file) if texture.source == "engine" => {
                Self::from_ktx2(&std::fs::read(folder.join(file))?)
            }
            Some(file) => Self::from_picture(texture, &folder.join(file)),
            None => {
                let faces = if texture.ty.starts_with("texture_cube") { 6 } else { 1 };
                let texel = Vec4::from(texture.fallback.unwrap_or([crate::scene::AMBIENT; 4]));
                let levels = vec![halves(&vec![texel; faces as usize])];
                Ok(Self { width: 1, height: 1, faces, levels })
            }
        }
    }

    /// Weft's KTX2 files are RGBA16F with no compression, so the levels go to the GPU as they are.
    fn from_ktx2(bytes: &[u8]) -> Result<Self> {
        let part = |at: u32, length: u32| {
            bytes.get(at as usize..(at + length) as usize).ok_or("a KTX2 file is cut short")
        };
        let word = |at| part(at, 4).map(bytemuck::pod_read_unaligned::<u32>);
        let level = |index: u32| Ok(part(word(80 + 24 * index)?, word(88 + 24 * index)?)?.to_vec());
        let levels = (0..word(40)?).map(level).collect::<Result<_>>()?;
        Ok(Self { width: word(20)?, height: word(24)?, faces: word(36)?, levels })
    }

    fn from_picture(texture: &Texture, file: &Path) -> Result<Self> {
        let picture = image::open(file)?;
        let is_float =
            matches!(picture.color(), image::ColorType::Rgb32F | image::ColorType::Rgba32F);
        let is_srgb = texture.color_space.as_deref() == Some("srgb") && !is_float;
        let linear =
            |x: f32| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
        let texel =
            |&image::Rgba([r, g, b, a]): &image::Rgba<f32>| match texture.encoding.as_deref() {
                // What a two-channel format, or BC3 in its place, would hold.
                Some("normal-rg") => Vec4::new(r, g, 0.0, 1.0),
                Some("normal-ag") => Vec4::new(0.0, g, 0.0, r),
                _ if is_srgb => Vec4::new(linear(r), linear(g), linear(b), a),
                _ => Vec4::new(r, g, b, a),
            };
        let (width, height) = (picture.width(), picture.height());
        let full =
            Level { width, height, texels: picture.into_rgba32f().pixels().map(texel).collect() };
        let levels = full.with_mipmaps(texture).iter().map(|level| halves(&level.texels)).collect();
        Ok(Self { width, height, faces: 1, levels })
    }
}

fn halves(texels: &[Vec4]) -> Vec<u8> {
    use half::slice::HalfFloatSliceExt as _;
    let mut halves = vec![f16::ZERO; texels.len() * 4];
    halves.convert_from_f32_slice(bytemuck::cast_slice(texels));
    bytemuck::cast_slice(&halves).to_vec()
}
