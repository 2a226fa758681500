//! Turns a placed chain into one shader module, writes that as WGSL, and reflects what the engine must supply.

mod bindings;
mod body;
mod decoders;
mod discard;
mod functions;
mod interface;
mod naming;

use std::ops::Range;
use std::sync::Arc;

use fragment_lib::compiler::Stage;
use fragment_lib::compiler::shader::{Module, Name, StepSpan, write_wgsl};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::chain::{Chain, Operation};
use crate::pipeline::Ending;
use crate::place::{Placed, Work};
use crate::program::Preshader;
use crate::resolve::Graph;
use crate::{Diagnostic, Diagnostics, Material, Options, Program, Type};
pub(crate) use bindings::{declare_block, equal_samplers};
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
    let mut bindings = bindings::bind(placed, &naming, decoders, options, &mut names)?;
    let mut diverges = false;
    for (stage, runs) in [(Stage::Vertex, &placed.vertex.runs), (Stage::Pixel, &placed.pixel.runs)]
    {
        for run in runs {
            if let (Work::Call(slice), Operation::Call(_, function)) =
                (&run.work, chain.steps[run.step].operation)
            {
                let own = bindings.decoders.code(placed, &chain.steps[run.step], slice, stage);
                let code = own.as_ref().unwrap_or_else(|| slice.code(function, stage));
                code.function().reserve_names(&mut names);
                diverges |= slice.diverges && stage == Stage::Pixel;
            }
        }
    }

    let interface = interface::Interface::new(placed, &naming);
    let reads = std::mem::take(&mut bindings.reads);
    let mut body = Body::new(placed, graph, &naming, &bindings, reads, names);
    let mut structs = Vec::from_iter(interface.attribute_struct.iter().cloned());
    structs.push(interface.varyings.clone());
    let (entries, functions, targets) = match results {
        Some(results) => {
            let linked = functions::link(&interface, results, options, &mut body);
            structs.extend(linked.structs);
            (linked.entries, Some(linked.functions), vec![Type::VEC4])
        }
        None => {
            structs.extend(interface.target_struct.clone());
            let entries = [interface.vertex_entry(&mut body), interface.pixel_entry(&mut body)];
            (entries, None, chain.targets.iter().map(|&target| chain.values[target].ty).collect())
        }
    };
    let Body { mut names, private_variables, .. } = body;
    bindings.globals.extend(private_variables);
    let mut module = Module {
        title: format!(
            "Linked by Weft: pass {} of the {} pipeline.",
            options.pass, options.pipeline.name
        ),
        prefix: Name::default(),
        diverges,
        blocks: bindings.blocks.iter().map(declare_block).collect(),
        globals: bindings.globals,
        structs,
        entries,
    };
    if discard::is_early(placed) {
        let last = if functions.is_some() { Program::PIXEL_FUNCTION } else { Program::PIXEL_ENTRY };
        discard::postpone(&mut module, names.unique("is_discarded").into(), last);
    }
    let written = write_wgsl(&module, names);

    let program = Program {
        wgsl: written.text,
        module: Arc::new(module),
        attributes: interface.attributes,
        equal_samplers: equal_samplers(&bindings.textures, material, options),
        has_fixed_layout: options.fixed_layout,
        pass: options.pass.clone(),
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
        fragment_bytes: fragment_bytes(chain, &written.spans),
    };
    let spans = written.spans.into_iter().map(|span| (span.step, span.bytes)).collect();
    Ok(Linked { program, naming, spans })
}

/// The bytes that each fragment has added, in order of id.
fn fragment_bytes(chain: &Chain, spans: &[StepSpan]) -> Vec<(SmolStr, usize)> {
    let mut sizes: FxHashMap<&str, usize> = FxHashMap::default();
    for span in spans {
        if let Operation::Call(fragment, _) = chain.steps[span.step].operation {
            *sizes.entry(fragment.id()).or_default() += span.bytes.len() + span.helper_bytes;
        }
    }
    let mut sizes: Vec<_> = sizes.into_iter().map(|(id, bytes)| (id.into(), bytes)).collect();
    sizes.sort();
    sizes
}
