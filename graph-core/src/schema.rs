//! The JSON Schemas of the file formats.

use crate::document::keys::{INSTANCE, MATERIAL, SUBGRAPH_FILE};
use crate::pipeline::keys::PIPELINE;

/// A format's name, and what makes the text of its schema.
pub type Schema = (&'static str, fn() -> String);

/// Every format.
pub const SCHEMAS: &[Schema] = &[
    ("material", || MATERIAL.schema("A Weft material")),
    ("instance", || INSTANCE.schema("An instance of a Weft material")),
    ("subgraph", || SUBGRAPH_FILE.schema("A Weft subgraph")),
    ("pipeline", || PIPELINE.schema("A Weft pipeline")),
    ("manifest", crate::Manifest::schema),
];
