//! `weft fmt`: rewrites materials canonically. It needs no library, so unknown nodes are no obstacle.

use std::path::{Path, PathBuf};

use graph_core::files;
use graph_core::internal::canonical_text;

use super::report::{self, Failed, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The materials, instances and subgraphs.
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Changes nothing, and fails if a file is not canonical.
    #[arg(long)]
    check: bool,
    /// Accepted as by the other commands. The canonical form does not depend on fragments.
    #[arg(long, value_name = "DIR", hide = true)]
    fragments: Vec<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    report::each_file(&arguments.files, |file| format_file(file, arguments.check))
}

fn format_file(file: &Path, only_check: bool) -> Outcome {
    let text = canonical_text(file).map_err(|errors| Failed::with(file, &errors))?;
    if std::fs::read(file).is_ok_and(|old| old == text.as_bytes()) {
        Ok(())
    } else if only_check {
        Err(Failed::in_file(file, "it is not in canonical form; run `weft fmt` on it"))
    } else {
        files::write_atomically(file, text.as_bytes())
            .map_err(|error| Failed::in_file(file, format_args!("cannot write the file: {error}")))
    }
}
