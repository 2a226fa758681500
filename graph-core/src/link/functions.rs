//! Writes a pass as two plain functions, for an engine to call from shaders of its own.
//!
//! Their signatures are the same for every material, so the engine's side is written once. The
//! entry points only call them, which lets the program be translated and validated like any other.

use std::fmt::Write as _;

use fragment_lib::Scalar;
use fragment_lib::compiler::Names;

use super::body::Body;
use super::interface::Interface;
use crate::chain::{Builtin, Definition, ValueId};
use crate::{Functions, Member, Options, Program, Type};

/// The names that the functions take for themselves.
pub(super) const NAMES: [&str; 6] = [
    Program::VERTEX_FUNCTION,
    Program::PIXEL_FUNCTION,
    "MeshVertex",
    "MaterialVertex",
    "Surface",
    "front_facing",
];

fn member(name: String, ty: Type) -> Member {
    Member { name, ty, is_flat: false }
}

/// `channels` names what the vertex function and the pixel function give.
pub(super) fn write<'a>(
    interface: &Interface<'a>,
    channels: [&[String]; 2],
    options: &Options,
    body: &mut Body<'a>,
) -> Functions {
    let (placed, chain) = (interface.placed, &interface.placed.simplified.chain);
    let results = |channels: &[String], values: &[ValueId]| -> Vec<Member> {
        let mut names = Names::default();
        names.reserve("varyings");
        let each = |(name, &value): (&String, _)| member(names.unique(name), interface.ty(value));
        channels.iter().zip(values).map(each).collect()
    };
    let varying = |(slot, name): (&crate::place::Slot, &String)| Member {
        is_flat: slot.is_flat,
        ..member(name.clone(), Type::numbers(Scalar::Float, slot.lanes.len()))
    };
    let (mesh, caller) = mesh(interface, options, body);
    let functions = Functions {
        mesh,
        vertex: results(channels[0], &chain.handed),
        varyings: placed.slots.iter().zip(&interface.slot_members).map(varying).collect(),
        pixel: results(channels[1], &chain.targets),
    };
    let arguments = |values: &[ValueId], members: &[Member], body: &Body| -> String {
        let line = |(&value, member): (&ValueId, &Member)| {
            format!(
                "        {}, // {}\n",
                body.text(placed.simplified.values[value].same),
                member.name
            )
        };
        values.iter().zip(members).map(line).collect()
    };

    let (vertex, pixel) = (Program::VERTEX_FUNCTION, Program::PIXEL_FUNCTION);
    let _ = writeln!(body.out, "\nfn {vertex}(mesh: MeshVertex) -> MaterialVertex {{");
    interface.vertex_statements(body);
    let handed = arguments(&chain.handed, &functions.vertex, body);
    let _ = writeln!(body.out, "    return MaterialVertex(\n{handed}        out,\n    );\n}}");

    let _ = writeln!(body.out, "\nfn {pixel}(in: Varyings, front_facing: bool) -> Surface {{");
    for &(value, _) in &placed.pixel.inputs {
        match chain.values[value].definition {
            Definition::Builtin(Builtin::PixelPosition) => body.set_text(value, "in.clip_position"),
            Definition::Builtin(Builtin::FrontFacing) => body.set_text(value, "front_facing"),
            _ => {}
        }
    }
    interface.pixel_statements(body);
    let surface = arguments(&chain.targets, &functions.pixel, body);
    let _ = writeln!(body.out, "    return Surface(\n{surface}    );\n}}");

    let first = &functions.pixel[0];
    let shown = format!("{pixel}(in, front_facing).{}", first.name);
    let shown = match first.ty {
        Type::VEC3 => format!("vec4f({shown}, 1.0)"),
        Type::Vector(_, 3) => format!("vec4f(vec3f({shown}), 1.0)"),
        Type::Vector(_, 2) => format!("vec4f(vec2f({shown}), 0.0, 1.0)"),
        Type::Vector(..) => format!("vec4f({shown})"),
        _ => format!("vec4f(f32({shown}))"),
    };
    let _ = write!(
        body.out,
        "
@vertex
fn {}({}) -> Varyings {{
    var mesh: MeshVertex;
{}    return {vertex}(mesh).varyings;
}}

@fragment
fn {}(in: Varyings, @builtin(front_facing) front_facing: bool) -> @location(0) vec4f {{
    return {shown};
}}
",
        Program::VERTEX_ENTRY,
        caller.parameters.join(", "),
        caller.assignments,
        Program::PIXEL_ENTRY,
    );
    functions
}

/// How the vertex entry point fills a `MeshVertex`.
#[derive(Default)]
struct Caller {
    parameters: Vec<String>,
    assignments: String,
}

/// The members of `MeshVertex`: every attribute that a mesh is assumed to have, and what else is read.
fn mesh(interface: &Interface, options: &Options, body: &mut Body) -> (Vec<Member>, Caller) {
    let (mut names, mut members, mut caller) = (Names::default(), Vec::new(), Caller::default());
    caller.parameters.extend((!interface.attributes.is_empty()).then(|| "in: Attributes".into()));
    for (name, declared) in options.pipeline.attributes_in(&options.pass) {
        let read = interface.attributes.iter().position(|attribute| attribute.name == *name);
        if read.is_none() && !declared.assumed {
            continue;
        }
        let name = names.unique(name);
        if let Some((value, given)) = read.map(|at| &interface.attribute_members[at]) {
            body.set_text(*value, format!("mesh.{name}"));
            let _ = writeln!(caller.assignments, "    mesh.{name} = in.{given};");
        }
        members.push(member(name, declared.ty));
    }
    for &(value, _) in &interface.placed.vertex.inputs {
        if let Definition::Builtin(builtin) =
            interface.placed.simplified.chain.values[value].definition
        {
            let (channel, ty) = builtin.channel();
            let name = names.unique(channel);
            body.set_text(value, format!("mesh.{name}"));
            caller.parameters.push(format!("@builtin({channel}) {channel}: {ty}"));
            let _ = writeln!(caller.assignments, "    mesh.{name} = {channel};");
            members.push(member(name, ty));
        }
    }
    // A struct cannot be empty.
    members.extend(members.is_empty().then(|| member("unused".to_owned(), Type::FLOAT)));
    (members, caller)
}

pub(super) fn declare(functions: &Functions, out: &mut String) {
    for (name, members, last) in [
        ("MeshVertex", &functions.mesh, ""),
        ("MaterialVertex", &functions.vertex, "    varyings: Varyings,\n"),
        ("Surface", &functions.pixel, ""),
    ] {
        let _ = writeln!(out, "\nstruct {name} {{");
        for member in members {
            let _ = writeln!(out, "    {}: {},", member.name, member.ty);
        }
        out.extend([last, "}\n"]);
    }
}
