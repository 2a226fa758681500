//! The JSON Schemas: up to date, and in agreement with the readers, as ajv judges them.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};

use graph_core::internal::SCHEMAS;
use graph_core::{Instance, Material, Pipeline, Subgraph};
use serde_json::{Value as Json, json};

use super::{DOCUMENTS, frozen};
use crate::binary::run;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn read(path: &Path) -> Json {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// For each document, why the schema of that name refuses it.
pub fn refusals(format: &str, documents: &[Json]) -> Vec<Option<String>> {
    let schema = run(root(), &["schema", format]).json();
    let mut node = Command::new("node");
    node.arg(root().join("tests/node/schema.js")).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut node = node.spawn().expect("Node.js is needed");
    let input = json!({ "schema": schema, "documents": documents });
    serde_json::to_writer(std::io::BufWriter::new(node.stdin.take().unwrap()), &input).unwrap();
    serde_json::from_slice(&node.wait_with_output().unwrap().stdout).unwrap()
}

fn example(format: &str) -> Json {
    let name = match format {
        "subgraph" => "fragments/double.subgraph.json".to_owned(),
        _ => format!("every.{format}.json"),
    };
    read(&frozen().join("1").join(name))
}

const FORMATS: [&str; 4] = ["material", "instance", "subgraph", "pipeline"];

#[test]
fn the_published_schemas_are_up_to_date() {
    for (name, schema) in SCHEMAS {
        let file = root().join(format!("schemas/{name}.schema.json"));
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&file, schema()).unwrap();
        }
        assert!(
            std::fs::read_to_string(file).unwrap() == schema(),
            "run the tests with UPDATE_DOCS=1"
        );
    }
}

#[test]
fn every_file_of_ours_fits_its_schema() {
    let folders =
        ["assets/samples", "tests/frozen", "graph-core/subgraphs", "graph-core/pipelines"];
    for (format, folder) in FORMATS.into_iter().zip(folders) {
        let files = fragment_lib::text::find_files(&root().join(folder), ".json", &mut Vec::new());
        let own = files
            .iter()
            .map(|file| read(file))
            .filter(|file| file["format"] == format!("weft-{format}"));
        let refused = refusals(format, &Vec::from_iter(own.chain([example(format)])));
        assert!(refused.iter().all(Option::is_none), "{format}: {refused:?}");
    }
}

/// Every value of `json`, with its JSON pointer.
fn values(json: &Json) -> Vec<(String, &Json)> {
    let mut all = vec![(String::new(), json)];
    for at in 0.. {
        let Some((path, value)) = all.get(at).cloned() else { break };
        let keys = value.as_object().into_iter().flatten().map(|(key, value)| (key.clone(), value));
        let items = value
            .as_array()
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(at, item)| (at.to_string(), item));
        all.extend(keys.chain(items).map(|(key, value)| (format!("{path}/{key}"), value)));
    }
    all
}

#[test]
fn the_frozen_files_use_every_key() {
    let files = DOCUMENTS.iter().chain(&["every.pipeline.json", "limited.pipeline.json"]);
    let examples = Vec::from_iter(files.map(|name| read(&frozen().join("1").join(name))));
    let paths = examples.iter().flat_map(values).map(|(path, _)| path);
    let used: BTreeSet<String> =
        paths.filter_map(|path| Some(path.rsplit_once('/')?.1.to_owned())).collect();
    for format in FORMATS {
        let schema = run(root(), &["schema", format]).json();
        for (path, _) in values(&schema) {
            if let [key, "properties", ..] = Vec::from_iter(path.rsplit('/'))[..] {
                assert!(used.contains(key), "no frozen file has the {format} key `{key}`");
            }
        }
    }
}

/// Each value of a frozen file is replaced in turn by one of another kind.
#[test]
fn a_schema_refuses_a_value_of_the_wrong_kind_whenever_the_reader_does() {
    for format in FORMATS {
        let example = example(format);
        let changed = |(path, _): (String, &Json)| {
            let mut changed = example.clone();
            *changed.pointer_mut(&path).unwrap() = json!([{ "wrong": [] }]);
            changed
        };
        let documents: Vec<Json> = values(&example).into_iter().map(changed).collect();
        let mut refused = 0;
        for (document, refusal) in documents.iter().zip(refusals(format, &documents)) {
            let text = document.to_string();
            let is_read = match format {
                "material" => Material::from_json(&text).is_ok(),
                "instance" => Instance::from_json(&text).is_ok(),
                "subgraph" => Subgraph::from_json(&text).is_ok(),
                _ => Pipeline::from_json(&text).is_ok(),
            };
            assert!(is_read || refusal.is_some(), "{text}");
            refused += usize::from(!is_read);
        }
        assert!(refused > 10);
    }
}
