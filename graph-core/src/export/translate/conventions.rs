//! Makes a program mean the same under another API's conventions.
//!
//! Inside a shader, clip space and the rows of the picture are always WebGPU's. What the engine
//! gives is converted as it is read, and the position is converted back as it is written.

use super::layout::struct_name;
use super::source::{Item, Source};
use super::tokens::{self, Token};
use crate::export::ClipSpace;
use crate::{Program, Stages, Type, Uniform, UniformBlock, UniformSource};

const VIEWPORT_SIZE: &str = "viewport_size";

/// The function that converts a uniform, if its name says that it leads to or from clip space.
fn converter(name: &str, ty: Type) -> Option<&'static str> {
    match ty {
        Type::Matrix(4, 4) if name.starts_with("clip_from_") => Some("weft_to_own_clip("),
        Type::Matrix(4, 4) if name.ends_with("_from_clip") => Some("weft_from_own_clip("),
        _ => None,
    }
}

/// Whether the linker wrote the function, so that its `in` and its `out` are the varyings.
fn is_stage_function(item: &Item) -> bool {
    item.is_function() && item.tokens.iter().any(|token| token == "Varyings")
}

pub(super) fn adapt_clip_space(source: &mut Source, program: &Program, space: ClipSpace) {
    // A pipeline that names no such matrix takes the engine's as they come.
    let mut declared = program.pipeline.uniforms.iter();
    if space == ClipSpace::WebGpu || !declared.any(|(name, own)| converter(name, own.ty).is_some())
    {
        return;
    }
    let mut matrices = Vec::new();
    for block in &program.uniform_blocks {
        for member in &block.members {
            if let UniformSource::Engine(name) = &member.source {
                let path = [block.name, ".", member.identifier.as_str()];
                matrices.extend(converter(name, member.ty).map(|converter| (path, converter)));
            }
        }
    }
    for item in source.items.iter_mut().filter(|item| item.is_function()) {
        let position = tokens::find(&item.tokens, &[".", "clip_position", "="])
            .filter(|_| is_stage_function(item))
            .map(|at| at + 3);
        let tokens = &mut item.tokens;
        let is_matrix = |at| matrices.iter().any(|(path, _)| tokens::matches(tokens, at, path));
        let direct =
            position.and_then(|at| plain_projection(tokens, at)).filter(|&at| is_matrix(at));
        for at in (0..tokens.len()).filter(|&at| Some(at) != direct) {
            let found = matrices.iter().find(|(path, _)| tokens::matches(tokens, at, path));
            if let Some((_, converter)) = found.filter(|_| tokens::is_name(tokens, at)) {
                tokens[at].surround(converter, "");
                tokens[at + 2].surround("", ")");
            }
        }
        if let (Some(start), None) = (position, direct)
            && let Some(length) = tokens::find(&tokens[start..], &[";"])
        {
            tokens[start].surround("weft_engine_clip(", "");
            tokens[start + length].surround(")", "");
        }
    }
    source.append(match space {
        ClipSpace::Vulkan => include_str!("clip_vulkan.wgsl"),
        _ => include_str!("clip_opengl.wgsl"),
    });
}

/// Where `matrix` is, if the position at `at` is a name that nothing else reads, defined by
/// `let name = block.matrix * vec4f(...);`. Then the two conversions cancel, and neither is made.
fn plain_projection(tokens: &[Token], at: usize) -> Option<usize> {
    let name = &*tokens.get(at)?.text;
    let uses = (0..tokens.len()).filter(|&at| tokens[at] == *name && tokens::is_name(tokens, at));
    let matrix = tokens::find(tokens, &["let", name, "="])? + 3;
    let is_plain = uses.count() == 2
        && tokens::matches(tokens, at, &[name, ";"])
        && tokens::matches(tokens, matrix + 3, &["*", "vec4f", "("])
        && tokens::matches(tokens, tokens::closing(tokens, matrix + 5)?, &[")", ";"]);
    is_plain.then_some(matrix)
}

/// For OpenGL, whose rows go up: turns `dpdy` and the pixel's position round. Returns whether the
/// position is read, which takes the picture's height.
pub(super) fn count_rows_from_top(source: &mut Source, program: &Program) -> bool {
    let mut reads_position = false;
    for item in &mut source.items {
        let has_varyings = is_stage_function(item);
        let tokens = &mut item.tokens;
        for at in 0..tokens.len() {
            if matches!(&*tokens[at].text, "dpdy" | "dpdyFine" | "dpdyCoarse")
                && tokens::matches(tokens, at + 1, &["("])
            {
                // Negation binds more tightly than any binary operator.
                tokens[at].surround(" -", "");
            } else if has_varyings && tokens::matches(tokens, at, &["in", ".", "clip_position"]) {
                tokens[at].surround("weft_from_top(", "");
                tokens[at + 2].surround("", ")");
                reads_position = true;
            }
        }
    }
    if reads_position {
        declare_flip(source, program);
    }
    reads_position
}

fn is_viewport_size(member: &Uniform) -> bool {
    member.ty == Type::VEC2
        && matches!(&member.source, UniformSource::Engine(name) if name == VIEWPORT_SIZE)
}

/// The block that holds the picture's size, and the member.
fn viewport_size(blocks: &[UniformBlock]) -> Option<(&UniformBlock, &Uniform)> {
    blocks
        .iter()
        .find_map(|block| Some((block, block.members.iter().find(|m| is_viewport_size(m))?)))
}

fn declare_flip(source: &mut Source, program: &Program) {
    let blocks = uniform_blocks(program, true);
    let Some((block, Uniform { identifier, .. })) = viewport_size(&blocks) else { return };
    let (name, group, ty) = (block.name, block.group, struct_name(block.name));
    if source.item(&ty).is_none() {
        source.append_owned(&format!(
            "struct {ty} {{}} @group({group}) @binding(0) var<uniform> {name}: {ty};"
        ));
    }
    if viewport_size(&program.uniform_blocks).is_none()
        && let Some(item) = source.items.iter_mut().find(|item| item.name() == Some(&ty))
    {
        let member = [identifier.as_str(), ":", "vec2f"]
            .map(|text| Token { space: " ", text: text.to_owned().into() });
        let end = item.tokens.len() - 1;
        item.tokens.splice(end..end, member);
    }
    source.append_owned(&format!(
        "fn weft_from_top(pixel: vec4f) -> vec4f {{
            return vec4f(pixel.x, {name}.{identifier}.y - pixel.y, pixel.zw);
        }}"
    ));
}

/// The program's blocks. With `flips_rows` the pixel stage reads the picture's size, which is added
/// at the end of the frame's block if the program does not have it.
pub(super) fn uniform_blocks(program: &Program, flips_rows: bool) -> Vec<UniformBlock> {
    let mut blocks = program.uniform_blocks.clone();
    if !flips_rows {
        return blocks;
    }
    if viewport_size(&blocks).is_none() {
        if blocks.first().is_none_or(|block| block.group != 0) {
            let (stages, members) = (Stages::default(), Vec::new());
            blocks.insert(
                0,
                UniformBlock { name: "frame", group: 0, binding: 0, stages, size: 0, members },
            );
        }
        let frame = &mut blocks[0];
        let end = |last: &Uniform| last.offset + Uniform::size_and_alignment(last.ty).0;
        let offset = frame.members.last().map_or(0, end).next_multiple_of(8);
        let is_taken = frame.members.iter().any(|member| member.identifier == VIEWPORT_SIZE);
        frame.members.push(Uniform {
            identifier: format!("{}{VIEWPORT_SIZE}", if is_taken { "weft_" } else { "" }),
            ty: Type::VEC2,
            offset,
            source: UniformSource::Engine(VIEWPORT_SIZE.to_owned()),
        });
        frame.size = (offset + 8).next_multiple_of(16);
    }
    for block in &mut blocks {
        block.stages.pixel |= block.members.iter().any(is_viewport_size);
    }
    blocks
}
