//! Past a limit the refusal is clear, and needs less than 2 GB.
#![cfg(unix)]

use std::process::Command;

use serde_json::{Value as Json, json};

use super::Project;
use crate::binary::{self, Run};

impl Project {
    /// Runs `weft` from a shell that has first run `setup`.
    pub(super) fn run_after(&self, setup: &str, line: &str) -> Run {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{setup}; exec \"$0\" {line}")]).arg(binary::path());
        Run::of(shell.current_dir(self.root()))
    }

    pub(super) fn run_in_2_gb(&self, line: &str) -> Run {
        self.run_after("ulimit -v 2097152", line)
    }
}

/// Checks a material that has these further keys.
fn check(keys: &str) -> Run {
    let project = Project::new();
    project.write("big.json", format!(r#"{{"format":"weft-material","version":1,{keys}}}"#));
    project.run_in_2_gb("check big.json")
}

/// Subgraphs of which each holds the next twice, as the nodes `ID0` and `ID1`.
fn doubling(levels: usize, id: &str, innermost: Json) -> String {
    let level = |at: usize| {
        let next = json!({ "type": format!("subgraph:s{}", at + 1) });
        let node = if at + 1 == levels { &innermost } else { &next };
        (format!("s{at}"), json!({ "nodes": { format!("{id}0"): node, format!("{id}1"): node } }))
    };
    let subgraphs: Json = (0..levels).map(level).collect();
    format!(r#""nodes":{{"top":{{"type":"subgraph:s0"}}}},"subgraphs":{subgraphs}"#)
}

#[test]
fn a_file_of_64_megabytes_opens() {
    assert_eq!(
        check(&format!(r#""layout":{{"frames":{{"a":{{"text":"{}"}}}}}}"#, "x".repeat(64 << 20)))
            .ok()
            .err,
        ""
    );
}

#[test]
fn a_huge_file_is_refused() {
    let project = Project::new();
    std::fs::File::create(project.path("huge.json")).unwrap().set_len(8 << 30).unwrap();
    project.run_in_2_gb("check huge.json").says(1, &["huge.json", "limit of 128 MB"]);
    check(&format!(r#""x":[{}0]"#, "0,".repeat(30_000_000))).says(1, &["limit of 3000000 values"]);
    check(&format!(r#""x":{}"#, "[".repeat(100_000))).says(1, &["line 1", "limit"]);
}

#[test]
fn too_many_nodes_are_refused() {
    let nodes: String = (0..300_000).map(|at| format!(r#""n{at}":{{"type":"a.b"}},"#)).collect();
    check(&format!(r#""nodes":{{{nodes}"last":{{"type":"a.b"}}}}"#))
        .says(1, &["300001 nodes", "limit is 300000"]);
}

#[test]
fn a_small_file_that_would_grow_too_large_is_refused() {
    let sine = json!({ "type": "math.sin" });
    check(&doubling(60, "n", sine.clone())).says(1, &["300000 nodes"]);
    check(&doubling(14, &"long".repeat(1000), sine)).says(1, &["128 MB"]);
    check(&doubling(12, "n", json!({ "type": "math.sin", "title": "x".repeat(1 << 20) })))
        .says(1, &["128 MB"]);
    check(&doubling(16, "n", json!({ "type": "surface.make" }))).says(1, &["2000000 ports"]);
}
