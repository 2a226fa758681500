//! Lays out the uniforms and numbers the textures that the stages read.

use fragment_lib::compiler::shader::{
    self, Binding, Expr, Field, Global, Names, Op, Role, Struct, StructKind, Ty,
};
use fragment_lib::text::title_case;
use fragment_lib::{Scalar, TextureKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Decoders, Naming};
use crate::chain::{Definition, Image, Operation, ValueId};
use crate::json::Keyword as _;
use crate::pipeline::Block;
use crate::place::{Placed, StageWork, Work};
use crate::uniform_limits::MAX_BLOCK_BYTES;
use crate::{
    Diagnostic, Material, Options, Place, Stages, TextureBinding, TextureSource, Type, Uniform,
    UniformBlock, UniformSource,
};

#[derive(Default)]
pub(super) struct Bindings {
    pub blocks: Vec<UniformBlock>,
    pub textures: Vec<TextureBinding>,
    pub decoders: Decoders,
    /// The value behind each [`UniformSource::Derived`].
    pub derived: Vec<ValueId>,
    /// How the shader reads each uniform and texture.
    pub reads: FxHashMap<ValueId, Expr>,
    /// How it reads each texture's sampler.
    pub samplers: FxHashMap<ValueId, Expr>,
    /// The textures and the samplers.
    pub globals: Vec<Global>,
}

pub(super) fn bind(
    placed: &Placed,
    naming: &Naming,
    decoders: Decoders,
    options: &Options,
    names: &mut Names,
) -> Result<Bindings, Diagnostic> {
    let chain = &placed.simplified.chain;
    let mut read: Vec<ValueId> =
        placed.vertex.inputs.iter().chain(&placed.pixel.inputs).map(|&(value, _)| value).collect();
    read.retain(|&value| !placed.simplified.values[value].is_constant);
    read.sort_unstable();
    read.dedup();
    let sampled = sampled_textures(placed);

    let reads = |stage: &StageWork, value: ValueId| {
        stage.inputs.binary_search_by_key(&value, |input| input.0).is_ok()
    };
    let with = |stages: Stages, value| Stages {
        vertex: stages.vertex || reads(&placed.vertex, value),
        pixel: stages.pixel || reads(&placed.pixel, value),
    };

    let mut bindings = Bindings { decoders, ..Bindings::default() };
    for block in [Block::Frame, Block::Material, Block::Object] {
        let fixed = FixedLayout::new(options, block);
        let (mut members, mut member_names) = (Vec::new(), Names::default());
        for (name, ty) in &fixed.uniforms {
            let (identifier, source) =
                (member_names.unique(name), UniformSource::Engine((*name).to_owned()));
            members.push(Uniform { identifier, ty: *ty, offset: 0, source });
        }
        let mut next_binding = 1 + 2 * fixed.textures.len() as u32..;
        let mut stages = Stages::default();
        for &value in &read {
            let typed = &chain.values[value];
            let (source, wanted) = match &typed.definition {
                Definition::Uniform(own, source) if *own == block => match &**source {
                    UniformSource::Port { node: Some(node), port, .. } => {
                        (UniformSource::clone(source), format!("{node}_{port}"))
                    }
                    _ => (UniformSource::clone(source), typed.name.to_owned()),
                },
                Definition::Result(_)
                    if block == Block::Material
                        && placed.analysis.is_derived(&placed.simplified, value) =>
                {
                    bindings.derived.push(value);
                    (
                        UniformSource::Derived(bindings.derived.len() - 1),
                        naming.values[value].to_string(),
                    )
                }
                Definition::Texture(own, image) if *own == block => {
                    let identifier = names.unique(&if matches!(**image, Image::Port(_)) {
                        format!("{}_image", typed.name)
                    } else {
                        typed.name.to_owned()
                    });
                    let source = image.source();
                    let mut own_bindings = fixed.bindings(&source);
                    let mut declare = |name: &str, ty: Ty| {
                        let index =
                            own_bindings.next().or_else(|| next_binding.next()).unwrap_or_default();
                        let binding = Some(Binding { group: block as u32, index });
                        let global = Global { name: name.into(), ty, binding };
                        let read = global.read();
                        bindings.globals.push(global);
                        (index, read)
                    };
                    let (binding, read) = declare(&identifier, typed.ty.into());
                    bindings.reads.insert(value, read);
                    let sampler_binding = sampled.contains(&value).then(|| {
                        let compares = typed.ty == Type::Texture(TextureKind::Depth);
                        let name = names.unique(&format!("{identifier}_sampler"));
                        let (binding, read) = declare(&name, Ty::Sampler { compares });
                        bindings.samplers.insert(value, read);
                        binding
                    });
                    bindings.textures.push(TextureBinding {
                        identifier,
                        group: block as u32,
                        binding,
                        sampler_binding,
                        ty: typed.ty,
                        stages: with(Stages::default(), value),
                        source,
                        encoding: bindings.decoders.encoding(value),
                    });
                    continue;
                }
                _ => continue,
            };
            stages = with(stages, value);
            let place = members[..fixed.uniforms.len()].iter().position(|own| own.source == source);
            let place = place.unwrap_or_else(|| {
                let identifier = member_names.unique(&wanted);
                members.push(Uniform { identifier, ty: typed.ty, offset: 0, source });
                members.len() - 1
            });
            let member = Op::Uniform(block as u8, (&members[place].identifier).into());
            let read = Expr::leaf(member, stored(typed.ty));
            bindings.reads.insert(value, read.convert(typed.ty.scalar()));
        }
        if stages != Stages::default() {
            bindings.blocks.push(lay_out(block, stages, members)?);
        }
    }
    Ok(bindings)
}

/// What a block's group holds whether or not it is read. Without a fixed layout that is nothing.
#[derive(Default)]
struct FixedLayout<'a> {
    uniforms: Vec<(&'a str, Type)>,
    textures: Vec<&'a str>,
}

impl<'a> FixedLayout<'a> {
    fn new(options: &'a Options, block: Block) -> Self {
        let mut fixed = Self::default();
        if !options.fixed_layout || block == Block::Material {
            return fixed;
        }
        for (name, declared) in
            options.pipeline.uniforms.iter().filter(|(_, own)| own.block == block)
        {
            match declared.ty {
                Type::Texture(_) => fixed.textures.push(name),
                ty => fixed.uniforms.push((name, ty)),
            }
        }
        fixed
    }

    /// The bindings that are kept for a texture and its sampler, if any are.
    fn bindings(&self, texture: &TextureSource) -> std::ops::Range<u32> {
        let is_it = |own: &&str| matches!(texture, TextureSource::Engine(name) if name == own);
        let place = self.textures.iter().position(is_it);
        place.map_or(0..0, |place| 1 + 2 * place as u32..3 + 2 * place as u32)
    }
}

/// For each of a program's textures, the first whose sampler has the same state. With a fixed layout
/// the engine's samplers are kept apart from the material's.
pub(crate) fn equal_samplers(
    textures: &[TextureBinding],
    material: &Material,
    options: &Options,
) -> Vec<usize> {
    let mut firsts = FxHashMap::default();
    let first = |(index, texture): (usize, &TextureBinding)| {
        let compares = texture.ty == Type::Texture(TextureKind::Depth);
        let is_fixed = options.fixed_layout && matches!(texture.source, TextureSource::Engine(_));
        let state = (texture.source.sampler_state(material), compares, is_fixed);
        texture.sampler_binding.map_or(index, |_| *firsts.entry(state).or_insert(index))
    };
    textures.iter().enumerate().map(first).collect()
}

fn sampled_textures(placed: &Placed) -> FxHashSet<ValueId> {
    let mut sampled = FxHashSet::default();
    for run in placed.vertex.runs.iter().chain(&placed.pixel.runs) {
        let step = &placed.simplified.chain.steps[run.step];
        if let (Work::Call(slice), Operation::Call(_, function)) = (&run.work, step.operation) {
            let ports = function.arguments().iter().zip(placed.simplified.operands(step));
            sampled.extend(
                ports.filter(|(port, _)| slice.uses_sampler(port)).map(|(_, texture)| texture),
            );
        }
    }
    sampled
}

/// Orders members so that none needs padding before it, but for a `vec3` with no scalar to follow.
fn lay_out(
    block: Block,
    stages: Stages,
    mut members: Vec<Uniform>,
) -> Result<UniformBlock, Diagnostic> {
    members.sort_by_key(|member| std::cmp::Reverse(Uniform::size_and_alignment(member.ty).1));
    let mut scalars =
        members.split_off(members.partition_point(|member| member.ty.components() > 1)).into_iter();
    let mut ordered = Vec::new();
    for member in members {
        let filler = matches!(member.ty, Type::Vector(_, 3)).then(|| scalars.next()).flatten();
        ordered.extend([member].into_iter().chain(filler));
    }
    ordered.extend(scalars);

    let mut end = 0_u32;
    for member in &mut ordered {
        let (size, alignment) = Uniform::size_and_alignment(member.ty);
        member.offset = end.next_multiple_of(alignment);
        end = member.offset + size;
        if end > MAX_BLOCK_BYTES {
            let message = format!(
                "the `{}` uniforms take more than the {MAX_BLOCK_BYTES} bytes that a buffer holds; turn some into plain values",
                block.word()
            );
            return Err(Diagnostic::error(Place::File, message));
        }
    }
    Ok(UniformBlock {
        name: block.word(),
        group: block as u32,
        binding: 0,
        stages,
        size: end.next_multiple_of(16),
        members: ordered,
    })
}

/// The type in which a block holds a member.
fn stored(ty: Type) -> Type {
    if ty == Type::BOOL { Type::Scalar(Scalar::Uint) } else { ty }
}

/// A block as a shader declares it.
pub(crate) fn declare_block(block: &UniformBlock) -> shader::Block {
    let field = |member: &Uniform| {
        Field::new(&member.identifier, stored(member.ty)).with_role(Role::Uniform)
    };
    let fields = block.members.iter().map(field).collect();
    shader::Block {
        index: block.group as u8,
        binding: Binding { group: block.group, index: block.binding },
        ty: Struct::new(title_case(block.name) + "Uniforms", StructKind::Public, fields),
    }
}
