//! Waits until a build is out of date.

use std::collections::BTreeSet;
use std::path::PathBuf;

use weft_assets::watch::{Role, Stamp, wait_until};

use super::{Request, Summary};

/// The state of all that a build depends on.
#[derive(Default)]
pub struct Watch {
    /// The files that the command line names.
    named: Vec<Stamp>,
    read: BTreeSet<Stamp>,
    /// The names of the materials.
    materials: Vec<String>,
}

impl Watch {
    /// Takes the present as unchanged, with `named` among the files. It comes before each build.
    pub fn start(&mut self, named: impl IntoIterator<Item = PathBuf>) {
        self.named = named.into_iter().map(|path| Stamp::new(Role::Input, path)).collect();
        self.read = self.read.iter().map(|old| Stamp::new(old.role(), old.path())).collect();
    }

    /// Takes up what a build has read.
    pub fn follow(&mut self, summary: &Summary) {
        self.read = summary.ledger.inputs().cloned().collect();
        self.materials = summary.ledger.materials.keys().cloned().collect();
    }

    /// Returns when something has changed. With no request, only known files are looked at.
    pub fn wait(&mut self, request: Option<&Request>) {
        wait_until(|| {
            let mut has_changed = !self.named.iter().chain(&self.read).all(Stamp::holds);
            if let Some(request) = request {
                let materials: Vec<String> = request.scan().files.into_keys().collect();
                has_changed |= std::mem::replace(&mut self.materials, materials) != self.materials;
            }
            has_changed
        });
    }
}
