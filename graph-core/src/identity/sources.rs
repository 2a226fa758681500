//! Everything that a material's programs are made from, for cache keys and dependency files.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use fragment_lib::compiler::{FragmentSource, replaced_ids};
use indexmap::IndexSet;

use super::Key;
use crate::files::relative_path;
use crate::{Library, Material, Node, Pipeline, Subgraph};

/// A material, and the part of a library that it and a pipeline reach.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sources {
    /// Equal keys give equal exports, with one compiler and equal options. It holds no layout, no
    /// comment or tooltip, and nothing about where the project lies.
    pub key: Key,
    /// The fragment files, their includes, the subgraph files and the other materials.
    pub files: BTreeSet<PathBuf>,
    /// The paths of the images, from the material's folder, in an order that the key fixes.
    pub images: Vec<String>,
}

/// The sources found so far. Everything is numbered as it is met, since sorting by absolute paths
/// would give another order in another folder.
#[derive(Default)]
struct Walk {
    sources: Sources,
    kinds: IndexSet<String>,
    images: IndexSet<String>,
    absolute_paths: RefCell<IndexSet<String>>,
}

/// What `material` is made from under `pipeline`. It compiles nothing.
pub fn sources(library: &Library, material: &Material, pipeline: &Pipeline) -> Sources {
    let mut walk = Walk::default();
    let portable = walk.graph(material);
    walk.add("material", &portable.to_json());
    // The compiler and the built-in nodes may use any built-in fragment unasked.
    let user_steps = pipeline.fragments().filter(|id| !is_builtin(library, id));
    walk.kinds.extend(user_steps.chain(replaced_ids(library)).map(str::to_owned));
    let mut next = 0;
    while let Some(kind) = walk.kinds.get_index(next).cloned() {
        walk.kind(&kind, library);
        next += 1;
    }
    Sources { images: walk.images.into_iter().collect(), ..walk.sources }
}

fn is_builtin(library: &Library, id: &str) -> bool {
    library.step(id).is_some_and(|fragment| FragmentSource(fragment).is_builtin())
}

impl Walk {
    fn add(&mut self, label: &str, text: &str) {
        (label, text).hash(&mut self.sources.key);
    }

    /// Notes what `graph` uses, and gives it without editor state and absolute paths.
    fn graph(&mut self, graph: &Material) -> Material {
        for node in graph.graphs().flat_map(|graph| graph.nodes.values()) {
            if !self.kinds.contains(&node.kind) {
                self.kinds.insert(node.kind.clone());
            }
        }
        let mut portable = graph.clone();
        portable.strip_editor_state();
        self.images.extend(portable.textures_mut().filter_map(|texture| texture.path.clone()));
        portable.subgraphs.values_mut().for_each(|inner| inner.doc = None);
        portable.map_paths(&|path| self.hide_folder(path));
        portable
    }

    fn hide_folder(&self, path: &mut String) {
        if let (true, Some(name)) = (Path::new(path).is_absolute(), Path::new(path).file_name()) {
            let (number, _) = self.absolute_paths.borrow_mut().insert_full(path.clone());
            *path = format!("/{number}/{}", name.display());
        }
    }

    fn kind(&mut self, kind: &str, library: &Library) {
        let (fragment, entry) = (library.step(kind), library.graph(kind));
        let mut name = kind.strip_prefix(Node::MATERIAL).unwrap_or(kind).to_owned();
        self.hide_folder(&mut name);
        self.add("kind", &name);
        if let Some(fragment) = fragment.filter(|_| !is_builtin(library, kind)) {
            self.add("fragment", fragment.id());
            for (path, code) in FragmentSource(fragment).files() {
                self.add("code", code);
                self.sources.files.insert(path.to_owned());
            }
            // An error at one type of a generic is a warning, which names its line.
            for error in fragment.functions().filter_map(Result::err) {
                self.add("error", &error.to_string());
            }
            self.kinds.extend(FragmentSource(fragment).implied_nodes().map(str::to_owned));
        }
        if let Some(entry) = entry {
            self.sources.files.extend(entry.files.iter().cloned());
            let mismatch = |(real, named)| {
                relative_path(Path::new::<String>(named), Path::new::<String>(real))
            };
            for mismatch in BTreeSet::from_iter(entry.case_mismatches.iter().map(mismatch)) {
                self.add("case mismatch", &mismatch);
            }
            if let Ok(subgraph) = &entry.subgraph {
                let Subgraph { title, doc: _, output_types, body } = &**subgraph;
                let portable = Subgraph {
                    title: title.clone(),
                    doc: None,
                    output_types: output_types.clone(),
                    body: self.graph(body),
                };
                let label = if entry.files.is_empty() { "built-in subgraph" } else { "subgraph" };
                self.add(label, &portable.to_json(""));
            }
        }
        // In a part that the picture does not need, these only give warnings, which are output too.
        if let Some(error) = library.broken(kind) {
            self.add("broken", &error.to_string());
            self.sources.files.insert(error.file.clone());
        }
    }
}
