//! Weft's material documents, and the compiler that links them into shaders.
//!
//! It needs no GUI and no GPU, so an engine can embed it.
//!
//! ```
//! use graph_core::{Library, Material, Options, compile};
//!
//! let material = Material::from_json(r#"{
//!     "format": "weft-material",
//!     "version": 1,
//!     "nodes": { "squares": { "type": "pattern.checker" } },
//!     "outputs": { "base_color": { "from": "squares" } }
//! }"#)?;
//! let program = compile(&material, &Library::builtin(), &Options::default())?;
//! assert!(program.wgsl.contains("let squares ="));
//! # Ok::<(), graph_core::Diagnostics>(())
//! ```
#![warn(missing_docs)]

mod cache;
mod chain;
mod compile;
mod diagnostic;
mod document;
mod expand;
mod explain;
mod export;
mod json;
mod library;
mod link;
mod lower;
mod options;
mod pipeline;
mod place;
mod program;
mod resolve;
mod schema;
mod simplify;
mod split;
mod variants;

#[doc(hidden)]
pub mod files;
pub mod import;

pub use cache::ProgramCache;
pub use compile::{compile, parse_fragments};
pub use diagnostic::{Diagnostic, Diagnostics, Place, Severity};
pub use document::*;
#[doc(hidden)]
pub use expand::{Expanded, expand};
pub use explain::*;
pub use export::*;
pub use fragment_lib::{Type, Value};
#[doc(hidden)]
pub use json::Lines;
#[doc(hidden)]
pub use library::Sources;
pub use library::{Interface, Library};
pub use options::{Inspect, NormalMaps, Options, Placement};
pub use pipeline::Pipeline;
pub use program::*;
pub use resolve::{Checked, check};
#[doc(hidden)]
pub use schema::SCHEMAS;
pub use split::{Draw, DrawOutput, compile_draws};
pub use variants::{Variant, variants};
