//! Messages and output. An error is printed where it is found, and callers only learn that it
//! happened.

use std::fmt::Display;
use std::io::{ErrorKind, Write as _};
use std::path::Path;

use graph_core::Diagnostic;
use weft_build::messages;

/// A failure that has been reported.
#[derive(Debug)]
pub struct Failed(());

pub type Outcome<T = ()> = Result<T, Failed>;

/// A terminal shows at most this many problems of one file.
const MAX_SHOWN: usize = 200;

/// Writes a line to standard error. Control characters are replaced, so user text cannot send
/// escape sequences to the terminal.
pub fn message(text: impl Display) {
    let text = text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Exits with code 2, for flags that are wrong whatever the files contain.
pub fn wrong_usage(cause: impl Display) -> ! {
    message(format_args!("error: {cause}"));
    std::process::exit(2)
}

impl Failed {
    pub fn because(cause: impl Display) -> Self {
        message(format_args!("error: {cause}"));
        Self(())
    }

    /// For errors whose messages have been printed.
    pub fn reported() -> Self {
        Self(())
    }

    pub fn in_file(file: &Path, cause: impl Display) -> Self {
        Self::because(format_args!("{}: {cause}", file.display()))
    }

    /// `diagnostics` must hold an error.
    pub fn with(file: &Path, diagnostics: &[Diagnostic]) -> Self {
        show(file, diagnostics);
        Self(())
    }
}

/// Prints the problems of one file.
pub fn show(file: &Path, diagnostics: &[Diagnostic]) {
    let is_terminal = std::io::IsTerminal::is_terminal(&std::io::stderr());
    let (shown, rest) = diagnostics.split_at(if is_terminal {
        diagnostics.len().min(MAX_SHOWN)
    } else {
        diagnostics.len()
    });
    messages::lines(file, shown).iter().for_each(message);
    if !rest.is_empty() {
        message(format_args!(
            "{}: and {} more; send the output to a file to see them all",
            file.display(),
            rest.len()
        ));
    }
}

/// Writes to standard output. A closed pipe, as with `head`, is not an error.
pub fn print(text: &str) -> Outcome {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failed::because(format_args!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Lists the files that were written.
pub fn print_paths(files: &[std::path::PathBuf]) -> Outcome {
    print(&files.iter().map(|file| format!("{}\n", file.display())).collect::<String>())
}

pub fn print_json(json: &serde_json::Value) -> Outcome {
    print(&format!("{json:#}\n"))
}

/// Runs `work` on every file, also after one has failed.
pub fn each_file(files: &[std::path::PathBuf], mut work: impl FnMut(&Path) -> Outcome) -> Outcome {
    let outcomes: Vec<Outcome> = files.iter().map(|file| work(file)).collect();
    outcomes.into_iter().collect()
}

/// Formats rows as indented columns, two spaces apart. Control characters are replaced.
pub fn table<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(60)
    });
    let line = |row: &[String; N]| {
        let cells: String =
            row.iter().zip(widths).map(|(cell, width)| format!("  {cell:width$}")).collect();
        format!("{}\n", cells.trim_end().replace(char::is_control, "\u{fffd}"))
    };
    rows.iter().map(line).collect()
}
