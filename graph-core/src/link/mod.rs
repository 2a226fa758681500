//! Writes a placed chain as WGSL, and reflects what the engine must supply.

mod bindings;
mod body;
mod interface;
mod naming;

use std::fmt::Write as _;
use std::ops::Range;

use fragment_lib::compiler::{Declarations, Stage};

use crate::place::{Placed, Work};
use crate::program::Preshader;
use crate::resolve::Graph;
use crate::{Diagnostic, Diagnostics, Material, Options, Program};
use body::Body;
pub(crate) use interface::lane_suffix;
pub(crate) use naming::Naming;

pub(crate) struct Linked {
    pub program: Program,
    pub naming: Naming,
    /// Each step that is written out, with its bytes in the WGSL.
    pub spans: Vec<(usize, Range<usize>)>,
}

pub(crate) fn link(
    placed: &Placed,
    graph: &Graph,
    material: &Material,
    options: &Options,
    warnings: Diagnostics,
) -> Result<Linked, Diagnostic> {
    let chain = &placed.simplified.chain;
    let (mut names, naming) = naming::name_values(placed, graph);
    let bindings = bindings::bind(placed, &naming, &mut names)?;
    let mut declarations = Declarations::default();
    let mut diverges = false;
    for (stage, runs) in [(Stage::Vertex, &placed.vertex.runs), (Stage::Pixel, &placed.pixel.runs)]
    {
        for run in runs {
            if let (Work::Call(slice), crate::chain::Operation::Call(_, function)) =
                (&run.work, chain.steps[run.step].operation)
            {
                declarations.reserve(slice.code(function, stage), &mut names);
                diverges |= slice.diverges && stage == Stage::Pixel;
            }
        }
    }

    let interface = interface::Interface::new(placed, &naming);
    let literals = body::Literals::new(placed);
    let mut body = Body::new(placed, graph, &naming, &bindings, &literals, declarations, names);
    interface.vertex_entry(&mut body);
    interface.pixel_entry(&mut body);
    let fragment_bytes = body.fragment_bytes();
    let (entries, declarations, mut spans) = body.finish();

    let mut wgsl = String::with_capacity(entries.len() + declarations.len() + 2048);
    wgsl.push_str("// Linked by Weft: pass ");
    fragment_lib::compiler::comment(
        &mut wgsl,
        &format!("{} of the {} pipeline.", options.pass, options.pipeline.name),
    );
    wgsl.push('\n');
    if diverges {
        let _ = writeln!(
            wgsl,
            "\n// A fragment branches, and reads a texture or takes a derivative.\ndiagnostic(off, derivative_uniformity);"
        );
    }
    bindings.declare(&mut wgsl);
    interface.declare(&mut wgsl);
    wgsl.push_str(&declarations);
    spans.iter_mut().for_each(|(_, span)| *span = span.start + wgsl.len()..span.end + wgsl.len());
    wgsl.push_str(&entries);

    let program = Program {
        wgsl,
        attributes: interface.attributes,
        preshader: Preshader::new(placed, &bindings.derived),
        pipeline: options.pipeline.clone(),
        uniform_blocks: bindings.blocks,
        textures: bindings.textures,
        targets: chain.targets.iter().map(|&target| chain.values[target].ty).collect(),
        blend: material.settings.blend,
        double_sided: material.settings.double_sided,
        is_live: chain.is_live,
        warnings,
        fragment_bytes,
    };
    Ok(Linked { program, naming, spans })
}
