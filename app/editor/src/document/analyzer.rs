//! Checks and explains a material on a background thread. Only the newest waiting request is run.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

use graph_core::{Diagnostic, Diagnostics, Options, Place, check_pass, explain};

use super::DocumentSnapshot;
use crate::graph::{Analysis, Compiled};

pub struct Analyzer {
    jobs: Sender<(u64, DocumentSnapshot)>,
    results: Receiver<(u64, Analysis)>,
    asked: u64,
    answered: u64,
    latest: Analysis,
}

impl Analyzer {
    pub fn new(ctx: &egui::Context) -> Self {
        let (jobs, inbox) = channel::<(u64, DocumentSnapshot)>();
        let (outbox, results) = channel();
        let ctx = ctx.clone();
        std::thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let (ticket, job) = inbox.try_iter().last().unwrap_or(first);
                let analysis =
                    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| analyze(&job)));
                if outbox.send((ticket, analysis.unwrap_or_else(|_| compiler_panic()))).is_ok() {
                    ctx.request_repaint();
                }
            }
        });
        Self { jobs, results, asked: 0, answered: 0, latest: Analysis::default() }
    }

    pub fn request(&mut self, job: DocumentSnapshot) {
        if self.jobs.send((self.asked + 1, job)).is_ok() {
            self.asked += 1;
        }
    }

    /// Receives finished analyses, and returns whether there were any.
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

fn analyze(DocumentSnapshot { material, library, folder }: &DocumentSnapshot) -> Analysis {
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

/// The result for a panic in the compiler, which must not end the editor.
fn compiler_panic() -> Analysis {
    let message =
        "the compiler failed on this material, which is a fault in Weft; your work is unharmed";
    Analysis {
        problems: vec![Diagnostic::error(Place::File, message)],
        broken: true,
        ..Analysis::default()
    }
}
