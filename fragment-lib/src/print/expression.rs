//! Expressions as text.
//!
//! Only what the author named gets a `let`. The rest is written out where it is used, which is in
//! the same statement as in the source.

use std::sync::Arc;

use naga::common::wgsl::TryToWgsl as _;
use naga::{
    BinaryOperator as Op, DerivativeAxis, DerivativeControl, Expression as E, Handle, ImageQuery,
    MathFunction as F, RelationalFunction, SampleLevel, TypeInner, UnaryOperator,
};
use rustc_hash::FxHashMap;

use super::declarations::expand;
use super::text::{Constness, Level, Text, binary, is_atom, operator};
use super::{
    Context, Decoders, Dependencies, Inline, Item, MARK_END, Names, PARAMETER_MARK, Parameter,
    Stage,
};
use crate::Scalar;
use crate::analyze::Rewrite;
use crate::ir::{Expr, Role, Routine, operands};
use crate::slice::Residual;

/// A guard that no call meets.
const NEVER_INLINE: u64 = 1 << 63;
const COMPONENTS: [char; 4] = ['x', 'y', 'z', 'w'];

/// The printing of one function.
pub(super) struct Scope<'a> {
    pub context: &'a Context<'a>,
    pub residual: &'a Residual,
    pub routine: &'a Routine,
    pub function: &'a naga::Function,
    pub names: Names,
    pub dependencies: Dependencies,
    pub guards: Vec<u64>,
    /// The `const`s, for the top of the function.
    pub constants: String,
    /// The lines of the block that is being printed.
    pub lines: Vec<String>,
    /// What each variable is called, or the expression that stands for it.
    pub variables: FxHashMap<Handle<naga::LocalVariable>, Text>,
    texts: Vec<Option<Text>>,
    decoders: Decoders,
    /// The expressions that get a `let`, with the wished name.
    pub bound: FxHashMap<Expr, &'a str>,
    constant_names: FxHashMap<(&'a str, String), String>,
}

impl<'a> Scope<'a> {
    pub fn new(context: &'a Context<'a>, residual: &'a Residual, decoders: Decoders) -> Self {
        let routine = context.ir.routine(residual.function);
        let function = context.ir.function(routine);
        let mut scope = Self {
            context,
            residual,
            routine,
            function,
            names: Names::default(),
            dependencies: Dependencies::default(),
            guards: Vec::new(),
            constants: String::new(),
            lines: Vec::new(),
            variables: FxHashMap::default(),
            texts: vec![None; routine.shapes.len()],
            decoders,
            bound: FxHashMap::default(),
            constant_names: FxHashMap::default(),
        };
        for (&expr, name) in &function.named_expressions {
            scope.bind(expr, name);
        }
        scope
    }

    /// Makes sure that `expr` keeps the value that it has where it is computed.
    pub fn bind(&mut self, expr: Expr, name: &'a str) {
        match (self.rewrite(expr), &self.function.expressions[expr]) {
            (Rewrite::Same(operand), _) => self.bind(operand, name),
            // A pointer is written out again, so it is its indices that must not change.
            (_, pointer) if self.routine.shapes[expr.index()].role == Role::Pointer => {
                operands(pointer).into_iter().for_each(|operand| self.bind(operand, "index"));
            }
            _ => drop(self.bound.entry(expr).or_insert(name)),
        }
    }

    fn rewrite(&self, expr: Expr) -> Rewrite {
        self.context.rewrites.get(self.residual.site, expr).0
    }

    pub fn is_as_written(&self, expr: Expr) -> bool {
        matches!(self.rewrite(expr), Rewrite::Keep | Rewrite::Free)
    }

    pub fn named_type(&mut self, ty: Handle<naga::Type>) -> String {
        self.context.named_type(ty, &mut self.dependencies)
    }

    fn declare(&mut self, keyword: &str, wish: &str, text: &Text) -> Text {
        let name = self.names.unique(wish);
        self.lines.push(format!("{keyword} {name} = {};", text.code));
        Text::name(name)
    }

    /// Records the text of an expression that has just been computed.
    pub fn define(&mut self, expr: Expr, text: Text) {
        self.texts[expr.index()] = Some(match self.bound.get(&expr) {
            Some(name) => self.declare("let", name, &text).keeping(&[text]),
            None => text,
        });
    }

    fn literal(&mut self, expr: Expr, lanes: &[f64], constness: Constness) -> Text {
        let code = self.context.literal(
            self.context.ir.resolution(self.routine, expr),
            lanes,
            &mut self.dependencies,
        );
        let level = |code: &str| if code.starts_with('-') { Level::Unary } else { Level::Atom };
        let is_vector =
            matches!(self.context.ir.type_of(self.routine, expr), TypeInner::Vector { .. });
        let inner = code
            .split_once('(')
            .and_then(|(_, rest)| rest.strip_suffix(')'))
            .filter(|inner| is_vector && !inner.contains(','));
        Text {
            level: level(&code),
            constness,
            parameters: 0,
            holds_folded: false,
            opposite: None,
            spread: inner.map(|inner| (inner.to_owned(), level(inner))),
            code,
        }
    }

    pub fn text(&mut self, expr: Expr) -> Text {
        if let Some(text) = &self.texts[expr.index()] {
            return text.clone();
        }
        let expression = &self.function.expressions[expr];
        if let Some(lanes) = self.context.rewrites.value(self.routine, self.residual.site, expr) {
            let is_written = self.routine.shapes[expr.index()].role == Role::Constant
                && !self.bound.contains_key(&expr);
            let mut text = self.literal(
                expr,
                &lanes,
                if is_written { Constness::Written } else { Constness::Folded },
            );
            let wish = match *expression {
                E::Constant(constant) => self.context.ir.module.constants[constant].name.as_deref(),
                _ => self
                    .bound
                    .get(&expr)
                    .copied()
                    .filter(|_| self.routine.shapes[expr.index()].role == Role::Constant),
            };
            if let Some(wish) = wish {
                let ty = match self.context.ir.type_of(self.routine, expr) {
                    TypeInner::Scalar(_) => {
                        format!(": {}", self.routine.shapes[expr.index()].scalar.name())
                    }
                    _ => String::new(),
                };
                let name = self.constant_names.entry((wish, text.code)).or_insert_with_key(
                    |(_, value)| {
                        let name = self.names.unique(wish);
                        self.constants += &format!("    const {name}{ty} = {value};\n");
                        name
                    },
                );
                text = Text { code: name.clone(), constness: text.constness, ..Text::default() };
            }
            return text;
        }
        match (self.rewrite(expr), expression) {
            (Rewrite::Same(operand), _) => {
                let text = self.text(operand);
                Text { constness: text.constness.max(Constness::Folded), ..text }
            }
            (_, &E::FunctionArgument(index)) if self.residual.parameters[index as usize] != 0 => {
                let mark = format!("{PARAMETER_MARK}{index}{MARK_END}");
                let is_pointer = self.routine.shapes[expr.index()].role == Role::Pointer;
                Text {
                    code: if is_pointer { format!("(*{mark})") } else { mark },
                    parameters: 1 << index.min(63),
                    ..Text::default()
                }
            }
            (_, E::LocalVariable(local)) if let Some(text) = self.variables.get(local) => {
                text.clone()
            }
            // No lane of it is needed.
            _ => self.literal(
                expr,
                &vec![0.0; self.routine.shapes[expr.index()].width],
                Constness::Folded,
            ),
        }
    }

    /// The operands of an operation. A value that was folded gets a `var`, as naga sees through a
    /// `let`, if the shader compiler would otherwise check it: when all are constant, or when it is
    /// at one of the `checked` places.
    fn operands(&mut self, expression: &E, checked: &[usize]) -> Vec<Text> {
        let all = operands(expression);
        let mut texts: Vec<Text> = all.iter().map(|&operand| self.text(operand)).collect();
        // naga follows a whole-number operand into `let`s and constructors, those of a caller too.
        let shapes = &self.routine.shapes;
        for &place in
            checked.iter().filter(|&&place| shapes[all[place].index()].scalar != Scalar::Float)
        {
            self.guards
                .extend((texts[place].constness == Constness::Runtime).then_some(NEVER_INLINE));
            if texts[place].holds_folded {
                texts[place] = self.declare("var", "operand", &texts[place]);
            }
        }
        let mut check = |places: &mut dyn Iterator<Item = usize>, texts: &mut Vec<Text>| {
            let places: Vec<usize> = places.filter(|&place| place < texts.len()).collect();
            self.guards.push(places.iter().fold(0, |all, &place| all | texts[place].parameters));
            if places.iter().map(|&place| texts[place].constness).max() == Some(Constness::Folded)
                && let Some(&place) =
                    places.iter().find(|&&place| texts[place].constness == Constness::Folded)
            {
                let wish = self.bound.get(&all[place]).copied().unwrap_or("known");
                texts[place] = self.declare("var", wish, &texts[place]);
            }
        };
        check(&mut checked.iter().copied(), &mut texts);
        check(&mut (0..all.len()), &mut texts);
        texts
    }

    /// The text of an expression that is computed as it was written.
    pub fn compute(&mut self, expr: Expr) -> Text {
        let (ir, expression) = (self.context.ir, &self.function.expressions[expr]);
        let own_type = |scope: &mut Self| {
            scope.context.plain_type(ir.type_of(scope.routine, expr), &mut scope.dependencies)
        };
        let suffixed = |base: Text, suffix: String| {
            let parts = [base];
            Text::of(parts[0].at_most(Level::Atom) + &suffix, Level::Atom, &parts).keeping(&parts)
        };
        match *expression {
            E::Compose { ty, ref components } => {
                let kept = match ir.struct_of(self.routine.handle, expr) {
                    Some(_) => self.context.structs.kept(ty, components.len()),
                    None => (0..components.len()).collect(),
                };
                let parts: Vec<Text> =
                    kept.into_iter().map(|index| self.text(components[index])).collect();
                Text::call(&self.named_type(ty), &parts).keeping(&parts)
            }
            E::Splat { value, .. } => {
                let value = self.text(value);
                Text {
                    spread: Some((value.code.clone(), value.level)),
                    ..Text::call(&own_type(self), &[value])
                }
            }
            E::Swizzle { size, vector, pattern } => {
                let letters: String = pattern[..size as usize]
                    .iter()
                    .map(|&component| COMPONENTS[component as usize])
                    .collect();
                suffixed(self.text(vector), format!(".{letters}"))
            }
            E::AccessIndex { base, index } => {
                let pointee = match *ir.type_of(self.routine, base) {
                    TypeInner::Pointer { base, .. } => &ir.module.types[base].inner,
                    ref other => other,
                };
                let suffix = match pointee {
                    TypeInner::Struct { members, .. } => {
                        format!(".{}", members[index as usize].name.as_deref().unwrap_or_default())
                    }
                    TypeInner::Vector { .. } | TypeInner::ValuePointer { .. } => {
                        format!(".{}", COMPONENTS[index as usize])
                    }
                    _ => format!("[{index}]"),
                };
                suffixed(self.text(base), suffix)
            }
            E::Access { .. } => {
                let parts = self.operands(expression, &[1]);
                Text::of(
                    format!("{}[{}]", parts[0].at_most(Level::Atom), parts[1].code),
                    Level::Atom,
                    &parts,
                )
            }
            E::Load { pointer } => self.text(pointer),
            E::Unary { op, .. } => {
                let parts = self.operands(expression, &[]);
                let sign = match op {
                    UnaryOperator::LogicalNot => return parts[0].negated(),
                    UnaryOperator::Negate => '-',
                    UnaryOperator::BitwiseNot => '~',
                };
                Text::of(format!("{sign}{}", parts[0].at_most(Level::Atom)), Level::Unary, &parts)
            }
            E::Binary { op, left, right } => {
                let is_whole = self.routine.shapes[left.index()].scalar != Scalar::Float;
                let checks_right = is_whole
                    && matches!(op, Op::Divide | Op::Modulo | Op::ShiftLeft | Op::ShiftRight);
                let mut parts = self.operands(expression, if checks_right { &[1] } else { &[] });
                // naga spreads the scalar of `v + 1.0`, which arithmetic does not need.
                let is_vector =
                    |operand| matches!(ir.type_of(self.routine, operand), TypeInner::Vector { .. });
                if operator(op).1 <= Level::Sum
                    && is_vector(left)
                    && is_vector(right)
                    && let Some(((code, level), part)) =
                        parts.iter_mut().rev().find_map(|part| Some((part.spread.take()?, part)))
                {
                    (part.code, part.level) = (code, level);
                }
                binary(op, &parts)
            }
            E::As { convert, .. } => {
                let name = if convert.is_some() {
                    own_type(self)
                } else {
                    format!("bitcast<{}>", own_type(self))
                };
                Text::call(&name, &self.operands(expression, &[]))
            }
            E::ImageSample { image, .. } => {
                let read = self.sample(expression).runtime();
                self.decoded(image, read)
            }
            E::ImageLoad { image, .. } => {
                let read = Text::call("textureLoad", &self.operands(expression, &[])).runtime();
                self.decoded(image, read)
            }
            _ => {
                let (name, checked) = built_in(expression);
                let mut parts = self.operands(expression, checked);
                // With nothing else to give them a type, naga leaves plain numbers abstract.
                let is_number = |text: &Text| {
                    text.code.parse::<f32>().is_ok() && text.constness < Constness::Runtime
                };
                if is_number(&parts[0]) && parts.get(1).is_none_or(is_number) {
                    let suffix = if self.routine.shapes[operands(expression)[0].index()].scalar
                        == Scalar::Float
                    {
                        'f'
                    } else {
                        'i'
                    };
                    parts[0].code.push(suffix);
                }
                Text::call(&name, &parts)
            }
        }
    }

    /// The body of a helper with the `passed` arguments in place of its parameters, unless that
    /// would repeat work or give the shader compiler a constant to check.
    pub fn inline(&mut self, helper: &Item, inline: &Inline, passed: &[Text]) -> Option<Text> {
        let parameters = helper.parameters.as_deref()?;
        let argument = |index: usize| {
            parameters.iter().position(|parameter| parameter.index == index).map(|at| &passed[at])
        };
        let mark = |index: usize| format!("{PARAMETER_MARK}{index}{MARK_END}");
        let is_repeated = |(parameter, text): (&Parameter, &Text)| {
            inline.text.matches(&mark(parameter.index)).count() > 1
                && text.code.contains([' ', '('])
        };
        let members = |guard: u64| {
            parameters
                .iter()
                .zip(passed)
                .filter(move |(parameter, _)| guard >> parameter.index.min(63) & 1 == 1)
                .map(|(_, text)| text)
        };
        let is_guarded = |&guard: &u64| {
            guard == 0 || members(guard).any(|text| text.constness == Constness::Runtime)
        };
        let has_runtime_part = passed.iter().any(|text| text.constness == Constness::Runtime);
        if parameters.iter().zip(passed).any(is_repeated)
            || !inline.guards.iter().all(is_guarded)
            || !has_runtime_part
            || inline.text.contains(['&', '|'])
        {
            return None;
        }
        let mut code = String::new();
        expand(&mut code, &inline.text, |code, _, index| {
            let is_whole_argument = inline.text.contains(&format!("({})", mark(index)))
                && inline.text.matches(&mark(index)).count() == 1;
            code.extend(argument(index).map(|text| {
                text.at_most(if is_whole_argument { Level::Sum } else { Level::Atom })
            }));
        });
        // Each argument must stay a value that the shader compiler does not know.
        self.guards.extend(
            passed
                .iter()
                .filter(|text| text.constness == Constness::Runtime)
                .map(|text| text.parameters),
        );
        let level = if is_atom(&code) { Level::Atom } else { Level::Loosest };
        Some(Text::of(code, level, passed))
    }

    /// The function that texels of `image` go through, if it is a texture that has one.
    pub fn decoder(&self, image: Expr) -> Option<Arc<Item>> {
        let E::FunctionArgument(index) = self.function.expressions[image] else { return None };
        let found = self.decoders.iter().find(|(parameter, _)| *parameter == index as usize);
        found.map(|(_, decoder)| decoder.clone())
    }

    fn decoded(&mut self, image: Expr, read: Text) -> Text {
        match self.decoder(image) {
            Some(decoder) => Text::call(&self.dependencies.mark(decoder), &[read]).runtime(),
            None => read,
        }
    }

    fn sample(&mut self, expression: &E) -> Text {
        let &E::ImageSample { image, gather, level, depth_ref, offset, clamp_to_edge, .. } =
            expression
        else {
            return Text::default();
        };
        let mut parts = self.operands(expression, &[]);
        let offset = offset.and_then(|_| parts.pop());
        let is_depth = matches!(
            self.context.ir.type_of(self.routine, image),
            TypeInner::Image { class: naga::ImageClass::Depth { .. }, .. }
        );
        let level = match level {
            SampleLevel::Auto | SampleLevel::Bias(_) if self.context.stage == Stage::Vertex => {
                parts.truncate(parts.len() - usize::from(level != SampleLevel::Auto));
                SampleLevel::Zero
            }
            level => level,
        };
        let name = match (gather, depth_ref, level) {
            _ if clamp_to_edge => "textureSampleBaseClampToEdge",
            (Some(_), Some(_), _) => "textureGatherCompare",
            (Some(component), None, _) => {
                parts.splice(..0, (!is_depth).then(|| Text::name((component as u8).to_string())));
                "textureGather"
            }
            (None, Some(_), SampleLevel::Auto) => "textureSampleCompare",
            (None, Some(_), _) => "textureSampleCompareLevel",
            (None, None, SampleLevel::Auto) => "textureSample",
            (None, None, SampleLevel::Bias(_)) => "textureSampleBias",
            (None, None, SampleLevel::Gradient { .. }) => "textureSampleGrad",
            (None, None, SampleLevel::Exact(_) | SampleLevel::Zero) => {
                parts.extend(
                    (level == SampleLevel::Zero)
                        .then(|| Text::name(if is_depth { "0" } else { "0.0" }.to_owned())),
                );
                "textureSampleLevel"
            }
        };
        parts.extend(offset);
        Text::call(name, &parts)
    }
}

/// The name of a built-in function, and the arguments that WGSL checks if they are constant.
fn built_in(expression: &E) -> (String, &'static [usize]) {
    let (name, checked): (&str, &[usize]) = match *expression {
        E::Select { .. } => ("select", &[]),
        E::Relational { fun: RelationalFunction::All, .. } => ("all", &[]),
        E::Relational { .. } => ("any", &[]),
        E::Math { fun, .. } => {
            let checked: &[usize] = match fun {
                F::SmoothStep => &[0, 1],
                F::Clamp | F::ExtractBits => &[1, 2],
                F::InsertBits => &[2, 3],
                F::Ldexp => &[1],
                _ => &[],
            };
            (fun.try_to_wgsl().unwrap_or_default(), checked)
        }
        E::Derivative { axis, ctrl, .. } => {
            let axis = match axis {
                DerivativeAxis::X => "dpdx",
                DerivativeAxis::Y => "dpdy",
                DerivativeAxis::Width => "fwidth",
            };
            let control = match ctrl {
                DerivativeControl::Coarse => "Coarse",
                DerivativeControl::Fine => "Fine",
                DerivativeControl::None => "",
            };
            return (format!("{axis}{control}"), &[]);
        }
        E::ImageQuery { query: ImageQuery::Size { .. }, .. } => ("textureDimensions", &[]),
        E::ImageQuery { .. } => ("textureNumLevels", &[]),
        _ => ("textureLoad", &[]),
    };
    (name.to_owned(), checked)
}
