//! Waits until a build is out of date.
//!
//! It compares stamps. Unlike the system's notifications, that works on network drives and for
//! files that are not there yet, and it is not set off by the build's own writes.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::stamp::{Role, Stamp};
use super::{Request, Summary};

const INTERVAL: Duration = Duration::from_millis(200);
/// In a large project it rests this many times as long as a look takes.
const REST: u32 = 10;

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
        loop {
            let began = Instant::now();
            let mut has_changed = !self.named.iter().chain(&self.read).all(Stamp::holds);
            if let Some(request) = request {
                let materials: Vec<String> = request.scan().files.into_keys().collect();
                has_changed |= std::mem::replace(&mut self.materials, materials) != self.materials;
            }
            if has_changed {
                return;
            }
            std::thread::sleep(INTERVAL.max(began.elapsed() * REST));
        }
    }
}
