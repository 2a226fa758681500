//! Puts the material's nodes into the chain, where the pipeline asks for them.
//!
//! Nodes read the channels as they stand at that place. A node that feeds both the offset and the
//! surface is lowered at both places, and the simplifier merges the two if they read the same.

use std::borrow::Cow;

use fragment_lib::text::suggest;
use fragment_lib::{Fragment, Function, InputPort, PortDefault};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::builder::Builder;
use super::jacobian::{Jacobians, Reader};
use super::seams::Seams;
use crate::chain::{Definition, Image, Origin, StageConstraint, ValueId};
use crate::pipeline::Block;
use crate::resolve::{Body, Feed, Graph, bypassed, default_feed, span};
use crate::uniform_limits::{MAX_BLOCK_BYTES, can_be_uniform};
use crate::{
    Diagnostic, Input, Inspect, Library, Literal, Options, Output, ParameterValue, Pin, Place,
    Placement, Texture, Type, Uniform, UniformSource, Value,
};

/// The channel that holds [`Options::inspect`].
pub(super) const INSPECTED: &str = "inspected";
/// The channel that the nodes which turn the mesh add to their position.
const OFFSET_PROBE: &str = "offset_probe";
/// The channel that says whether such a node feeds the vertex offset.
pub(super) const OFFSET_READS_PROBE: &str = "offset_reads_probe";
/// After an input's name, it names the channel that picks out the alpha which that input is given.
const ALPHA_MASK: &str = "_alpha_mask";
/// How deeply the defaults of implied nodes may be implied nodes. It ends a cycle of them.
const MAX_IMPLIED_DEPTH: usize = 16;
/// What live values leave free of the material's block, for its parameters.
const PARAMETER_BYTES: u32 = 8192;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Offset,
    /// Every output that has not been lowered yet.
    Surface,
}

/// The owner of a port: a node by index, or the material's outputs.
type Owner = Option<usize>;

pub(super) struct MaterialLowering<'a, 'g> {
    graph: &'g Graph<'a>,
    library: &'a Library,
    options: &'a Options,
    has_offset: bool,
    /// The first output of each node, in the part that is being lowered. The others follow it.
    outputs: Vec<ValueId>,
    /// Whether each node is pinned to the vertex stage, or feeds one that is.
    per_vertex: Vec<bool>,
    /// By function and by `per_vertex`, in the part that is being lowered.
    implied: FxHashMap<(usize, bool), ValueId>,
    /// In the part that is being lowered.
    jacobians: Jacobians,
    parameters: FxHashMap<&'a str, ValueId>,
    /// By path.
    images: FxHashMap<Option<String>, Vec<(Texture, ValueId)>>,
    slots: FxHashMap<(Owner, &'a str), ValueId>,
    slot_bytes: u32,
    /// Whether every unconnected value so far has got a slot.
    pub is_live: bool,
    pub seams: Seams<'a>,
}

impl<'a, 'g> MaterialLowering<'a, 'g> {
    pub fn new(graph: &'g Graph<'a>, library: &'a Library, options: &'a Options) -> Self {
        Self {
            graph,
            library,
            options,
            has_offset: false,
            outputs: vec![0; graph.nodes.len()],
            per_vertex: per_vertex(graph),
            implied: FxHashMap::default(),
            jacobians: Jacobians::default(),
            parameters: FxHashMap::default(),
            images: FxHashMap::default(),
            slots: FxHashMap::default(),
            slot_bytes: 0,
            is_live: options.live,
            seams: Seams::default(),
        }
    }

    pub fn lower_part(&mut self, part: Part, builder: &mut Builder<'a>) -> Result<(), Diagnostic> {
        let graph = self.graph;
        let is_wanted = |(output, _): &(&Output, &Feed)| match output.name {
            Output::VERTEX_OFFSET => part == Part::Offset || !self.has_offset,
            _ => part == Part::Surface,
        };
        let wanted: Vec<(&Output, &Feed)> =
            Output::ALL.iter().zip(&graph.outputs).filter(is_wanted).collect();
        self.has_offset = true;
        let inspected = match &self.options.inspect {
            Some(Inspect::Node(wire)) if part == Part::Surface => {
                Some(inspected_port(graph, wire)?)
            }
            _ => None,
        };

        let mut needed = vec![false; graph.nodes.len()];
        wanted
            .iter()
            .map(|(_, feed)| *feed)
            .chain(&inspected)
            .for_each(|feed| mark_source(feed, &mut needed));
        mark_upstream(graph, &mut needed);
        self.implied.clear();
        self.jacobians = Jacobians::default();
        for &node in graph.order.iter().filter(|&&node| needed[node]) {
            self.outputs[node] = self.node(node, part, builder);
        }

        let inspected = inspected.map(|feed| self.source(&feed, None, part, 0, builder));
        for (output, feed) in wanted {
            let value = self.feed(
                feed,
                (None, output.name),
                output.ty(),
                &|| output.default_value(),
                part,
                builder,
            );
            builder.write(output.name, value);
        }
        if part == Part::Surface {
            let value = match (&self.options.inspect, inspected) {
                (_, Some(value)) => Ok(value),
                (Some(Inspect::Output(name)), _) if Output::named(name).is_none() => Err(format!(
                    "a material has no output `{name}`{}",
                    suggest(name, Output::ALL.iter().map(|output| output.name))
                )),
                (Some(Inspect::Output(name)), _) => builder.read(name),
                _ => builder.read(Output::ALL[0].name),
            };
            inspect(value.map_err(|cause| Diagnostic::error(Place::File, cause))?, builder);
        }
        Ok(())
    }

    fn node(&mut self, index: usize, part: Part, builder: &mut Builder<'a>) -> ValueId {
        let typed = &self.graph.nodes[index];
        let feeds = self.graph.feeds(typed);
        let origin = |first_output| Origin::Node { node: index, first_output };
        let constraint = match typed.node.pin.filter(|_| self.options.placement == Placement::Auto)
        {
            Some(Pin::Vertex) => StageConstraint::VertexPin,
            Some(Pin::Pixel) => StageConstraint::PixelPin,
            None => StageConstraint::None,
        };
        if !typed.errors.is_empty() {
            return builder.invalid(None);
        }
        let ports = typed.body.inputs();
        let unset = |port: &InputPort| match &port.default {
            PortDefault::Value(value) => value.clone(),
            _ => Value::zero(port.ty),
        };
        let fed = ports.iter().zip(feeds).map(|(port, feed)| {
            self.feed(feed, (Some(index), &port.name), port.ty, &|| unset(port), part, builder)
        });
        let mut operands: SmallVec<[ValueId; 8]> = fed.collect();

        // What is passed on, and the type of the port that it comes from.
        let passed: Vec<(ValueId, Type)> = match typed.body {
            Body::Unknown => return builder.invalid(None),
            Body::Reroute(ty) => vec![(
                self.feed(
                    &feeds[0],
                    (Some(index), crate::Node::REROUTE_PORT),
                    ty,
                    &|| Value::zero(ty),
                    part,
                    builder,
                ),
                ty,
            )],
            _ if typed.node.bypass => {
                let pick = |(_, ty)| {
                    (
                        bypassed(ports, feeds, ty)
                            .map_or_else(|| empty_value(ty, builder), |input| operands[input]),
                        ty,
                    )
                };
                typed.body.outputs().map(pick).collect()
            }
            Body::PassThrough(_) => {
                operands.iter().zip(ports).map(|(&operand, port)| (operand, port.ty)).collect()
            }
            Body::Call(fragment, function) => {
                operands.extend(self.channels(function, &operands, index, part, builder));
                let function = match part {
                    Part::Offset => function,
                    Part::Surface => {
                        self.seams.hide(index, fragment, function, &mut operands, builder)
                    }
                };
                return builder
                    .call(
                        fragment,
                        function,
                        &operands,
                        origin(0),
                        constraint,
                        self.options.inspect.is_none(),
                    )
                    .start;
            }
        };
        let values: Vec<ValueId> = passed
            .into_iter()
            .flat_map(|(first, ty)| (0..span(ty)).map(move |part| (first, part)))
            .map(|(first, part)| if builder.is_invalid(first) { first } else { first + part })
            .collect();
        let types = typed.body.outputs().enumerate().flat_map(|(output, (_, ty))| {
            (0..span(ty)).map(move |part| {
                (output, if ty == Type::Surface { Output::ALL[part].ty() } else { ty })
            })
        });
        let is_constrained = |ty: Type| !typed.node.bypass && !matches!(ty, Type::Texture(_));
        let results = values.into_iter().zip(types).map(|(value, (output, ty))| {
            builder.pass_on(
                value,
                ty,
                origin(output),
                if is_constrained(ty) { constraint } else { StageConstraint::None },
            )
        });
        results.min().unwrap_or_else(|| builder.invalid(None))
    }

    /// The value of `channel`, if that is the alpha mask of one of the inputs of `function`.
    fn alpha_mask(&self, function: &Function, channel: &InputPort, node: usize) -> Option<Value> {
        let name = channel.name.strip_suffix(ALPHA_MASK)?;
        let color = function.inputs().iter().position(|input| input.name == name)?;
        let typed = &self.graph.nodes[node];
        // The function may be an implied one, which has only its defaults.
        let has_alpha = channel.ty == Type::VEC4
            && matches!(typed.body, Body::Call(_, own) if own.identity() == function.identity())
            && self.brings_alpha(&self.graph.feeds(typed)[color], typed.node.inputs.get(name));
        let mask = Value::new(channel.ty, &[0.0, 0.0, 0.0, 1.0]).filter(|_| has_alpha);
        Some(mask.unwrap_or_else(|| Value::zero(channel.ty)))
    }

    /// Whether a port is given four components, before any conversion to its own type.
    fn brings_alpha(&self, feed: &Feed, input: Option<&Input>) -> bool {
        match *feed {
            Feed::Wire { node, output } => {
                let types = self.graph.nodes[node].body.outputs().map(|(_, ty)| ty);
                let mut values = types.flat_map(|ty| std::iter::repeat_n(ty, span(ty)));
                values.nth(output) == Some(Type::VEC4)
            }
            Feed::Parameter(_, value) => value.ty() == Type::VEC4,
            Feed::Implied(_, function) => function.outputs()[0].ty == Type::VEC4,
            _ => matches!(input, Some(Input::Literal(Literal::Vector(all))) if all.len() == 4),
        }
    }

    /// What a port gets, in its own type. `unset` gives its default.
    fn feed(
        &mut self,
        feed: &Feed<'a>,
        (owner, port): (Owner, &'a str),
        ty: Type,
        unset: &dyn Fn() -> Value,
        part: Part,
        builder: &mut Builder<'a>,
    ) -> ValueId {
        let node = owner.map(|node| &self.graph.nodes[node]);
        match feed {
            Feed::Literal(_) if ty == Type::Surface => return empty_value(ty, builder),
            // The document cannot change what another file holds.
            Feed::Literal(value)
                if self.options.live && !node.is_some_and(|node| node.is_foreign) =>
            {
                let input = node.and_then(|node| node.node.inputs.get(port));

                if can_be_uniform(ty) && self.slot_bytes <= MAX_BLOCK_BYTES - PARAMETER_BYTES {
                    return *self.slots.entry((owner, port)).or_insert_with(|| {
                        let (size, alignment) = Uniform::size_and_alignment(ty);
                        self.slot_bytes += size.next_multiple_of(alignment);
                        let default = if matches!(input, Some(Input::Unread(_))) {
                            value.clone()
                        } else {
                            unset()
                        };
                        let source = UniformSource::Port {
                            node: node.map(|node| node.id.to_owned()),
                            port: port.to_owned(),
                            default,
                        };
                        builder.value(
                            port,
                            ty,
                            Definition::Uniform(Block::Material, Box::new(source)),
                        )
                    });
                }
                self.is_live = false;
            }
            _ => {}
        }
        let value = self.source(feed, owner, part, 0, builder);
        if ty == Type::Surface { value } else { builder.convert(value, ty) }
    }

    fn source(
        &mut self,
        feed: &Feed<'a>,
        owner: Owner,
        part: Part,
        depth: usize,
        builder: &mut Builder<'a>,
    ) -> ValueId {
        let texture = |image| Definition::Texture(Block::Material, Box::new(image));
        match *feed {
            Feed::Literal(ref value) => builder.literal(value.clone()),
            Feed::Wire { node, .. } if builder.is_invalid(self.outputs[node]) => self.outputs[node],
            Feed::Wire { node, output } => self.outputs[node] + output,
            Feed::Parameter(name, value) => *self.parameters.entry(name).or_insert_with(|| {
                let definition = match value {
                    ParameterValue::Texture(_) => texture(Image::Parameter(name)),
                    ParameterValue::Switch(_) if let Some(value) = value.to_value() => {
                        Definition::Literal(value)
                    }
                    _ => Definition::Uniform(
                        Block::Material,
                        Box::new(UniformSource::Parameter(name.to_owned())),
                    ),
                };
                builder.value(name, value.ty(), definition)
            }),
            Feed::Texture(ref image) => {
                let known = self.images.entry(image.path.clone()).or_default();
                known
                    .iter()
                    .find(|(other, _)| other == &***image)
                    .map(|&(_, value)| value)
                    .unwrap_or_else(|| {
                        let name = owner.map_or("", |node| self.graph.nodes[node].id);
                        let value = builder.value(
                            name,
                            Type::TEXTURE,
                            texture(Image::Port(Cow::clone(image))),
                        );
                        known.push((Texture::clone(image), value));
                        value
                    })
            }
            Feed::Implied(fragment, function) => {
                self.implied(fragment, function, owner.unwrap_or_default(), part, depth, builder)
            }
            Feed::Invalid => builder.invalid(None),
        }
    }

    fn implied(
        &mut self,
        fragment: &'a Fragment,
        function: &'a Function,
        node: usize,
        part: Part,
        depth: usize,
        builder: &mut Builder<'a>,
    ) -> ValueId {
        let key = (function.identity(), self.per_vertex[node]);
        if let Some(&value) = self.implied.get(&key) {
            return value;
        }
        let id = self.graph.nodes[node].id;
        let mut operands = Vec::new();
        for port in function.inputs() {
            let cycle =
                || Err(format!("the defaults of `{}` lead back to it in a cycle", fragment.id()));
            let value = match if depth < MAX_IMPLIED_DEPTH {
                default_feed(port, self.library)
            } else {
                cycle()
            } {
                Ok(feed) => self.source(&feed, Some(node), part, depth + 1, builder),
                Err(cause) => {
                    builder.invalid(Some(Diagnostic::error(Place::Node(id.to_owned()), cause)))
                }
            };
            operands.push(builder.convert(value, port.ty));
        }
        operands.extend(self.channels(function, &operands, node, part, builder));
        // The error names this node, so it is not shared with the next.
        if let Some(&invalid) = operands.iter().find(|&&operand| builder.is_invalid(operand)) {
            self.implied.extend((depth > 0).then_some((key, invalid)));
            return invalid;
        }
        let value = builder
            .call(
                fragment,
                function,
                &operands,
                Origin::Implied(node),
                StageConstraint::None,
                self.options.inspect.is_none(),
            )
            .start;
        self.implied.insert(key, value);
        value
    }

    /// The operands that follow a node's `inputs`: channels, and the Jacobians of inputs.
    fn channels(
        &mut self,
        function: &Function,
        inputs: &[ValueId],
        node: usize,
        part: Part,
        builder: &mut Builder<'a>,
    ) -> SmallVec<[ValueId; 2]> {
        let annotated = function.jacobians();
        for &input in annotated.unturned.iter().filter_map(|&at| inputs.get(at)) {
            self.jacobians.unturn(input, builder);
        }
        let read = |(at, port): (usize, &InputPort)| {
            if let Some(&(_, of)) = annotated.parameters.iter().find(|(own, _)| *own == at) {
                let per_vertex = self.per_vertex[node] || part == Part::Offset;
                let reader = Reader { node, per_vertex };
                return self.jacobians.of(inputs[of], reader, &mut self.seams, builder);
            } else if let Some(mask) = self.alpha_mask(function, port, node) {
                return builder.literal(mask);
            } else if part == Part::Offset && port.name == OFFSET_PROBE {
                builder.define(OFFSET_READS_PROBE, Type::BOOL, Definition::flag(true));
            }
            builder.read_port(port, self.per_vertex[node]).unwrap_or_else(|cause| {
                let message = match (part, builder.has(&port.name)) {
                    (Part::Offset, false) => format!("it cannot feed `vertex_offset`, as `{}` is not known before the offset is applied", port.name),
                    _ => format!("the pipeline cannot give it what it reads: {cause}"),
                };
                let place = Place::Node(self.graph.nodes[node].id.to_owned());
                builder.invalid(Some(Diagnostic::error(place, message)))
            })
        };
        function.arguments().iter().enumerate().skip(inputs.len()).map(read).collect()
    }
}

/// Whether each node is pinned to the vertex stage, or feeds one that is.
fn per_vertex(graph: &Graph) -> Vec<bool> {
    let is_pinned = graph.nodes.iter().map(|typed| typed.node.pin == Some(Pin::Vertex));
    let mut per_vertex = Vec::from_iter(is_pinned);
    mark_upstream(graph, &mut per_vertex);
    per_vertex
}

/// Marks every node that feeds a marked one.
fn mark_upstream(graph: &Graph, marked: &mut [bool]) {
    for &node in graph.order.iter().rev() {
        if marked[node] && graph.nodes[node].errors.is_empty() {
            graph.feeds(&graph.nodes[node]).iter().for_each(|feed| mark_source(feed, marked));
        }
    }
}

fn mark_source(feed: &Feed, marked: &mut [bool]) {
    if let Feed::Wire { node, .. } = *feed {
        marked[node] = true;
    }
}

/// Makes `value` the one that is baked or shown alone.
pub(super) fn inspect(value: ValueId, builder: &mut Builder) {
    // A scalar spreads to three components only, and then gets its 1.
    let is_scalar = builder.ty(value).components() == 1;
    let value = if is_scalar { builder.convert(value, Type::VEC3) } else { value };
    let value = builder.convert(value, Type::VEC4);
    builder.write(INSPECTED, value);
}

/// What a port of type `ty` has with nothing on it: zero, a blank image, or the default surface.
fn empty_value(ty: Type, builder: &mut Builder) -> ValueId {
    match ty {
        Type::Surface => Output::ALL
            .iter()
            .map(|output| builder.literal(output.default_value()))
            .min()
            .unwrap_or_default(),
        Type::Texture(_) => builder.value(
            "blank",
            ty,
            Definition::Texture(
                Block::Material,
                Box::new(Image::Port(Cow::Owned(Texture::default()))),
            ),
        ),
        _ => builder.literal(Value::zero(ty)),
    }
}

fn inspected_port<'a>(graph: &Graph<'a>, wire: &crate::Wire) -> Result<Feed<'a>, Diagnostic> {
    let Some(&node) = graph.by_id.get(wire.node.as_str()) else {
        let hint = suggest(&wire.node, graph.nodes.iter().map(|node| node.id));
        return Err(Diagnostic::error(
            Place::File,
            format!("there is no node `{}`{hint}", wire.node),
        ));
    };
    let body = &graph.nodes[node].body;
    let first = || body.outputs().next().filter(|_| wire.port == "out").map(|(_, ty)| (0, ty));
    let fail = |message: String| Err(Diagnostic::error(Place::Node(wire.node.clone()), message));
    match body.output(&wire.port).or_else(first) {
        _ if matches!(body, Body::Unknown) => Ok(Feed::Invalid),
        Some((output, ty)) if ty.is_numbers() => Ok(Feed::Wire { node, output }),
        // A surface shows its first part, the base color.
        Some((output, Type::Surface)) => Ok(Feed::Wire { node, output }),
        Some((_, ty)) => fail(format!("its output is a `{ty}`, which cannot be shown as a color")),
        None => fail(format!(
            "it has no output `{}`{}",
            wire.port,
            suggest(&wire.port, body.outputs().map(|(name, _)| name))
        )),
    }
}
