//! Checks and explains a material on a thread of its own. The newest request wins.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

use graph_core::{
    Diagnostic, Diagnostics, Explanation, NodeReport, Options, Place, Rate, Severity, check_pass,
    explain,
};

use super::Frozen;

/// What the compiler says of a material, as it would be exported.
#[derive(Default)]
pub struct Analysis {
    /// Counts the results that have arrived.
    pub number: u64,
    /// Errors first.
    pub problems: Vec<Diagnostic>,
    /// From the last version that compiled.
    pub compiled: Option<Compiled>,
    /// Whether the newest version does not compile.
    pub broken: bool,
    /// The image files that the material names.
    pub images: Vec<PathBuf>,
}

/// A program and the reasons behind it.
pub struct Compiled {
    pub explanation: Explanation,
    /// Each line of the WGSL, as a range of bytes.
    pub lines: Vec<Range<usize>>,
    /// For the prefix of each graph, the paths of its nodes that do work, the costliest first.
    by_cost: HashMap<String, Vec<String>>,
    /// The cost per pixel of the material's own nodes, without the lighting.
    pub own_cost: u64,
}

impl Analysis {
    pub fn report(&self, node: &str) -> Option<&NodeReport> {
        self.compiled.as_ref()?.explanation.nodes.get(node)
    }

    pub fn count(&self, severity: Severity) -> usize {
        let errors = self.problems.partition_point(|problem| problem.severity == Severity::Error);
        if severity == Severity::Error { errors } else { self.problems.len() - errors }
    }
}

pub struct Analyser {
    jobs: Sender<(u64, Frozen)>,
    results: Receiver<(u64, Analysis)>,
    asked: u64,
    answered: u64,
    latest: Analysis,
}

impl Analyser {
    pub fn new(ctx: &egui::Context) -> Self {
        let (jobs, inbox) = channel::<(u64, Frozen)>();
        let (outbox, results) = channel();
        let ctx = ctx.clone();
        std::thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let (ticket, job) = inbox.try_iter().last().unwrap_or(first);
                let analysis =
                    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| analyse(&job)));
                if outbox.send((ticket, analysis.unwrap_or_else(|_| compiler_fault()))).is_ok() {
                    ctx.request_repaint();
                }
            }
        });
        Self { jobs, results, asked: 0, answered: 0, latest: Analysis::default() }
    }

    pub fn ask(&mut self, job: Frozen) {
        if self.jobs.send((self.asked + 1, job)).is_ok() {
            self.asked += 1;
        }
    }

    /// Takes in finished work, and tells whether there was any.
    pub fn poll(&mut self) -> bool {
        let before = self.latest.number;
        loop {
            match self.results.try_recv() {
                Ok((ticket, analysis)) => {
                    let compiled = analysis.compiled.or(self.latest.compiled.take());
                    self.latest = Analysis { number: self.latest.number + 1, compiled, ..analysis };
                    self.answered = ticket;
                }
                Err(TryRecvError::Empty | TryRecvError::Disconnected) => {
                    return self.latest.number != before;
                }
            }
        }
    }

    pub fn latest(&self) -> &Analysis {
        &self.latest
    }

    pub fn is_busy(&self) -> bool {
        self.answered < self.asked
    }
}

fn analyse(Frozen { material, library, folder }: &Frozen) -> Analysis {
    let mut problems = check_pass(material, library, &Options::default()).diagnostics.0;
    let explained = explain(material, library, &Options::default());
    let from_pass: &Diagnostics =
        explained.as_ref().map_or_else(|errors| errors, |done| &done.program.warnings);
    let known: std::collections::HashSet<_> = problems.iter().map(Diagnostic::to_string).collect();
    problems
        .extend(from_pass.iter().filter(|problem| !known.contains(&problem.to_string())).cloned());
    problems.extend(library.missing_images(material, folder).0);
    problems.sort_by_key(|problem| problem.severity);
    let images =
        library.textures(material).into_iter().filter_map(|(_, it)| Some(folder.join(it.path?)));
    Analysis {
        number: 0,
        problems,
        broken: explained.is_err(),
        compiled: explained.ok().map(Compiled::new),
        images: images.collect(),
    }
}

/// A fault in the compiler must not take the artist's work down with it.
fn compiler_fault() -> Analysis {
    let message =
        "the compiler failed on this material, which is a fault in Weft; your work is unharmed";
    Analysis {
        problems: vec![Diagnostic::error(Place::File, message)],
        broken: true,
        ..Analysis::default()
    }
}

/// Nearly every surface has parts that are constant, so that is said only of one that has no others.
fn sum_up_surface(report: &mut NodeReport) {
    let is_mixed = |rates: &[Rate]| matches!(rates, [Rate::Constant, _, ..]);
    if report.outputs.values().any(|port| is_mixed(&port.rates)) {
        report.rates.retain(|rate| *rate != Rate::Constant);
        report.reason = "each part of a surface keeps its own rate".to_owned();
    }
}

/// Gives each group the cost and the lines of code of all that is inside it.
fn sum_up_groups(explanation: &mut Explanation) {
    let inner: Vec<_> =
        explanation.nodes.keys().filter(|path| path.contains('/')).cloned().collect();
    // Backwards, each node comes before the group that holds it.
    for path in inner.iter().rev() {
        let Some((cost, lines)) =
            explanation.nodes.get(path).map(|report| (report.cost, report.lines.clone()))
        else {
            continue;
        };
        if let Some(group) =
            path.rsplit_once('/').and_then(|(group, _)| explanation.nodes.get_mut(group))
        {
            if !group.rates.is_empty() {
                group.reason = "go into it to see where each of its nodes runs".to_owned();
            }
            group.cost += cost;
            group.lines.extend(lines);
        }
    }
}

impl Compiled {
    fn new(mut explanation: Explanation) -> Self {
        // A per-draw node that feeds both stages has a step for each, and is listed once.
        let mut listed = std::collections::HashSet::new();
        explanation
            .chain
            .retain(|step| step.node.is_none() || listed.insert((step.node.clone(), step.rate)));
        let mut start = 0;
        let lines = explanation.program.wgsl.split('\n').map(|line| {
            let range = start..start + line.len();
            start = range.end + 1;
            range
        });
        let lines = lines.collect();
        let own_cost = explanation.nodes.values().map(|report| report.cost.pixel).sum();
        explanation.nodes.values_mut().for_each(sum_up_surface);
        sum_up_groups(&mut explanation);
        let costs = explanation
            .nodes
            .iter()
            .map(|(id, report)| ((report.cost.pixel, report.cost.vertex), id));
        let mut costs: Vec<_> = costs.filter(|(cost, _)| *cost != (0, 0)).collect();
        costs.sort_by_key(|&(cost, _)| std::cmp::Reverse(cost));
        let mut by_cost = HashMap::<String, Vec<String>>::new();
        for (_, path) in costs {
            by_cost.entry(super::scope::split(path).0.to_owned()).or_default().push(path.clone());
        }
        Self { explanation, lines, by_cost, own_cost }
    }

    /// The nodes of the graph at `prefix` that do work, the costliest per pixel first.
    pub fn by_cost(&self, prefix: &str) -> &[String] {
        self.by_cost.get(prefix).map_or(&[], Vec::as_slice)
    }

    /// The per-pixel cost of that graph's costliest node, and at least 1.
    pub fn peak_cost(&self, prefix: &str) -> u64 {
        let costliest = self.by_cost(prefix).first().and_then(|id| self.explanation.nodes.get(id));
        costliest.map_or(1, |report| report.cost.pixel.max(1))
    }
}
