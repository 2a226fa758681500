//! `weft import`: the materials of a MaterialX or glTF file, as Weft materials.

use std::path::PathBuf;

use graph_core::files;
use graph_core::import::{self, Choice, Format, Saving};
use serde_json::json;

use super::report::{self, Failed, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .mtlx, .gltf or .glb file.
    file: PathBuf,
    /// The material to write. Further ones go beside it, and images into `textures/` there.
    #[arg(short = 'o', long = "out", value_name = "OUT", value_parser = destination)]
    out: PathBuf,
    /// A MaterialX output (`graph/out`) or node (`name` or `name/port`), whose value becomes the
    /// node `result`.
    #[arg(long, value_name = "PATH")]
    element: Option<String>,
    /// Only the material with this name, or this number from 0.
    #[arg(long, value_name = "NAME", conflicts_with = "element")]
    material: Option<String>,
    /// Copies the images that the file names into `textures/`, in place of pointing to them.
    #[arg(long)]
    copy_images: bool,
    /// Replaces the further materials and the images of an earlier import, in place of numbering
    /// the new ones.
    #[arg(long)]
    replace: bool,
    /// Prints the files and the report as JSON.
    #[arg(long)]
    json: bool,
}

/// Rejects a folder, and a name that suggests that the source and the destination were swapped.
fn destination(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let names_file = !text.ends_with(['/', '\\']) && !path.is_dir() && path.file_name().is_some();
    if names_file && Format::of(&path).is_none() {
        Ok(path)
    } else {
        Err("name the material to write, such as out/brick.material.json")
    }
}

/// Gives every node a position. That takes the sizes at which the editor draws them, so a build
/// without the editor leaves it until the file is opened.
#[cfg(feature = "editor")]
fn laid_out(mut import: import::Import) -> import::Import {
    let library = graph_core::Library::builtin();
    for imported in &mut import.materials {
        weft_editor::lay_out(&mut imported.material, &library);
    }
    import
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, out, .. } = arguments;
    let mut choice = Choice::default();
    (choice.element, choice.material) = (arguments.element.clone(), arguments.material.clone());
    let import = import::read(file, &choice).map_err(|errors| Failed::with(file, &errors))?;
    #[cfg(feature = "editor")]
    let import = laid_out(import);

    let mut saving = Saving::default();
    (saving.copy_images, saving.replace) = (arguments.copy_images, arguments.replace);
    let written = import.save(out, &saving).map_err(|error| {
        let folder = files::folder_of(out).display();
        Failed::in_file(out, format_args!("cannot be written into {folder}: {error}"))
    })?;

    let mut rows = Vec::new();
    for (imported, path) in import.materials.iter().zip(&written) {
        for note in imported.report.notes() {
            let (file, name) = (file.display(), &imported.name);
            report::message(format_args!("warning: {file}: material `{name}`: {note}"));
        }
        let notes = imported.report.notes().map(|note| {
            json!({ "name": note.name, "loss": note.loss.to_string(), "detail": note.detail })
        });
        let (file, notes) = (path.to_string_lossy(), Vec::from_iter(notes));
        rows.push(json!({ "name": imported.name, "file": file, "report": notes }));
    }
    if arguments.json {
        return report::print_json(&json!({ "materials": rows }));
    }
    report::print_paths(&written)
}
