//! `weft variants`: the distinct programs that a material's switches give.

use std::collections::BTreeMap;
use std::path::PathBuf;

use graph_core::{Variant, variants};
use serde_json::json;

use super::input::{MaterialFlags, ProgramFlags};
use super::report::{self, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The material.
    file: PathBuf,
    /// Prints JSON.
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shared: MaterialFlags,
    #[command(flatten)]
    program_flags: ProgramFlags,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut loaded = arguments.shared.load(&arguments.file)?;
    arguments.program_flags.apply(&mut loaded.options)?;
    let found = variants(&loaded.material, &loaded.library, &loaded.options)
        .map_err(|errors| loaded.fail(&errors))?;
    if arguments.json {
        return report::print_json(
            &found.iter().map(|variant| json!({ "switches": variant.switches })).collect(),
        );
    }
    let setting = |switches: &BTreeMap<String, bool>| match switches
        .iter()
        .map(|(name, on)| format!("{name}={on}"))
        .collect::<Vec<_>>()
    {
        all if all.is_empty() => "no switch makes a difference".to_owned(),
        all => all.join(" "),
    };
    let row = |(index, variant): (usize, &Variant)| {
        [
            (index + 1).to_string(),
            variant.switches.iter().map(setting).collect::<Vec<_>>().join(", or "),
        ]
    };
    report::print(&report::table(&found.iter().enumerate().map(row).collect::<Vec<_>>()))
}
