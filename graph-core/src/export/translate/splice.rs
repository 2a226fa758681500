//! Parses a stage from parts, so that a function which many programs share is parsed once.
//!
//! Most of a lit program is the pipeline's lighting, and naga takes longer to parse it than to
//! validate and write it. So each function that the entry point calls is parsed by itself, with all
//! that it needs, and kept by that text. The entry point is parsed beside their bare signatures,
//! and the kept functions then take the signatures' places.
//!
//! The parts are the same whether or not they were kept, so the module depends on the text alone.

use std::cell::RefCell;
use std::rc::Rc;

use naga::front::wgsl::parse_str;
use naga::{Block, Expression, Function, Handle, Module, Span, Statement, Type, TypeInner};
use rustc_hash::FxHashMap;

use super::source::Source;

/// A thread that has kept this much text starts afresh.
const MAX_KEPT_BYTES: usize = 1 << 20;
/// Parts repeat the helpers that they share. Past this many times the whole, they do not pay.
const MAX_REPETITION: usize = 3;

thread_local! {
    static KEPT: RefCell<Kept> = RefCell::default();
}

#[derive(Default)]
struct Kept {
    modules: FxHashMap<String, Rc<Module>>,
    bytes: usize,
}

impl Kept {
    fn parse(&mut self, text: String) -> Option<Rc<Module>> {
        if let Some(module) = self.modules.get(&text) {
            return Some(module.clone());
        }
        if self.bytes > MAX_KEPT_BYTES {
            *self = Self::default();
        }
        let module = Rc::new(parse_str(&text).ok()?);
        self.bytes += text.len();
        self.modules.insert(text, module.clone());
        Some(module)
    }
}

/// What the entry point `entry` needs. `None` if the source has to be parsed whole, because of an
/// error or of something that is not carried from one module to another.
pub(super) fn parse(source: &Source, outline: &Outline, entry: &str) -> Option<Module> {
    let entry = source.items.iter().position(|item| item.name() == Some(entry))?;
    let is_helper = |item: usize| item != entry && source.items[item].is_function();
    let (needed, called) = (outline.reach(entry), &outline.uses[entry]);

    let (mut text, mut whole) = (String::new(), 0);
    for &item in &needed {
        whole += outline.texts[item].len();
        if !is_helper(item) {
            text += &outline.texts[item];
        } else if called.contains(&item) {
            text.extend([outline.texts[item].split_once('{')?.0, "{}"]);
        }
    }
    let mut module = parse_str(&text).ok()?;
    let signatures = module.functions.take();

    let (mut functions, mut budget) = (FxHashMap::default(), whole * MAX_REPETITION);
    for &item in called.iter().filter(|&&item| is_helper(item)) {
        let text: String = outline.reach(item).iter().map(|&item| &*outline.texts[item]).collect();
        budget = budget.checked_sub(text.len())?;
        let part = KEPT.with_borrow_mut(|kept| kept.parse(text))?;
        import(&part, &mut module, &mut functions)?;
    }
    let real = |(_, signature): (_, &Function)| functions.get(signature.name.as_ref()?).copied();
    let real: Vec<_> = signatures.iter().map(real).collect::<Option<_>>()?;
    redirect_calls(&mut module.entry_points.first_mut()?.function, &real)?;
    Some(module)
}

/// The text of each declaration, and the others that it names.
pub(super) struct Outline {
    texts: Vec<String>,
    uses: Vec<Vec<usize>>,
    directives: Vec<usize>,
}

impl Outline {
    pub fn of(source: &Source) -> Self {
        let numbered = || source.items.iter().enumerate();
        let by_name: FxHashMap<&str, usize> =
            numbered().filter_map(|(index, item)| Some((item.name()?, index))).collect();
        let directives = numbered().filter(|(_, item)| item.name().is_none());
        let directives = directives.map(|(index, _)| index).collect();
        let (mut texts, mut uses) = (Vec::new(), Vec::new());
        for item in &source.items {
            let mut used = Vec::new();
            item.for_each_name(|name| used.extend(by_name.get(name)));
            used.sort_unstable();
            used.dedup();
            uses.push(used);
            // naga scans the space before a token each time that it looks ahead.
            let mut text = String::with_capacity(item.tokens.len() * 6);
            for token in &item.tokens {
                text.extend((!token.space.is_empty()).then_some(' '));
                text += &token.text;
            }
            texts.push(text);
        }
        Self { texts, uses, directives }
    }

    /// The directives, and the declarations that `root` leads to, in order.
    fn reach(&self, root: usize) -> Vec<usize> {
        let mut reached = std::collections::BTreeSet::from_iter(self.directives.iter().copied());
        let mut pending = vec![root];
        while let Some(item) = pending.pop() {
            if reached.insert(item) {
                pending.extend(&self.uses[item]);
            }
        }
        reached.into_iter().collect()
    }
}

/// Adds the functions of `part` that `module` lacks. It declares all else that they name already.
fn import(
    part: &Module,
    module: &mut Module,
    by_name: &mut FxHashMap<String, Handle<Function>>,
) -> Option<()> {
    part.special_types.predeclared_types.is_empty().then_some(())?;
    // A type comes after those that it holds, and a function after those that it calls.
    let mut types: Vec<Handle<Type>> = Vec::new();
    for (_, ty) in part.types.iter() {
        let mut ty = ty.clone();
        match &mut ty.inner {
            TypeInner::Pointer { base, .. }
            | TypeInner::Array { base, .. }
            | TypeInner::BindingArray { base, .. } => *base = types[base.index()],
            TypeInner::Struct { members, .. } => {
                members.iter_mut().for_each(|member| member.ty = types[member.ty.index()])
            }
            _ => {}
        }
        types.push(module.types.insert(ty, Span::UNDEFINED));
    }
    let declared: FxHashMap<_, _> =
        module.global_variables.iter().map(|(handle, own)| (&own.name, handle)).collect();
    let globals =
        part.global_variables.iter().map(|(_, global)| declared.get(&global.name).copied());
    let globals: Vec<_> = globals.collect::<Option<_>>()?;
    let mut functions = Vec::new();
    for (_, function) in part.functions.iter() {
        let name = function.name.as_ref()?;
        if !by_name.contains_key(name) {
            let mut copy = carry_over(function, part, module, &types, &globals)?;
            redirect_calls(&mut copy, &functions)?;
            by_name.insert(name.clone(), module.functions.append(copy, Span::UNDEFINED));
        }
        functions.push(by_name[name]);
    }
    Some(())
}

/// A function of `part`, with the types, variables and constants of `module`.
fn carry_over(
    function: &Function,
    part: &Module,
    module: &Module,
    types: &[Handle<Type>],
    globals: &[Handle<naga::GlobalVariable>],
) -> Option<Function> {
    (function.diagnostic_filter_leaf == part.diagnostic_filter_leaf).then_some(())?;
    let mut copy =
        Function { diagnostic_filter_leaf: module.diagnostic_filter_leaf, ..function.clone() };
    let retype = |ty: &mut Handle<Type>| *ty = types[ty.index()];
    copy.arguments.iter_mut().for_each(|argument| retype(&mut argument.ty));
    copy.result.iter_mut().for_each(|result| retype(&mut result.ty));
    copy.local_variables.iter_mut().for_each(|(_, local)| retype(&mut local.ty));
    for (_, expression) in copy.expressions.iter_mut() {
        match expression {
            Expression::ZeroValue(ty)
            | Expression::Compose { ty, .. }
            | Expression::AtomicResult { ty, .. }
            | Expression::WorkGroupUniformLoadResult { ty }
            | Expression::SubgroupOperationResult { ty } => retype(ty),
            Expression::GlobalVariable(handle) => *handle = globals[handle.index()],
            Expression::Constant(handle) => {
                let name = part.constants[*handle].name.as_ref()?;
                *handle = module.constants.fetch_if(|own| own.name.as_ref() == Some(name))?;
            }
            Expression::Override(_) => return None,
            _ => {}
        }
    }
    Some(copy)
}

/// Makes each call of the function with some index a call of `functions` at that index.
fn redirect_calls(function: &mut Function, functions: &[Handle<Function>]) -> Option<()> {
    for (_, expression) in function.expressions.iter_mut() {
        if let Expression::CallResult(callee) = expression {
            *callee = *functions.get(callee.index())?;
        }
    }
    let mut pending: Vec<&mut Block> = vec![&mut function.body];
    while let Some(block) = pending.pop() {
        for statement in block.iter_mut() {
            match statement {
                Statement::Call { function, .. } => *function = *functions.get(function.index())?,
                Statement::Block(inner) => pending.push(inner),
                Statement::If { accept, reject, .. } => pending.extend([accept, reject]),
                Statement::Loop { body, continuing, .. } => pending.extend([body, continuing]),
                Statement::Switch { cases, .. } => {
                    pending.extend(cases.iter_mut().map(|case| &mut case.body))
                }
                _ => {}
            }
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use naga::back::wgsl::{WriterFlags, write_string};
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    use super::*;
    use crate::{Library, Material, Options, Program, compile};

    /// naga's own WGSL for a module, as a sorted list of declarations.
    fn declarations(module: &Module) -> Vec<String> {
        let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module);
        let text = write_string(module, &info.unwrap(), WriterFlags::empty()).unwrap();
        // naga tells equal names apart by numbers, in the order in which it meets them.
        let plain = |word: &str| {
            let number = word.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '_');
            let stem = number.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_numbered = stem.ends_with('_');
            if is_numbered {
                [stem.trim_end_matches('_'), &word[number.len()..]].concat()
            } else {
                word.to_owned()
            }
        };
        let is_break = |c: char| !c.is_alphanumeric() && c != '_';
        let text: String = text.split_inclusive(is_break).map(plain).collect();
        let mut lines: Vec<_> = text.split("\n\n").map(|part| part.trim().to_owned()).collect();
        lines.sort();
        lines
    }

    fn assert_parts_give_the_whole(wgsl: &str, entry: &str) {
        let source = Source::new(wgsl);
        let spliced = || parse(&source, &Outline::of(&source), entry).unwrap();
        let (first, whole) = (spliced(), source.module(&[entry]).unwrap().0);
        assert_eq!(declarations(&first), declarations(&whole));
        assert_eq!(format!("{first:?}"), format!("{:?}", spliced()));
    }

    #[test]
    fn every_sample_is_the_same_from_parts() {
        let (library, samples) =
            (Library::builtin(), concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/samples"));
        let files =
            fragment_lib::text::find_files(samples.as_ref(), ".material.json", &mut Vec::new());
        assert!(!files.is_empty());
        for file in files {
            let program =
                compile(&Material::load(&file).unwrap(), &library, &Options::default()).unwrap();
            assert_parts_give_the_whole(&program.wgsl, Program::VERTEX_ENTRY);
            assert_parts_give_the_whole(&program.wgsl, Program::PIXEL_ENTRY);
        }
    }

    #[test]
    fn a_kept_function_follows_what_it_names() {
        for (members, constant, inner) in [
            ("a: f32, b: f32", "2.0", "x"),
            ("b: f32, a: f32", "2.0", "x"),
            ("b: f32, a: f32", "3.0", "x"),
            ("b: f32, a: f32", "3.0", "-x"),
        ] {
            let wgsl = format!(
                "struct U {{ {members} }} @group(0) @binding(0) var<uniform> u: U;
                const K: f32 = {constant};
                fn early() -> vec2i {{ return vec2i(1); }}
                fn inner(x: f32) -> f32 {{ return {inner}; }}
                fn outer(x: f32) -> f32 {{ switch i32(x) {{ default {{ return inner(u.a * K); }} }} }}
                @fragment fn main() -> @location(0) f32 {{ return outer(inner(f32(early().x))); }}"
            );
            assert_parts_give_the_whole(&wgsl, "main");
        }
    }
}
