//! Types as text. A struct is printed with only the members that a slice reads.

use naga::{ArraySize, Expression, Handle, TypeInner};
use rustc_hash::FxHashSet;

use super::{Context, Dependencies, Item};
use crate::ir::Ir;
use crate::reflect::port_type;
use crate::slice::{Kind, Line, Residual, Slice};

pub(super) struct Structs {
    read: FxHashSet<(Handle<naga::Type>, usize)>,
}

impl Structs {
    pub fn new(ir: &Ir, slice: &Slice) -> Self {
        let mut structs = Self { read: FxHashSet::default() };
        if let Some(result) = &ir.function(ir.root()).result {
            structs.read.extend(
                (0..slice.wanted.len())
                    .filter(|&index| slice.wanted[index] != 0)
                    .map(|index| (result.ty, index)),
            );
        }
        structs.scan(ir, &slice.residual, &slice.residual.body);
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

    /// The members to print, of `count`. A struct cannot be empty.
    pub fn kept(&self, ty: Handle<naga::Type>, count: usize) -> Vec<usize> {
        let kept: Vec<usize> =
            (0..count).filter(|&index| self.read.contains(&(ty, index))).collect();
        if kept.is_empty() { vec![0] } else { kept }
    }
}

impl Context<'_> {
    pub fn named_type(&self, ty: Handle<naga::Type>, dependencies: &mut Dependencies) -> String {
        let naga::Type { name, inner } = &self.ir.module.types[ty];
        let TypeInner::Struct { members, .. } = inner else {
            return self.plain_type(inner, dependencies);
        };
        let (mut own, mut text) = (Dependencies::default(), " {\n".to_owned());
        for member in self.structs.kept(ty, members.len()).into_iter().map(|index| &members[index])
        {
            text += &format!(
                "    {}: {},\n",
                member.name.as_deref().unwrap_or_default(),
                self.named_type(member.ty, &mut own)
            );
        }
        let item = Item {
            wished_name: name.clone().unwrap_or_default(),
            text: text + "}\n",
            dependencies: own.0,
            ..Item::default()
        };
        dependencies.mark(item.finish())
    }

    /// Any type but a struct.
    pub fn plain_type(&self, inner: &TypeInner, dependencies: &mut Dependencies) -> String {
        match *inner {
            _ if let Some(ty) = port_type(&self.ir.module, inner) => ty.to_string(),
            TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
                format!("array<{}, {length}>", self.named_type(base, dependencies))
            }
            TypeInner::Pointer { base, .. } => {
                format!("ptr<function, {}>", self.named_type(base, dependencies))
            }
            // No other kind of type can come from a port.
            TypeInner::Sampler { comparison: true } => "sampler_comparison".to_owned(),
            _ => "sampler".to_owned(),
        }
    }

    /// A value of any type.
    pub fn literal(
        &self,
        ty: &naga::proc::TypeResolution,
        lanes: &[f64],
        dependencies: &mut Dependencies,
    ) -> String {
        let inner = ty.inner_with(&self.ir.module.types);
        if let Some(ty) = port_type(&self.ir.module, inner) {
            let mut text = String::new();
            super::write_literal(&mut text, ty, lanes);
            return text;
        }
        let part = |ty, start: usize, dependencies: &mut Dependencies| {
            self.literal(
                &naga::proc::TypeResolution::Handle(ty),
                &lanes[start..][..self.ir.type_width(ty)],
                dependencies,
            )
        };
        let parts: Vec<String> = match (inner, ty.handle()) {
            _ if lanes.iter().all(|lane| lane.to_bits() == 0) => Vec::new(),
            (TypeInner::Struct { members, .. }, Some(ty)) => {
                let start = |index: usize| {
                    members[..index].iter().map(|member| self.ir.type_width(member.ty)).sum()
                };
                self.structs
                    .kept(ty, members.len())
                    .into_iter()
                    .map(|index| part(members[index].ty, start(index), dependencies))
                    .collect()
            }
            (&TypeInner::Array { base, .. }, _) => (0..lanes.len())
                .step_by(self.ir.type_width(base))
                .map(|start| part(base, start, dependencies))
                .collect(),
            _ => Vec::new(),
        };
        let name = match ty.handle() {
            Some(handle) => self.named_type(handle, dependencies),
            None => self.plain_type(inner, dependencies),
        };
        format!("{name}({})", parts.join(", "))
    }
}
