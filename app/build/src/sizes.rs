//! How large a build's shaders are, by material and by fragment, and how that has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::Serialize;

use super::index::{self, Index};

/// The sizes in one output folder. A file that materials share counts once in a total.
#[derive(Default, Serialize)]
pub struct Sizes {
    /// All the shaders.
    pub total: Size,
    /// The shaders of each material, shared or not.
    pub materials: BTreeMap<String, Size>,
    /// The linked WGSL of each fragment, summed over the distinct programs that use it in each
    /// target.
    pub fragments: BTreeMap<String, Size>,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Size {
    pub bytes: u64,
    /// How many distinct programs they are in.
    pub programs: usize,
}

/// The sizes that differ between two builds.
#[derive(Serialize)]
pub struct Comparison {
    pub total: Change,
    pub materials: BTreeMap<String, Change>,
    pub fragments: BTreeMap<String, Change>,
}

/// Sizes in bytes. `None` means that the item is not in that build.
#[derive(Clone, Copy, Serialize)]
pub struct Change {
    pub before: Option<u64>,
    pub after: Option<u64>,
}

impl Sizes {
    /// Reads an output folder, or a copy of its index.
    pub fn read(path: &Path) -> Result<Self, String> {
        let file = if path.is_dir() { path.join(index::FILE) } else { path.to_owned() };
        let cause = "there is no earlier build; give its folder, or its `build.json`";
        let index = Index::read(&file).ok().flatten();
        index.map(|index| Self::of(&index)).ok_or_else(|| format!("{}: {cause}", path.display()))
    }

    fn of(index: &Index) -> Self {
        let (mut sizes, mut programs) = (Self::default(), BTreeSet::new());
        for (name, exports) in &index.materials {
            let own: BTreeSet<_> = exports.iter().map(|export| &export.shaders).collect();
            sizes.materials.insert(name.clone(), Size::of(&own));
            for export in exports.iter().filter(|export| programs.insert(&export.shaders)) {
                for (id, &bytes) in &export.fragments {
                    let size = sizes.fragments.entry(id.clone()).or_default();
                    *size = Size {
                        bytes: size.bytes.saturating_add(bytes),
                        programs: size.programs + 1,
                    };
                }
            }
        }
        Self { total: Size::of(&programs), ..sizes }
    }

    pub fn against(&self, earlier: &Self) -> Comparison {
        let changes = |before: &BTreeMap<String, Size>, after: &BTreeMap<String, Size>| {
            let change = |name: &String| {
                let [before, after] =
                    [before, after].map(|all| all.get(name).map(|size| size.bytes));
                (before != after).then(|| (name.clone(), Change { before, after }))
            };
            before.keys().chain(after.keys()).filter_map(change).collect()
        };
        Comparison {
            total: Change { before: Some(earlier.total.bytes), after: Some(self.total.bytes) },
            materials: changes(&earlier.materials, &self.materials),
            fragments: changes(&earlier.fragments, &self.fragments),
        }
    }
}

impl Size {
    /// The total size of programs, each a map from file to size. Two may share a stage's file.
    fn of(programs: &BTreeSet<&BTreeMap<String, u64>>) -> Self {
        let files: BTreeMap<_, _> = programs.iter().copied().flatten().collect();
        let bytes = files.into_values().fold(0, |sum: u64, &bytes| sum.saturating_add(bytes));
        Self { bytes, programs: programs.len() }
    }
}

impl Change {
    pub fn growth(self) -> i128 {
        i128::from(self.after.unwrap_or(0)) - i128::from(self.before.unwrap_or(0))
    }
}
