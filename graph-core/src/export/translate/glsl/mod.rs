//! GLSL for OpenGL, OpenGL ES and Vulkan, with interfaces as an engine's own shaders have them.

mod missing;
mod pairs;

use fragment_lib::TextureKind;
use naga::ShaderStage;
use naga::back::glsl::{self, Version, WriterFlags};
use rustc_hash::FxHashMap;

use super::layout::{BoundSampler, BoundTexture, struct_name};
use super::tokens::{self, Fresh, Token};
use super::{Layout, STAGES, Source, Translation, banner};
use crate::export::Target;
use crate::{Program, TextureSource, Type};
use pairs::Pair;

pub(super) fn write(
    mut source: Source,
    program: &Program,
    mut layout: Layout,
    target: Target,
) -> Result<Translation, String> {
    let version = match target {
        Target::Glsl330 => Version::Desktop(330),
        Target::Glsl450 => Version::Desktop(450),
        _ => Version::Embedded { version: 300, is_webgl: true },
    };
    if target.is_opengl() {
        missing::supply_in_wgsl(&mut source, version)?;
    }
    let (source, pairs) = pairs::separate(&source, program);
    let [vertex, pixel] = STAGES.map(|stage| write_stage(&source, stage, version));
    let written = [vertex?, pixel?];
    let lexed = written.each_ref().map(|stage| tokens::split(&stage.text));

    lexed.iter().for_each(|stage| layout.read_members(stage));
    let mut fresh = Fresh::beside(lexed.iter().flatten());
    let reads = name_resources(&mut layout, &pairs, program, target, &mut fresh);
    let interface = Interface { program, layout: &layout, pairs: &pairs, reads, target };
    let [vertex, pixel] = lexed;
    let finish = |tokens, stage: &Written| interface.finish(tokens, stage).into_bytes();
    let files =
        [("shader.vert", finish(vertex, &written[0])), ("shader.frag", finish(pixel, &written[1]))];
    Ok(Translation::split(files, layout))
}

/// One stage as naga has written it.
struct Written {
    text: String,
    /// What its resources' names end in.
    suffix: &'static str,
    selects_integers: bool,
}

fn write_stage(
    source: &Source,
    (shader_stage, entry): (ShaderStage, &str),
    version: Version,
) -> Result<Written, String> {
    let roots = [&[entry], missing::called_by_naga(source, version)].concat();
    let (module, info) = source.module(&roots)?;
    let options =
        glsl::Options { version, writer_flags: WriterFlags::empty(), ..Default::default() };
    let stage =
        glsl::PipelineOptions { shader_stage, entry_point: entry.to_owned(), multiview: None };
    let mut text = String::new();
    glsl::Writer::new(&mut text, &module, &info, &options, &stage, Default::default())
        .and_then(|mut writer| writer.write())
        .map_err(missing::explain)?;
    Ok(Written {
        text,
        suffix: if shader_stage == ShaderStage::Vertex { "vs" } else { "fs" },
        selects_integers: missing::selects_integers(&module, &info),
    })
}

/// The GLSL type of a texture, with `kind` being `sampler` or `texture`.
fn texture_type(ty: Type, kind: &str) -> String {
    match ty {
        Type::Texture(TextureKind::Cube) => format!("{kind}Cube"),
        Type::Texture(TextureKind::Uint) => format!("u{kind}2D"),
        Type::Texture(TextureKind::Depth) if kind == "sampler" => "sampler2DShadow".to_owned(),
        _ => format!("{kind}2D"),
    }
}

/// Gives the layout GLSL's identifiers, and returns the expression that reads each pair. A prefix
/// keeps an artist's name clear of every keyword.
fn name_resources(
    layout: &mut Layout,
    pairs: &[Pair],
    program: &Program,
    target: Target,
    fresh: &mut Fresh,
) -> Vec<String> {
    layout.blocks.iter_mut().for_each(|block| block.identifier = struct_name(&block.name));
    for identifier in &mut layout.attributes {
        *identifier = fresh.name(&format!("a_{}", identifier.trim_end_matches('_')));
    }
    if target.is_vulkan() {
        for texture in &mut layout.textures {
            let samplers = texture.sampler.iter_mut().map(|sampler| &mut sampler.identifier);
            for identifier in samplers.chain([&mut texture.identifier]) {
                *identifier = fresh.name(&format!("u_{identifier}"));
            }
        }
        let read = |pair: &Pair| {
            let texture = &layout.textures[pair.texture].identifier;
            match pair.sampler.and_then(|owner| layout.textures[owner].sampler.as_ref()) {
                Some(BoundSampler { identifier, .. }) => {
                    format!(
                        "{}({texture}, {identifier})",
                        texture_type(pair.ty(program), "sampler")
                    )
                }
                None => texture.clone(),
            }
        };
        return pairs.iter().map(read).collect();
    }

    let mut order: Vec<usize> = (0..pairs.len()).collect();
    order.sort_by_key(|&at| (pairs[at].texture, pairs[at].sampler != Some(pairs[at].texture)));
    let mut reads = vec![String::new(); pairs.len()];
    let joined = order.into_iter().zip(0..).map(|(at, binding)| {
        let Pair { texture, sampler } = pairs[at];
        let name = |texture: usize| &layout.textures[texture].identifier;
        let identifier = fresh.name(&match sampler.filter(|&owner| owner != texture) {
            Some(owner) => format!("u_{}_as_{}", name(texture), name(owner)),
            None => format!("u_{}", name(texture)),
        });
        reads[at].clone_from(&identifier);
        let sampler =
            sampler.map(|owner| BoundSampler { owner, identifier: identifier.clone(), binding });
        BoundTexture { texture, identifier, binding, sampler }
    });
    layout.textures = joined.collect();
    reads
}

struct Interface<'a> {
    program: &'a Program,
    layout: &'a Layout,
    pairs: &'a [Pair],
    reads: Vec<String>,
    target: Target,
}

impl Interface<'_> {
    /// Replaces the declarations and the names that naga makes for wgpu.
    fn finish(&self, mut tokens: Vec<Token>, stage: &Written) -> String {
        let name = |group, binding| format!("_group_{group}_binding_{binding}_{}", stage.suffix);
        let mut renames = FxHashMap::default();
        let mut used = Vec::new();
        for (index, pair) in self.pairs.iter().enumerate() {
            let name = name(pairs::GROUP, index);
            if drop_line(&mut tokens, &name) {
                used.push(index);
                self.read_upright(&mut tokens, &name, pair);
                renames.insert(name, self.reads[index].clone());
            }
        }
        for block in &self.layout.blocks {
            let name = name(block.group, 0);
            if drop_line(&mut tokens, &name)
                && let Some(start) = tokens::find(&tokens, &["struct", &block.identifier])
                && let Some(length) = tokens::find(&tokens[start..], &["}"])
            {
                let place = format!(", set = {}, binding = {}", block.group, block.binding);
                let place = if self.target.is_vulkan() { &place } else { "" };
                tokens[start].set(format!("layout(std140{place}) uniform"));
                tokens[start + length].set(format!("}} {}", block.name));
                renames.insert(name, block.name.clone());
            }
        }
        for (attribute, identifier) in self.program.attributes.iter().zip(&self.layout.attributes) {
            renames.insert(format!("_p2vs_location{}", attribute.location), identifier.clone());
        }
        // Only an output can be invariant, but the stages share the struct that says so.
        if let Some(at) = tokens::find(&tokens, &["invariant", "gl_FragCoord", ";"]) {
            tokens.drain(at..at + 3);
        }
        // Vulkan's index counts from the first instance by itself, and OpenGL 3 has no first one.
        drop_line(&mut tokens, "naga_vs_first_instance");
        renames.insert("naga_vs_first_instance".to_owned(), "0u".to_owned());
        if self.target.is_vulkan() {
            renames.insert("gl_VertexID".to_owned(), "gl_VertexIndex".to_owned());
            renames.insert("gl_InstanceID".to_owned(), "gl_InstanceIndex".to_owned());
        }
        let helpers = missing::supply_in_glsl(&mut tokens, self.target, stage.selects_integers);
        for token in &mut tokens {
            // No name from naga ends in a letter and then a digit, so these are free.
            if let Some(name) = renames.get(&*token.text) {
                token.set(name.clone());
            } else if let Some(location) = token.text.strip_prefix("_vs2fs_location") {
                token.set(format!("v_slot{location}"));
            } else if let Some(location) = token.text.strip_prefix("_fs2p_location") {
                token.set(format!("o_color{location}"));
            }
        }
        self.assemble(&tokens::join(&tokens), &used, &helpers)
    }

    /// An engine's texture that has no sampler is a render target, whose rows OpenGL counts up.
    fn read_upright(&self, tokens: &mut [Token], name: &str, pair: &Pair) {
        let texture = &self.program.textures[pair.texture];
        let is_drawn = matches!(texture.source, TextureSource::Engine(_));
        if self.target.is_opengl() && is_drawn && texture.sampler_binding.is_none() {
            while let Some(at) = tokens::find(tokens, &["texelFetch", "(", name]) {
                tokens[at].set("weft_texel_from_top");
            }
        }
    }

    /// The declarations of the textures behind the pairs `used`.
    fn declare_textures(&self, used: &[usize]) -> String {
        let mut lines = String::new();
        for bound in &self.layout.textures {
            let (texture, name) = (&self.program.textures[bound.texture], &bound.identifier);
            let mut pairs = used.iter().map(|&index| (self.pairs[index], &self.reads[index]));
            if !self.target.is_vulkan() {
                if let Some((pair, _)) = pairs.find(|(_, read)| *read == name) {
                    let ty = texture_type(pair.ty(self.program), "sampler");
                    lines += &format!("uniform highp {ty} {name};\n");
                }
                continue;
            }
            let mut declare = |binding: u32, ty: &str, name: &str| {
                let set = texture.group;
                lines +=
                    &format!("layout(set = {set}, binding = {binding}) uniform {ty} {name};\n");
            };
            if pairs.clone().any(|(pair, _)| pair.texture == bound.texture) {
                declare(bound.binding, &texture_type(texture.ty, "texture"), name);
            }
            if let Some(sampler) = &bound.sampler
                && pairs.any(|(pair, _)| pair.sampler == Some(bound.texture))
            {
                let compares = texture.ty == Type::Texture(TextureKind::Depth);
                let ty = if compares { "samplerShadow" } else { "sampler" };
                declare(sampler.binding, ty, &sampler.identifier);
            }
        }
        lines
    }

    /// Puts the textures and the helpers between the directives and the rest of `code`.
    fn assemble(&self, code: &str, used: &[usize], helpers: &str) -> String {
        let is_directive = |line: &&str| {
            line.is_empty() || line.starts_with('#') || line.starts_with("precision ")
        };
        let lines = || code.lines().map(str::trim_end);
        let mut head = lines().take_while(is_directive).map(|line| format!("{line}\n"));
        let mut text = head.next().unwrap_or_default() + &banner(self.program);
        if self.target.is_vulkan() && used.iter().any(|&pair| self.pairs[pair].sampler.is_none()) {
            text += "#extension GL_EXT_samplerless_texture_functions : require\n";
        }
        text.extend(head);
        let declarations = format!("\n{}\n{helpers}\n", self.declare_textures(used));
        for line in declarations.lines().chain(lines().skip_while(is_directive)) {
            if !line.is_empty() || !text.ends_with("\n\n") {
                text.extend([line, "\n"]);
            }
        }
        text.trim_end().to_owned() + "\n"
    }
}

/// Removes the first line that holds `word`, which is its declaration. Returns whether there is one.
fn drop_line(tokens: &mut Vec<Token>, word: &str) -> bool {
    let Some(at) = tokens::find(tokens, &[word]) else { return false };
    let starts_line = |token: &Token| token.space.contains('\n');
    let start = tokens[..=at].iter().rposition(starts_line).unwrap_or(0);
    let length = tokens[at + 1..].iter().position(starts_line).unwrap_or(0);
    tokens.drain(start..=at + length);
    true
}
