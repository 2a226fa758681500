//! Waits until a build is out of date.

use std::collections::BTreeSet;
use std::path::PathBuf;

use weft_assets::watch::{Role, Stamp, wait_until};

use super::{Request, Summary};

/// The stamps of everything that a build depends on.
#[derive(Default)]
pub struct Watch {
    /// The files that the command line names.
    named: Vec<Stamp>,
    read: BTreeSet<Stamp>,
    /// The names of the materials.
    materials: Vec<String>,
}

impl Watch {
    /// Stamps the known files and `named` as they are now. Call it before each build.
    pub fn start(&mut self, named: impl IntoIterator<Item = PathBuf>) {
        self.named = named.into_iter().map(|path| Stamp::new(Role::Input, path)).collect();
        self.read = self.read.iter().map(|old| Stamp::new(old.role(), old.path())).collect();
    }

    /// Watches what a build has read.
    pub fn track(&mut self, summary: &Summary) {
        self.read = summary.state.inputs().cloned().collect();
        self.materials = summary.state.materials.keys().cloned().collect();
    }

    /// Blocks until something changes. With no `request`, new materials are not looked for.
    pub fn wait(&mut self, request: Option<&Request>) {
        wait_until(|| {
            let mut has_changed = !self.named.iter().chain(&self.read).all(Stamp::is_unchanged);
            if let Some(request) = request {
                let materials: Vec<String> = request.scan().files.into_keys().collect();
                has_changed |= std::mem::replace(&mut self.materials, materials) != self.materials;
            }
            has_changed
        });
    }
}
