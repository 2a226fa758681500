//! One material's part of a build: its keys, its products from a cache or the compiler, its files.

use std::borrow::Cow;
use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::SystemTime;

use graph_core::{
    Diagnostic, Diagnostics, Export, ExportOptions, Library, Opened, Options, ParameterValue,
    Place, files, variants,
};
use indexmap::IndexMap;
use weft_assets::watch::{Role, Stamp};

use super::cache::Cache;
use super::digest::{Digest, Key};
use super::images::Images;
use super::index::{Exported, Outcome};
use super::inputs::{lineage, of_mesh};
use super::ledger::Record;
use super::libraries::Libraries;
use super::once::lock;
use super::output::{Output, export_folder, is_shader, shared_path, variant_folder};
use super::product::{Image, Product, Setting};
use super::{Request, copies, wording};

/// All that the materials of one build share.
pub struct Workshop<'a> {
    request: &'a Request,
    cache: &'a Cache,
    libraries: &'a Libraries<'a>,
    images: &'a Images<'a>,
    output: &'a Output,
    orders: Vec<Order<'a>>,
    mesh_files: OnceLock<Vec<PathBuf>>,
    /// The keys that this build has compiled. A twin that finds one in the cache counts as
    /// compiled too, so that the counts do not depend on which thread came first.
    compiled: Mutex<HashSet<Digest>>,
}

/// One target and one pass.
struct Order<'a> {
    target: &'a ExportOptions,
    options: &'a Options,
    key: OnceLock<Key>,
}

/// What came of one material.
#[derive(Default)]
pub struct Built {
    pub outcomes: Vec<Outcome>,
    pub was_compiled: bool,
    /// Whether some of its files may be in the output folder without the rest.
    pub is_half_written: bool,
    pub record: Record,
}

/// A material with all that its keys are made from.
struct Subject<'a> {
    name: &'a str,
    file: &'a Path,
    opened: Opened,
    library: Arc<Library>,
    paths: Vec<String>,
    images: Vec<Image>,
    digest: Digest,
}

fn failure(cause: impl Into<String>) -> Diagnostics {
    Diagnostic::error(Place::File, cause).into()
}

impl<'a> Workshop<'a> {
    pub fn new(
        request: &'a Request,
        cache: &'a Cache,
        libraries: &'a Libraries<'a>,
        images: &'a Images<'a>,
        output: &'a Output,
    ) -> Self {
        let orders = request.targets.iter().flat_map(|target| {
            request.passes.iter().map(move |options| Order {
                target,
                options,
                key: OnceLock::new(),
            })
        });
        let (orders, mesh_files, compiled) = (orders.collect(), OnceLock::new(), Mutex::default());
        Self { request, cache, libraries, images, output, orders, mesh_files, compiled }
    }

    /// Builds the material at `file`, which the index knows as `name`. Whatever goes wrong ends up
    /// in its record.
    pub fn build(&self, name: &str, file: &Path) -> Built {
        let mut built = Built::default();
        let subject = guarded(|| self.open(name, file, &mut built.record.stamps));
        built.record.misses_an_image =
            subject.as_ref().is_ok_and(|subject| subject.images.len() < subject.paths.len());
        // Each message, with the orders that gave it.
        let mut messages = IndexMap::<String, Vec<&Order>>::new();
        for order in &self.orders {
            let made = subject
                .as_ref()
                .map_err(Diagnostics::clone)
                .and_then(|subject| guarded(|| self.fill(order, subject, &mut built)));
            let (exports, problems) = match made {
                Ok((exports, warnings)) => (Some(exports), warnings),
                Err(errors) => (None, errors),
            };
            let own = subject.iter().flat_map(|subject| subject.opened.warnings.iter());
            for message in wording::lines(file, own.chain(problems.iter())) {
                messages.entry(message).or_default().push(order);
            }
            built.record.has_failed |= exports.is_none();
            let (target, pass) = (order.target.target.name(), order.options.pass.clone());
            built.outcomes.push(Outcome { target, pass, exports });
        }
        let label =
            |order: &&Order| format!("{} {}", order.target.target.name(), order.options.pass);
        for (message, orders) in messages {
            built.record.messages.push(match orders.len() < self.orders.len() {
                true => format!(
                    "{message} (in {})",
                    orders.iter().map(label).collect::<Vec<_>>().join(", ")
                ),
                false => message,
            });
        }
        built
    }

    fn open<'s>(
        &self,
        name: &'s str,
        file: &'s Path,
        stamps: &mut Vec<Stamp>,
    ) -> Result<Subject<'s>, Diagnostics> {
        let began = SystemTime::now();
        let mut opened = Opened::load(file).inspect_err(|_| {
            stamps.extend(lineage(file).into_iter().map(|path| Stamp::of_input(path, began)));
        })?;
        let documents = opened.instances.iter().chain([&opened.file]);
        stamps.extend(documents.map(|path| Stamp::of_input(path, began)));
        let folder = files::folder_of(&opened.file);
        for assignment in &self.request.assignments {
            (self.request.assign)(&mut opened.material, assignment, folder)?;
        }

        let library = self.libraries.of(&opened);
        let pipeline = self.request.passes.first().cloned().unwrap_or_default().pipeline;
        let sources = library.sources(&opened.material, &pipeline);
        let (mut key, mut images) = (Key::new("material").with(&sources.description), Vec::new());
        for path in &sources.images {
            let digest = self.hash(&folder.join(path), stamps)?;
            key = key.with_file(digest);
            images.extend(digest.map(|digest| Image { path: path.clone(), digest }));
        }
        let (paths, digest) = (sources.images, key.finish());
        Ok(Subject { name, file, opened, library, paths, images, digest })
    }

    fn hash(&self, path: &Path, stamps: &mut Vec<Stamp>) -> Result<Option<Digest>, Diagnostics> {
        let hashed = self.images.hash(path);
        stamps.push(hashed.stamp);
        hashed.digest.map_err(failure)
    }

    /// The key of a product: the compiler, every option, and every byte that is read.
    fn key(
        &self,
        order: &Order,
        subject: &Subject,
        stamps: &mut Vec<Stamp>,
    ) -> Result<Digest, Diagnostics> {
        let all = (order.target, order.options, self.request.all_variants);
        let key = order.key.get_or_init(|| Key::new("product").with(format!("{all:?}")));
        let mut key = key.clone().with(subject.digest.0);
        if order.target.target.is_web() {
            // A page has the file's name for a title, and shows a mesh by its name.
            let mesh = self.request.mesh.as_deref();
            let names = (subject.file.file_name(), mesh.map(Path::file_name));
            key = key.with(format!("{names:?} {:?}", subject.opened.material.layout.mesh));
            for file in self.mesh_files.get_or_init(|| mesh.map(of_mesh).unwrap_or_default()) {
                key = key.with_file(self.hash(file, stamps)?);
            }
        }
        Ok(key.finish())
    }

    /// The exports of one order, and its warnings.
    fn fill(
        &self,
        order: &Order,
        subject: &Subject,
        built: &mut Built,
    ) -> Result<(Vec<Exported>, Diagnostics), Diagnostics> {
        let key = self.key(order, subject, &mut built.record.stamps)?;
        let decode = |bytes: &[u8]| Product::decode(bytes, subject.images.len());
        let (product, entry) = match self.cache.get(key, decode) {
            Some(hit) => (hit.value, hit.file),
            None => {
                let product = self.compile(order, subject, key)?;
                lock(&self.compiled).insert(key);
                let entry = self.cache.put(key, &product.encode());
                (product, entry)
            }
        };
        built.was_compiled |= lock(&self.compiled).contains(&key);
        built.record.stamps.extend(entry.map(|file| Stamp::new(Role::Output, file)));
        let exports = self.write(order, subject, &product, key, &mut built.record.stamps);
        built.is_half_written |= exports.is_err();
        let warnings = product.warnings.into_iter().map(Diagnostic::from);
        Ok((exports.map_err(failure)?, Diagnostics(warnings.collect())))
    }

    fn compile(
        &self,
        order: &Order,
        subject: &Subject,
        key: Digest,
    ) -> Result<Product, Diagnostics> {
        let Subject { opened: Opened { material, file, .. }, library, paths, images, .. } = subject;
        let (folder, mut target) = (files::folder_of(file), Cow::Borrowed(order.target));
        if target.target.is_web() {
            target.to_mut().web = Some(weft_web::host(subject.file, self.request.mesh.as_deref()));
        }
        let setting = Setting { key, target: target.target, folder, paths, images };
        let export = |material: &_| {
            let mut export = Export::new(material, folder, library, order.options, &target)?;
            copies::warn_of_unreadable(&mut export, folder);
            Ok::<_, Diagnostics>(export)
        };
        let mut product = Product::default();
        product.add(export(material)?, None, &setting);

        let is_switch = |value: &_| matches!(value, &ParameterValue::Switch(_));
        if self.request.all_variants && material.parameters.values().any(|p| is_switch(&p.value)) {
            // A variant past the limit may still be exported, as several draws.
            let mut unlimited = order.options.clone();
            unlimited.max_textures = None;
            let found = variants(material, library, &unlimited)?;
            for variant in found.iter().filter(|_| found.len() > 1) {
                let mut changed = material.clone();
                for (name, &on) in variant.switches.first().into_iter().flatten() {
                    let parameter = changed.parameters.entry(name.clone());
                    parameter.and_modify(|parameter| parameter.value = ParameterValue::Switch(on));
                }
                product.add(export(&changed)?, Some(variant.switches.clone()), &setting);
            }
        }
        Ok(product)
    }

    /// A manifest is written after all that it names, so an engine never finds one too early.
    fn write(
        &self,
        order: &Order,
        subject: &Subject,
        product: &Product,
        key: Digest,
        stamps: &mut Vec<Stamp>,
    ) -> Result<Vec<Exported>, String> {
        let (target, pass, output) = (order.target.target, &order.options.pass, self.output);
        let mut exports = Vec::new();
        for (number, variant) in product.variants.iter().enumerate() {
            let folder = export_folder(target, subject.name, pass);
            let folder = if number > 0 { variant_folder(&folder, number) } else { folder };
            let mut exported = Exported {
                target: target.name().to_owned(),
                pass: pass.clone(),
                switches: variant.switches.clone(),
                fragments: variant.fragments.clone(),
                ..Exported::default()
            };
            for (name, content) in &variant.files {
                let bytes = product.content(*content);
                let path = match target.is_web() {
                    true => format!("{folder}/{name}"),
                    false => shared_path(target, name, Digest::of(bytes)),
                };
                stamps.push(output.share(&path, || output.write(&path, bytes))?);
                match is_shader(name) {
                    true => drop(exported.shaders.insert(path, bytes.len() as u64)),
                    false => drop(exported.textures.insert(path)),
                }
            }
            for image in variant.images.iter().map(|&image| &subject.images[image]) {
                let (source, path) = (subject.opened.file.with_file_name(""), image.copy());
                let copy = || self.copy(&source.join(&image.path), &path, image.digest);
                stamps.push(output.share(&path, copy)?);
                exported.textures.insert(path);
            }
            let (path, text) = product.manifest(variant, key, &folder);
            stamps.push(output.write(&path, text.as_bytes())?);
            exported.manifest = Some(path);
            exports.push(exported);
        }
        Ok(exports)
    }

    fn copy(&self, source: &Path, name: &str, digest: Digest) -> Result<Stamp, String> {
        let there = self.output.path(name);
        if self.images.hash(&there).digest == Ok(Some(digest)) {
            return Ok(Stamp::new(Role::Output, there));
        }
        let bytes = std::fs::read(source)
            .map_err(|error| format!("cannot read {}: {error}", source.display()))?;
        if Digest::of(&bytes) != digest {
            return Err(format!("{} changed during the build; build again", source.display()));
        }
        self.output.write(name, &bytes)
    }
}

/// Even a fault in Weft fails only the material that met it.
fn guarded<T>(work: impl FnOnce() -> Result<T, Diagnostics>) -> Result<T, Diagnostics> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(failure("the compiler stopped, which is a fault in Weft")))
}
