//! `--depfile`, which tells Ninja or Make what an export or a build has read.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use weft_build::{depfile, inputs};

use super::input::{EngineFlags, MaterialFlags};
use super::report::{self, Failed, Outcome};

#[derive(clap::Args)]
pub struct Depfile {
    /// Lists the files that were read, as a rule for Ninja or Make.
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
}

/// The paths that the flags name. Some may be built-in names instead of files.
pub fn named_files(shared: &MaterialFlags, engine: &EngineFlags) -> impl Iterator<Item = PathBuf> {
    let mesh = engine.mesh.iter().flat_map(|mesh| inputs::of_mesh(mesh));
    shared.pipeline.iter().cloned().chain(mesh)
}

impl Depfile {
    /// If it was asked for, writes that `target` depends on `inputs` and on those of `named` that
    /// are files.
    pub fn write(
        &self,
        target: &Path,
        inputs: impl FnOnce() -> BTreeSet<PathBuf>,
        named: impl Iterator<Item = PathBuf>,
    ) -> Outcome {
        let Some(file) = &self.depfile else { return Ok(()) };
        let mut inputs = inputs();
        inputs.extend(named.filter(|path| path.is_file()));
        let warnings = depfile::write(file, target, &inputs)
            .map_err(|error| Failed::in_file(file, format_args!("cannot write it: {error}")))?;
        warnings.iter().for_each(|warning| report::message(format_args!("warning: {warning}")));
        Ok(())
    }
}
