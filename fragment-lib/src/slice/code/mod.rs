//! Turns a slice into a function of a [shader](crate::shader) that a person can read: the author's
//! names, `for` and `&&` as they were written, and nothing that is not needed.

mod expression;
mod statement;
mod types;
mod value;

use smallvec::SmallVec;

use super::{Mask, Residual, Slice};
use crate::analyze::Rewrites;
use crate::ir::Ir;
use crate::memo::Memo;
use crate::shader::{self, Expr, Field, FunctionRef, Name, Op, Stage, Statement, Ty};
use crate::{Function, InputPort};
use expression::Scope;
use types::Structs;

/// The most operations and numbers in an expression that is written out at its call.
const MAX_INLINE_SIZE: usize = 24;

/// The code of a slice.
#[derive(Debug)]
pub struct Code {
    function: FunctionRef,
    /// What each parameter of `function` takes.
    inputs: Vec<Input>,
    /// For each output of a struct result, its member.
    outputs: Vec<Name>,
    guards: Option<InlineGuards>,
    /// The copies of `function` that read arrays in uniform blocks directly, since an array that is
    /// passed by value is slow to index. The key has each such argument and its position.
    specialized: Memo<Vec<(usize, Expr)>, FunctionRef>,
}

/// What a call passes for one parameter.
#[derive(Clone, Copy, Debug, Hash)]
pub enum Input {
    /// The value of this one of [`Function::arguments`].
    Value(usize),
    /// The sampler of the texture that is this one of them.
    Sampler(usize),
}

/// For a function whose body is one short expression, when that may stand in place of a call.
///
/// Each is a set of the parameters' positions, of which one must not be a literal. Otherwise the
/// shader compiler would fold the expression itself, and refuse what is out of a function's domain.
type InlineGuards = Vec<u64>;

impl Code {
    /// A hash that is equal for code that gives the same calls.
    pub fn key(&self) -> u64 {
        shader::key_of(&(self.function.key(), &self.inputs))
    }

    /// The function that a call may need.
    pub fn function(&self) -> &FunctionRef {
        &self.function
    }

    /// The member of a struct result that holds this output.
    pub fn output(&self, index: usize) -> &str {
        &self.outputs[index]
    }

    /// A call of it, or its body if that is short. `argument` is asked only for what is read.
    pub fn call(&self, argument: impl FnMut(Input) -> Expr) -> Expr {
        let arguments: SmallVec<[Expr; 4]> = self.inputs.iter().copied().map(argument).collect();
        let runtime = (arguments.iter().enumerate())
            .filter(|(_, argument)| !argument.is_constant())
            .fold(0, |all, (position, _)| {
                all | 1_u64.unbounded_shl(position as u32) & u64::MAX >> 1
            });
        if let Some(guards) = &self.guards
            && guards.iter().all(|&guard| guard == 0 || guard & runtime != 0)
            && let Some(body) = sole_expression(&self.function)
        {
            return substitute(body, &self.function.parameters, &|at| arguments[at].clone());
        }

        let is_in_block = |argument: &Expr| {
            matches!((&argument.op, &argument.ty), (Op::Uniform(..), Ty::Array(..)))
        };
        if !arguments.iter().any(is_in_block) {
            return Expr::call(&self.function, arguments.into_boxed_slice());
        }
        let (fixed, passed): (Vec<_>, Vec<_>) =
            arguments.into_iter().enumerate().partition(|(_, argument)| is_in_block(argument));
        let function = self.specialized.get_or_insert(&fixed, || {
            let value = |position| Some(fixed.iter().find(|(own, _)| *own == position)?.1.clone());
            self.function.specialized(value).share()
        });
        Expr::call(&function, Box::from_iter(passed.into_iter().map(|(_, argument)| argument)))
    }
}

fn sole_expression(function: &shader::Function) -> Option<&Expr> {
    match &function.body[..] {
        [Statement::Return(value)] => value.as_ref(),
        _ => None,
    }
}

/// A copy of `expr` with the argument at each parameter's position in place of the parameter.
fn substitute(expr: &Expr, parameters: &[Field], argument: &dyn Fn(usize) -> Expr) -> Expr {
    if let Op::Local(name) = &expr.op
        && let Some(position) = parameters.iter().position(|parameter| parameter.name == *name)
    {
        return argument(position);
    }
    let operands = expr.operands.iter().map(|operand| substitute(operand, parameters, argument));
    Expr { op: expr.op.clone(), ty: expr.ty.clone(), operands: operands.collect() }
}

/// What all the functions of one slice share.
struct Context<'a> {
    ir: &'a Ir,
    rewrites: &'a Rewrites,
    structs: Structs,
    stage: Stage,
}

/// For some of a function's parameters, the function that each texel read from it goes through.
type Decoders = Vec<(usize, FunctionRef)>;

pub(super) fn code(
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
    let (mut built, guards) = build(&context, &slice.residual, only, decoders.collect());
    built.name = function.id().into();
    built.doc = function.doc().lines().next().unwrap_or_default().to_owned();

    let input = |parameter: usize| {
        function.arguments().iter().enumerate().find_map(|(index, port)| match port.parameter {
            own if own == parameter => Some(Input::Value(index)),
            own => (port.has_sampler && own + 1 == parameter).then_some(Input::Sampler(index)),
        })
    };
    let read = slice.residual.parameters.iter().enumerate().filter(|(_, lanes)| **lanes != 0);
    let result = ir.function(ir.root()).result.as_ref();
    Code {
        function: built.share(),
        inputs: read.filter_map(|(parameter, _)| input(parameter)).collect(),
        outputs: result.map(|result| context.member_names(result.ty)).unwrap_or_default(),
        guards,
        specialized: Memo::new(ir.root().total.expression),
    }
}

/// Builds one function. With `member`, it returns only that member of a struct result.
fn build(
    context: &Context,
    residual: &Residual,
    member: Option<usize>,
    decoders: Decoders,
) -> (shader::Function, Option<InlineGuards>) {
    let function = &context.ir.module.functions[residual.function];
    let mut scope = Scope::new(context, residual, decoders);
    let result = function.result.as_ref().filter(|_| residual.result != 0).map(|result| result.ty);
    let (member, result) = match result.map(|ty| (ty, &context.ir.module.types[ty].inner)) {
        Some((ty, naga::TypeInner::Struct { members, .. })) if let Some(index) = member => (
            Some((index, context.member_names(ty).swap_remove(index))),
            context.ty(members[index].ty),
        ),
        Some((ty, _)) => (None, context.ty(ty)),
        None => (None, Ty::Void),
    };
    let body = statement::body(&mut scope, member, &result);
    let name = function.name.as_deref().unwrap_or_default();
    let built = shader::Function::new(name, scope.parameters, result, body);
    let is_short = sole_expression(&built).is_some_and(|body| {
        let mut size = 0;
        body.visit(&mut |expr| {
            size += match (&expr.op, expr.ty.innermost()) {
                (Op::Call(_), _) | (_, Ty::Struct(_)) => MAX_INLINE_SIZE + 1,
                (Op::Literal(bits), _) => bits.len(),
                _ => 1,
            }
        });
        size <= MAX_INLINE_SIZE
    });
    (built, is_short.then_some(scope.guards))
}
