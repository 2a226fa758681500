//! Keeps old versions of lavapipe from compiling a shader again at every draw.
//!
//! That driver picks up to four words of each uniform buffer: first those that branches depend on,
//! then those that it stores in arrays. It tries the shader with their values put in. If it picked
//! one of the second kind, or the shader halves or grows, it does so again at every draw, and never
//! frees the result. So each block gets four more words, which are zero, and each stage starts with
//! a branch on them, which is never taken. They are scalars and come first, because Mesa 22.3 puts
//! in a block's first word whichever it picked, and splitting a vector makes a shader grow.
//!
//! Storage buffers are not specialised either, but that driver reads them as zero in the helper
//! pixels at a triangle's edge, which spoils derivatives.

use graph_core::{Program, UniformBlock};

/// The linker never writes two underscores together.
const MEMBERS: [&str; 4] = ["decoy__0", "decoy__1", "decoy__2", "decoy__3"];
const BYTES: u32 = 16;
const LARGEST_BLOCK: u32 = 64 << 10;

pub(super) fn is_needed(adapter: &wgpu::AdapterInfo) -> bool {
    let is_old = |version| adapter.driver_info.starts_with(version);
    adapter.driver == "llvmpipe" && ["Mesa 22.", "Mesa 23."].into_iter().any(is_old)
}

/// How many bytes come before `block`'s own: none if it has no room for them.
pub(super) fn bytes_before(block: &UniformBlock) -> u32 {
    if block.size + BYTES <= LARGEST_BLOCK { BYTES } else { 0 }
}

/// The program's WGSL with the decoys in it.
pub(super) fn add_to(program: &Program) -> String {
    let mut wgsl = program.wgsl.clone();
    for block in program.uniform_blocks.iter().filter(|block| bytes_before(block) > 0) {
        // A block's struct stands just before its variable.
        let end = format!("\n}}\n@group({}) @binding({}) ", block.group, block.binding);
        let Some(brace) = wgsl.find(&end).and_then(|end| wgsl[..end].rfind('{')) else { continue };
        wgsl.insert_str(brace + 1, &MEMBERS.map(|member| format!(" {member}: u32,")).concat());

        let words = MEMBERS.map(|member| format!("{}.{member}", block.name)).join(" | ");
        let stages = [("vertex", block.stages.vertex), ("fragment", block.stages.pixel)];
        for (stage, _) in stages.into_iter().filter(|(_, reads)| *reads) {
            if let Some((at, nothing)) = start_of(&wgsl, stage) {
                wgsl.insert_str(at, &format!(" if ({words}) != 0u {{ return {nothing}; }}"));
            }
        }
    }
    wgsl
}

/// Where the body of a stage's entry point starts, and a zero of what it returns.
fn start_of(wgsl: &str, stage: &str) -> Option<(usize, String)> {
    let start = wgsl.find(&format!("\n@{stage}\n"))?;
    let (signature, _) = wgsl[start..].split_once(" {")?;
    let result = signature.rsplit(' ').next().filter(|_| signature.contains("->"));
    Some((start + signature.len() + 2, result.map(|ty| format!("{ty}()")).unwrap_or_default()))
}
