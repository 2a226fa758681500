//! Turns a program's WGSL into the files of a target.
//!
//! naga writes each language. The linker's WGSL is regular enough to be adapted token by token
//! before that, where a target differs from WebGPU, and naga's text is too, afterwards, where it
//! is made for wgpu and not for an engine.

mod conventions;
mod glsl;
mod hlsl;
mod layout;
mod msl;
mod reserved;
mod source;
mod spirv;
mod splice;
mod tokens;

use naga::ShaderStage;

use super::{ClipSpace, ExportFile, ExportOptions, Target};
use crate::{Diagnostic, Place, Program, UniformBlock};
use layout::Layout;
pub(super) use layout::{BoundBlock, BoundTexture};
use source::Source;

const STAGES: [(ShaderStage, &str); 2] =
    [(ShaderStage::Vertex, Program::VERTEX_ENTRY), (ShaderStage::Fragment, Program::PIXEL_ENTRY)];

/// A program in the language of one target. Like the program, it holds no parameter's value.
///
/// For `wgsl`, `spirv` and `glsl450`, the program's own groups, bindings and blocks hold. The other
/// targets number their resources otherwise, as the manifest of an [`Export`](super::Export) says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shaders {
    /// One file for both stages, or the vertex stage's and then the pixel stage's.
    pub(super) files: Vec<ExportFile>,
    pub(super) vertex: Entry,
    pub(super) pixel: Entry,
    pub(super) layout: Layout,
    pub(super) clip_space: ClipSpace,
    /// Whether they read the picture's size to count its rows from the top.
    flips_rows: bool,
}

/// One stage of [`Shaders`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shader<'a> {
    /// UTF-8 text, or SPIR-V as little-endian words. It may hold the other stage too.
    pub code: &'a [u8],
    /// The name of its entry point.
    pub entry: &'a str,
}

/// An entry point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    /// An index into the files.
    pub file: usize,
    pub name: String,
}

impl Shaders {
    /// The vertex stage.
    pub fn vertex(&self) -> Shader<'_> {
        Shader { code: &self.files[self.vertex.file].bytes, entry: &self.vertex.name }
    }

    /// The pixel stage, which some APIs call the fragment stage.
    pub fn pixel(&self) -> Shader<'_> {
        Shader { code: &self.files[self.pixel.file].bytes, entry: &self.pixel.name }
    }

    /// The blocks that they read, which may hold more than those of their `program`.
    pub(super) fn uniform_blocks(&self, program: &Program) -> Vec<UniformBlock> {
        conventions::uniform_blocks(program, self.flips_rows)
    }
}

/// What the writer of a language gives.
struct Translation {
    files: Vec<ExportFile>,
    entries: [String; 2],
    layout: Layout,
}

impl Translation {
    /// Both stages in one file, under the entry points' own names.
    fn joined(name: &str, text: String, layout: Layout) -> Self {
        Self {
            files: vec![ExportFile { name: name.to_owned(), bytes: text.into_bytes() }],
            entries: STAGES.map(|(_, entry)| entry.to_owned()),
            layout,
        }
    }

    /// A file for each stage, whose entry point is `main`.
    fn split(files: [(&str, Vec<u8>); 2], layout: Layout) -> Self {
        Self {
            files: files.map(|(name, bytes)| ExportFile { name: name.to_owned(), bytes }).into(),
            entries: ["main"; 2].map(str::to_owned),
            layout,
        }
    }
}

/// Validates a program and writes it in the target's language. The web targets get GLSL ES.
///
/// The same program and options give the same bytes on any machine.
///
/// ```
/// use graph_core::{ExportOptions, Library, Material, Options, Target, compile, translate};
///
/// let program = compile(&Material::default(), &Library::builtin(), &Options::default())?;
/// let shaders = translate(&program, &ExportOptions::new(Target::Spirv))?;
/// assert_eq!(shaders.pixel().entry, "main");
/// assert!(shaders.vertex().code.starts_with(&0x0723_0203_u32.to_le_bytes()));
/// # Ok::<(), graph_core::Diagnostics>(())
/// ```
pub fn translate(program: &Program, options: &ExportOptions) -> Result<Shaders, Diagnostic> {
    let (target, clip_space) = (options.target, options.checked_clip_space()?);
    let mut source = Source::new(&program.wgsl);
    if target != Target::Wgsl {
        reserved::rename(&mut source);
    }
    conventions::adapt_clip_space(&mut source, program, clip_space);
    let flips_rows = target.is_opengl() && conventions::count_rows_from_top(&mut source, program);
    let blocks = conventions::uniform_blocks(program, flips_rows);
    let layout = Layout::new(&source, program, &blocks, target);

    let written = match target {
        Target::Wgsl => {
            program.validate()?;
            Ok(Translation::joined("shader.wgsl", program.wgsl.clone(), layout))
        }
        Target::Spirv => spirv::write(&source, layout),
        Target::Hlsl => hlsl::write(&source, program, layout),
        Target::Msl => msl::write(&source, program, layout),
        Target::Glsl330 | Target::Glsl450 | Target::Essl300 | Target::Html | Target::Three => {
            glsl::write(source, program, layout, target)
        }
    };
    let Translation { files, entries: [vertex, pixel], layout } = written.map_err(|cause| {
        let message = format!("the shaders cannot be written as `{}`: {cause}", target.name());
        Diagnostic::error(Place::File, message)
    })?;
    Ok(Shaders {
        vertex: Entry { file: 0, name: vertex },
        pixel: Entry { file: files.len() - 1, name: pixel },
        files,
        layout,
        clip_space,
        flips_rows,
    })
}

/// The comment that a file opens with: the linker's first line, in ASCII, which old compilers need.
fn banner(program: &Program) -> String {
    let line = program.wgsl.lines().next().filter(|line| line.starts_with("//")).unwrap_or("//");
    line.chars().map(|c| if c.is_ascii() { c } else { '_' }).chain(['\n']).collect()
}
