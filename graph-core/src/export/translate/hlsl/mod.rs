//! HLSL for shader model 5.0 and later, with every resource in a plain register.

mod dialect;

use fragment_lib::compiler::shader::{
    Binding, Expr, Field, Module, Op, Struct, StructKind, Ty, Writer,
};

use super::layout::Layout;
use super::passes::{aggregates, control_flow, emulate};
use super::translation::Translation;
use crate::Type;
use dialect::Hlsl;

pub(super) fn write(mut module: Module, mut layout: Layout) -> Result<Translation, String> {
    emulate::replace_missing(&mut module, &Hlsl)?;
    widen_columns(&mut module);
    aggregates::avoid_indexed_stores(&mut module);
    control_flow::return_once(&mut module);
    aggregates::construct_in_declarations(&mut module);
    let has_loop = control_flow::lower_loops(&mut module);

    let mut writer = Writer::new(&Hlsl, &module.prefix, module.names());
    writer.comment(&module.title);
    if has_loop {
        writer.push("\n// FXC remarks on each loop that it finds to run only once.\n");
        writer.push("#pragma warning(disable: 3557)\n");
    }
    if module.diverges {
        writer.push("\n// A fragment branches, and reads a texture or takes a derivative.\n");
        writer.push("#pragma warning(disable: 3595)\n");
    }
    for block in &module.blocks {
        let (ty, name) = (writer.structure(&block.ty), writer.global_name(block.name()));
        writer
            .push(&format!("cbuffer {name}{} {{ {ty} {name}; }}\n", register('b', block.binding)));
    }
    writer.push(if module.globals.is_empty() { "" } else { "\n" });
    for global in &module.globals {
        let class = if matches!(global.ty, Ty::Sampler { .. }) { 's' } else { 't' };
        writer.push(if global.binding.is_none() { "static " } else { "" });
        writer.variable(&global.ty, &global.name);
        writer.push(&global.binding.map(|binding| register(class, binding)).unwrap_or_default());
        writer.push(";\n");
    }
    module.structs.iter().for_each(|own| drop(writer.structure(own)));
    writer.functions(&module.entries.each_ref());

    layout.spell(&module, &Hlsl);
    let entries =
        module.entries.each_ref().map(|entry| writer.global_name(&entry.name).to_string());
    Ok(Translation::joined("shader.hlsl", writer.finish().text, entries, layout))
}

/// Shader model 5.0 has no spaces, so the first is not named.
fn register(class: char, Binding { group, index }: Binding) -> String {
    match group {
        0 => format!(" : register({class}{index})"),
        space => format!(" : register({class}{index}, space{space})"),
    }
}

/// Direct3D lets a number follow in the last column of a matrix with three rows, and other APIs do
/// not. With four rows in the block, cut to three as they are read, the offsets are the same.
fn widen_columns(module: &mut Module) {
    let widened = |ty: &Ty| match *ty {
        Ty::Plain(Type::Matrix(columns, 3)) => Some(Ty::Plain(Type::Matrix(columns, 4))),
        _ => None,
    };
    for block in &mut module.blocks {
        let field =
            |own: &Field| Field { ty: widened(&own.ty).unwrap_or(own.ty.clone()), ..own.clone() };
        let fields = block.ty.fields.iter().map(field).collect();
        block.ty = Struct::new(block.ty.name.clone(), StructKind::Public, fields);
    }
    module.rewrite_expressions(&mut |expr| {
        if let (Op::Uniform(..), Some(wide)) = (&expr.op, widened(&expr.ty)) {
            *expr = Expr::new(Op::Convert, expr.ty.clone(), [Expr::leaf(expr.op.clone(), wide)]);
        }
    });
}
