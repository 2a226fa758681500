//! WGSL, which the writer's defaults already spell.

use std::fmt::Write as _;

use super::{Dialect, Spelling, Syntax, Writer, Written};
use crate::shader::{Binding, Expr, Interpolation, Module, Names, Role, SystemValue, Ty};
use crate::{Scalar, Type};

/// The dialect of WGSL.
pub struct Wgsl;

impl Dialect for Wgsl {
    fn syntax(&self) -> Syntax {
        Syntax::Wgsl
    }

    fn write_identifier(&self, out: &mut String, name: &str) {
        out.push_str(name);
    }

    fn write_type(&self, out: &mut String, ty: Type) {
        let _ = match ty {
            // Nearly every literal is one of these, and formatting a type is slow.
            Type::Vector(Scalar::Float, size) => {
                out.write_str(["vec2f", "vec3f", "vec4f"][usize::from(size) - 2])
            }
            _ => write!(out, "{ty}"),
        };
    }

    fn sampler_type(&self, compares: bool) -> &'static str {
        if compares { "sampler_comparison" } else { "sampler" }
    }

    fn decoration(&self, role: Role, _: &Ty) -> (String, String) {
        let before = match role {
            Role::Plain | Role::Pointer | Role::Uniform => String::new(),
            Role::Attribute(location)
            | Role::Target(location)
            | Role::Varying(location, Interpolation::Center) => format!("@location({location}) "),
            Role::Varying(location, Interpolation::Centroid) => {
                format!("@location({location}) @interpolate(perspective, centroid) ")
            }
            Role::Varying(location, Interpolation::Flat) => {
                format!("@location({location}) @interpolate(flat) ")
            }
            Role::System(value) => match value {
                SystemValue::Position => "@builtin(position) @invariant ",
                SystemValue::FrontFacing => "@builtin(front_facing) ",
                SystemValue::VertexIndex => "@builtin(vertex_index) ",
                SystemValue::InstanceIndex => "@builtin(instance_index) ",
            }
            .to_owned(),
        };
        (before, String::new())
    }

    fn spelling(&self, _: &Expr) -> Option<Spelling> {
        None
    }
}

/// Both stages in one file. `names` has at least those of [`Module::names`].
pub fn write_wgsl(module: &Module, names: Names) -> Written {
    let mut writer = Writer::new(&Wgsl, &module.prefix, names);
    let attributes = |Binding { group, index }| format!("@group({group}) @binding({index}) ");
    writer.comment(&module.title);
    if module.diverges {
        writer.push("\n// A fragment branches, and reads a texture or takes a derivative.\n");
        writer.push("diagnostic(off, derivative_uniformity);\n");
    }
    for block in &module.blocks {
        let (ty, name) = (writer.structure(&block.ty), writer.global_name(block.name()));
        writer.push(&format!("{}var<uniform> {name}: {ty};\n", attributes(block.binding)));
    }
    writer.push(if module.globals.is_empty() { "" } else { "\n" });
    for global in &module.globals {
        match global.binding {
            Some(binding) => writer.push(&(attributes(binding) + "var ")),
            None => writer.push("var<private> "),
        }
        writer.variable(&global.ty, &global.name);
        writer.push(";\n");
    }
    module.structs.iter().for_each(|own| drop(writer.structure(own)));
    writer.functions(&module.entries.each_ref());
    writer.finish()
}
