//! Writes a placed chain as WGSL, and reflects what the engine must supply.

mod bindings;
mod body;
mod decoders;
mod functions;
mod interface;
mod naming;

use std::fmt::Write as _;
use std::ops::Range;

use fragment_lib::compiler::{Declarations, Stage};

use crate::pipeline::Ending;
use crate::place::{Placed, Work};
use crate::program::Preshader;
use crate::resolve::Graph;
use crate::{Diagnostic, Diagnostics, Material, Options, Program, Type};
use body::Body;
use decoders::Decoders;
pub(crate) use decoders::encodings;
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
    let results = match options.pipeline.pass(&options.pass).map(|pass| &pass.ending) {
        Some(Ending::Functions { vertex, pixel }) => Some([&vertex[..], pixel]),
        _ => None,
    };
    let taken = if results.is_some() { &functions::NAMES[..] } else { &[] };
    let (mut names, naming) = naming::name_values(placed, graph, taken);
    let decoders = Decoders::new(placed, graph, material, options)?;
    let bindings = bindings::bind(placed, &naming, decoders, &mut names)?;
    let mut declarations = Declarations::default();
    let mut diverges = false;
    for (stage, runs) in [(Stage::Vertex, &placed.vertex.runs), (Stage::Pixel, &placed.pixel.runs)]
    {
        for run in runs {
            if let (Work::Call(slice), crate::chain::Operation::Call(_, function)) =
                (&run.work, chain.steps[run.step].operation)
            {
                let own = bindings.decoders.code(placed, &chain.steps[run.step], slice, stage);
                let code = own.as_ref().unwrap_or_else(|| slice.code(function, stage));
                declarations.reserve(code, &mut names);
                diverges |= slice.diverges && stage == Stage::Pixel;
            }
        }
    }

    let interface = interface::Interface::new(placed, &naming);
    let literals = body::Literals::new(placed);
    let mut body = Body::new(placed, graph, &naming, &bindings, &literals, declarations, names);
    let functions =
        results.map(|results| functions::write(&interface, results, options, &mut body));
    if functions.is_none() {
        interface.vertex_entry(&mut body);
        interface.pixel_entry(&mut body);
    }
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
    let targets = match &functions {
        Some(functions) => {
            functions::declare(functions, &mut wgsl);
            vec![Type::VEC4]
        }
        None => {
            interface.declare_targets(&mut wgsl);
            chain.targets.iter().map(|&target| chain.values[target].ty).collect()
        }
    };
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
        targets,
        functions,
        blend: material.settings.blend,
        double_sided: material.settings.double_sided,
        is_live: chain.is_live,
        warnings,
        fragment_bytes,
    };
    Ok(Linked { program, naming, spans })
}
