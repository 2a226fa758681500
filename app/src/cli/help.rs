//! `weft completions` and `weft manual`: the help, in the forms that shells and `man` read.

use std::path::PathBuf;

use clap::Command;
use clap_complete::Shell;

use super::report::{self, Failed, Outcome};

#[derive(clap::Args)]
pub struct Completions {
    /// The shell.
    shell: Shell,
}

#[derive(clap::Args)]
pub struct Manual {
    /// The folder to write to. It is made if it is not there.
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn completions(arguments: &Completions, mut command: Command) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "weft", &mut script);
    report::print(&String::from_utf8_lossy(&script))
}

pub fn manual(Manual { folder }: &Manual, command: Command) -> Outcome {
    graph_core::files::make_folder(folder)
        .and_then(|()| clap_mangen::generate_to(command, folder))
        .map_err(|error| Failed::in_file(folder, format_args!("cannot write the pages: {error}")))
}
