//! The panel's choices that last from one run to the next. The camera, the time and the views for
//! debugging start afresh.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use weft_assets::mesh::{Shape, split_part};
use weft_render::{Sky, ToneMap};

use super::settings::BACKGROUNDS;
use crate::files::file_name;
use crate::preview::controls::{Controls, SourcePicker};
use crate::preview::scene_asset::SceneSource;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PreviewSettings {
    mesh: StoredPicker,
    environment: StoredPicker,
    background: String,
    tone_map: String,
    ground: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct StoredPicker {
    /// A built-in name or a path.
    chosen: PathBuf,
    files: Vec<PathBuf>,
}

impl PreviewSettings {
    pub fn of(controls: &Controls) -> Self {
        let Controls { mesh, environment, settings, .. } = controls;
        let background = BACKGROUNDS.iter().find(|(_, it)| *it == settings.background);
        Self {
            mesh: StoredPicker {
                chosen: controls.shared_mesh().name(Shape::name),
                files: mesh.files.clone(),
            },
            environment: StoredPicker {
                chosen: environment.chosen.name(Sky::name),
                files: environment.files.clone(),
            },
            background: background.map(|(name, _)| (*name).to_owned()).unwrap_or_default(),
            tone_map: settings.tone_map.title().to_owned(),
            ground: settings.ground,
        }
    }

    /// Goes back to the default mesh and environment where files are chosen, and gives their names.
    pub fn drop_chosen_files(&mut self) -> Vec<String> {
        let files = [self.mesh.take_file(Shape::named), self.environment.take_file(Sky::named)];
        files.iter().flatten().map(|file| file_name(file)).collect()
    }

    pub fn restore(&self, controls: &mut Controls) {
        self.mesh.restore(&mut controls.mesh, Shape::named);
        self.environment.restore(&mut controls.environment, Sky::named);
        let settings = &mut controls.settings;
        let background = BACKGROUNDS.iter().find(|(name, _)| *name == self.background);
        settings.background = background.map(|(_, it)| *it).unwrap_or_default();
        let tone_map = ToneMap::ALL.into_iter().find(|map| map.title() == self.tone_map);
        (settings.tone_map, settings.ground) = (tone_map.unwrap_or_default(), self.ground);
    }
}

impl StoredPicker {
    fn take_file<B>(&mut self, lookup: fn(&str) -> Option<B>) -> Option<PathBuf> {
        let is_file = self.chosen.to_str().and_then(lookup).is_none();
        is_file.then(|| std::mem::take(&mut self.chosen))
    }

    /// Files that no longer exist are dropped silently.
    fn restore<B>(&self, picker: &mut SourcePicker<B>, lookup: fn(&str) -> Option<B>) {
        picker.files =
            self.files.iter().filter(|file| split_part(file).0.is_file()).cloned().collect();
        let chosen = SceneSource::named(self.chosen.clone(), lookup);
        if chosen.file().is_none_or(|file| split_part(file).0.is_file()) {
            picker.chosen = chosen;
        }
    }
}
