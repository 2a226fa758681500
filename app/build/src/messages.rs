//! Formats a file's diagnostics as the messages that builds store and commands print.

use std::path::Path;

use graph_core::Diagnostic;
use graph_core::internal::Lines;

use super::inputs::with_parents;

/// A message for each problem of `file`, with its line number if known. For an instance, the line
/// may be in one of its parents.
pub fn lines<'a>(file: &Path, problems: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<String> {
    let problems = Vec::from_iter(problems);
    // A pipe cannot be read twice.
    let files =
        if !problems.is_empty() && file.is_file() { with_parents(file) } else { Vec::new() };
    let mut places = vec![None; problems.len()];
    for holder in files {
        let text = fragment_lib::text::read(&holder).unwrap_or_default();
        let lines = Lines::of(&text);
        let of = if holder == file { String::new() } else { format!(" of {}", holder.display()) };
        for (place, problem) in
            places.iter_mut().zip(&problems).filter(|(place, _)| place.is_none())
        {
            *place = lines.find(problem).map(|line| format!("line {line}{of}: "));
        }
    }
    let message = |(problem, place): (&Diagnostic, Option<String>)| {
        format!("{}: {}: {}{problem}", problem.severity, file.display(), place.unwrap_or_default())
    };
    problems.into_iter().zip(places).map(message).collect()
}
