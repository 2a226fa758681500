//! The statements of the entry points: a comment and a `let` for each step.

use std::borrow::Cow;
use std::ops::Range;

use fragment_lib::Function;
use fragment_lib::compiler::{
    Declarations, LINE_LENGTH, Mask, Names, Operand, Slice, Stage, comment, write_literal,
    write_wrapped,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::Naming;
use super::bindings::Bindings;
use super::naming::is_split;
use crate::Type;
use crate::chain::{Definition, Operation, Origin, Step, ValueId};
use crate::place::{Mobility, Placed, Run, Work};
use crate::resolve::Graph;

/// The most steps in one function. The time that naga takes grows with the square of its length.
const MAX_STEPS: usize = 2048;

/// The text of the constants that the stages read, in one buffer.
#[derive(Default)]
pub(super) struct Literals {
    text: String,
    spans: Vec<(ValueId, Range<usize>)>,
}

impl Literals {
    pub fn new(placed: &Placed) -> Self {
        let (simplified, mut literals) = (&placed.simplified, Self::default());
        for &(value, _) in placed.vertex.inputs.iter().chain(&placed.pixel.inputs) {
            if simplified.values[value].is_constant {
                let lanes: SmallVec<[f64; 4]> =
                    simplified.facts(value).iter().filter_map(|fact| fact.value()).collect();
                let start = literals.text.len();
                write_literal(&mut literals.text, simplified.chain.values[value].ty, &lanes);
                literals.spans.push((value, start..literals.text.len()));
            }
        }
        literals
    }
}

pub(super) struct Body<'a> {
    pub out: String,
    placed: &'a Placed<'a>,
    graph: &'a Graph<'a>,
    naming: &'a Naming,
    bindings: &'a Bindings,
    declarations: Declarations,
    names: Names,
    /// How the stage that is being written reads each value.
    texts: Vec<Cow<'a, str>>,
    spans: Vec<(usize, Range<usize>)>,
    /// The bytes that each fragment has added, by its id.
    sizes: FxHashMap<&'a str, usize>,
}

impl<'a> Body<'a> {
    pub fn new(
        placed: &'a Placed,
        graph: &'a Graph,
        naming: &'a Naming,
        bindings: &'a Bindings,
        literals: &'a Literals,
        declarations: Declarations,
        names: Names,
    ) -> Self {
        let run_count = placed.vertex.runs.len() + placed.pixel.runs.len();
        let mut texts = vec![Cow::Borrowed(""); placed.simplified.values.len()];
        for (&value, text) in &bindings.texts {
            texts[value] = text.into();
        }
        for (value, span) in &literals.spans {
            texts[*value] = literals.text[span.clone()].into();
        }
        let (out, spans) =
            (String::with_capacity(80 * run_count + 1024), Vec::with_capacity(run_count));
        let sizes = FxHashMap::default();
        Self { out, placed, graph, naming, bindings, declarations, names, texts, spans, sizes }
    }

    /// The bytes that each fragment has added, in order of id.
    pub fn fragment_bytes(&self) -> Vec<(SmolStr, usize)> {
        let mut sizes: Vec<_> = self.sizes.iter().map(|(&id, &bytes)| (id.into(), bytes)).collect();
        sizes.sort();
        sizes
    }

    /// The entry points, the declarations that they need, and the bytes of each step.
    pub fn finish(self) -> (String, String, Vec<(usize, Range<usize>)>) {
        (self.out, self.declarations.text, self.spans)
    }

    pub fn text(&self, value: ValueId) -> &str {
        &self.texts[value]
    }

    pub fn set_text(&mut self, value: ValueId, text: impl Into<Cow<'a, str>>) {
        self.texts[value] = text.into();
    }

    pub fn runs(&mut self, runs: &[Run], stage: Stage) {
        if runs.len() <= MAX_STEPS {
            self.steps(runs, stage);
        } else {
            self.parts(runs, stage);
        }
    }

    /// Writes a very long stage as several functions, put before the one that is being written.
    /// What one hands to another goes through a private variable.
    fn parts(&mut self, runs: &[Run], stage: Stage) {
        let (placed, simplified) = (self.placed, &self.placed.simplified);
        let chain = &simplified.chain;
        let mut last_read = vec![None; chain.values.len()];
        for (at, run) in runs.iter().enumerate() {
            let read = simplified.operands(&chain.steps[run.step]).zip(run.work.reads());
            read.filter(|(_, lanes)| **lanes != 0)
                .for_each(|(value, _)| last_read[value] = Some(at));
        }
        let crossing = placed.slots.iter().flat_map(|slot| &slot.lanes).map(|&(value, _)| value);
        let ends = chain.vertex_roots().chain(chain.targets.iter().copied()).chain(crossing);
        ends.for_each(|value| last_read[simplified.values[value].same] = Some(usize::MAX));

        let mut variables = String::new();
        let mut carry = |body: &mut Self, value: ValueId| {
            let name = body.names.unique("carried");
            variables += &format!("var<private> {name}: {};\n", chain.values[value].ty);
            let statement = format!("    {name} = {};\n", body.texts[value]);
            body.texts[value] = name.into();
            statement
        };
        let mut caller = self.out.split_off(self.out.rfind("\n}\n").map_or(0, |end| end + 3));
        let inputs =
            if stage == Stage::Vertex { &placed.vertex.inputs } else { &placed.pixel.inputs };
        for &(value, _) in inputs {
            if placed.survey.mobility[value] != Mobility::Given
                && !simplified.values[value].is_constant
            {
                caller += &carry(self, value);
            }
        }
        for (index, part) in runs.chunks(MAX_STEPS).enumerate() {
            let name = self.names.unique("part");
            self.out += &format!("\nfn {name}() {{\n");
            self.steps(part, stage);
            for run in part {
                for (value, &lanes) in chain.steps[run.step].results.clone().zip(&run.wanted) {
                    if lanes != 0 && last_read[value] >= Some((index + 1) * MAX_STEPS) {
                        let statement = carry(self, value);
                        self.out += &statement;
                    }
                }
            }
            self.out += "}\n";
            caller += &format!("    {name}();\n");
        }
        self.out.extend(["\n", &variables, &caller]);
    }

    fn steps(&mut self, runs: &[Run], stage: Stage) {
        for run in runs {
            let step = &self.placed.simplified.chain.steps[run.step];
            if step.origin == Origin::Wire {
                self.texts[step.results.start] = self.conversion(step).into();
                continue;
            }
            let start = self.out.len();
            self.comment(step);
            match (&run.work, step.operation) {
                (Work::Call(slice), Operation::Call(fragment, function)) => {
                    let before = start + self.declarations.text.len();
                    self.call(run, function, slice, stage);
                    *self.sizes.entry(fragment.id()).or_default() +=
                        self.out.len() + self.declarations.text.len() - before;
                }
                _ => {
                    let (value, converted) = (step.results.start, self.conversion(step));
                    self.out.extend([
                        "    let ",
                        &self.naming.values[value],
                        " = ",
                        &converted,
                        ";\n",
                    ]);
                    self.texts[value] = self.naming.values[value].as_str().into();
                }
            }
            self.spans.push((run.step, start..self.out.len()));
        }
    }

    fn comment(&mut self, step: &Step) {
        let title = match step.operation {
            Operation::Call(fragment, _) if step.origin == Origin::Pipeline => fragment.id(),
            Operation::Call(fragment, _) => fragment.title(),
            Operation::Convert => "Passed on",
        };
        self.out.push_str("    // ");
        if let Origin::Node { node, .. } = step.origin {
            let typed = &self.graph.nodes[node];
            comment(&mut self.out, typed.node.title.as_deref().unwrap_or(typed.id));
            self.out.push_str(": ");
        }
        comment(&mut self.out, title);
        self.out.push('\n');
    }

    fn call(&mut self, run: &Run, function: &Function, slice: &Slice, stage: Stage) {
        let (naming, step) = (self.naming, &self.placed.simplified.chain.steps[run.step]);
        let wanted =
            || step.results.clone().enumerate().filter(|&(output, _)| run.wanted[output] != 0);
        if wanted().count() == 0 {
            return self.statement(None, step, function, slice, stage);
        } else if !is_split(run) {
            let name = &naming.steps[&run.step];
            self.statement(Some(name), step, function, slice, stage);
            return wanted().for_each(|(output, value)| {
                self.texts[value] = format!("{name}.{}", function.outputs()[output].name).into()
            });
        }
        let is_alone = wanted().count() == 1;
        for (output, value) in wanted() {
            let own = (!is_alone).then(|| {
                let alone: Vec<Mask> = (0..run.wanted.len())
                    .map(|other| if other == output { run.wanted[output] } else { 0 })
                    .collect();
                Work::new(&self.placed.simplified, run.step, &alone)
            });
            let slice = if let Some(Work::Call(own)) = &own { own } else { slice };
            self.statement(Some(&naming.values[value]), step, function, slice, stage);
            self.texts[value] = naming.values[value].as_str().into();
        }
    }

    fn statement(
        &mut self,
        name: Option<&str>,
        step: &Step,
        function: &Function,
        slice: &Slice,
        stage: Stage,
    ) {
        let simplified = &self.placed.simplified;
        let operand = |value: ValueId| {
            let typed = &simplified.chain.values[value];
            Operand {
                text: &self.texts[value],
                sampler: matches!(typed.ty, Type::Texture(_))
                    .then(|| self.bindings.samplers.get(&value))
                    .flatten()
                    .map_or("", String::as_str),
                is_literal: simplified.values[value].is_constant,
                is_read_in_place: matches!(
                    (typed.ty, &typed.definition),
                    (Type::Array(..), Definition::Uniform(..))
                ),
            }
        };
        let operands: SmallVec<[Operand; 6]> = simplified.operands(step).map(operand).collect();
        let start = self.out.len();
        self.out.push_str("    ");
        if let Some(name) = name {
            self.out.extend(["let ", name, " = "]);
        }
        let own = self.bindings.decoders.code(self.placed, step, slice, stage);
        self.declarations.call(
            &mut self.out,
            function,
            own.as_ref().unwrap_or_else(|| slice.code(function, stage)),
            &operands,
            &mut self.names,
        );
        self.out.push_str(";\n");
        if self.out.len() - start > LINE_LENGTH {
            let line = self.out.split_off(start);
            write_wrapped(&mut self.out, &line);
        }
    }

    fn conversion(&self, step: &Step) -> String {
        let values = &self.placed.simplified.chain.values;
        let operand = self.placed.simplified.operands(step).next().unwrap_or_default();
        let (from, to, mut text) =
            (values[operand].ty, values[step.results.start].ty, self.text(operand).to_owned());
        if from == to {
            return text;
        }
        let kept = from.components().min(to.components());
        if kept < from.components() {
            text = format!("{text}.{}", &"xyzw"[..kept]);
        }
        if from.scalar() != to.scalar() {
            text = format!("{}({text})", Type::numbers(to.scalar(), kept));
        }
        if kept < to.components() {
            for lane in (kept..to.components()).filter(|_| kept > 1) {
                text.push_str(", ");
                write_literal(&mut text, Type::Scalar(to.scalar()), &[f64::from(lane == 3)]);
            }
            text = format!("{to}({text})");
        }
        text
    }
}
