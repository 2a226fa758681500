//! A file's problems as the lines that a build keeps and that every command prints.

use std::path::Path;

use graph_core::{Diagnostic, Lines};

/// A message for each problem of `file`, with its line where that is known.
pub fn lines<'a>(file: &Path, problems: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<String> {
    let problems = Vec::from_iter(problems);
    // A pipe cannot be read twice.
    let text = (!problems.is_empty() && file.is_file()).then(|| fragment_lib::text::read(file));
    let text = text.and_then(Result::ok);
    let lines = Lines::of(text.as_deref().unwrap_or_default());
    let message = |problem: &Diagnostic| {
        let line = lines.find(problem).map(|line| format!("line {line}: ")).unwrap_or_default();
        format!("{}: {}: {line}{problem}", problem.severity, file.display())
    };
    problems.into_iter().map(message).collect()
}
