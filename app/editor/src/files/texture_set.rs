//! Tells from an image's name which part of a texture set it is.

use std::path::Path;

/// What an image of a texture set holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TextureRole {
    BaseColor,
    /// Occlusion, roughness and metallic in red, green and blue.
    Packed,
    Metallic,
    Roughness,
    /// One minus roughness.
    Gloss,
    /// A normal map with green up.
    Normal,
    /// A normal map with green down, as DirectX tools write it.
    NormalGreenDown,
    Emissive,
    Occlusion,
    Opacity,
    Height,
}

impl TextureRole {
    /// The role that the last recognised word of the file's name gives, as in
    /// `metal_plate_rough_4k.png`.
    pub fn of(path: &Path) -> Option<Self> {
        let words = words(&path.file_stem()?.to_string_lossy());
        let has = |name: &str| words.iter().any(|word| word == name);
        let role = words.iter().enumerate().rev().find_map(|(at, word)| {
            // A single letter counts only as the last word. A first word such as `metal` in
            // `metal_01` is a name.
            let (first, last) = (at == 0, at > 0 && at + 1 == words.len());
            Some(match word.as_str() {
                "albedo" | "basecolor" | "color" | "colour" | "diffuse" | "diff" | "col" => {
                    Self::BaseColor
                }
                "normal" | "normals" | "normalgl" | "normaldx" | "nor" | "norm" | "nrm" => {
                    Self::Normal
                }
                "roughness" => Self::Roughness,
                "metallic" | "metalness" => Self::Metallic,
                "glossiness" | "smoothness" => Self::Gloss,
                "emissive" | "emission" | "emit" => Self::Emissive,
                "occlusion" | "ambientocclusion" | "ao" => Self::Occlusion,
                "opacity" | "alpha" => Self::Opacity,
                "height" | "displacement" | "disp" | "bump" => Self::Height,
                "rough" if !first => Self::Roughness,
                "metal" if !first => Self::Metallic,
                "gloss" if !first => Self::Gloss,
                "orm" | "arm" if !first => Self::Packed,
                "d" | "bc" if last => Self::BaseColor,
                "n" if last => Self::Normal,
                _ => return None,
            })
        })?;
        Some(match role {
            Self::Normal if ["dx", "directx", "normaldx"].into_iter().any(has) => {
                Self::NormalGreenDown
            }
            _ if ["occlusion", "roughness", "metallic"].into_iter().all(has) => Self::Packed,
            role => role,
        })
    }

    /// Whether the image holds colors, stored as sRGB, and not data.
    pub fn is_color(self) -> bool {
        matches!(self, Self::BaseColor | Self::Emissive)
    }

    /// A name for the image's parameter.
    pub fn title(self) -> &'static str {
        match self {
            Self::BaseColor => "Albedo",
            Self::Packed => "ORM",
            Self::Metallic => "Metallic",
            Self::Roughness => "Roughness",
            Self::Gloss => "Gloss",
            Self::Normal | Self::NormalGreenDown => "Normal",
            Self::Emissive => "Emissive",
            Self::Occlusion => "Occlusion",
            Self::Opacity => "Opacity",
            Self::Height => "Height",
        }
    }
}

/// The lower-case words of a name, split at punctuation and where a capital follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in name.replace("DirectX", "Directx").chars() {
        if previous.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        previous = letter;
    }
    spaced
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_the_names_that_texture_libraries_use() {
        for (name, role) in [
            ("brick_albedo.png", Some(TextureRole::BaseColor)),
            ("Sword_BaseColor.tga", Some(TextureRole::BaseColor)),
            ("T_Rock_D.png", Some(TextureRole::BaseColor)),
            ("metal_plate_rough_4k.jpg", Some(TextureRole::Roughness)),
            ("rough_wood_nor_gl_2k.exr", Some(TextureRole::Normal)),
            ("Bricks076_1K-PNG_NormalDX.png", Some(TextureRole::NormalGreenDown)),
            ("Sword_Normal_DirectX.png", Some(TextureRole::NormalGreenDown)),
            ("Bricks076_1K_AmbientOcclusion.png", Some(TextureRole::Occlusion)),
            ("Sword_OcclusionRoughnessMetallic.png", Some(TextureRole::Packed)),
            ("rock_arm_1k.jpg", Some(TextureRole::Packed)),
            ("metal_01.png", None),
            ("holiday.jpg", None),
        ] {
            assert_eq!(TextureRole::of(Path::new(name)), role, "{name}");
        }
    }
}
