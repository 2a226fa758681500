//! What a target calls each resource of a program, and where it binds it.

use std::collections::BTreeMap;

use fragment_lib::compiler::shader::{Binding, Dialect, Module, Name, Role, Struct, Writer};

use super::passes::resources::merge_samplers;
use crate::export::{ExportOptions, Target};
use crate::{Program, TextureBinding, TextureKind, TextureSource, Type};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::export) struct Layout {
    /// In the order of [`Shaders::uniform_blocks`](super::Shaders::uniform_blocks).
    pub blocks: Vec<BoundBlock>,
    pub textures: Vec<BoundTexture>,
    /// The identifier of each of the program's attributes.
    pub attributes: Vec<String>,
    /// For a program that ends in functions, the identifiers of the members of their structs.
    pub structs: BTreeMap<String, Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::export) struct BoundBlock {
    pub identifier: String,
    pub binding: Binding,
    /// The identifier of each member.
    pub members: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::export) struct BoundTexture {
    /// An index into the program's textures.
    pub texture: usize,
    pub identifier: String,
    pub binding: Binding,
    pub sampler: Option<BoundSampler>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::export) struct BoundSampler {
    /// The texture of the program whose sampler it is.
    pub owner: usize,
    pub identifier: String,
    pub binding: Binding,
}

/// The numbers of textures and samplers in a target that has no groups.
struct Registers<'a> {
    /// With a fixed layout, the pipeline's textures. They come first, whether or not they are read.
    fixed: Vec<&'a str>,
    next_texture: u32,
    next_sampler: u32,
}

impl<'a> Registers<'a> {
    fn new(program: &'a Program) -> Self {
        let declared = program.pipeline.textures().filter(|_| program.has_fixed_layout);
        let fixed = Vec::from_iter(declared.map(|(name, _)| name));
        // The pipeline's textures need two samplers between them, of which one compares.
        let next_sampler = if fixed.is_empty() { 0 } else { 2 };
        Self { next_texture: fixed.len() as u32, next_sampler, fixed }
    }

    fn fixed_place(&self, texture: &TextureBinding) -> Option<u32> {
        let TextureSource::Engine(name) = &texture.source else { return None };
        self.fixed.iter().position(|own| own == name).map(|place| place as u32)
    }

    fn texture(&mut self, texture: &TextureBinding) -> u32 {
        self.fixed_place(texture).unwrap_or_else(|| take_next(&mut self.next_texture))
    }

    fn sampler(&mut self, texture: &TextureBinding) -> u32 {
        match self.fixed_place(texture) {
            Some(_) => (texture.ty == Type::Texture(TextureKind::Depth)).into(),
            None => take_next(&mut self.next_sampler),
        }
    }
}

fn take_next(next: &mut u32) -> u32 {
    std::mem::replace(next, *next + 1)
}

impl Layout {
    /// Binds the module's resources as the target does, and lists them under their own names. A
    /// target with no groups numbers its blocks by their group, and its textures and samplers each
    /// from 0. Direct3D and Metal have far fewer samplers than textures, so equal ones are merged.
    pub(super) fn new(module: &mut Module, program: &Program, options: &ExportOptions) -> Self {
        let (target, base) = (options.target, options.register_base);
        let bind = |group: u32, own: u32, flat: u32, base: u32| match target.has_groups() {
            true => Binding { group: group + options.register_space, index: own + base },
            false => Binding { group: options.register_space, index: flat + base },
        };
        let mut layout = Self::default();
        for block in &mut module.blocks {
            block.binding = bind(block.index.into(), 0, block.index.into(), base.buffers);
            let (identifier, binding) = (block.name().to_owned(), block.binding);
            layout.blocks.push(BoundBlock { identifier, binding, members: Vec::new() });
        }

        let shares = matches!(target, Target::Hlsl | Target::Msl);
        let (mut registers, mut merged) = (Registers::new(program), Vec::new());
        // The linker lists each texture, and then its sampler.
        let mut globals = module.globals.iter_mut();
        let mut rebind = |binding| {
            let global = globals.next().expect("each texture and sampler is a global");
            global.binding = Some(binding);
            global.name.clone()
        };
        for (index, texture) in program.textures.iter().enumerate() {
            let number = registers.texture(texture);
            let binding = bind(texture.group, texture.binding, number, base.textures);
            let identifier = rebind(binding).to_string();
            let sampler = texture.sampler_binding.map(|own| {
                let first = layout.textures.get(program.equal_samplers[index]).filter(|_| shares);
                if let Some(first) = first.and_then(|first| first.sampler.clone()) {
                    merged.push((rebind(first.binding), Name::from(&first.identifier)));
                    return first;
                }
                let binding = bind(texture.group, own, registers.sampler(texture), base.samplers);
                BoundSampler { owner: index, identifier: rebind(binding).to_string(), binding }
            });
            layout.textures.push(BoundTexture { texture: index, identifier, binding, sampler });
        }
        let renamed = merge_samplers(module, &merged);
        for sampler in layout.textures.iter_mut().filter_map(|texture| texture.sampler.as_mut()) {
            if let Some(shared) = renamed.get(sampler.identifier.as_str()) {
                sampler.identifier = shared.to_string();
            }
        }
        if program.functions.is_some() {
            let others = |own: &&std::sync::Arc<Struct>| !has_attributes(own);
            let structs = module.structs.iter().filter(others);
            layout.structs.extend(structs.map(|own| (own.name.to_string(), Vec::new())));
        }
        layout
    }

    /// Puts in the identifiers that `dialect` gives the module's names.
    pub(super) fn spell(&mut self, module: &Module, dialect: &dyn Dialect) {
        let writer = Writer::new(dialect, &module.prefix, Default::default());
        let global = |name: &mut String| *name = writer.global_name(name).to_string();
        let members = |own: &Struct| {
            Vec::from_iter(own.fields.iter().map(|field| writer.member_name(own, &field.name)))
        };
        for (bound, block) in self.blocks.iter_mut().zip(&module.blocks) {
            global(&mut bound.identifier);
            bound.members = members(&block.ty);
        }
        for texture in &mut self.textures {
            global(&mut texture.identifier);
            texture.sampler.iter_mut().for_each(|sampler| global(&mut sampler.identifier));
        }
        for own in &module.structs {
            if has_attributes(own) {
                self.attributes = members(own);
            } else if let Some(identifiers) = self.structs.get_mut(own.name.as_str()) {
                *identifiers = members(own);
            }
        }
    }
}

fn has_attributes(own: &Struct) -> bool {
    matches!(own.fields[0].role, Role::Attribute(_))
}
