//! `weft build --watch`.

use std::io::{BufRead as _, BufReader, Read};
use std::process::Stdio;
use std::sync::mpsc::{Receiver, channel};

use super::*;

fn lines(pipe: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        BufReader::new(pipe).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    receiver
}

#[track_caller]
fn wait_for(lines: &Receiver<String>, text: &str) {
    let mut seen = Vec::new();
    while !seen.last().is_some_and(|line: &String| line.contains(text)) {
        let line = lines.recv_timeout(Duration::from_secs(60));
        seen.push(line.unwrap_or_else(|_| panic!("no `{text}` after {seen:?}")));
    }
}

#[test]
fn every_kind_of_change_is_built_and_errors_do_not_end_it() {
    let project = Project::with_every_kind_of_file();
    let pipeline =
        json!({ "format": "weft-pipeline", "version": 1, "extends": "standard", "name": "one" });
    project.write("p.json", &pipeline);
    let mut command =
        project.build_command("art/out", "--watch --pipeline p.json --cache art/cache");
    let mut process =
        ChildGuard(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    let (out, err) =
        (lines(process.0.stdout.take().unwrap()), lines(process.0.stderr.take().unwrap()));
    let builds = |[compiled, cached, failed]: [u32; 3]| {
        wait_for(&out, &format!(r#""compiled":{compiled},"cached":{cached},"failed":{failed}"#));
    };
    builds([6, 0, 0]);
    // Its own writes, and files that nothing reads, do not trigger a build.
    project.write("art/notes.txt", "");
    project.write("art/fragments/rings.wgsl.swp", "");
    assert!(out.recv_timeout(Duration::from_secs(1)).is_err());

    project.edit("art/plain.material.json", "2.0", "3.0");
    builds([3, 3, 0]);
    project.edit("common/count.wgsl", "7.0", "8.0");
    builds([1, 5, 0]);
    project.write(
        "art/new/folder/late.instance.json",
        instance("../../../late.material.json", json!({})),
    );
    builds([0, 6, 1]);
    project.write("late.material.json", one_node("my.late"));
    wait_for(&err, "unknown node type `my.late`");
    project.write(
        "fragments/late.wgsl",
        "//! @include ../late.inc\n/// @node my.late\nfn late() -> f32 { return LATE; }",
    );
    wait_for(&err, "cannot include");
    project.write("late.inc", "const LATE = 0.5;");
    builds([1, 6, 0]);
    project.remove("art/kin");
    builds([0, 5, 0]);
    project.write_image("images/moss.png", 21);
    builds([1, 4, 0]);
    project.write("p.json", "{ broken");
    wait_for(&err, "p.json");
    project.write("p.json", pipeline.to_string().replace("one", "two"));
    builds([5, 0, 0]);
    drop(process);
    project.assert_matches_clean_build("art/out", "--pipeline p.json");
}
