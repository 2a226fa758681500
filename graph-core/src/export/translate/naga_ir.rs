//! Turns a shader module into naga's IR, which naga validates and writes as SPIR-V or MSL.
//!
//! No text is parsed on the way. Constants are folded by the evaluator that naga's WGSL front end
//! uses, so the result is what parsing the program's WGSL would give.

use std::num::NonZeroU32;

use fragment_lib::compiler::Stage;
use fragment_lib::compiler::shader::{
    Binding, Builtin, Expr, Function, FunctionKind, FunctionRef, Interpolation, Loop, Module,
    Mutability, Name, Names, Op, Role, Statement, Struct, StructKind, SystemValue, Ty,
};
use naga::proc::{ConstantEvaluator, Emitter, ExpressionKind, ExpressionKindTracker, Layouter};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{
    AddressSpace, BinaryOperator, Expression as E, Handle, ImageClass, SampleLevel, Span,
    SwizzleComponent, TypeInner, VectorSize,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Scalar, TextureKind, Type};

type Value = Handle<E>;
const NOWHERE: Span = Span::UNDEFINED;

/// A validated module with the entry points of `stages`, and only what they need. A name that starts
/// with one of `reserved` is given another start.
pub(super) fn lower(
    source: &Module,
    stages: &[Stage],
    reserved: &[&str],
) -> Result<(naga::Module, ModuleInfo), String> {
    let fault = |cause: &dyn std::error::Error| {
        let causes = std::iter::successors(Some(cause), |cause| cause.source());
        let causes = Vec::from_iter(causes.map(ToString::to_string)).join(": ");
        format!("the linked shader is invalid, which is a fault in Weft:\n{causes}")
    };
    let (module, layouter, types, globals, functions) = Default::default();
    let names = source.names();
    let mut lowering =
        Lowering { source, reserved, names, module, layouter, types, globals, functions };
    for &stage in stages {
        let function = lowering.function(source.entry(stage)).map_err(|error| fault(&*error))?;
        lowering.module.entry_points.push(naga::EntryPoint {
            name: function.name.clone().unwrap_or_default(),
            stage: shader_stage(stage),
            early_depth_test: None,
            workgroup_size: [0; 3],
            workgroup_size_overrides: None,
            function,
            mesh_info: None,
            task_payload: None,
            incoming_ray_payload: None,
        });
    }
    let info = Validator::new(ValidationFlags::all(), Capabilities::SHADER_FLOAT16_IN_FLOAT32)
        .validate(&lowering.module)
        .map_err(|error| fault(error.as_inner()))?;
    Ok((lowering.module, info))
}

pub(super) fn shader_stage(stage: Stage) -> naga::ShaderStage {
    match stage {
        Stage::Vertex => naga::ShaderStage::Vertex,
        Stage::Pixel => naga::ShaderStage::Fragment,
    }
}

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

fn scalar(scalar: Scalar) -> naga::Scalar {
    match scalar {
        Scalar::Int => naga::Scalar::I32,
        Scalar::Uint => naga::Scalar::U32,
        Scalar::Bool => naga::Scalar::BOOL,
        _ => naga::Scalar::F32,
    }
}

fn size(count: impl Into<usize>) -> VectorSize {
    match count.into() {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

fn binding(role: Role) -> Option<naga::Binding> {
    let location = |location, interpolation, sampling| naga::Binding::Location {
        location,
        interpolation,
        sampling,
        blend_src: None,
        per_primitive: false,
    };
    let perspective = Some(naga::Interpolation::Perspective);
    Some(match role {
        Role::Plain | Role::Pointer | Role::Uniform => return None,
        Role::Attribute(at) | Role::Target(at) => location(at, None, None),
        Role::Varying(at, Interpolation::Center) => {
            location(at, perspective, Some(naga::Sampling::Center))
        }
        Role::Varying(at, Interpolation::Centroid) => {
            location(at, perspective, Some(naga::Sampling::Centroid))
        }
        Role::Varying(at, Interpolation::Flat) => {
            location(at, Some(naga::Interpolation::Flat), None)
        }
        Role::System(value) => naga::Binding::BuiltIn(match value {
            SystemValue::Position => naga::BuiltIn::Position { invariant: true },
            SystemValue::FrontFacing => naga::BuiltIn::FrontFacing,
            SystemValue::VertexIndex => naga::BuiltIn::VertexIndex,
            SystemValue::InstanceIndex => naga::BuiltIn::InstanceIndex,
        }),
    })
}

struct Lowering<'a> {
    source: &'a Module,
    reserved: &'a [&'a str],
    names: Names,
    module: naga::Module,
    layouter: Layouter,
    types: FxHashMap<Ty, Handle<naga::Type>>,
    globals: FxHashMap<Name, Handle<naga::GlobalVariable>>,
    functions: FxHashMap<u64, Handle<naga::Function>>,
}

impl Lowering<'_> {
    fn identifier(&self, name: &str) -> Option<String> {
        let is_reserved = self.reserved.iter().any(|start| name.starts_with(start));
        Some([if is_reserved { "n_" } else { "" }, name].concat())
    }

    fn global_name(&mut self, name: &str, is_fixed: bool) -> Option<String> {
        let name = if is_fixed { name.into() } else { self.names.unique_inline(name) };
        self.identifier(&[&*self.source.prefix, &name].concat())
    }

    fn add_type(&mut self, name: Option<String>, inner: TypeInner) -> Handle<naga::Type> {
        self.module.types.insert(naga::Type { name, inner }, NOWHERE)
    }

    fn layout(&mut self, ty: Handle<naga::Type>) -> Fallible<naga::proc::TypeLayout> {
        self.layouter.update(self.module.to_ctx())?;
        Ok(self.layouter[ty])
    }

    fn ty(&mut self, ty: &Ty) -> Fallible<Handle<naga::Type>> {
        if let Some(&handle) = self.types.get(ty) {
            return Ok(handle);
        }
        let inner = match *ty {
            Ty::Plain(Type::Scalar(kind)) => TypeInner::Scalar(scalar(kind)),
            Ty::Plain(Type::Vector(kind, count)) => {
                TypeInner::Vector { size: size(count), scalar: scalar(kind) }
            }
            Ty::Plain(Type::Matrix(columns, rows)) => TypeInner::Matrix {
                columns: size(columns),
                rows: size(rows),
                scalar: naga::Scalar::F32,
            },
            Ty::Plain(Type::Texture(kind)) => {
                let sampled = |kind| ImageClass::Sampled { kind, multi: false };
                let class = match kind {
                    TextureKind::Depth => ImageClass::Depth { multi: false },
                    TextureKind::Uint => sampled(naga::ScalarKind::Uint),
                    _ => sampled(naga::ScalarKind::Float),
                };
                let is_cube = kind == TextureKind::Cube;
                let dim =
                    if is_cube { naga::ImageDimension::Cube } else { naga::ImageDimension::D2 };
                TypeInner::Image { dim, arrayed: false, class }
            }
            Ty::Sampler { compares } => TypeInner::Sampler { comparison: compares },
            Ty::Array(ref element, length) => {
                let base = self.ty(element)?;
                let length = NonZeroU32::new(length).ok_or("an array is empty")?;
                let stride = self.layout(base)?.to_stride();
                TypeInner::Array { base, size: naga::ArraySize::Constant(length), stride }
            }
            Ty::Struct(ref own) => {
                let handle = self.structure(own)?;
                self.types.insert(ty.clone(), handle);
                return Ok(handle);
            }
            _ => return Err(format!("a value has the type {ty:?}").into()),
        };
        let handle = self.add_type(None, inner);
        self.types.insert(ty.clone(), handle);
        Ok(handle)
    }

    fn structure(&mut self, own: &Struct) -> Fallible<Handle<naga::Type>> {
        if let StructKind::ResultOf(function) = own.kind {
            let size = own.fields[0].ty.elements().map(|(_, count)| size(count as usize));
            let scalar = naga::Scalar::F32;
            return Ok(self.module.generate_predeclared_type(match function {
                naga::MathFunction::Modf => naga::PredeclaredType::ModfResult { size, scalar },
                _ => naga::PredeclaredType::FrexpResult { size, scalar },
            }));
        }
        let (mut members, mut end, mut alignment) = (Vec::new(), 0, naga::proc::Alignment::ONE);
        for field in &own.fields {
            let ty = self.ty(&field.ty)?;
            let layout = self.layout(ty)?;
            let offset = layout.alignment.round_up(end);
            (end, alignment) = (offset + layout.size, alignment.max(layout.alignment));
            let (name, binding) = (self.identifier(&field.name), binding(field.role));
            members.push(naga::StructMember { name, ty, binding, offset });
        }
        let name = self.global_name(&own.name, own.kind == StructKind::Public);
        Ok(self.add_type(name, TypeInner::Struct { members, span: alignment.round_up(end) }))
    }

    fn global(
        &mut self,
        name: &str,
        ty: &Ty,
        binding: Option<Binding>,
    ) -> Fallible<Handle<naga::GlobalVariable>> {
        if let Some(&handle) = self.globals.get(name) {
            return Ok(handle);
        }
        let variable = naga::GlobalVariable {
            name: self.global_name(name, true),
            space: match binding {
                None => AddressSpace::Private,
                Some(_) if ty.is_resource() => AddressSpace::Handle,
                Some(_) => AddressSpace::Uniform,
            },
            binding: binding
                .map(|own| naga::ResourceBinding { group: own.group, binding: own.index }),
            ty: self.ty(ty)?,
            init: None,
            memory_decorations: naga::MemoryDecorations::empty(),
        };
        let handle = self.module.global_variables.append(variable, NOWHERE);
        self.globals.insert(name.into(), handle);
        Ok(handle)
    }

    fn callee(&mut self, callee: &FunctionRef) -> Fallible<Handle<naga::Function>> {
        if let Some(&handle) = self.functions.get(&callee.key()) {
            return Ok(handle);
        }
        let function = self.function(callee)?;
        let handle = self.module.functions.append(function, NOWHERE);
        self.functions.insert(callee.key(), handle);
        Ok(handle)
    }

    fn function(&mut self, source: &Function) -> Fallible<naga::Function> {
        let name = self.global_name(&source.name, source.kind != FunctionKind::Helper);
        let mut function = naga::Function { name, ..Default::default() };
        if source.result != Ty::Void {
            let role =
                if let FunctionKind::Entry(_, role) = source.kind { role } else { Role::Plain };
            let ty = self.ty(&source.result)?;
            function.result = Some(naga::FunctionResult { ty, binding: binding(role) });
        }
        let (emitter, block, locals) = Default::default();
        let kinds = ExpressionKindTracker::new();
        let mut body = Body { lowering: self, function, kinds, emitter, block, locals, loops: 0 };
        for (parameter, index) in source.parameters.iter().zip(0..) {
            let mut ty = body.lowering.ty(&parameter.ty)?;
            let is_pointer = parameter.role == Role::Pointer;
            if is_pointer {
                let pointer = TypeInner::Pointer { base: ty, space: AddressSpace::Function };
                ty = body.lowering.add_type(None, pointer);
            }
            let (name, binding) =
                (body.lowering.identifier(&parameter.name), binding(parameter.role));
            body.function.arguments.push(naga::FunctionArgument { name, ty, binding });
            let value = body.add(E::FunctionArgument(index))?;
            body.locals.insert(&parameter.name, Local { value, is_pointer });
        }
        body.emitter.start(&body.function.expressions);
        body.function.body = body.nested(|body| body.statements(&source.body))?;
        naga::proc::ensure_block_returns(&mut body.function.body);
        Ok(body.function)
    }
}

#[derive(Clone, Copy)]
struct Local {
    value: Value,
    is_pointer: bool,
}

/// The lowering of one function. Its emitter is always running.
struct Body<'a, 'm> {
    lowering: &'a mut Lowering<'m>,
    function: naga::Function,
    kinds: ExpressionKindTracker,
    emitter: Emitter,
    block: naga::Block,
    locals: FxHashMap<&'a str, Local>,
    /// How many loops are open.
    loops: usize,
}

impl<'a> Body<'a, '_> {
    fn add(&mut self, expression: E) -> Fallible<Value> {
        let mut evaluator = ConstantEvaluator::for_wgsl_function(
            &mut self.lowering.module,
            &mut self.function.expressions,
            &mut self.kinds,
            &mut self.lowering.layouter,
            &mut self.emitter,
            &mut self.block,
            false,
        );
        Ok(evaluator.try_eval_and_append(expression, NOWHERE)?)
    }

    /// Runs `between` after all that has been added is emitted, and before anything else is.
    fn between_emits<T>(&mut self, between: impl FnOnce(&mut Self) -> T) -> T {
        self.block.extend(self.emitter.finish(&self.function.expressions));
        let result = between(self);
        self.emitter.start(&self.function.expressions);
        result
    }

    fn push(&mut self, statement: naga::Statement) {
        self.between_emits(|body| body.block.push(statement, NOWHERE));
    }

    /// The block that `fill` adds to.
    fn nested(&mut self, fill: impl FnOnce(&mut Self) -> Fallible<()>) -> Fallible<naga::Block> {
        let outer = self.between_emits(|body| std::mem::take(&mut body.block));
        fill(self)?;
        Ok(self.between_emits(|body| std::mem::replace(&mut body.block, outer)))
    }

    fn statements(&mut self, block: &'a [Statement]) -> Fallible<()> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &'a Statement) -> Fallible<()> {
        use naga::Statement as S;
        let lowered = match statement {
            Statement::Step(..) | Statement::Blank => return Ok(()),
            Statement::Declare(mutability, name, value) => {
                let is_pointer = *mutability == Mutability::Var;
                let mut handle = self.value(value)?;
                if is_pointer {
                    handle = self.variable(self.lowering.identifier(name), &value.ty, handle)?;
                } else if *mutability == Mutability::Let {
                    self.kinds.force_non_const(handle);
                    self.function
                        .named_expressions
                        .extend(self.lowering.identifier(name).map(|own| (handle, own)));
                }
                self.locals.insert(name, Local { value: handle, is_pointer });
                return Ok(());
            }
            Statement::Store(place, value) => {
                S::Store { pointer: self.pointer(place)?, value: self.value(value)? }
            }
            Statement::Evaluate(Expr { op: Op::Call(callee), operands, .. }) => {
                return self.call(callee, operands).map(drop);
            }
            Statement::Evaluate(value) => return self.value(value).map(drop),
            Statement::If(condition, accept, reject) => S::If {
                condition: self.value(condition)?,
                accept: self.nested(|body| body.statements(accept))?,
                reject: self.nested(|body| body.statements(reject))?,
            },
            Statement::Switch(selector, all) => {
                let (selector, mut cases) = (self.value(selector)?, Vec::new());
                for case in all {
                    for (index, &value) in case.labels.iter().enumerate() {
                        let fall_through = index + 1 < case.labels.len();
                        let body = if fall_through { &[][..] } else { &case.body };
                        let body = self.nested(|own| own.statements(body))?;
                        cases.push(naga::SwitchCase { value, body, fall_through });
                    }
                }
                S::Switch { selector, cases }
            }
            Statement::Loop(own) => self.repeat(own)?,
            Statement::Break => S::Break,
            Statement::Continue => S::Continue,
            Statement::Return(value) => {
                S::Return { value: value.as_ref().map(|value| self.value(value)).transpose()? }
            }
            Statement::Discard => S::Kill,
        };
        self.push(lowered);
        Ok(())
    }

    /// A pointer to a new variable that holds `value`.
    fn variable(&mut self, name: Option<String>, ty: &Ty, value: Value) -> Fallible<Value> {
        // In a loop it must be set again in each iteration.
        let init = (self.loops == 0 && self.kinds.is_const(value)).then_some(value);
        let variable = naga::LocalVariable { name, ty: self.lowering.ty(ty)?, init };
        let variable = self.function.local_variables.append(variable, NOWHERE);
        let pointer = self.add(E::LocalVariable(variable))?;
        if init.is_none() {
            self.push(naga::Statement::Store { pointer, value });
        }
        Ok(pointer)
    }

    fn repeat(&mut self, own: &'a Loop) -> Fallible<naga::Statement> {
        self.statements(&own.start)?;
        self.loops += 1;
        let body = self.nested(|body| {
            if let Some(condition) = &own.condition {
                let condition = body.value(condition)?;
                let reject = naga::Block::from_vec(vec![naga::Statement::Break]);
                body.push(naga::Statement::If { condition, accept: naga::Block::new(), reject });
            }
            body.statements(&own.body)
        })?;
        let mut break_if = None;
        let continuing = self.nested(|body| {
            body.statements(&own.continuing)?;
            break_if = own.break_if.as_ref().map(|condition| body.value(condition)).transpose()?;
            Ok(())
        })?;
        self.loops -= 1;
        Ok(naga::Statement::Loop { body, continuing, break_if })
    }

    fn local(&self, name: &str) -> Fallible<Local> {
        Ok(*self.locals.get(name).ok_or_else(|| format!("`{name}` is not declared"))?)
    }

    /// Whether it is a variable or a part of one, which naga reaches through a pointer.
    fn is_in_memory(&self, expr: &Expr) -> bool {
        match &expr.op {
            Op::Local(name) => self.locals.get(name.as_str()).is_some_and(|own| own.is_pointer),
            Op::Pointee(_) | Op::Uniform(..) => true,
            Op::Global(_) => !expr.ty.is_resource(),
            Op::Swizzle(_) if expr.ty.is_vector() => false,
            Op::Member(_) | Op::Index | Op::Swizzle(_) => self.is_in_memory(&expr.operands[0]),
            _ => false,
        }
    }

    fn pointer(&mut self, expr: &Expr) -> Fallible<Value> {
        let source = self.lowering.source;
        match &expr.op {
            Op::Local(name) | Op::Pointee(name) => Ok(self.local(name)?.value),
            Op::Global(name) => {
                let variable = match self.lowering.globals.get(name) {
                    Some(&known) => known,
                    None => {
                        let global = source.globals.iter().find(|global| global.name == *name);
                        let global = global.ok_or_else(|| format!("`{name}` is not declared"))?;
                        self.lowering.global(name, &global.ty, global.binding)?
                    }
                };
                self.add(E::GlobalVariable(variable))
            }
            Op::Uniform(index, member) => {
                let block = source.blocks.iter().find(|block| block.index == *index);
                let block = block.ok_or("a block is not declared")?;
                let ty = Ty::Struct(block.ty.clone());
                let variable = self.lowering.global(block.name(), &ty, Some(block.binding))?;
                let base = self.add(E::GlobalVariable(variable))?;
                self.member(base, &ty, member)
            }
            _ => {
                let base = self.pointer(&expr.operands[0])?;
                self.part(base, expr)
            }
        }
    }

    fn member(&mut self, base: Value, ty: &Ty, name: &str) -> Fallible<Value> {
        let index = ty.fields().iter().position(|field| field.name == name);
        let index = index.ok_or_else(|| format!("`{name}` is not a member"))? as u32;
        self.add(E::AccessIndex { base, index })
    }

    /// The member or the element that `expr` takes of `base`, which is a value or a pointer.
    fn part(&mut self, base: Value, expr: &Expr) -> Fallible<Value> {
        let access = match (&expr.op, &expr.operands[..]) {
            (Op::Member(name), [whole]) => return self.member(base, &whole.ty, name),
            (Op::Swizzle(pattern), _) => E::AccessIndex { base, index: pattern[0].into() },
            (Op::Index, [_, Expr { op: Op::Literal(bits), .. }]) => {
                E::AccessIndex { base, index: bits[0] }
            }
            (Op::Index, [_, index]) => E::Access { base, index: self.value(index)? },
            _ => return Err("a value is assigned to".into()),
        };
        self.add(access)
    }

    fn literal(&mut self, ty: &Ty, bits: &[u32]) -> Fallible<Value> {
        let Some((element, count)) = ty.elements() else {
            return self.add(E::Literal(match ty.scalar() {
                Some(Scalar::Int) => naga::Literal::I32(bits[0].cast_signed()),
                Some(Scalar::Uint) => naga::Literal::U32(bits[0]),
                Some(Scalar::Bool) => naga::Literal::Bool(bits[0] != 0),
                _ => naga::Literal::F32(f32::from_bits(bits[0])),
            }));
        };
        let parts = bits.chunks(bits.len() / count as usize);
        let components = parts.map(|bits| self.literal(&element, bits)).collect::<Fallible<_>>()?;
        let ty = self.lowering.ty(ty)?;
        self.add(E::Compose { ty, components })
    }

    fn value(&mut self, expr: &Expr) -> Fallible<Value> {
        if self.is_in_memory(expr) {
            let pointer = self.pointer(expr)?;
            return self.add(E::Load { pointer });
        }
        let count = expr.ty.numbers().map_or(1, |(_, count)| count);
        match (&expr.op, &expr.operands[..]) {
            (Op::Literal(bits), _) => return self.literal(&expr.ty, bits),
            (Op::Local(_) | Op::Global(_), _) => return self.pointer(expr),
            (Op::Call(callee), arguments) => {
                return self.call(callee, arguments)?.ok_or_else(|| "a call has no result".into());
            }
            (Op::Member(_) | Op::Index | Op::Swizzle(_), [whole, ..])
                if count == 1 || !matches!(expr.op, Op::Swizzle(_)) =>
            {
                let base = self.value(whole)?;
                return self.part(base, expr);
            }
            (
                &Op::Binary(op @ (BinaryOperator::LogicalAnd | BinaryOperator::LogicalOr)),
                [a, b],
            ) => {
                return self.short_circuit(op, a, b);
            }
            _ => {}
        }
        let operands = expr.operands.iter().map(|operand| self.value(operand));
        let mut operands: SmallVec<[Value; 4]> = operands.collect::<Fallible<_>>()?;
        let expression = match expr.op {
            Op::Zero => E::ZeroValue(self.lowering.ty(&expr.ty)?),
            Op::Construct => {
                E::Compose { ty: self.lowering.ty(&expr.ty)?, components: operands.to_vec() }
            }
            Op::Splat => E::Splat { size: size(count), value: operands[0] },
            Op::Swizzle(pattern) => E::Swizzle {
                size: size(count),
                vector: operands[0],
                pattern: pattern.map(|at| SwizzleComponent::XYZW[usize::from(at)]),
            },
            Op::Unary(op) => E::Unary { op, expr: operands[0] },
            Op::Binary(op) => {
                for (value, operand) in operands.iter_mut().zip(&expr.operands) {
                    if op != BinaryOperator::Multiply && count > 1 && !operand.ty.is_vector() {
                        *value = self.add(E::Splat { size: size(count), value: *value })?;
                    }
                }
                E::Binary { op, left: operands[0], right: operands[1] }
            }
            Op::Convert | Op::Bitcast => {
                let naga::Scalar { kind, width } =
                    scalar(expr.ty.scalar().unwrap_or(Scalar::Float));
                E::As {
                    expr: operands[0],
                    kind,
                    convert: (expr.op == Op::Convert).then_some(width),
                }
            }
            Op::Builtin(builtin) => {
                // naga must know the struct that `modf` or `frexp` returns.
                if expr.ty.is_aggregate() {
                    self.lowering.ty(&expr.ty)?;
                }
                builtin_call(builtin, &operands)
            }
            _ => unreachable!("the other operations have returned"),
        };
        self.add(expression)
    }

    /// naga's own `&&` and `||` evaluate both sides.
    fn short_circuit(
        &mut self,
        op: BinaryOperator,
        first: &Expr,
        second: &Expr,
    ) -> Fallible<Value> {
        let condition = self.value(first)?;
        let pointer = self.variable(None, &first.ty, condition)?;
        let mut accept = self.nested(|body| {
            let value = body.value(second)?;
            body.push(naga::Statement::Store { pointer, value });
            Ok(())
        })?;
        let mut reject = naga::Block::new();
        if op == BinaryOperator::LogicalOr {
            std::mem::swap(&mut accept, &mut reject);
        }
        self.push(naga::Statement::If { condition, accept, reject });
        self.add(E::Load { pointer })
    }

    fn call(&mut self, callee: &FunctionRef, arguments: &[Expr]) -> Fallible<Option<Value>> {
        let function = self.lowering.callee(callee)?;
        let arguments = arguments.iter().zip(&callee.parameters).map(|(argument, parameter)| {
            if parameter.role == Role::Pointer {
                self.pointer(argument)
            } else {
                self.value(argument)
            }
        });
        let arguments = arguments.collect::<Fallible<_>>()?;
        Ok(self.between_emits(|body| {
            let result = (callee.result != Ty::Void).then(|| {
                let result = body.function.expressions.append(E::CallResult(function), NOWHERE);
                body.kinds.insert(result, ExpressionKind::Runtime);
                result
            });
            body.block.push(naga::Statement::Call { function, arguments, result }, NOWHERE);
            result
        }))
    }
}

fn builtin_call(builtin: Builtin, operands: &[Value]) -> E {
    let (first, at) = (operands[0], |index: usize| operands.get(index).copied());
    match builtin {
        Builtin::Math(fun) => E::Math { fun, arg: first, arg1: at(1), arg2: at(2), arg3: at(3) },
        Builtin::Derivative(axis, ctrl) => E::Derivative { axis, ctrl, expr: first },
        Builtin::Select => E::Select { reject: first, accept: operands[1], condition: operands[2] },
        Builtin::All => E::Relational { fun: naga::RelationalFunction::All, argument: first },
        Builtin::Any => E::Relational { fun: naga::RelationalFunction::Any, argument: first },
        Builtin::Load => E::ImageLoad {
            image: first,
            coordinate: operands[1],
            array_index: None,
            sample: None,
            level: at(2),
        },
        Builtin::Dimensions => {
            E::ImageQuery { image: first, query: naga::ImageQuery::Size { level: at(1) } }
        }
        Builtin::NumLevels => E::ImageQuery { image: first, query: naga::ImageQuery::NumLevels },
        _ => E::ImageSample {
            image: first,
            sampler: operands[1],
            coordinate: operands[2],
            array_index: None,
            gather: match builtin {
                Builtin::Gather(component) => Some(SwizzleComponent::XYZW[usize::from(component)]),
                Builtin::GatherCompare => Some(SwizzleComponent::X),
                _ => None,
            },
            level: match builtin {
                Builtin::Sample | Builtin::SampleCompare => SampleLevel::Auto,
                Builtin::SampleBias => SampleLevel::Bias(operands[3]),
                Builtin::SampleLevel => SampleLevel::Exact(operands[3]),
                Builtin::SampleGrad => SampleLevel::Gradient { x: operands[3], y: operands[4] },
                _ => SampleLevel::Zero,
            },
            depth_ref: at(3).filter(|_| builtin.compares()),
            offset: builtin.sampling_arity().and_then(at),
            clamp_to_edge: builtin == Builtin::SampleBaseClampToEdge,
        },
    }
}
