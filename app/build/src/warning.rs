//! A warning as a cache entry holds it. It has its place and no line, since an entry also serves a
//! file that is laid out otherwise.

use graph_core::{Diagnostic, Place};
use serde::{Deserialize, Serialize};

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Warning {
    spot: Spot,
    pub message: String,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Spot {
    /// The message names the place, if there is one.
    File,
    Node(String),
    Port(String, String),
    Output(String),
    Parameter(String),
}

impl From<&Diagnostic> for Warning {
    fn from(warning: &Diagnostic) -> Self {
        let spot = match warning.place.clone() {
            Place::Node(node) => Spot::Node(node),
            Place::Port(node, port) => Spot::Port(node, port),
            Place::Output(name) => Spot::Output(name),
            Place::Parameter(name) => Spot::Parameter(name),
            _ => return Self { spot: Spot::File, message: warning.to_string() },
        };
        Self { spot, message: warning.message.clone() }
    }
}

impl From<Warning> for Diagnostic {
    fn from(warning: Warning) -> Self {
        let place = match warning.spot {
            Spot::File => Place::File,
            Spot::Node(node) => Place::Node(node),
            Spot::Port(node, port) => Place::Port(node, port),
            Spot::Output(name) => Place::Output(name),
            Spot::Parameter(name) => Place::Parameter(name),
        };
        Self::warning(place, warning.message)
    }
}
