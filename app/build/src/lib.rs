//! Exports every material of a project, in parallel, and compiles only what no cache holds.
//!
//! A material takes the first of three ways that is open to it. If the ledger shows that none of
//! its files has changed, nothing is even read. If a [cache] holds its key, its files are written
//! from there. Otherwise it is compiled, and the caches get the result.

pub mod cache;
pub mod copies;
pub mod depfile;
mod digest;
mod images;
mod index;
pub mod inputs;
mod job;
mod ledger;
mod libraries;
mod once;
mod output;
mod product;
mod recovery;
mod scan;
pub mod sizes;
mod warning;
mod watch;
pub mod wording;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use graph_core::{Diagnostic, ExportOptions, Material, Options, Target};
use indicatif::ProgressBar;
use rayon::prelude::*;
use weft_assets::watch::{Role, Stamp, TICK};

use cache::Cache;
use digest::{Digest, Key};
use images::Images;
use index::Index;
use job::{Built, Workshop};
use ledger::Ledger;
use libraries::Libraries;
use output::Output;
use recovery::{Mark, Marks};
use scan::Scan;
pub use watch::Watch;

/// With a server among the caches, threads mostly wait, so there are at least this many.
const THREADS_FOR_SERVERS: usize = 8;
/// As much as a main thread has, so that what `weft export` compiles, a build does.
const STACK_BYTES: usize = 8 << 20;

/// What to build.
pub struct Request {
    pub project: PathBuf,
    pub destination: PathBuf,
    /// The folders of fragments besides the one beside each material.
    pub fragments: Vec<PathBuf>,
    /// Each material is exported once for each of these and each of `targets`.
    pub passes: Vec<Options>,
    pub targets: Vec<ExportOptions>,
    /// The mesh that a web page shows.
    pub mesh: Option<PathBuf>,
    /// Whether to export every distinct setting of the switches too.
    pub all_variants: bool,
    /// The overrides of parameters, each of which `assign` makes in a material and its folder.
    pub assignments: Vec<String>,
    pub assign: fn(&mut Material, &str, &Path) -> Result<(), Diagnostic>,
    pub threads: Option<usize>,
    pub cache: cache::Settings,
}

/// What a build did. Each material or instance counts once.
#[derive(Default)]
pub struct Summary {
    /// How many had to be compiled for at least one target.
    pub compiled: usize,
    pub cached: usize,
    pub failed: usize,
    /// How many files in the output folder were written, and removed.
    pub written: usize,
    pub removed: usize,
    /// The warnings and errors, as whole lines, in the order of the files.
    pub messages: Vec<String>,
    pub has_errors: bool,
    folders: Vec<PathBuf>,
    ledger: Ledger,
}

impl Request {
    /// The materials and instances.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.scan().files.into_values()
    }

    /// The file that lists the outputs.
    pub fn index_file(&self) -> PathBuf {
        self.destination.join(index::FILE)
    }

    fn scan(&self) -> Scan {
        // The targets' folders are named too, for an output folder that is the project's own.
        let outputs = Target::ALL.iter().map(|target| self.destination.join(target.name()));
        let others = self.cache.folders().chain([&self.destination]).cloned();
        Scan::of(&self.project, &outputs.chain(others).collect::<Vec<_>>())
    }

    /// The key of the ledger, which holds for this very command in this very folder.
    fn key(&self) -> Digest {
        let Self { project, destination, fragments, passes, targets, mesh, cache, .. } = self;
        let places = (std::env::current_dir().ok(), project, destination, fragments, mesh, cache);
        let choices = (passes, targets, self.all_variants, &self.assignments);
        Key::new("ledger").with(format!("{places:?} {choices:?}")).finish()
    }

    fn thread_pool(&self, cache: &Cache) -> Result<rayon::ThreadPool, String> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let for_servers = cache.has_servers().then(|| cores().max(THREADS_FOR_SERVERS));
        let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES);
        // Zero leaves the choice to rayon.
        let pool = pool.num_threads(self.threads.or(for_servers).unwrap_or(0));
        pool.build().map_err(|error| format!("cannot start the threads: {error}"))
    }
}

impl Summary {
    /// The files that were read or missed, and the folders in which a new material would count.
    pub fn inputs(&self) -> BTreeSet<PathBuf> {
        let files = self.ledger.inputs().filter(|stamp| stamp.role() == Role::Input);
        files.map(|stamp| stamp.path().to_owned()).chain(self.folders.iter().cloned()).collect()
    }

    fn fail(&mut self, causes: impl IntoIterator<Item = String>) {
        for cause in causes {
            self.messages.push(format!("error: {cause}"));
            self.has_errors = true;
        }
    }
}

/// Builds the project. `earlier` is this process's last build, if it has made one. The error is a
/// cause that stopped all of it.
pub fn build(
    request: &Request,
    earlier: Option<Summary>,
    progress: &ProgressBar,
) -> Result<Summary, String> {
    if !request.project.is_dir() {
        let cause = "it is not a folder; give the one that holds the materials";
        return Err(format!("{}: {cause}", request.project.display()));
    }
    let output = Output::open(&request.destination)?;
    let (cache, key) = (Cache::open(&request.cache), request.key());
    let remembered = earlier.map(|earlier| earlier.ledger).filter(|ledger| ledger.key == Some(key));
    let mut ledger = remembered.unwrap_or_else(|| Ledger::load(&cache, key));
    if !ledger.holds() {
        Index::load(&request.index_file())?;
        ledger.forget();
    }
    let scan = request.scan();
    progress.set_length(scan.files.len() as u64);

    let (libraries, images) = (Libraries::new(&request.fragments), Images::new(&ledger.images));
    let workshop = Workshop::new(request, &cache, &libraries, &images, &output);
    // The lock keeps a build from starting to write in the middle of another's sweep.
    let leave_mark = || {
        let _alone = output.lock();
        Mark::leave(output.root())
    };
    let mark = OnceLock::new();
    let make = |(name, path): (&String, &PathBuf)| {
        let built = (!ledger.is_fresh(name)).then(|| {
            mark.get_or_init(leave_mark);
            (name.clone(), workshop.build(name, path))
        });
        progress.inc(1);
        built
    };
    let files: Vec<_> = scan.files.iter().collect();
    // Materials differ much in cost, so each is a task of its own.
    let all = || files.into_par_iter().with_max_len(1).filter_map(make).collect();
    let built: BTreeMap<String, Built> = request.thread_pool(&cache)?.install(all);

    let mut summary = Summary::default();
    summary.failed = built.values().filter(|built| built.record.has_failed).count();
    summary.compiled =
        built.values().filter(|built| built.was_compiled && !built.record.has_failed).count();
    summary.cached = scan.files.len() - summary.failed - summary.compiled;
    summary.has_errors = summary.failed > 0;

    let mut problems = scan.errors.clone();
    let is_gone = |name: &String| !scan.files.contains_key(name);
    let has_news = !built.is_empty() || ledger.materials.keys().any(is_gone);
    if has_news || ledger.index.is_none() || !Marks::find(output.root()).abandoned.is_empty() {
        let mut mark = mark.into_inner().unwrap_or_else(leave_mark);
        let _alone = output.lock();
        // What a failed write has left is cleared up as after a kill.
        mark.take_if(|_| built.values().any(|built| built.is_half_written));
        let mut index = Index::load(&request.index_file())?;
        let before = index.files();
        // A material in a folder that could not be read is not gone.
        index.materials.retain(|name, _| !is_gone(name) || !scan.errors.is_empty());
        ledger.materials.retain(|name, _| !is_gone(name));
        for (name, Built { outcomes, record, .. }) in built {
            index.update(&name, outcomes);
            ledger.materials.insert(name, record);
        }
        let (saved, removed, errors) = publish(&output, index, &before, mark)?;
        summary.removed = removed;
        problems.extend(errors);
        ledger.index = Some(saved).filter(|_| scan.errors.is_empty());
        ledger.library.extend(libraries.into_stamps());
        ledger.images = images.into_known();
        ledger.save(&cache);
    }

    let records = ledger.materials.values();
    summary.messages.extend(records.flat_map(|record| record.messages.iter().cloned()));
    summary.fail(problems);
    let nothing = scan.files.is_empty().then(|| {
        format!("{}: no `.material.json` or `.instance.json` is in it", request.project.display())
    });
    let warnings = nothing.into_iter().chain(cache.close());
    summary.messages.extend(warnings.map(|warning| format!("warning: {warning}")));
    Ok(Summary { written: output.written(), folders: scan.folders, ledger, ..summary })
}

/// Writes the index, and then removes what it does not list: the files of the one `before`, and
/// those of a build that was cut short. It gives the index's stamp, how many went, and the errors.
fn publish(
    output: &Output,
    mut index: Index,
    before: &BTreeSet<String>,
    mark: Option<Mark>,
) -> Result<(Stamp, usize, Vec<String>), String> {
    let root = output.root();
    let was_cut_short = !Marks::find(root).abandoned.is_empty();
    if was_cut_short {
        recovery::follow_manifests(&mut index, root);
    }
    let saved = output.write(index::FILE, index.to_json().as_bytes())?;
    let listed = index.files();
    let (mut removed, mut errors) = output.remove_stale(before, &listed);
    mark.into_iter().for_each(Mark::take_away);

    let Marks { abandoned, some_are_held } = Marks::find(root);
    if was_cut_short && !some_are_held {
        let (swept, failures) = output.remove_stale(&recovery::strays(root, &listed), &listed);
        removed += swept;
        errors.extend(failures);
        for mark in abandoned {
            // One that stays costs the next build another sweep.
            let _ = std::fs::remove_file(mark);
        }
    }
    Ok((saved, removed, errors))
}

/// Lets the file system's clock move on, so that what was just saved is not in doubt.
pub fn settle() {
    std::thread::sleep(3 * TICK);
}
