//! The two entry points, and the structs that carry values into, between and out of them.

use std::fmt::Write as _;

use fragment_lib::Scalar;
use fragment_lib::compiler::{Names, Stage, write_literal};

use super::Naming;
use super::body::Body;
use crate::chain::{Builtin, Definition, ValueId};
use crate::place::Placed;
use crate::{Attribute, Program, Type};

pub(super) struct Interface<'a> {
    pub placed: &'a Placed<'a>,
    naming: &'a Naming,
    pub attributes: Vec<Attribute>,
    /// For each attribute, its value and its member of `Attributes`.
    pub attribute_members: Vec<(ValueId, String)>,
    /// For each slot, its member of `Varyings`.
    pub slot_members: Vec<String>,
}

/// One lane as the end of a name, such as `.y`.
pub(crate) fn lane_suffix(ty: Type, lane: usize) -> String {
    match ty {
        Type::Vector(..) => format!(".{}", &"xyzw"[lane..=lane]),
        Type::Matrix(_, rows) => {
            format!("[{}].{}", lane / usize::from(rows), &"xyzw"[lane % usize::from(rows)..][..1])
        }
        _ => String::new(),
    }
}

/// One number of a value that is being put together.
enum Piece<'t> {
    /// A lane of the value with this text and type.
    Lane(&'t str, Type, usize),
    Number(f64),
}

/// A value of type `ty` made of `pieces`, with runs of lanes of one vector as swizzles.
fn assemble(ty: Type, pieces: &[Piece]) -> String {
    let is_run = |a: &Piece, b: &Piece| matches!((a, b), (Piece::Lane(a, Type::Vector(..), _), Piece::Lane(b, ..)) if a == b && ty.is_numbers());
    let part = |run: &[Piece]| match run[0] {
        Piece::Number(number) => {
            let mut text = String::new();
            write_literal(&mut text, Type::Scalar(ty.scalar()), &[number]);
            text
        }
        Piece::Lane(name, from, first) => {
            let lanes =
                run.iter().map(|piece| if let Piece::Lane(_, _, lane) = *piece { lane } else { 0 });
            let text = match from {
                _ if lanes.clone().eq(0..from.components()) => name.to_owned(),
                Type::Vector(..) => {
                    format!("{name}.{}", lanes.map(|lane| &"xyzw"[lane..=lane]).collect::<String>())
                }
                _ => format!("{name}{}", lane_suffix(from, first)),
            };
            if from.scalar() == ty.scalar() {
                text
            } else {
                format!("{}({text})", Type::numbers(ty.scalar(), run.len()))
            }
        }
    };
    let mut parts: Vec<String> = pieces.chunk_by(is_run).map(part).collect();
    if parts.len() == 1 { parts.remove(0) } else { format!("{ty}({})", parts.join(", ")) }
}

impl<'a> Interface<'a> {
    pub fn new(placed: &'a Placed, naming: &'a Naming) -> Self {
        let mut names = Names::default();
        let (attributes, attribute_members) = placed
            .vertex
            .inputs
            .iter()
            .filter_map(|&(value, _)| match placed.simplified.chain.values[value].definition {
                Definition::Attribute(name, declared) => Some((
                    Attribute {
                        name: name.to_owned(),
                        location: declared.location,
                        ty: declared.ty,
                    },
                    (value, names.unique(name)),
                )),
                _ => None,
            })
            .unzip();

        let mut names = Names::default();
        names.reserve("clip_position");
        let member = |slot: &crate::place::Slot| {
            let runs: Vec<&str> = slot
                .lanes
                .chunk_by(|a, b| a.0 == b.0)
                .map(|run| naming.values[run[0].0].as_str())
                .collect();
            names.unique(&if runs.len() <= 2 {
                runs.join("_and_")
            } else {
                "packed_values".to_owned()
            })
        };
        Self {
            placed,
            naming,
            attributes,
            attribute_members,
            slot_members: placed.slots.iter().map(member).collect(),
        }
    }

    pub fn ty(&self, value: ValueId) -> Type {
        self.placed.simplified.chain.values[value].ty
    }

    pub fn declare(&self, out: &mut String) {
        if !self.attributes.is_empty() {
            out.push_str("\nstruct Attributes {\n");
            for (attribute, (_, member)) in self.attributes.iter().zip(&self.attribute_members) {
                let _ = writeln!(
                    out,
                    "    @location({}) {member}: {},",
                    attribute.location, attribute.ty
                );
            }
            out.push_str("}\n");
        }
        // Other passes, and the other draws of a split material, must get exactly the same depths.
        out.push_str(
            "\nstruct Varyings {\n    @builtin(position) @invariant clip_position: vec4f,\n",
        );
        for (location, (slot, member)) in
            self.placed.slots.iter().zip(&self.slot_members).enumerate()
        {
            let flat = if slot.is_flat { " @interpolate(flat)" } else { "" };
            let _ = writeln!(
                out,
                "    @location({location}){flat} {member}: {},",
                Type::numbers(Scalar::Float, slot.lanes.len())
            );
        }
        out.push_str("}\n");
    }

    pub fn declare_targets(&self, out: &mut String) {
        if let targets @ [_, _, ..] = &self.placed.simplified.chain.targets[..] {
            out.push_str("\nstruct Targets {\n");
            for (location, &target) in targets.iter().enumerate() {
                let _ = writeln!(
                    out,
                    "    @location({location}) color_{location}: {},",
                    self.ty(target)
                );
            }
            out.push_str("}\n");
        }
    }

    /// The parameters for the built-in values that a stage reads.
    fn builtins(&self, stage: Stage, body: &mut Body<'a>) -> Vec<String> {
        let inputs = if stage == Stage::Vertex {
            &self.placed.vertex.inputs
        } else {
            &self.placed.pixel.inputs
        };
        let mut parameters = Vec::new();
        for &(value, _) in inputs {
            match self.placed.simplified.chain.values[value].definition {
                Definition::Builtin(Builtin::PixelPosition) => {
                    body.set_text(value, "in.clip_position")
                }
                Definition::Builtin(builtin)
                    if builtin.is_per_pixel() == (stage == Stage::Pixel) =>
                {
                    let (name, (channel, ty)) =
                        (self.naming.values[value].as_str(), builtin.channel());
                    parameters.push(format!("@builtin({channel}) {name}: {ty}"));
                    body.set_text(value, name);
                }
                _ => {}
            }
        }
        parameters
    }

    pub fn vertex_entry(&self, body: &mut Body<'a>) {
        let mut parameters = self.builtins(Stage::Vertex, body);
        parameters
            .splice(..0, (!self.attributes.is_empty()).then(|| "mesh: Attributes".to_owned()));
        self.attribute_members
            .iter()
            .for_each(|(value, member)| body.set_text(*value, format!("mesh.{member}")));
        let _ = writeln!(
            body.out,
            "\n@vertex\nfn {}({}) -> Varyings {{",
            Program::VERTEX_ENTRY,
            parameters.join(", ")
        );
        self.vertex_statements(body);
        body.out.push_str("    return out;\n}\n");
    }

    /// The vertex stage's work, which ends with the interpolators in `out`.
    pub fn vertex_statements(&self, body: &mut Body<'a>) {
        let simplified = &self.placed.simplified;
        body.runs(&self.placed.vertex.runs, Stage::Vertex);

        let mut end = format!(
            "\n    var out: Varyings;\n    out.clip_position = {};\n",
            body.text(simplified.values[simplified.chain.position].same)
        );
        for (slot, member) in self.placed.slots.iter().zip(&self.slot_members) {
            let pieces: Vec<Piece> = slot
                .lanes
                .iter()
                .map(|&(value, lane)| Piece::Lane(body.text(value), self.ty(value), lane))
                .collect();
            let _ = writeln!(
                end,
                "    out.{member} = {};",
                assemble(Type::numbers(Scalar::Float, pieces.len()), &pieces)
            );
        }
        body.out.push_str(&end);
    }

    pub fn pixel_entry(&self, body: &mut Body<'a>) {
        let (placed, simplified) = (self.placed, &self.placed.simplified);
        let mut parameters = self.builtins(Stage::Pixel, body);
        let reads_position = |&(value, _): &(ValueId, _)| {
            matches!(
                simplified.chain.values[value].definition,
                Definition::Builtin(Builtin::PixelPosition)
            )
        };
        parameters.splice(
            ..0,
            (!placed.slots.is_empty() || placed.pixel.inputs.iter().any(reads_position))
                .then(|| "in: Varyings".to_owned()),
        );
        let result = match simplified.chain.targets[..] {
            [] => String::new(),
            [target] => format!(" -> @location(0) {}", self.ty(target)),
            _ => " -> Targets".to_owned(),
        };
        let _ = writeln!(
            body.out,
            "\n@fragment\nfn {}({}){result} {{",
            Program::PIXEL_ENTRY,
            parameters.join(", ")
        );

        self.pixel_statements(body);
        let targets: Vec<&str> = simplified
            .chain
            .targets
            .iter()
            .map(|&target| body.text(simplified.values[target].same))
            .collect();
        let end = match targets[..] {
            [] => String::new(),
            [target] => format!("    return {target};\n"),
            _ => format!("    return Targets({});\n", targets.join(", ")),
        };
        body.out.extend([&end, "}\n"]);
    }

    /// The pixel stage's work, which starts from the interpolators in `in`.
    pub fn pixel_statements(&self, body: &mut Body<'a>) {
        let (placed, simplified) = (self.placed, &self.placed.simplified);
        let members: Vec<String> =
            self.slot_members.iter().map(|member| format!("in.{member}")).collect();
        let mut carried = rustc_hash::FxHashMap::default();
        for (slot, member) in placed.slots.iter().zip(&members) {
            let ty = Type::numbers(Scalar::Float, slot.lanes.len());
            carried.extend(
                slot.lanes
                    .iter()
                    .enumerate()
                    .map(|(at, &lane)| (lane, Piece::Lane(member, ty, at))),
            );
        }
        let start = body.out.len();
        for &(value, _) in placed
            .pixel
            .inputs
            .iter()
            .filter(|&&(value, _)| placed.survey.mobility[value].crosses())
        {
            // A lane that is not carried is known, or never read.
            let piece = |(lane, fact): (usize, &fragment_lib::compiler::Fact)| {
                carried.remove(&(value, lane)).unwrap_or(Piece::Number(fact.value().unwrap_or(0.0)))
            };
            let pieces: Vec<Piece> =
                simplified.facts(value).iter().enumerate().map(piece).collect();
            let _ = writeln!(
                body.out,
                "    let {} = {};",
                self.naming.values[value],
                assemble(self.ty(value), &pieces)
            );
            body.set_text(value, self.naming.values[value].as_str());
        }
        if body.out.len() > start && !placed.pixel.runs.is_empty() {
            body.out.push('\n');
        }
        body.runs(&placed.pixel.runs, Stage::Pixel);
    }
}
