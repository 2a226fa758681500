//! The parent of an open instance: followed on disk, and with the overrides put into it.

use std::path::{Path, PathBuf};

use graph_core::files::folder_of;
use graph_core::{Diagnostic, Edit, Input, Instance, Material, Opened, ParameterValue};

use super::format::{self, MAIN};
use crate::files::{self, Watcher};

pub struct Lineage {
    /// The file that the instance names.
    pub parent: PathBuf,
    /// The file of the material at the top of the line.
    pub ancestor: Option<PathBuf>,
    /// Why the parent cannot be read now.
    pub faults: Vec<Diagnostic>,
    /// The overrides that the parent cannot take.
    pub misfits: Vec<Diagnostic>,
    /// The parent when it could last be read, with its paths starting from the instance's folder.
    opened: Option<Opened>,
    watcher: Watcher,
}

impl Lineage {
    /// Reads the parent that `sheet` names. If that fails, the one from `before` stands in.
    pub fn new(ctx: &egui::Context, sheet: &Material, folder: &Path, before: Option<Self>) -> Self {
        let named = format::instance_of(sheet, Instance::default()).parent;
        let parent = files::absolute(&folder.join(&named));
        let mut watched = vec![parent.clone()];
        let (opened, ancestor, faults) = match Instance::new(named).open(folder) {
            Ok(mut opened) => {
                let ancestor = files::absolute(&opened.file);
                watched.extend(opened.instances.iter().chain([&ancestor]).cloned());
                opened.material.relocate(folder_of(&opened.file), folder);
                // An override's path then needs no change.
                opened.file = folder.join(MAIN);
                (Some(opened), Some(ancestor), Vec::new())
            }
            Err(errors) => {
                watched.extend(before.iter().flat_map(|before| before.watcher.paths()).cloned());
                let (opened, ancestor) =
                    before.map(|before| (before.opened, before.ancestor)).unwrap_or_default();
                (opened, ancestor, errors.0)
            }
        };
        watched.sort();
        watched.dedup();
        Self {
            parent,
            ancestor,
            faults,
            misfits: Vec::new(),
            opened,
            watcher: files::watch(ctx, watched),
        }
    }

    pub fn take_change(&self) -> bool {
        self.watcher.take_change()
    }

    /// The parent with every override of `sheet` that it can take.
    pub fn resolve(&mut self, sheet: &Material, folder: &Path) -> Material {
        self.misfits.clear();
        let Some(mut opened) = self.opened.clone() else { return Material::default() };
        opened.warnings.0.clear();
        // An override of the wrong type fails the whole instance, so each is tried alone first.
        let mut instance = format::instance_of(sheet, Instance::default());
        let mut scratch = opened.clone();
        instance.overrides.retain(|name, value| {
            let mut one = Instance::default();
            one.overrides.insert(name.clone(), value.clone());
            one.apply(folder, &mut scratch).map_err(|error| self.misfits.push(error)).is_ok()
        });
        self.misfits.extend(instance.apply(folder, &mut opened).err());
        self.misfits.append(&mut opened.warnings.0);
        opened.material
    }
}

/// An edit of the parameters of `shown`, as one of the overrides in `sheet`. Removing a parameter
/// removes its override. The error says why an instance cannot do that.
pub fn as_override(edit: Edit, sheet: &Material, shown: &Material) -> Result<Edit, String> {
    let (name, parameter) = match edit {
        Edit::Batch(mut edits) if edits.len() == 1 => {
            return as_override(edits.remove(0), sheet, shown);
        }
        Edit::Parameter(name, parameter) => (name, parameter),
        _ => {
            return Err("An instance changes only parameters. Open its parent to edit the graph."
                .to_owned());
        }
    };
    let mut node = sheet.nodes.get(MAIN).cloned().ok_or("The instance has no parent.")?;
    let before = shown.parameters.get(&name).map(|parameter| &parameter.value);
    match (parameter.map(|parameter| parameter.value), before) {
        (Some(ParameterValue::Texture(new)), Some(ParameterValue::Texture(old)))
            if new.path == old.path && new != *old =>
        {
            return Err(
                "An instance can change the image. How it is read is set in the parent.".to_owned()
            );
        }
        (Some(ParameterValue::Texture(new)), _) => node.inputs.set(&name, format::image(new.path)),
        (value, _) => match value.and_then(|value| value.literal()) {
            Some(literal) => node.inputs.set(&name, Input::Literal(literal)),
            None => drop(node.inputs.remove(&name)),
        },
    }
    Ok(Edit::Node(MAIN.to_owned(), Some(node)))
}
