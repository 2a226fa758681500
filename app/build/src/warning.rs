//! A warning as stored in a cache entry. It has no line number, since the entry also serves copies
//! of the file that are formatted differently.

use graph_core::{Diagnostic, Place};
use serde::{Deserialize, Serialize};

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Warning {
    place: WarningPlace,
    pub message: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum WarningPlace {
    /// The message names the place, if there is one.
    File,
    Node(String),
    Port(String, String),
    Output(String),
    Parameter(String),
}

impl From<&Diagnostic> for Warning {
    fn from(warning: &Diagnostic) -> Self {
        let place = match warning.place.clone() {
            Place::Node(node) => WarningPlace::Node(node),
            Place::Port(node, port) => WarningPlace::Port(node, port),
            Place::Output(name) => WarningPlace::Output(name),
            Place::Parameter(name) => WarningPlace::Parameter(name),
            _ => return Self { place: WarningPlace::File, message: warning.to_string() },
        };
        Self { place, message: warning.message.clone() }
    }
}

impl From<Warning> for Diagnostic {
    fn from(warning: Warning) -> Self {
        let place = match warning.place {
            WarningPlace::File => Place::File,
            WarningPlace::Node(node) => Place::Node(node),
            WarningPlace::Port(node, port) => Place::Port(node, port),
            WarningPlace::Output(name) => Place::Output(name),
            WarningPlace::Parameter(name) => Place::Parameter(name),
        };
        Self::warning(place, warning.message)
    }
}
