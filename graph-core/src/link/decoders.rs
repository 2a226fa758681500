//! Emulates the texture formats that a target lacks, with a fragment round each read.

use std::collections::BTreeMap;
use std::sync::Arc;

use fragment_lib::compiler::{Analyzer, Class, Code, Fact, Slice, Stage, Style, all_lanes};
use fragment_lib::{InputPort, PortDefault, Widget};

use crate::chain::{Definition, Operation, Step, ValueId};
use crate::library::linker_step;
use crate::place::{Placed, Work};
use crate::resolve::Graph;
use crate::{Diagnostic, Encoding, Material, NormalMaps, Options, Place, Texture};

/// For each texture that the shader decodes itself, its encoding and the code that does it.
#[derive(Default)]
pub(super) struct Decoders(BTreeMap<ValueId, (Encoding, Code)>);

/// A port for a normal map is known by what it reads with no image: linear data that points up.
fn takes_normals(port: &InputPort) -> bool {
    port.widget == Widget::LinearTexture
        && matches!(&port.default, PortDefault::Value(flat) if flat.components().starts_with(&[0.5, 0.5, 1.0]))
}

/// Each port that is read, with its step, the step's slice and the port's value.
fn reads<'p>(
    placed: &'p Placed,
) -> impl Iterator<Item = (&'p Step<'p>, &'p Arc<Slice>, &'p InputPort, ValueId)> {
    let calls = placed.vertex.runs.iter().chain(&placed.pixel.runs).filter_map(|run| {
        let step = &placed.simplified.chain.steps[run.step];
        match (&run.work, step.operation) {
            (Work::Call(slice), Operation::Call(_, function)) => Some((step, slice, function)),
            _ => None,
        }
    });
    calls.flat_map(|(step, slice, function)| {
        let ports = function.arguments().iter().zip(placed.simplified.operands(step));
        let read = ports.zip(&slice.reads).filter(|(_, lanes)| **lanes != 0);
        read.map(move |((port, value), _)| (step, slice, port, value))
    })
}

/// The encoding of each texture. It is empty for a target that lacks nothing.
pub(crate) fn encodings(
    placed: &Placed,
    material: &Material,
    options: &Options,
) -> BTreeMap<ValueId, Encoding> {
    let mut encodings = BTreeMap::new();
    if options.srgb_textures && options.normal_maps == NormalMaps::Rgb {
        return encodings;
    }
    for (_, _, port, value) in reads(placed) {
        let Definition::Texture(_, image) = &placed.simplified.chain.values[value].definition
        else {
            continue;
        };
        let source = image.source();
        let encoding =
            match (source.texture(material).map(Texture::holds_srgb), options.normal_maps) {
                (Some(true), _) if !options.srgb_textures => Encoding::Srgb,
                (Some(false), NormalMaps::Rg) if takes_normals(port) => Encoding::NormalRg,
                (Some(false), NormalMaps::Ag) if takes_normals(port) => Encoding::NormalAg,
                _ => Encoding::Native,
            };
        // A normal map that another node reads as plain data keeps all its channels.
        let known = encodings.entry(value).or_insert(encoding);
        if *known != encoding {
            *known = Encoding::Native;
        }
    }
    encodings
}

impl Decoders {
    pub fn new(
        placed: &Placed,
        graph: &Graph,
        material: &Material,
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        let mut decoders = BTreeMap::new();
        for (value, encoding) in encodings(placed, material, options) {
            let id = match encoding {
                Encoding::Native => continue,
                Encoding::Srgb => "decode.srgb",
                Encoding::NormalRg => "decode.normal_rg",
                Encoding::NormalAg => "decode.normal_ag",
            };
            let (_, function) = linker_step(id);
            let texel = [Fact::anything(Class::Varying); 4];
            let variant = Analyzer::default().analyze(function, &texel, Style::Shared).variant;
            let slice = variant.slice(function, &[all_lanes(4)]);
            decoders.insert(value, (encoding, slice.decoding_code(function, Stage::Pixel, &[])));
        }
        let gatherer = (!decoders.is_empty()).then(|| {
            reads(placed).find(|(_, slice, _, value)| slice.gathers && decoders.contains_key(value))
        });
        if let Some((step, _, port, _)) = gatherer.flatten() {
            let node = step.origin.node().map(|node| graph.nodes[node].id.to_owned());
            let message = format!(
                "it uses `textureGather`, so the format of `{}` cannot be emulated; mark the image as linear, or export for a target that has the format",
                port.name
            );
            return Err(Diagnostic::error(node.map_or(Place::File, Place::Node), message));
        }
        Ok(Self(decoders))
    }

    pub fn encoding(&self, texture: ValueId) -> Encoding {
        self.0.get(&texture).map_or(Encoding::Native, |(encoding, _)| *encoding)
    }

    /// The code of a step, if it reads a texture that needs decoding.
    pub fn code(&self, placed: &Placed, step: &Step, slice: &Slice, stage: Stage) -> Option<Code> {
        let Operation::Call(_, function) = step.operation else { return None };
        if self.0.is_empty() {
            return None;
        }
        let ports = function.arguments().iter().zip(placed.simplified.operands(step));
        let decoders: Vec<_> =
            ports.filter_map(|(port, value)| Some((port, &self.0.get(&value)?.1))).collect();
        (!decoders.is_empty()).then(|| slice.decoding_code(function, stage, &decoders))
    }
}
