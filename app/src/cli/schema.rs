//! `weft schema`: the JSON Schema of a file format, for text editors and validators.

use clap::builder::PossibleValuesParser;
use graph_core::internal::SCHEMAS;

use super::report::{self, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The format.
    #[arg(value_parser = PossibleValuesParser::new(SCHEMAS.iter().map(|(name, _)| name)))]
    format: String,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut chosen = SCHEMAS.iter().filter(|(name, _)| *name == arguments.format);
    chosen.try_for_each(|(_, schema)| report::print(&schema()))
}
