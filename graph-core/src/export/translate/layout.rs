//! What a target calls each resource of a program, and where it binds it.

use std::collections::BTreeMap;

use fragment_lib::text::title_case;
use naga::ResourceBinding;

use super::source::Source;
use super::tokens::{self, Token};
use crate::export::Target;
use crate::{Program, UniformBlock};

#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// Its name and its group in the WGSL.
    pub name: String,
    pub group: u32,
    pub binding: u32,
    /// The identifier of each member.
    pub members: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::export) struct BoundTexture {
    /// An index into the program's textures.
    pub texture: usize,
    pub identifier: String,
    pub binding: u32,
    pub sampler: Option<BoundSampler>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::export) struct BoundSampler {
    /// The texture of the program whose sampler it is.
    pub owner: usize,
    pub identifier: String,
    pub binding: u32,
}

/// The kinds of resource, which Direct3D and Metal number apart.
#[derive(Clone, Copy)]
pub(super) enum Class {
    Buffer,
    Texture,
    Sampler,
}

/// The name of the struct of the block `name`.
pub(super) fn struct_name(name: &str) -> String {
    title_case(name) + "Uniforms"
}

impl Layout {
    /// With the identifiers of the WGSL. A target that has no groups numbers its blocks by their
    /// group, and its textures and its samplers each from 0.
    pub(super) fn new(
        source: &Source,
        program: &Program,
        blocks: &[UniformBlock],
        target: Target,
    ) -> Self {
        let members = |name: &str| source.item(name).into_iter().flat_map(|item| item.members());
        let resources: Vec<_> =
            source.items.iter().filter_map(|item| item.binding().zip(item.name())).collect();
        let identifier = |group, binding| {
            let found = resources.iter().find(|(own, _)| *own == (group, binding));
            found.map_or("", |(_, name)| name).to_owned()
        };
        let number = |own: u32, flat: u32| if target.has_groups() { own } else { flat };
        let block = |block: &UniformBlock| BoundBlock {
            identifier: block.name.to_owned(),
            name: block.name.to_owned(),
            group: block.group,
            binding: number(block.binding, block.group),
            members: members(&struct_name(block.name)).collect(),
        };
        let mut samplers = 0..;
        let textures = program.textures.iter().zip(0..).map(|(texture, index)| BoundTexture {
            texture: index as usize,
            identifier: identifier(texture.group, texture.binding),
            binding: number(texture.binding, index),
            sampler: texture.sampler_binding.map(|binding| BoundSampler {
                owner: index as usize,
                identifier: identifier(texture.group, binding),
                binding: number(binding, samplers.next().unwrap_or_default()),
            }),
        });
        Self {
            blocks: blocks.iter().map(block).collect(),
            textures: textures.collect(),
            attributes: members("Attributes").collect(),
            structs: (["MeshVertex", "MaterialVertex", "Varyings", "Surface"].into_iter())
                .filter(|_| program.functions.is_some())
                .map(|name| (name.to_owned(), members(name).collect()))
                .collect(),
        }
    }

    /// Each resource with its binding in the WGSL, its number in the target, and its identifier.
    pub(super) fn resources(
        &mut self,
        program: &Program,
    ) -> Vec<(Class, ResourceBinding, u32, &mut String)> {
        let mut all = Vec::new();
        for block in &mut self.blocks {
            let own = ResourceBinding { group: block.group, binding: 0 };
            all.push((Class::Buffer, own, block.binding, &mut block.identifier));
        }
        for (bound, texture) in self.textures.iter_mut().zip(&program.textures) {
            let own = |binding| ResourceBinding { group: texture.group, binding };
            all.push((Class::Texture, own(texture.binding), bound.binding, &mut bound.identifier));
            if let (Some(sampler), Some(binding)) = (&mut bound.sampler, texture.sampler_binding) {
                all.push((Class::Sampler, own(binding), sampler.binding, &mut sampler.identifier));
            }
        }
        all
    }

    /// Takes the identifiers of members from what naga has written, as it renames some.
    pub(super) fn read_members(&mut self, written: &[Token]) {
        let read = |identifiers: &mut Vec<String>, name: &str| {
            let found = tokens::members(written, name);
            if found.len() == identifiers.len() {
                *identifiers = found;
            }
        };
        for block in &mut self.blocks {
            read(&mut block.members, &struct_name(&block.name));
        }
        read(&mut self.attributes, "Attributes");
        self.structs.iter_mut().for_each(|(name, identifiers)| read(identifiers, name));
    }
}
