//! Prints a slice as WGSL that a person can read: the author's names, `for` and `&&` as they were
//! written, and nothing that is not needed.
//!
//! Printed text is kept for later programs, in which functions and structs may get other names.
//! So it holds marks for them, which [`Declarations`] fills in.

mod declarations;
mod expression;
mod literal;
mod names;
mod statement;
mod structs;
mod text;
mod wrap;

use std::hash::{BuildHasher as _, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

pub use declarations::{Declarations, Operand};
pub use literal::write_literal;
pub use names::{Names, comment};
pub use wrap::{LINE_LENGTH, write_wrapped};

use crate::analyze::Rewrites;
use crate::ir::Ir;
use crate::slice::{Mask, Residual, Slice};
use crate::{Function, InputPort};
use expression::Scope;
use structs::Structs;

/// Starts the mark of a parameter. Its index follows, then [`MARK_END`].
const PARAMETER_MARK: char = '\u{1}';
/// Starts the mark of one of the item's dependencies.
const ITEM_MARK: char = '\u{2}';
const MARK_END: char = '\u{3}';

/// The longest expression that is written out at its call.
const MAX_INLINE_LENGTH: usize = 100;

/// A shader stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Here a texture is read at level 0.
    Vertex,
    /// The fragment stage.
    Pixel,
}

/// The WGSL of a slice.
#[derive(Debug)]
pub struct Code {
    function: Arc<Item>,
    /// Its whole body, if that is one short expression.
    inline: Option<Inline>,
}

#[derive(Debug)]
struct Inline {
    text: String,
    /// Sets of parameters, of each of which one must not be a literal. Otherwise the shader
    /// compiler would fold the expression itself, and refuse what is out of a function's domain.
    guards: Vec<u64>,
}

/// A function or a struct.
#[derive(Debug, Default)]
struct Item {
    wished_name: String,
    doc: String,
    /// `None` for a struct.
    parameters: Option<Vec<Parameter>>,
    /// All that follows the name and the parameters.
    text: String,
    dependencies: Vec<Arc<Item>>,
    /// The names that it declares inside.
    locals: Vec<String>,
    /// Equal for items that print the same.
    hash: u64,
}

#[derive(Debug, Hash)]
struct Parameter {
    /// Its index in the function as written.
    index: usize,
    name: String,
    ty: String,
}

impl Code {
    /// A hash that is equal for code that prints the same.
    pub fn key(&self) -> u64 {
        self.function.hash
    }
}

impl Item {
    fn finish(self) -> Arc<Self> {
        let dependencies: Vec<u64> = self.dependencies.iter().map(|item| item.hash).collect();
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one((
            &self.wished_name,
            &self.doc,
            &self.parameters,
            &self.text,
            dependencies,
        ));
        Arc::new(Self { hash, ..self })
    }
}

/// The items that one item refers to.
#[derive(Default)]
struct Dependencies(Vec<Arc<Item>>);

impl Dependencies {
    fn mark(&mut self, item: Arc<Item>) -> String {
        let index = self.0.iter().position(|other| other.hash == item.hash).unwrap_or_else(|| {
            self.0.push(item);
            self.0.len() - 1
        });
        format!("{ITEM_MARK}{index}{MARK_END}")
    }
}

/// What all the functions of one slice share.
struct Context<'a> {
    ir: &'a Ir,
    rewrites: &'a Rewrites,
    structs: Structs,
    stage: Stage,
}

/// For some of a function's parameters, the function that each texel read from it goes through.
type Decoders = Vec<(usize, Arc<Item>)>;

pub(crate) fn code(
    function: &Function,
    slice: &Slice,
    stage: Stage,
    decoders: &[(&InputPort, &Code)],
) -> Code {
    let decoders = decoders.iter().map(|(port, code)| (port.parameter, code.function.clone()));
    let ir = function.ir();
    let context =
        Context { ir, rewrites: &slice.rewrites, structs: Structs::new(ir, slice), stage };
    let is_wanted = |(_, lanes): &(usize, &Mask)| **lanes != 0;
    let wanted: Vec<usize> =
        slice.wanted.iter().enumerate().filter(is_wanted).map(|(index, _)| index).collect();
    let only = if let [only] = wanted[..] { Some(only) } else { None };
    let (mut item, inline) = print(&context, &slice.residual, only, decoders.collect());
    item.wished_name = function.id().to_owned();
    item.doc = function.doc().lines().next().unwrap_or_default().to_owned();
    Code { function: item.finish(), inline }
}

/// Prints one function. With `member`, it returns only that member of a struct result.
fn print(
    context: &Context,
    residual: &Residual,
    member: Option<usize>,
    decoders: Decoders,
) -> (Item, Option<Inline>) {
    let function = &context.ir.module.functions[residual.function];
    let mut scope = Scope::new(context, residual, decoders);
    let read =
        function.arguments.iter().enumerate().filter(|&(index, _)| residual.parameters[index] != 0);
    let parameters = read.map(|(index, argument)| Parameter {
        index,
        name: scope.names.unique(argument.name.as_deref().unwrap_or_default()),
        ty: scope.named_type(argument.ty),
    });
    let parameters = Some(parameters.collect());

    let result = function.result.as_ref().filter(|_| residual.result != 0).map(|result| result.ty);
    let members = result.and_then(|ty| match &context.ir.module.types[ty].inner {
        naga::TypeInner::Struct { members, .. } => Some(members),
        _ => None,
    });
    let member = member.zip(members).map(|(index, members)| (index, &members[index]));
    let arrow = member
        .map(|(_, member)| member.ty)
        .or(result)
        .map(|ty| format!(" -> {}", scope.named_type(ty)));
    let body = statement::body(&mut scope, member);

    let expression = body.strip_prefix("    return ").and_then(|rest| rest.strip_suffix(";\n"));
    let expression = expression.filter(|text| {
        text.len() <= MAX_INLINE_LENGTH && !text.contains('\n') && scope.dependencies.0.is_empty()
    });
    let inline = expression.map(|text| Inline { text: text.to_owned(), guards: scope.guards });
    let item = Item {
        wished_name: function.name.clone().unwrap_or_default(),
        parameters,
        text: format!("{} {{\n{body}}}\n", arrow.unwrap_or_default()),
        dependencies: scope.dependencies.0,
        locals: scope.names.into_used().collect(),
        ..Item::default()
    };
    (item, inline)
}
