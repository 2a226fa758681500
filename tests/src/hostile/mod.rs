//! Damaged files: seeded changes to sound ones, and each kind of fault that fuzzing has found.

mod mutate;
mod readers;

use std::panic::catch_unwind;
use std::path::Path;

use fragment_lib::text::{find_files, read};

use crate::support::case::seeds;

fn texts(folders: &[&str], suffix: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let files =
        folders.iter().flat_map(|folder| find_files(&root.join(folder), suffix, &mut Vec::new()));
    let texts: Vec<_> = files.map(|file| read(&file).unwrap()).collect();
    assert!(!texts.is_empty(), "there is no {suffix} file in {folders:?}");
    texts
}

/// Some of the changed files must be refused and some must compile, or the test would show little.
fn survives(reader: fn(&str) -> bool, sound: &[String], count: u64) {
    let case = |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let first = random.choice(sound).unwrap().clone();
        let text = (0..random.u8(1..4)).fold(first, |text, _| mutate::mutate(&text, &mut random));
        catch_unwind(|| reader(&text)).unwrap_or_else(|_| panic!("seed {seed}:\n{text}"))
    };
    let linked: Vec<bool> = seeds(count).map(case).collect();
    assert!(linked.contains(&true) && linked.contains(&false));
}

#[test]
fn changed_materials_are_read_or_refused() {
    let sound = texts(&["assets/samples", "tests/frozen", "graph-core/subgraphs"], ".json");
    survives(readers::material, &sound, 150);
}

#[test]
fn changed_fragments_are_read_or_refused() {
    let mut sound = texts(&["fragment-lib/fragments", "tests/seeds"], ".wgsl");
    sound.retain(|text| text.contains("@node") && !text.contains("@include"));
    survives(readers::fragment, &sound, 40);
}

#[test]
fn changed_pipelines_are_read_or_refused() {
    survives(readers::pipeline, &texts(&["graph-core/pipelines"], ".json"), 100);
}

#[test]
fn changed_materialx_files_are_read_or_refused() {
    survives(readers::materialx, &texts(&["tests/seeds"], ".mtlx"), 150);
}

/// The seeds include each kind of input on which fuzzing has found a fault.
#[test]
fn the_seeds_are_read_or_refused_under_every_option() {
    let kinds = [".wgsl", ".mtlx"].into_iter().zip([readers::fragment, readers::materialx]);
    for (suffix, reader) in kinds {
        for text in texts(&["tests/seeds"], suffix) {
            (0..35).step_by(6).for_each(|spaces| _ = reader(&(text.clone() + &" ".repeat(spaces))));
        }
    }
}
