//! The manifest's identifiers, offsets and bindings, against what other programs find in the shaders.

use std::collections::BTreeMap;
use std::process::Command;

use graph_core::{Pipeline, Target};
use serde_json::{Value as Json, json};

use super::outside::{STAGES, compiler, glslang, output_of};
use super::{Bench, Exported, awkward, in_pass, languages, list, sample, text, with_parameters};
use crate::support::case::Case;

/// Numbers by what they are of, such as `offset FrameUniforms.time` or `binding Albedo`.
type Facts = BTreeMap<String, u64>;

fn struct_name(block: &Json) -> String {
    fragment_lib::text::title_case(text(&block["name"])) + "Uniforms"
}

/// What the manifest says, of the things that the target's reflection tells.
fn claims(export: &Exported) -> Facts {
    let (manifest, target, mut facts) = (&export.manifest, export.target, Facts::new());
    let mut slots = Vec::new();
    for block in list(&manifest["uniform_blocks"]) {
        let is_direct3d = target == Target::Hlsl;
        let owner =
            if is_direct3d { text(&block["identifier"]).into() } else { struct_name(block) };
        for member in list(&block["members"]) {
            let key = format!("offset {owner}.{}", text(&member["identifier"]));
            assert_eq!(facts.insert(key, member["offset"].as_u64().unwrap()), None);
        }
        slots.push(block);
    }
    for texture in list(&manifest["textures"]) {
        slots.extend([texture].into_iter().chain(texture.get("sampler")));
    }
    let is_opengl = matches!(target, Target::Glsl330 | Target::Essl300);
    for slot in slots {
        let name = text(&slot["identifier"]);
        // In OpenGL the engine assigns the binding, so only the name counts.
        facts.insert(
            format!("binding {name}"),
            if is_opengl { 0 } else { slot["binding"].as_u64().unwrap() },
        );
        facts.extend(slot["group"].as_u64().map(|group| (format!("group {name}"), group)));
    }
    for attribute in list(&manifest["attributes"]) {
        let location = attribute["location"].as_u64().unwrap();
        facts.insert(format!("location {}", text(&attribute["identifier"])), location);
    }
    facts
}

fn from_naga(export: &Exported) -> Facts {
    let (module, mut facts) =
        (naga::front::wgsl::parse_str(&export.source("vertex")).unwrap(), Facts::new());
    for (_, ty) in module.types.iter() {
        let naga::TypeInner::Struct { members, .. } = &ty.inner else { continue };
        for member in members {
            let (owner, name) = (ty.name.as_deref().unwrap(), member.name.as_deref().unwrap());
            facts.insert(format!("offset {owner}.{name}"), member.offset.into());
            if let (Some(naga::Binding::Location { location, .. }), "Attributes") =
                (&member.binding, owner)
            {
                facts.insert(format!("location {name}"), (*location).into());
            }
        }
    }
    for (_, global) in module.global_variables.iter() {
        let (name, slot) = (global.name.as_deref().unwrap(), global.binding.unwrap());
        facts.extend([
            (format!("group {name}"), slot.group.into()),
            (format!("binding {name}"), slot.binding.into()),
        ]);
    }
    facts
}

fn from_spirv_dis(export: &Exported) -> Facts {
    let mut facts = Facts::new();
    // The vertex stage is last, so that its inputs win over varyings of the same name.
    for stage in STAGES.into_iter().rev() {
        let mut file = export.stage(&export.manifest, stage.0).0;
        if export.target == Target::Glsl450 {
            let (mut command, spirv) = compiler(export, &export.manifest, stage);
            output_of(&mut command);
            file = spirv;
        }
        let listing = output_of(Command::new("spirv-dis").arg("--raw-id").arg(file));
        let lines =
            Vec::from_iter(listing.lines().map(|line| Vec::from_iter(line.split_whitespace())));
        let mut names = BTreeMap::new();
        let mut is_output = Vec::new();
        for line in &lines {
            match line[..] {
                ["OpName", id, name] => names.extend([((id, ""), name.trim_matches('"'))]),
                ["OpMemberName", id, index, name] => {
                    names.extend([((id, index), name.trim_matches('"'))])
                }
                [id, "=", "OpVariable", _, "Output"] => is_output.push(id),
                _ => {}
            }
        }
        for line in &lines {
            let name = |id, index| names.get(&(id, index)).copied().unwrap_or_default();
            // For GLSL the manifest names a block by its type, and its variable is `frame` or the like.
            let resource = |id| match (export.target, name(id, "")) {
                (Target::Glsl450, block @ ("frame" | "material" | "object")) => {
                    struct_name(&json!({ "name": block }))
                }
                (_, name) => name.to_owned(),
            };
            let (key, number) = match line[..] {
                ["OpMemberDecorate", id, index, "Offset", n] => {
                    (format!("offset {}.{}", name(id, ""), name(id, index)), n)
                }
                ["OpDecorate", id, "Binding", n] => (format!("binding {}", resource(id)), n),
                ["OpDecorate", id, "DescriptorSet", n] => (format!("group {}", resource(id)), n),
                ["OpDecorate", id, "Location", n] if !is_output.contains(&id) => {
                    (format!("location {}", name(id, "")), n)
                }
                _ => continue,
            };
            facts.insert(key, number.parse().unwrap());
        }
    }
    facts
}

fn from_glslang(export: &Exported) -> Facts {
    let mut facts = Facts::new();
    for stage in STAGES {
        let mut command = glslang();
        command.arg("-l").arg(export.stage(&export.manifest, stage.0).0);
        if export.target == Target::Hlsl {
            command = compiler(export, &export.manifest, stage).0;
        }
        // Each line is like `frame.time: offset 64, type 1406, size 1, index 0, binding -1`.
        for line in output_of(command.args(["-q", "--reflect-all-block-variables"])).lines() {
            let Some((name, rest)) = line.split_once(": offset ") else { continue };
            let number = |text: &str| text.split(',').next().unwrap().parse::<u64>();
            let _ = match number(rest) {
                Ok(offset) => facts.insert(format!("offset {name}"), offset),
                Err(_) => {
                    let binding = number(rest.split_once("binding ").unwrap().1).unwrap_or(0);
                    facts.insert(format!("binding {name}"), binding)
                }
            };
        }
    }
    // Its reflection leaves out where the inputs are.
    for line in export.source("vertex").lines().rev() {
        let words = Vec::from_iter(line.split([' ', ')', ';']).filter(|word| !word.is_empty()));
        match words[..] {
            ["layout(location", "=", n, "in", _, name] => {
                facts.insert(format!("location {name}"), n.parse().unwrap())
            }
            [_, name, ":", semantic] if let Some(n) = semantic.strip_prefix("LOC") => {
                facts.insert(format!("location {name}"), n.parse().unwrap())
            }
            _ => None,
        };
    }
    facts
}

/// No compiler for Metal runs here, so the structs are laid out by the sizes and alignments in
/// its specification.
fn from_metal_rules(export: &Exported) -> Facts {
    let (source, mut facts) = (export.source("vertex"), Facts::new());
    let mut types: BTreeMap<String, (u64, u64)> = BTreeMap::new();
    for (scalar, size) in [("char", 1), ("float", 4), ("int", 4), ("uint", 4)] {
        types.insert(scalar.into(), (size, size));
        types.extend(
            [(2, 8), (3, 16), (4, 16)]
                .map(|(n, size)| (format!("metal::{scalar}{n}"), (size, size))),
        );
        types.insert(format!("metal::packed_{scalar}3"), (12, 4));
    }
    for (columns, rows) in (2..=4).flat_map(|columns| [(columns, 3), (columns, 4)]) {
        types.insert(format!("metal::float{columns}x{rows}"), (16 * columns, 16));
    }
    for declaration in source.split("\nstruct ").skip(1) {
        let (owner, body) = declaration.split_once(" {").unwrap();
        let (mut end, mut widest) = (0_u64, 1);
        for member in
            body.split_once('}').unwrap().0.split(';').filter(|member| !member.contains("[["))
        {
            let words =
                Vec::from_iter(member.split([' ', '\n', '[', ']']).filter(|word| !word.is_empty()));
            let Some(&(size, alignment)) = words.first().and_then(|ty| types.get(*ty)) else {
                continue;
            };
            let offset = end.next_multiple_of(alignment);
            facts.insert(format!("offset {owner}.{}", words[1]), offset);
            (end, widest) = (
                offset + size * words.get(2).map_or(1, |n| n.parse().unwrap()),
                widest.max(alignment),
            );
        }
        types.insert(owner.to_owned(), (end.next_multiple_of(widest), widest));
    }
    for (before, after) in source.lines().filter_map(|line| line.split_once(" [[")) {
        let (name, words) =
            (before.rsplit(' ').next().unwrap(), Vec::from_iter(after.split(['(', ')'])));
        match words[0] {
            "buffer" | "texture" | "sampler" => {
                facts.insert(format!("binding {name}"), words[1].parse().unwrap())
            }
            "attribute" => facts.insert(format!("location {name}"), words[1].parse().unwrap()),
            _ => None,
        };
    }
    facts
}

/// A parameter of every type, in the order that needs the most padding.
pub fn every_type() -> Case {
    let types = [
        ("float", "f32", "x"),
        ("vec3", "vec3f", "x.z"),
        ("vec2", "vec2f", "x.y"),
        ("mat3x3f", "mat3x3f", "x[2].z"),
        ("bool", "bool", "f32(x)"),
        ("color3", "vec3f", "x.x"),
        ("gradient", "array<vec4f, 8>", "x[7].w"),
        ("mat4x4f", "mat4x4f", "x[3].w"),
        ("color4", "vec4f", "x.w"),
        ("mat2x3f", "mat2x3f", "x[1].z"),
        ("vec3", "vec3f", "x.y"),
        ("mat4x3f", "mat4x3f", "x[3].z"),
        ("int", "i32", "f32(x)"),
    ];
    let (mut nodes, mut parameters, mut source) = (json!({}), json!({}), String::new());
    for (index, (kind, ty, lane)) in types.into_iter().enumerate() {
        source += &format!(
            "/// @node test.t{index}\nfn t{index}(sum: f32, x: {ty}) -> f32 {{ return sum + {lane}; }}\n"
        );
        let sum = if index == 0 { json!(0) } else { json!(format!("n{}", index - 1)) };
        nodes[format!("n{index}")] =
            json!([format!("test.t{index}"), { "sum": sum, "x": format!("$p{index}") }]);
        parameters[format!("p{index}")] = json!({ "type": kind });
    }
    with_parameters(
        Case::with_outputs(nodes, json!({ "base_color": "n12" })).using(&source),
        parameters,
    )
}

#[test]
fn offsets_bindings_and_identifiers_are_those_of_the_shaders() {
    // Its last matrix of three rows is followed by a `vec2f` in one, and by a number in the other.
    let mut fewer = every_type();
    fewer
        .material
        .nodes
        .get_mut("n2")
        .unwrap()
        .inputs
        .set("x", graph_core::Input::Literal(graph_core::Literal::Number(1.0)));
    let toon = Pipeline::builtin("toon").unwrap();
    let cases = [
        sample("mossy_stones"),
        every_type(),
        fewer,
        awkward(&json!({ "type": "vec3" })).0,
        awkward(&json!({ "type": "texture" })).0,
        in_pass(&sample("flag"), "surface"),
        sample("toon").set(|options| options.pipeline = toon.into()),
        in_pass(&sample("toon"), "deferred_light"),
        Case::new(json!({ "result": "input.pixel_position" })),
    ];
    let bench = Bench::new();
    super::in_parallel(&cases, |case| {
        for target in languages() {
            let export = bench.export("case", case, target);
            let found = match target {
                Target::Wgsl => from_naga(&export),
                Target::Spirv | Target::Glsl450 => from_spirv_dis(&export),
                Target::Msl => from_metal_rules(&export),
                _ => from_glslang(&export),
            };
            let claims = claims(&export);
            assert!(claims.len() >= 5);
            for (what, number) in &claims {
                assert_eq!(
                    found.get(what),
                    Some(number),
                    "{what} in {:?}: {found:?}",
                    export.folder
                );
            }
            let unlisted = found
                .keys()
                .find(|what| what.starts_with("binding") && !claims.contains_key(*what));
            assert_eq!(unlisted, None, "{:?}", export.folder);
        }
    });
}

#[test]
fn hlsl_has_plain_registers() {
    let bench = Bench::new();
    let export = bench.export("stones", &sample("mossy_stones"), Target::Hlsl);
    let source = export.source("fragment");
    assert!(["Heap", "StructuredBuffer", ", space"].iter().all(|word| !source.contains(word)));
    for texture in list(&export.manifest["textures"]) {
        for slot in [texture, &texture["sampler"]] {
            let (name, register) = (text(&slot["identifier"]), text(&slot["register"]));
            assert!(source.contains(&format!(" {name} : register({register});")), "{name}");
        }
    }
}

#[test]
fn the_surface_pass_names_its_functions_and_their_members() {
    let bench = Bench::new();
    for target in languages().filter(|&target| target != Target::Spirv) {
        let export = bench.export("flag", &in_pass(&sample("flag"), "surface"), target);
        let functions = &export.manifest["functions"];
        for (stage, _) in STAGES {
            assert!(export.source(stage).contains(&format!(" {}(", text(&functions[stage]))));
        }
        let source = export.source("vertex") + &export.source("fragment");
        assert_eq!(list(&functions["structs"]["Surface"]).count(), 18);
        for (name, fields) in functions["structs"].as_object().unwrap() {
            let body = source.split_once(&format!("struct {name} {{")).unwrap().1;
            let words = Vec::from_iter(body.split_once('}').unwrap().0.split([' ', ';', ':']));
            for field in list(fields) {
                assert!(words.contains(&text(&field["identifier"])), "{target:?}: {field}");
            }
        }
    }
}
