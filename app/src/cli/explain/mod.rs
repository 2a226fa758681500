//! `weft explain`: the chain by stage, the interpolators and the costs.

mod change;
mod json;
mod text;

use std::path::{Path, PathBuf};
use std::time::Instant;

use graph_core::internal::parse_fragments;
use graph_core::{Diagnostics, Explanation, compile, explain};

use super::input::{MaterialFlags, ProgramFlags};
use super::report::{self, Failed, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The material.
    file: PathBuf,
    /// Prints JSON.
    #[arg(long)]
    json: bool,
    /// Also shows what the material adds or saves against another, such as its last version.
    #[arg(long, value_name = "OTHER")]
    against: Option<PathBuf>,
    #[command(flatten)]
    shared: MaterialFlags,
    #[command(flatten)]
    program_flags: ProgramFlags,
}

/// In milliseconds, each for the first time in a fresh process.
#[derive(Default, serde::Serialize)]
struct Timings {
    /// Finding the fragments, and parsing the pipeline and the fragments that are used.
    library: f64,
    load: f64,
    /// From the loaded material to WGSL text.
    compile: f64,
    validate: f64,
}

fn timed<T>(total: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed().as_secs_f64() * 1e3;
    result
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (explanation, timings, budget) = one(arguments, &arguments.file)?;
    let other = arguments.against.as_deref().map(|other| one(arguments, other)).transpose()?;
    let change = other.map(|(other, ..)| change::Change::between(&other, &explanation));
    if arguments.json {
        return report::print_json(&json::explanation(&explanation, &timings, change.as_ref()));
    }
    let mut text = text::explanation(&explanation, budget);
    text.extend(
        change
            .zip(arguments.against.as_deref())
            .map(|(change, other)| text::change(&change, other)),
    );
    report::print(&text)
}

fn one(arguments: &Arguments, file: &Path) -> Outcome<(Explanation, Timings, usize)> {
    let (shared, mut timings) = (&arguments.shared, Timings::default());
    let fail = |errors: Diagnostics| Failed::with(file, &errors);
    let opened = timed(&mut timings.load, || shared.open(file))?;
    let material = &opened.material;
    let (library, mut options) =
        timed(&mut timings.library, || Ok((shared.library(&opened)?, shared.options()?)))?;
    arguments.program_flags.apply(&mut options)?;
    timed(&mut timings.library, || parse_fragments(material, &library, &options));
    let program =
        timed(&mut timings.compile, || compile(material, &library, &options)).map_err(fail)?;
    timed(&mut timings.validate, || program.validate()).map_err(|error| fail(error.into()))?;
    report::show(file, &program.warnings);
    report::show(
        file,
        &library.missing_images(material, graph_core::files::folder_of(&opened.file)),
    );
    Ok((explain(material, &library, &options).map_err(fail)?, timings, options.max_interpolators))
}
