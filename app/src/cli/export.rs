//! `weft export`: shaders, textures and a manifest for an engine.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use graph_core::{Target, export};

use super::input::{Shared, Signature};
use super::report::{self, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The material.
    file: PathBuf,
    /// The shading language.
    #[arg(long, value_parser = target())]
    target: Target,
    /// The folder to write to. It is made if it is not there.
    #[arg(short = 'o', long = "out", value_name = "DIR")]
    destination: PathBuf,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    signature: Signature,
}

fn target() -> impl TypedValueParser<Value = Target> {
    let named = |name: String| {
        Target::ALL.iter().copied().find(|target| target.name() == name).unwrap_or_default()
    };
    PossibleValuesParser::new(Target::ALL.iter().map(|target| target.name())).map(named)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut loaded = arguments.shared.load(&arguments.file)?;
    arguments.signature.apply(&mut loaded.options)?;
    let written = export(
        &loaded.material,
        loaded.folder(),
        &loaded.library,
        &loaded.options,
        arguments.target,
        &arguments.destination,
    );
    report::show(&loaded.file, &written.map_err(|errors| loaded.fail(&errors))?);
    Ok(())
}
