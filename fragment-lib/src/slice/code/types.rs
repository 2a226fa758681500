//! naga's types and values as a shader's. A struct keeps only the members that a slice reads.

use std::sync::Arc;

use naga::proc::TypeResolution;
use naga::{ArraySize, Expression, Handle, TypeInner};
use rustc_hash::FxHashSet;

use super::Context;
use crate::ir::{Ir, port_type, scalar};
use crate::shader::{Expr, Field, Name, Names, Op, Struct, StructKind, Ty};
use crate::slice::{Kind, Line, Mask, Residual};
use crate::{Scalar, Type};

pub(super) struct Structs {
    read: FxHashSet<(Handle<naga::Type>, usize)>,
}

impl Structs {
    pub fn new(ir: &Ir, root: &Residual, wanted: &[Mask]) -> Self {
        let mut structs = Self { read: FxHashSet::default() };
        if let Some(result) = &ir.function(ir.root()).result {
            structs.read.extend(
                (0..wanted.len())
                    .filter(|&index| wanted[index] != 0)
                    .map(|index| (result.ty, index)),
            );
        }
        let predeclared = ir.module.special_types.predeclared_types.values();
        structs.read.extend(predeclared.flat_map(|&ty| [(ty, 0), (ty, 1)]));
        structs.scan(ir, root, &root.body);
        structs
    }

    fn scan(&mut self, ir: &Ir, residual: &Residual, block: &[Line]) {
        for line in block.iter().filter(|line| line.is_live) {
            match &line.kind {
                Kind::Emit(expr) => {
                    if let Expression::AccessIndex { base, index } =
                        ir.module.functions[residual.function].expressions[*expr]
                    {
                        self.read.extend(
                            ir.struct_of(residual.function, base)
                                .map(|(ty, _)| (ty, index as usize)),
                        );
                    }
                }
                Kind::Call { callee, .. } => self.scan(ir, callee, &callee.body),
                _ => line.blocks().into_iter().for_each(|inner| self.scan(ir, residual, inner)),
            }
        }
    }

    /// The members to keep, of `count`. A struct cannot be empty.
    pub fn kept(&self, ty: Handle<naga::Type>, count: usize) -> Vec<usize> {
        let kept: Vec<usize> =
            (0..count).filter(|&index| self.read.contains(&(ty, index))).collect();
        if kept.is_empty() { vec![0] } else { kept }
    }
}

impl Context<'_> {
    pub fn ty(&self, ty: Handle<naga::Type>) -> Ty {
        let naga::Type { name, inner } = &self.ir.module.types[ty];
        let TypeInner::Struct { members, .. } = inner else { return self.unnamed_type(inner) };
        let names = self.member_names(ty);
        let field = |index: usize| Field::new(names[index].clone(), self.ty(members[index].ty));
        let fields = self.structs.kept(ty, members.len()).into_iter().map(field).collect();
        Ty::Struct(match self.ir.returned_by(ty) {
            Some(function) => {
                Struct::new(format!("{function:?}Result"), StructKind::ResultOf(function), fields)
            }
            None => Struct::new(name.as_deref().unwrap_or_default(), StructKind::Helper, fields),
        })
    }

    /// A pointer has the type that it points to.
    pub fn resolved_type(&self, ty: &TypeResolution) -> Ty {
        match ty {
            TypeResolution::Handle(ty) => self.ty(*ty),
            TypeResolution::Value(inner) => self.unnamed_type(inner),
        }
    }

    fn unnamed_type(&self, inner: &TypeInner) -> Ty {
        match *inner {
            _ if let Some(ty) = port_type(&self.ir.module, inner) => ty.into(),
            TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
                Ty::Array(Arc::new(self.ty(base)), length.get())
            }
            TypeInner::Pointer { base, .. } => self.ty(base),
            TypeInner::ValuePointer { size, scalar: kind, .. } => {
                let count = size.map_or(1, |size| size as usize);
                Type::numbers(scalar(kind).unwrap_or(Scalar::Float), count).into()
            }
            // No other kind of type can come from a port.
            _ => Ty::Sampler { compares: *inner == TypeInner::Sampler { comparison: true } },
        }
    }

    /// The name of each member of a struct: the author's, if every language can spell that.
    pub fn member_names(&self, ty: Handle<naga::Type>) -> Vec<Name> {
        let TypeInner::Struct { members, .. } = &self.ir.module.types[ty].inner else {
            return Vec::new();
        };
        let written = || members.iter().map(|member| member.name.as_deref().unwrap_or_default());
        let is_plain = |name: &str| name.is_ascii() && !name.split('_').any(str::is_empty);
        let mut names = Names::default();
        written().filter(|name| is_plain(name)).for_each(|name| names.reserve(name));
        written()
            .map(|name| if is_plain(name) { name.into() } else { names.unique_inline(name) })
            .collect()
    }

    /// A value of any type.
    pub fn literal(&self, ty: &TypeResolution, lanes: &[f64]) -> Expr {
        let inner = ty.inner_with(&self.ir.module.types);
        if let Some(ty) = port_type(&self.ir.module, inner) {
            return Expr::literal(ty, lanes);
        }
        let part = |ty, start: usize| {
            self.literal(&TypeResolution::Handle(ty), &lanes[start..][..self.ir.type_width(ty)])
        };
        let is_zero = lanes.iter().all(|lane| lane.to_bits() == 0);
        let parts: Vec<Expr> = match (inner, ty.handle()) {
            (TypeInner::Struct { members, .. }, Some(ty)) if !is_zero => {
                let start = |index: usize| {
                    members[..index].iter().map(|member| self.ir.type_width(member.ty)).sum()
                };
                let kept = self.structs.kept(ty, members.len()).into_iter();
                kept.map(|index| part(members[index].ty, start(index))).collect()
            }
            (&TypeInner::Array { base, .. }, _) if !is_zero => {
                let starts = (0..lanes.len()).step_by(self.ir.type_width(base));
                starts.map(|start| part(base, start)).collect()
            }
            _ => return Expr::zero(self.resolved_type(ty)),
        };
        Expr::new(Op::Construct, self.resolved_type(ty), parts)
    }
}
