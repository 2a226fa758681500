//! The functions and structs of one linked shader, each declared once under a name of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::wrap::{LINE_LENGTH, write_wrapped};
use super::{Code, ITEM_MARK, Item, MARK_END, Names, PARAMETER_MARK, comment};
use crate::Function;

/// An argument of a call.
#[derive(Clone, Copy, Debug, Default)]
pub struct Operand<'a> {
    /// Its text, which needs no brackets round it. A negative number is allowed.
    pub text: &'a str,
    /// For a texture, its sampler.
    pub sampler: &'a str,
    /// Whether the shader compiler can work it out.
    pub is_literal: bool,
    /// Whether it is an array in a uniform block. The function then reads it there, as a copy of
    /// it would be slow to index.
    pub is_read_in_place: bool,
}

/// The declarations that the calls of one shader need.
#[derive(Default)]
pub struct Declarations {
    /// The WGSL so far.
    pub text: String,
    /// By the item's hash and the arrays that it reads in place.
    declared: FxHashMap<(u64, Vec<(usize, String)>), String>,
    reserved: FxHashSet<u64>,
}

/// Appends `text` with each mark replaced by what `fill` appends for its kind and index.
pub(super) fn expand(out: &mut String, text: &str, mut fill: impl FnMut(&mut String, char, usize)) {
    let (mut start, mut kind, mut index) = (0, None, 0);
    for (at, byte) in text.bytes().enumerate() {
        match (char::from(byte), kind) {
            (mark @ (PARAMETER_MARK | ITEM_MARK), _) => {
                out.push_str(&text[start..at]);
                (kind, index) = (Some(mark), 0);
            }
            (MARK_END, Some(mark)) => {
                fill(out, mark, index);
                (start, kind) = (at + 1, None);
            }
            (_, Some(_)) => index = index * 10 + usize::from(byte - b'0'),
            (_, None) => {}
        }
    }
    out.push_str(&text[start..]);
}

impl Declarations {
    /// Keeps the names inside `code` from being given to a declaration, which they would hide.
    /// Call it for all code before the first [`Declarations::call`].
    pub fn reserve(&mut self, code: &Code, names: &mut Names) {
        if !self.reserved.contains(&code.function.hash) {
            self.reserve_item(&code.function, names);
        }
    }

    fn reserve_item(&mut self, item: &Item, names: &mut Names) {
        if self.reserved.insert(item.hash) {
            item.locals.iter().for_each(|local| names.reserve(local));
            item.dependencies.iter().for_each(|dependency| self.reserve_item(dependency, names));
        }
    }

    /// Appends an expression that calls `code`, or that is its body if that is short. `operands`
    /// has one for each of [`Function::arguments`]; those that the code does not read are ignored.
    pub fn call(
        &mut self,
        out: &mut String,
        function: &Function,
        code: &Code,
        operands: &[Operand],
        names: &mut Names,
    ) {
        let operand = |parameter: usize| {
            let mut ports = function.arguments().iter().zip(operands);
            let found = ports.find(|(port, _)| {
                port.parameter == parameter || (port.has_sampler && port.parameter + 1 == parameter)
            });
            found.map_or_else(Operand::default, |(port, operand)| {
                match port.parameter == parameter {
                    true => *operand,
                    false => Operand { text: operand.sampler, ..*operand },
                }
            })
        };
        let parameters = || {
            code.function
                .parameters
                .iter()
                .flatten()
                .map(|parameter| (parameter.index, operand(parameter.index)))
        };
        let runtime = parameters()
            .filter(|(_, operand)| !operand.is_literal)
            .fold(0_u64, |all, (index, _)| all | 1_u64.unbounded_shl(index as u32) & u64::MAX >> 1);

        if let Some(inline) = code
            .inline
            .as_ref()
            .filter(|inline| inline.guards.iter().all(|&guard| guard == 0 || guard & runtime != 0))
        {
            return expand(out, &inline.text, |out, _, parameter| match operand(parameter).text {
                text if text.starts_with('-') && out.ends_with('-') => out.extend(["(", text, ")"]),
                text => out.push_str(text),
            });
        }
        let in_place = parameters()
            .filter(|(_, operand)| operand.is_read_in_place)
            .map(|(index, operand)| (index, operand.text.to_owned()));
        out.push_str(&self.declare(&code.function, in_place.collect(), names));
        out.push('(');
        for (position, (_, operand)) in
            parameters().filter(|(_, operand)| !operand.is_read_in_place).enumerate()
        {
            out.extend([if position > 0 { ", " } else { "" }, operand.text]);
        }
        out.push(')');
    }

    fn declare(
        &mut self,
        item: &Item,
        in_place: Vec<(usize, String)>,
        names: &mut Names,
    ) -> String {
        let key = (item.hash, in_place);
        if let Some(name) = self.declared.get(&key) {
            return name.clone();
        }
        let in_place = |index: usize| {
            key.1.iter().find(|(other, _)| *other == index).map(|(_, path)| path.as_str())
        };
        let parameters = item.parameters.as_deref().unwrap_or_default();
        let mut fill = |text: &str| {
            let mut filled = String::with_capacity(text.len());
            expand(&mut filled, text, |out, kind, index| match kind {
                ITEM_MARK => {
                    out.push_str(&self.declare(&item.dependencies[index], Vec::new(), names))
                }
                _ => out.extend(in_place(index).or_else(|| {
                    Some(&parameters.iter().find(|parameter| parameter.index == index)?.name)
                })),
            });
            filled
        };
        let passed = parameters.iter().filter(|parameter| in_place(parameter.index).is_none());
        let passed: Vec<String> = passed
            .map(|parameter| format!("{}: {}", parameter.name, fill(&parameter.ty)))
            .collect();
        let mut rest = String::with_capacity(item.text.len());
        fill(&item.text).split_inclusive('\n').for_each(|line| write_wrapped(&mut rest, line));

        let name = names.unique(&item.wished_name);
        self.text.push('\n');
        if !item.doc.is_empty() {
            self.text.push_str("// ");
            comment(&mut self.text, &item.doc);
            self.text.push('\n');
        }
        let one_line = passed.join(", ");
        self.text += &match item.parameters {
            None => format!("struct {name}{rest}"),
            Some(_) if name.len() + one_line.len() + 16 > LINE_LENGTH => {
                format!("fn {name}(\n    {},\n){rest}", passed.join(",\n    "))
            }
            Some(_) => format!("fn {name}({one_line}){rest}"),
        };
        self.declared.insert(key, name.clone());
        name
    }
}
