//! The choices of the export dialog, which are stored with the settings.

use graph_core::{ClipSpace, NormalMaps, Options, Target};
use serde::{Deserialize, Serialize};

/// The passes that an engine draws, each with its label and what it is for.
pub const PASSES: [(&str, &str, &str); 5] = [
    ("forward", "Forward", "The lit color"),
    ("depth", "Depth", "Depth alone, for a pre-pass"),
    ("shadow", "Shadow", "Depth from a light"),
    ("gbuffer", "G-buffer", "The surface, packed for deferred shading"),
    ("surface", "Surface", "The material alone, for an engine with its own lighting"),
];

/// The export settings. They describe the artist's engine, so they are kept between runs.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ExportSettings {
    pub target: Target,
    /// Ignored if the target does not support it.
    pub clip_space: Option<ClipSpace>,
    /// Which of [`PASSES`] are wanted.
    pub passes: [bool; 5],
    pub max_textures: Option<usize>,
    pub max_interpolators: usize,
    pub srgb_textures: bool,
    pub normal_maps: NormalChannels,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum NormalChannels {
    Rgb,
    Rg,
    Ag,
}

impl Default for ExportSettings {
    fn default() -> Self {
        Self {
            target: Target::default(),
            clip_space: None,
            passes: [true, false, false, false, false],
            max_textures: None,
            max_interpolators: Options::default().max_interpolators,
            srgb_textures: true,
            normal_maps: NormalChannels::Rgb,
        }
    }
}

impl ExportSettings {
    pub fn clip_space(&self) -> ClipSpace {
        let possible = self.target.clip_spaces();
        self.clip_space.filter(|space| possible.contains(space)).unwrap_or(possible[0])
    }

    /// The label and the compiler options of each pass. Web targets always use the defaults.
    pub fn pass_options(&self) -> Vec<(&'static str, Options)> {
        let mut options = Options::default();
        if self.target.is_web() {
            return vec![(PASSES[0].1, options)];
        }
        (options.max_textures, options.max_interpolators) =
            (self.max_textures, self.max_interpolators);
        options.srgb_textures = self.srgb_textures;
        options.normal_maps = match self.normal_maps {
            NormalChannels::Rgb => NormalMaps::Rgb,
            NormalChannels::Rg => NormalMaps::Rg,
            NormalChannels::Ag => NormalMaps::Ag,
        };
        let wanted = PASSES.iter().zip(self.passes).filter(|(_, is_wanted)| *is_wanted);
        let each = wanted.map(|(&(pass, label, _), _)| {
            options.pass = pass.to_owned();
            (label, options.clone())
        });
        each.collect()
    }
}
