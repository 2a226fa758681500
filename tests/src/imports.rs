//! Imports run one way between the folders of every crate.
//!
//! Each path that starts with `crate` or `super` is followed through re-exports to the file that
//! defines it. Among the files and folders that lie side by side, no two folders may then reach
//! each other, directly or through other files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path from the root of its crate.
type ModulePath = Vec<String>;

const ITEMS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];

#[derive(Default)]
struct Crate {
    modules: BTreeSet<ModulePath>,
    /// What each name that a `use` brings into a module stands for.
    aliases: BTreeMap<ModulePath, ModulePath>,
    /// The modules below each module whose names it re-exports with `*`.
    globs: BTreeMap<ModulePath, Vec<ModulePath>>,
    /// The paths of the types, functions and constants.
    items: BTreeSet<ModulePath>,
    /// Each module with a path that it mentions.
    mentions: BTreeSet<(ModulePath, ModulePath)>,
}

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// The paths that `tokens` start with, each with the name that a `use` would give it.
fn paths(tokens: &[TokenTree], mut prefix: ModulePath) -> Vec<(ModulePath, String)> {
    match tokens {
        [TokenTree::Group(list), ..] if list.delimiter() == Delimiter::Brace => {
            let tokens = Vec::from_iter(list.stream());
            let items = tokens.split(|token| is_punct(Some(token), ','));
            items.flat_map(|item| paths(item, prefix.clone())).collect()
        }
        [TokenTree::Ident(name), rest @ ..] => {
            match name.to_string().as_str() {
                "crate" => prefix.clear(),
                "super" => drop(prefix.pop()),
                "self" => {}
                name => prefix.push(name.to_owned()),
            }
            match rest {
                [a, b, rest @ ..] if is_punct(Some(a), ':') && is_punct(Some(b), ':') => {
                    paths(rest, prefix)
                }
                [TokenTree::Ident(word), alias, ..] if word == "as" => {
                    vec![(prefix, alias.to_string())]
                }
                _ => Vec::from_iter(prefix.last().map(|name| (prefix.clone(), name.clone()))),
            }
        }
        [] => Vec::new(),
        _ => vec![(prefix, "*".to_owned())],
    }
}

fn child(module: &[String], name: impl ToString) -> ModulePath {
    [module, &[name.to_string()]].concat()
}

impl Crate {
    fn read(source: &Path) -> Self {
        let mut all = Self::default();
        for file in fragment_lib::text::find_files(source, ".rs", &mut Vec::new()) {
            let relative = file.strip_prefix(source).unwrap().with_extension("");
            let parts = relative.iter().map(|part| part.to_str().unwrap().to_owned());
            let module = parts.filter(|part| !["lib", "main", "mod"].contains(&part.as_str()));
            all.add(module.collect(), &std::fs::read_to_string(file).unwrap());
        }
        all
    }

    fn add(&mut self, module: ModulePath, text: &str) {
        self.scan(&module, text.parse().unwrap());
        self.modules.insert(module);
    }

    fn scan(&mut self, module: &ModulePath, stream: TokenStream) {
        let tokens = Vec::from_iter(stream);
        for (at, token) in tokens.iter().enumerate() {
            let before = |count: usize| tokens.get(at.checked_sub(count)?);
            match token {
                TokenTree::Group(group) => match before(2) {
                    Some(TokenTree::Ident(word)) if word == "mod" => {
                        self.scan(&child(module, &tokens[at - 1]), group.stream())
                    }
                    _ => self.scan(module, group.stream()),
                },
                TokenTree::Ident(word) if word == "use" => {
                    for (path, name) in paths(&tokens[at + 1..], module.clone()) {
                        if name != "*" {
                            self.aliases.insert(child(module, name), path);
                        } else if path.len() > module.len() && path.starts_with(module) {
                            self.globs.entry(module.clone()).or_default().push(path);
                        }
                    }
                }
                TokenTree::Ident(word) if ITEMS.iter().any(|item| word == item) => {
                    self.items.extend(tokens.get(at + 1).map(|name| child(module, name)));
                }
                TokenTree::Ident(word) if word == "crate" || word == "super" => {
                    let continues_path = is_punct(before(1), ':') && is_punct(before(2), ':');
                    if is_punct(tokens.get(at + 1), ':') && !continues_path {
                        let found = paths(&tokens[at..], module.clone());
                        self.mentions.extend(found.into_iter().map(|it| (module.clone(), it.0)));
                    }
                }
                _ => {}
            }
        }
    }

    /// The module whose file defines what `path` names, if it is this crate's.
    fn home(&self, path: &[String], seen: &mut BTreeSet<ModulePath>) -> Option<ModulePath> {
        if !seen.insert(path.to_vec()) {
            return None;
        }
        let known = (0..=path.len()).rfind(|&end| self.modules.contains(&path[..end]))?;
        let (module, item) = (&path[..known], path.get(..=known));
        let Some(item) = item.filter(|item| !self.items.contains(*item)) else {
            return Some(module.to_vec());
        };
        match self.aliases.get(item) {
            Some(target) => self.home(target, seen),
            None => {
                let sources =
                    self.globs.get(module)?.iter().filter(|it| self.modules.contains(*it));
                sources.filter_map(|source| self.home(&child(source, &item[known]), seen)).next()
            }
        }
    }

    fn is_folder(&self, module: &ModulePath) -> bool {
        self.modules.iter().any(|other| other.len() > module.len() && other.starts_with(module))
    }

    /// For each pair of folders that reach each other, the imports that lead from one to the other.
    fn cycles(&self) -> Vec<String> {
        let mut edges = BTreeMap::<ModulePath, BTreeMap<ModulePath, String>>::new();
        for (module, path) in &self.mentions {
            let Some(home) = self.home(path, &mut BTreeSet::new()) else { continue };
            if let Some(fork) = module.iter().zip(&home).position(|(a, b)| a != b) {
                let import = format!("{} uses {}", module.join("::"), path.join("::"));
                let from = edges.entry(module[..=fork].to_vec()).or_default();
                from.entry(home[..=fork].to_vec()).or_insert(import);
            }
        }
        // A breadth-first search from each folder, which remembers the shortest way to each module.
        let reach = |start: &ModulePath| {
            let mut ways = vec![(start.clone(), String::new())];
            for at in 0.. {
                let Some((module, way)) = ways.get(at).cloned() else { break };
                for (next, import) in edges.get(&module).into_iter().flatten() {
                    if ways.iter().all(|(seen, _)| seen != next) {
                        ways.push((next.clone(), format!("{way}\n  {import}")));
                    }
                }
            }
            BTreeMap::from_iter(ways)
        };
        let folders = self.modules.iter().filter(|module| self.is_folder(module));
        let ways = BTreeMap::from_iter(folders.map(|folder| (folder, reach(folder))));
        let pairs = ways.keys().flat_map(|a| ways.keys().map(move |b| (*a, *b)));
        let cycle = |(a, b): (&ModulePath, &ModulePath)| {
            let (there, back) = (ways[a].get(b)?, ways[b].get(a)?);
            Some(format!("{} and {}:{there}{back}", a.join("::"), b.join("::")))
        };
        pairs.filter(|(a, b)| a < b).filter_map(cycle).collect()
    }
}

#[test]
fn no_two_folders_of_a_crate_import_each_other() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let (mut pending, mut crates, mut cycles) = (vec![root.to_owned()], 0, Vec::new());
    while let Some(folder) = pending.pop() {
        let inner = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        pending.extend(inner.filter(|inner| inner.join("Cargo.toml").is_file()));
        if folder.join("src").is_dir() {
            crates += 1;
            let found = Crate::read(&folder.join("src")).cycles();
            cycles.extend(found.iter().map(|cycle| format!("in {}, {cycle}", folder.display())));
        }
    }
    assert!(crates >= 10, "only {crates} crates were found");
    assert!(cycles.is_empty(), "{}", cycles.join("\n"));
}

#[test]
fn a_cycle_is_found_through_a_re_export_and_a_file_between() {
    let cycles = |between: &str| {
        let mut sample = Crate::default();
        for (module, text) in [
            ("", "pub use view::{Canvas as Widget};"),
            ("model", ""),
            ("model/graph", "fn undo(_: &super::super::action::Action) {}"),
            ("action", &format!("{between}\nstruct Action;")),
            ("view", "pub use canvas::*;"),
            ("view/canvas", "use crate::{model::graph::undo, theme}; pub struct Canvas;"),
        ] {
            sample.add(module.split_terminator('/').map(str::to_owned).collect(), text);
        }
        sample.cycles().len()
    };
    assert_eq!(cycles("use crate::Widget;"), 1);
    assert_eq!(cycles("// use crate::Widget;"), 0);
}
