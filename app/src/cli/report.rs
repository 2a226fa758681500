//! Messages and output. A problem is printed where it is found, and only the fact travels up.

use std::fmt::Display;
use std::io::{ErrorKind, Write as _};
use std::path::Path;

use graph_core::Diagnostic;
use weft_build::wording;

/// A failure that has been reported.
#[derive(Debug)]
pub struct Failed(());

pub type Outcome<T = ()> = Result<T, Failed>;

/// A terminal shows at most this many problems of one file.
const MAX_SHOWN: usize = 200;

/// Writes a line to standard error. A user's text in it cannot steer the terminal.
pub fn message(text: impl Display) {
    let text = text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Ends the process for flags that are wrong whatever the files hold.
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
    wording::lines(file, shown).iter().for_each(message);
    if !rest.is_empty() {
        message(format_args!(
            "{}: and {} more; send the output to a file to see them all",
            file.display(),
            rest.len()
        ));
    }
}

/// Writes to standard output. A reader that has had enough, such as `head`, is no error.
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

/// Lays rows out in columns, two spaces apart and two in from the margin. A user's text in them
/// cannot steer the terminal.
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
