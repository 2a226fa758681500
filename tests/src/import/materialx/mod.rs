//! MaterialX import. The documents are written in a short form: see [`xml`].

mod files;
mod graphs;
mod images;
mod nodes;
mod older;
mod shading;

use std::fs;
use std::path::{Path, PathBuf};

use graph_core::import::{self, Choice, Imported};
use graph_core::{Diagnostics, Inspect, Material, Wire};
use serde_json::{Value as Json, json};
use tempfile::TempDir;
use weft::picture::Picture;
use weft::render::{Upload, View};

use crate::support::shot::{LIBRARY, RENDERER, Shot};

/// The side of a bake, and the pixel that is read from it.
const SIZE: u32 = 16;
const PIXEL: [u32; 2] = [3, 5];
/// MaterialX's texture coordinates at that pixel.
const U: f32 = 3.5 / 16.0;
const V: f32 = 1.0 - 5.5 / 16.0;

/// Writes out a short form. In `<add sum float>` the two bare words are the name and the type.
/// `(in1 float 0.5)` is an input with that value, and `(in1 float @sum)` one with that `nodename`.
/// Further attributes are `key=value`, with no quotes.
fn xml(short: &str) -> String {
    let mut text = String::new();
    for tag in short.replace('(', "<input ").replace(')', "/>").split('<').skip(1) {
        let tag = tag.trim().strip_suffix('>').unwrap_or_else(|| panic!("`{tag}` is not closed"));
        let (tag, end) = tag.strip_suffix('/').map_or((tag, ">"), |tag| (tag, "/>"));
        let mut words = tag.split_whitespace();
        let mut bare = ["name", "type", "value"].into_iter();
        text += &format!("<{}", words.next().unwrap());
        for word in words {
            let (key, value) = match (word.split_once('='), word.strip_prefix('@')) {
                (Some(attribute), _) => attribute,
                (_, Some(node)) => ("nodename", node),
                _ => (bare.next().unwrap(), word),
            };
            text += &format!(" {key}=\"{value}\"");
        }
        text += &format!("{end}\n");
    }
    text
}

/// A whole document of version 1.39, unless `short` has its own root.
fn document(short: &str) -> String {
    let is_whole = short.trim_start().starts_with("<materialx");
    xml(&if is_whole {
        short.to_owned()
    } else {
        format!("<materialx version=1.39>{short}</materialx>")
    })
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, short: &str) -> PathBuf {
        fs::write(self.path(name), document(short)).unwrap();
        self.path(name)
    }

    fn image(&self, name: &str, side: u32, texel: impl Fn(u32, u32) -> [u8; 3]) {
        image::RgbImage::from_fn(side, side, |x, y| image::Rgb(texel(x, y)))
            .save(self.path(name))
            .unwrap();
    }

    #[track_caller]
    fn element(&self, short: &str, path: &str) -> Imported {
        read(&self.write("test.mtlx", short), Some(path))
            .unwrap_or_else(|error| panic!("{error}"))
            .remove(0)
    }
}

/// Whatever is imported has passed `check` with no warning, and reads back from its text.
#[track_caller]
fn read(file: &Path, element: Option<&str>) -> Result<Vec<Imported>, Diagnostics> {
    let mut choice = Choice::default();
    choice.element = element.map(str::to_owned);
    let materials = import::read(file, &choice)?.materials;
    for Imported { material, .. } in &materials {
        let (problems, text) =
            (graph_core::check(material, &LIBRARY).diagnostics, material.to_json());
        assert!(problems.is_empty(), "{problems}\n{text}");
        assert_eq!(Material::from_json(&text).unwrap().to_json(), text);
    }
    Ok(materials)
}

#[track_caller]
fn element(short: &str, path: &str) -> Imported {
    Folder::new().element(short, path)
}

#[track_caller]
fn materials(short: &str) -> Vec<Imported> {
    read(&Folder::new().write("test.mtlx", short), None).unwrap_or_else(|error| panic!("{error}"))
}

/// The message that refuses the element `path`.
#[track_caller]
fn refusal(short: &str, path: &str) -> String {
    read(&Folder::new().write("test.mtlx", short), Some(path)).unwrap_err().to_string()
}

fn saved(imported: &Imported) -> Json {
    serde_json::from_str(&imported.material.to_json()).unwrap()
}

/// The kinds of a graph's nodes, in order, with spaces between.
fn kinds(graph: &Material) -> String {
    let mut kinds = Vec::from_iter(graph.nodes.values().map(|node| node.kind.as_str()));
    kinds.sort_unstable();
    kinds.join(" ")
}

/// Each note of the report, as its name and what became of it.
fn notes(imported: &Imported) -> Vec<String> {
    imported.report.notes().map(|note| format!("{} {}", note.name, note.loss)).collect()
}

fn bake(imported: &Imported, what: Inspect) -> [f32; 4] {
    let mut shot = Shot::flat(SIZE, json!({}));
    shot.material = imported.material.clone();
    for (_, texture) in imported.material.textures() {
        let Some(path) = texture.path.as_ref().filter(|path| Path::new(path).exists()) else {
            continue;
        };
        let how = Upload { mipmaps: false, exact: true, ..texture.color_space.into() };
        let image = RENDERER.upload_texture(&Picture::read(path.as_ref()).unwrap(), how);
        shot.textures.insert((path.clone(), texture.color_space), image.unwrap());
    }
    (shot.settings.view, shot.settings.time, shot.settings.anisotropy) =
        (View::Flat(what), 1.25, Some(1));
    shot.linear().pixel(PIXEL[0], PIXEL[1])
}

fn result(imported: &Imported) -> [f32; 4] {
    bake(imported, Inspect::Node(Wire::parse("result")))
}

fn output(imported: &Imported, name: &str) -> [f32; 4] {
    bake(imported, Inspect::Output(name.to_owned()))
}

fn is_near(found: [f32; 4], expected: &[f32]) -> bool {
    found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-3 * b.abs().max(1.0))
}

#[track_caller]
fn assert_near(found: [f32; 4], expected: &[f32]) {
    assert!(is_near(found, expected), "found {found:?}, expected {expected:?}");
}

#[track_caller]
fn assert_says(message: &str, words: &[&str]) {
    assert!(words.iter().all(|word| message.contains(word)), "not all of {words:?} in: {message}");
}
