//! Links each structure once.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fragment_lib::compiler::Stage;

use crate::chain::{Definition, Operation, Origin, ValueId};
use crate::front::{Lowered, with_chain};
use crate::link::{encodings, equal_samplers, link};
use crate::place::{Placed, Work, place};
use crate::resolve::Graph;
use crate::simplify::simplify;
use crate::{Diagnostics, Library, Material, Options, Program};

/// Each time that programs of about this size in all have been linked, those not in use are dropped.
const SPARE_BYTES: usize = 8 << 20;

/// Compiles as [`compile`](crate::compile) does, but gives the very same [`Arc`] for programs of
/// the same structure, and links only the first. So an engine can key its GPU pipelines by it.
///
/// Materials that differ only in the values of parameters or in parts that fold away have the same
/// structure, and so do mesh signatures that differ only in attributes that are not read.
///
/// A program is kept for as long as its `Arc` is held. Others are kept only up to a few megabytes.
#[derive(Default)]
pub struct ProgramCache(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    programs: HashMap<Vec<u8>, Arc<Program>>,
    bytes_since_sweep: usize,
}

impl Entries {
    /// Another thread may have linked the same structure meanwhile, and then its program is given.
    fn insert(&mut self, structure: Vec<u8>, program: Program) -> Arc<Program> {
        self.bytes_since_sweep += structure.len() + program.wgsl.len();
        if self.bytes_since_sweep > SPARE_BYTES {
            self.programs.retain(|_, program| Arc::strong_count(program) > 1);
            self.bytes_since_sweep = 0;
        }
        self.programs.entry(structure).or_insert_with(|| Arc::new(program)).clone()
    }
}

impl ProgramCache {
    /// The program for one pass of a material. It may be called from several threads.
    pub fn compile(
        &self,
        material: &Material,
        library: &Library,
        options: &Options,
    ) -> Result<Arc<Program>, Diagnostics> {
        with_chain(material, library, options, |Lowered { graph, chain, warnings }| {
            let placed = place(simplify(chain, options.placement), graph, options)?;

            placed.check_textures(graph, options.max_textures)?;

            let mut key = Structure::of(&placed, graph);
            (
                Arc::as_ptr(&options.pipeline),
                &options.pass,
                options.fixed_layout,
                material.settings.blend,
                material.settings.double_sided,
                warnings.to_string(),
                Vec::from_iter(encodings(&placed, material, options).into_values()),
            )
                .hash(&mut key);
            let known = self.entries().programs.get(&key.bytes).cloned();
            if let Some(program) = known {
                // Some targets merge equal samplers, so a material in which others are equal has another
                // structure.
                let equal = equal_samplers(&program.textures, material, options);
                if equal == program.equal_samplers {
                    return Ok(program);
                }
                equal.hash(&mut key);
                if let Some(program) = self.entries().programs.get(&key.bytes) {
                    return Ok(program.clone());
                }
            }
            // The program keeps its pipeline and its preshader's functions, so their addresses in the
            // key stay theirs.
            let program = link(&placed, graph, material, options, warnings)?.program;
            Ok(self.entries().insert(key.bytes, program))
        })
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// All that the linker reads of a placed chain. It is kept whole, so no two structures can collide.
struct Structure {
    bytes: Vec<u8>,
    /// Values are numbered as they are met, so that those which are not used leave no trace.
    numbers: rustc_hash::FxHashMap<ValueId, usize>,
}

impl Hasher for Structure {
    fn write(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.bytes.len() as u64
    }
}

impl Structure {
    fn of(placed: &Placed, graph: &Graph) -> Self {
        let (simplified, chain) = (&placed.simplified, &placed.simplified.chain);
        let mut key = Self { bytes: Vec::new(), numbers: Default::default() };
        for (stage, shader) in [
            (&placed.draw, None),
            (&placed.vertex, Some(Stage::Vertex)),
            (&placed.pixel, Some(Stage::Pixel)),
        ] {
            let inputs =
                stage.inputs.iter().filter(|&&(value, _)| !simplified.values[value].is_constant);
            (inputs.clone().count(), stage.runs.len()).hash(&mut key);
            inputs.for_each(|&(value, _)| key.value(placed, value));
            for run in &stage.runs {
                let step = &chain.steps[run.step];
                let node = step
                    .origin
                    .node()
                    .filter(|_| matches!(step.origin, Origin::Node { .. }))
                    .map(|node| &graph.nodes[node]);
                (
                    std::mem::discriminant(&step.origin),
                    node.map(|node| (node.id, &node.node.title)),
                    &run.wanted,
                )
                    .hash(&mut key);
                if let (Work::Call(slice), Operation::Call(fragment, function)) =
                    (&run.work, step.operation)
                {
                    let code = shader.map_or(function.identity() as u64, |stage| {
                        slice.code(function, stage).key()
                    });
                    (code, fragment.title()).hash(&mut key);
                    function.outputs().iter().for_each(|port| port.name.hash(&mut key));
                }
                // The preshader runs a function whole, and a shader only what is read of it.
                let values = simplified
                    .operands(step)
                    .zip(run.work.reads())
                    .chain(step.results.clone().zip(&run.wanted));
                values
                    .filter(|(_, lanes)| **lanes != 0 || shader.is_none())
                    .for_each(|(value, _)| key.value(placed, value));
            }
        }
        for slot in &placed.slots {
            (slot.is_flat, slot.lanes.len()).hash(&mut key);
            for &(value, lane) in &slot.lanes {
                key.value(placed, value);
                lane.hash(&mut key);
            }
        }
        chain.is_live.hash(&mut key);
        let roots = chain.vertex_roots().chain(chain.targets.iter().copied());
        roots.for_each(|root| key.value(placed, simplified.values[root].same));
        key
    }

    fn value(&mut self, placed: &Placed, value: ValueId) {
        let count = self.numbers.len();
        let number = *self.numbers.entry(value).or_insert(count);
        number.hash(self);
        if number < count {
            return;
        }
        let (typed, is_constant) =
            (&placed.simplified.chain.values[value], placed.simplified.values[value].is_constant);
        typed.ty.hash(self);
        placed.simplified.facts(value).hash(self);
        if !is_constant {
            (typed.name, placed.survey.mobility[value]).hash(self);
            match &typed.definition {
                Definition::Uniform(block, source) => (block, format!("{source:?}")).hash(self),
                Definition::Texture(block, image) => {
                    (block, format!("{:?}", image.source())).hash(self)
                }
                other => std::mem::discriminant(other).hash(self),
            }
        }
    }
}
