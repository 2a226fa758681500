//! HLSL for shader model 5.0 and later, with every resource in a plain register.

use naga::back::hlsl;

use super::layout::{Class, struct_name};
use super::tokens::Token;
use super::{Layout, STAGES, Source, Translation, banner, tokens};
use crate::Program;

pub(super) fn write(
    source: &Source,
    program: &Program,
    mut layout: Layout,
) -> Result<Translation, String> {
    let (module, info) = source.module(&STAGES.map(|(_, entry)| entry))?;
    let mut options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_0,
        force_loop_bounding: false,
        restrict_indexing: false,
        ..Default::default()
    };
    for (_, binding, register, _) in layout.resources(program) {
        options.binding_map.insert(binding, hlsl::BindTarget { register, ..Default::default() });
    }
    let mut written = String::new();
    hlsl::Writer::new(&mut written, &options, &Default::default())
        .write(&module, &info, None)
        .map_err(|error| error.to_string())?;
    let text: String =
        written.lines().filter_map(without_heap).flat_map(|line| [line, "\n".into()]).collect();

    let mut tokens = tokens::split(&text);
    for block in &layout.blocks {
        widen_columns(&mut tokens, &block.name);
    }
    spell_out_zero_arrays(&mut tokens);
    mend_functions(&mut tokens);
    let text = tokens::join(&tokens);
    let tokens = tokens::split(&text);
    layout.read_members(&tokens);
    for (class, _, number, identifier) in layout.resources(program) {
        let register = match class {
            Class::Buffer => format!("b{number}"),
            Class::Texture => format!("t{number}"),
            Class::Sampler => format!("s{number}"),
        };
        if let Some(colon) = tokens::find(&tokens, &[":", "register", "(", &register]) {
            *identifier = tokens[colon - 1].text.to_string();
        }
    }
    Ok(Translation::joined("shader.hlsl", banner(program) + "\n" + &text, layout))
}

/// Direct3D lets a number follow in the last column of a matrix with three rows, and naga pads that
/// place. glslang does not, and would put all that follows the padding 16 bytes late. With four rows
/// in the block, cut to three as they are read, there is nothing to disagree on.
fn widen_columns(tokens: &mut [Token], block: &str) {
    let Some(start) = tokens::find(tokens, &["struct", &struct_name(block), "{"]) else { return };
    let length = tokens::find(&tokens[start..], &["}"]).unwrap_or(0);
    for at in start..start + length {
        let ty = tokens[at].text.to_string();
        let Some(columns) = ty.strip_suffix("x3").filter(|_| tokens[at - 1] == *"row_major") else {
            continue;
        };
        tokens[at].set(format!("{columns}x4"));
        if tokens::matches(tokens, at + 2, &[";", "int"]) && tokens[at + 4].text.starts_with('_') {
            tokens[at + 3..at + 6].fill(Token { space: "", text: "".into() });
        }
        let member = tokens[at + 1].text.to_string();
        while let Some(read) = tokens::find(tokens, &[block, ".", &member]) {
            tokens[read].surround(&format!("(({ty})"), "");
            tokens[read + 2].surround("", ")");
        }
    }
}

/// glslang cannot cast zero to an array, as in `(float[3])0`, so each element is listed.
fn spell_out_zero_arrays(tokens: &mut [Token]) {
    for start in 1..tokens.len() {
        if tokens[start] != *"(" || !tokens::matches(tokens, start + 2, &["["]) {
            continue;
        }
        let (mut end, mut lengths) = (start + 2, Vec::new());
        while tokens::matches(tokens, end, &["["])
            && let Ok(length) = tokens[end + 1].text.parse::<usize>()
        {
            lengths.push(length);
            end += 3;
        }
        if !tokens::matches(tokens, end, &[")", "0", ";"]) {
            continue;
        }
        let (ty, shape) =
            (tokens[start + 1].text.to_string(), tokens::join(&tokens[start + 2..end]));
        let repeat =
            |zero: String, &length: &usize| format!("{{ {} }}", vec![zero; length].join(", "));
        let list = lengths.iter().rfold(format!("({ty})0"), repeat);
        tokens[start..end + 2].iter_mut().for_each(|token| token.set(""));
        if tokens[start - 1] == *"return" {
            tokens[start - 1].set(format!("{ty} zero{shape} = {list}; return"));
            tokens[start].set("zero");
        } else {
            tokens[start].set(list);
        }
    }
}

/// Corrects the calls that are wrong, or that glslang takes otherwise than Direct3D does.
fn mend_functions(tokens: &mut [Token]) {
    let mut calls_ldexp = false;
    for at in 1..tokens.len() {
        if tokens[at - 1] == *"void" && tokens[at].text.starts_with("SetMat") {
            // naga's setters for a struct's matrix of two rows would change a copy.
            if tokens::matches(tokens, at + 3, &["obj", ","]) {
                tokens[at + 2].surround("inout ", "");
            }
        } else if tokens::matches(tokens, at, &["frexp", "(", "arg", ","]) {
            // naga puts the sign back on the fraction, and only Direct3D has taken it off.
            tokens[at + 2].surround("abs(", ")");
        } else if tokens::matches(tokens, at, &["ldexp", "("]) {
            tokens[at].surround("weft_", "");
            calls_ldexp = true;
        }
    }
    if calls_ldexp {
        tokens[0].surround("#define weft_ldexp(x, exponent) ((x) * exp2(exponent))\n\n", "");
    }
}

/// naga picks each sampler from a heap, by a buffer of indices:
/// `static const SamplerState name = nagaSamplerHeap[nagaGroup1SamplerIndexArray[3]];`.
/// That becomes `SamplerState name : register(s3);`, and the heaps and the buffers go.
fn without_heap(line: &str) -> Option<String> {
    let is_heap = |text: &str| text.contains("SamplerHeap[") || text.contains("SamplerIndexArray");
    let Some((declaration, _)) = line.split_once(" naga").filter(|(_, rest)| is_heap(rest)) else {
        return Some(line.to_owned());
    };
    let declaration = declaration.strip_prefix("static const ")?.strip_suffix(" =")?;
    let register = line.rsplit('[').next()?.strip_suffix("]];")?;
    Some(format!("{declaration} : register(s{register});"))
}
