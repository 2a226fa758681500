//! `weft bake`: one value of a material over UV space.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, ValueEnum};
use graph_core::{Inspect, Output};

use super::drawing::{Common, FileKind, Session, ValueChoice};
use super::report::{self, Failed, Outcome};
use crate::mesh::Mesh;
use crate::picture::{Picture, Pixels};
use crate::render::{Settings, Sky, View};

#[derive(clap::Args)]
#[command(group(ArgGroup::new("value").args(["output", "from"]).required(true)))]
pub struct Arguments {
    #[command(flatten)]
    value: ValueChoice,
    #[command(flatten)]
    common: Common,
    /// A mesh whose UV space to bake in, instead of a flat square.
    #[arg(long, value_name = "NAME|PATH")]
    mesh: Option<PathBuf>,
    /// How a .png stores the value [default: srgb for a colour output, signed for a normal output,
    /// otherwise linear].
    #[arg(long, value_enum)]
    encoding: Option<Encoding>,
    /// The bits of each channel of a .png.
    #[arg(long, value_enum, default_value = "8")]
    bits: Bits,
}

#[derive(Clone, Copy, ValueEnum)]
enum Encoding {
    /// 0 to 1, as it is.
    Linear,
    /// 0 to 1, through the sRGB curve.
    Srgb,
    /// -1 to 1, as in a normal map.
    Signed,
}

#[derive(Clone, Copy, ValueEnum)]
enum Bits {
    #[value(name = "8")]
    Eight,
    #[value(name = "16")]
    Sixteen,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let value =
        arguments.value.inspect().ok_or_else(|| Failed::because("give `--output` or `--from`"))?;
    let encoding = arguments.encoding.unwrap_or_else(|| Encoding::suited_to(&value));
    let session = Session::open(&arguments.common, arguments.mesh.as_deref())?;
    if let Some(file) = &arguments.mesh {
        check_uvs(session.mesh(), file)?;
    }
    // Anisotropic filtering is off, since every adapter does it in its own way.
    let settings = Settings { view: View::Flat(value), anisotropy: Some(1), ..session.settings() };
    let floats = session.draw(&settings, &session.renderer().environment(Sky::default()), false)?;

    let destination = &arguments.common.destination;
    match destination.kind {
        FileKind::Exr => destination.write(&floats),
        FileKind::Png => {
            destination.write(&quantize(&floats, encoding, arguments.bits).unwrap_or(floats))
        }
    }
}

fn check_uvs(mesh: &Mesh, file: &Path) -> Outcome {
    let uv = mesh.attribute("uv").ok_or_else(|| {
        Failed::in_file(file, "the mesh has no UVs to bake over; unwrap it, or leave out `--mesh`")
    })?;
    if uv.values.iter().any(|at| !(-1e-3..=1.001).contains(at)) {
        let file = file.display();
        report::message(format_args!(
            "warning: {file}: only the part of the mesh with UVs from 0 to 1 is baked"
        ));
    }
    Ok(())
}

impl Encoding {
    fn suited_to(value: &Inspect) -> Self {
        match value {
            Inspect::Output(name) if Output::named(name).is_some_and(|output| output.is_color) => {
                Self::Srgb
            }
            Inspect::Output(name) if name.ends_with("normal") => Self::Signed,
            _ => Self::Linear,
        }
    }

    fn apply(self, value: f32) -> f32 {
        match self {
            Self::Linear => value,
            Self::Srgb if value <= 0.003_130_8 => 12.92 * value,
            Self::Srgb => 1.055 * value.powf(1.0 / 2.4) - 0.055,
            Self::Signed => 0.5 * value + 0.5,
        }
    }
}

/// Alpha is always linear. The casts saturate, and take NaN to 0.
fn quantize(floats: &Picture, encoding: Encoding, bits: Bits) -> Option<Picture> {
    let encode = |(index, value)| if index % 4 == 3 { value } else { encoding.apply(value) };
    let shares = floats.to_f32().into_iter().enumerate().map(encode);
    let pixels = match bits {
        Bits::Eight => Pixels::U8(shares.map(|share| (share * 255.0).round() as u8).collect()),
        Bits::Sixteen => {
            Pixels::U16(shares.map(|share| (share * 65535.0).round() as u16).collect())
        }
    };
    Picture::new(floats.width(), floats.height(), pixels)
}
