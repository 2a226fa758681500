//! `weft check`: every problem of a material, also in nodes that feed nothing.

use std::path::{Path, PathBuf};

use graph_core::{check, compile};

use super::input::{Shared, Signature};
use super::report::{self, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The materials.
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    signature: Signature,
}

pub fn run(arguments: &Arguments) -> Outcome {
    report::each_file(&arguments.files, |file| one(arguments, file))
}

fn one(arguments: &Arguments, file: &Path) -> Outcome {
    let mut loaded = arguments.shared.load(file)?;
    arguments.signature.apply(&mut loaded.options)?;
    let mut problems = check(&loaded.material, &loaded.library).diagnostics;
    let compiled = compile(&loaded.material, &loaded.library, &loaded.options)
        .and_then(|program| Ok(program.validate()?));
    // The compiler starts with the errors that have been found already.
    let errors = compiled.err().unwrap_or_default();
    let repeated =
        errors.iter().zip(problems.iter()).take_while(|(error, problem)| error == problem).count();
    problems.0.extend_from_slice(&errors[repeated..]);
    problems.0.extend(loaded.material.missing_images(loaded.folder()).0);
    if problems.has_errors() {
        return Err(loaded.fail(&problems));
    }
    report::show(file, &problems);
    Ok(())
}
