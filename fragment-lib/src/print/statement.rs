//! Statements as text. naga has only `loop` and `if`, so `for`, `while`, `else if`, `&&` and `+=`
//! are put back here.

use std::mem::{replace, take};

use naga::{BinaryOperator as Op, Expression as E, Handle, StructMember, SwitchValue};

use super::expression::Scope;
use super::text::{Level, Text, binary, is_atom};
use crate::ir::{Expr, Role};
use crate::slice::{Kind, Line, Residual, Root};

type Local = Handle<naga::LocalVariable>;

struct Printer<'s, 'a> {
    scope: &'s mut Scope<'a>,
    /// The one member of the result that is returned.
    member: Option<(usize, &'a StructMember)>,
    /// The line before which each variable is declared.
    homes: Vec<(Local, &'a Line)>,
    /// The variable that was declared last, and its line.
    newest: Option<(Local, String)>,
}

/// The lines of a function's body, indented.
pub(super) fn body<'a>(scope: &mut Scope<'a>, member: Option<(usize, &'a StructMember)>) -> String {
    let (body, function) = (&scope.residual.body, scope.function);
    if writes_through_calls(scope, body) {
        // A call in the middle of an expression may change what was read before it.
        for (expr, _) in function
            .expressions
            .iter()
            .filter(|(_, expression)| matches!(expression, E::Load { .. }))
        {
            scope.bind(expr, "read");
        }
    }
    let homes = function
        .local_variables
        .iter()
        .filter_map(|(local, _)| Some((local, home(scope, body, local, false)?)))
        .collect();
    let mut printer = Printer { scope, member, homes, newest: None };
    let mut lines = printer.block(body);
    // What is left of a function often ends by naming a value only to return it.
    if let [.., binding, last] = &lines[..]
        && let Some((name, value)) =
            binding.strip_prefix("let ").and_then(|rest| rest.split_once(" = "))
        && *last == format!("return {name};")
    {
        lines.splice(lines.len() - 2.., [format!("return {value}")]);
    }
    take(&mut scope.constants)
        + &lines.iter().map(|line| format!("    {line}\n")).collect::<String>()
}

fn live(block: &[Line]) -> impl DoubleEndedIterator<Item = &Line> {
    block.iter().filter(|line| line.is_live)
}

fn is_pointer(scope: &Scope, expr: Expr) -> bool {
    scope.routine.shapes[expr.index()].role == Role::Pointer
}

fn writes_through_calls(scope: &Scope, block: &[Line]) -> bool {
    live(block).any(|line| match &line.kind {
        Kind::Call { arguments, .. } => {
            arguments.iter().any(|&argument| is_pointer(scope, argument))
        }
        _ => line.blocks().into_iter().any(|inner| writes_through_calls(scope, inner)),
    })
}

fn mentions(scope: &Scope, line: &Line, local: Local) -> bool {
    let points = |pointer: Expr| {
        is_pointer(scope, pointer)
            && Root::of(scope.context.ir, scope.routine, pointer)
                .is_some_and(|root| root.local == local)
    };
    match &line.kind {
        Kind::Emit(expr) => match scope.function.expressions[*expr] {
            E::Load { pointer } => points(pointer),
            _ => points(*expr),
        },
        Kind::Store { pointer, .. } => points(*pointer),
        Kind::Call { arguments, .. } => arguments.iter().any(|&argument| points(argument)),
        _ => line.blocks().into_iter().flat_map(live).any(|inner| mentions(scope, inner, local)),
    }
}

/// The variable that a line overwrites whole, and the new value.
fn overwrites(scope: &Scope, line: &Line) -> Option<(Local, Expr)> {
    match line.kind {
        Kind::Store { pointer, value }
            if let E::LocalVariable(local) = scope.function.expressions[pointer] =>
        {
            Some((local, value))
        }
        _ => None,
    }
}

/// The innermost line before which a variable can be declared. Inside a loop it must be one that
/// overwrites it, or a value would be lost between rounds.
fn home<'a>(scope: &Scope, block: &'a [Line], local: Local, in_loop: bool) -> Option<&'a Line> {
    let mut users = live(block).filter(|line| mentions(scope, line, local));
    let first = users.next()?;
    let mut inner = first
        .blocks()
        .into_iter()
        .enumerate()
        .filter(|(_, inner)| live(inner).any(|line| mentions(scope, line, local)));
    let is_loop = matches!(first.kind, Kind::Loop { .. });
    let deeper = match (users.next(), inner.next(), inner.next()) {
        (None, Some((index, only)), None) if !is_loop || index == 0 => {
            home(scope, only, local, in_loop || is_loop)
        }
        _ => None,
    };
    // naga's own variables never carry a value from one round to the next.
    let is_short_lived = scope.function.local_variables[local].name.is_none();
    deeper.or((!in_loop
        || is_short_lived
        || overwrites(scope, first).is_some_and(|(stored, _)| stored == local))
    .then_some(first))
}

fn indented(head: String, body: Vec<String>) -> Vec<String> {
    std::iter::once(head + " {")
        .chain(body.into_iter().map(|line| format!("    {line}")))
        .chain(["}".to_owned()])
        .collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}

impl<'a> Printer<'_, 'a> {
    fn block(&mut self, block: &'a [Line]) -> Vec<String> {
        let outer = take(&mut self.scope.lines);
        for (index, line) in block.iter().enumerate().filter(|(_, line)| line.is_live) {
            self.line(line, &block[index + 1..]);
        }
        replace(&mut self.scope.lines, outer)
    }

    /// Declares a variable, with its first value if that is `value`.
    fn declare(&mut self, local: Local, value: Option<Text>) {
        let variable = &self.scope.function.local_variables[local];
        let name = self.scope.names.unique(variable.name.as_deref().unwrap_or("holds"));
        let line = match value.or_else(|| variable.init.map(|init| self.scope.text(init))) {
            Some(value) => format!("var {name} = {};", value.code),
            None if let Some(zero) = self.scope.context.ir.unnamed_zero(variable.ty) => {
                format!("var {name} = {zero};")
            }
            None => format!("var {name}: {};", self.scope.named_type(variable.ty)),
        };
        self.newest = Some((local, line.clone()));
        self.scope.lines.push(line);
        self.scope.variables.insert(local, Text::name(name));
    }

    fn line(&mut self, line: &'a Line, rest: &'a [Line]) {
        let mut declared: Vec<Local> = self
            .homes
            .iter()
            .filter(|(_, home)| std::ptr::eq(*home, line))
            .map(|&(local, _)| local)
            .collect();
        if let Some((local, value)) =
            overwrites(self.scope, line).filter(|(local, _)| declared.contains(local))
        {
            let value = self.scope.text(value);
            // A variable with no name is what is left of an `&&` whose first half is known.
            match self.scope.function.local_variables[local].name {
                None => drop(self.scope.variables.insert(local, value)),
                Some(_) => self.declare(local, Some(value)),
            }
            return;
        }
        let junction = self.junction(line);
        declared.retain(|&local| junction.is_none_or(|(holder, _)| holder != local));
        // A loop's counter comes last, where the loop can take it into its head.
        declared.sort_by_key(|&local| !live(rest).any(|later| mentions(self.scope, later, local)));
        declared.iter().for_each(|&local| self.declare(local, None));

        let lines = match &line.kind {
            Kind::Emit(expr) => {
                let text = self.scope.compute(*expr);
                return self.scope.define(*expr, text);
            }
            &Kind::Store { pointer, value } => Vec::from_iter(self.store(pointer, value)),
            Kind::Call { arguments, result, callee } => {
                return self.call(arguments, *result, callee);
            }
            Kind::If { condition, accept, reject } => match junction {
                Some((holder, op)) => self.short_circuit(*condition, accept, holder, op),
                None => self.branch(*condition, accept, reject),
            },
            Kind::Switch { selector, cases } => self.switch(*selector, cases),
            Kind::Loop { body, continuing, break_if, .. } => {
                let has_counter = self.newest.as_ref().is_some_and(|(local, line)| {
                    self.scope.lines.last() == Some(line)
                        && !live(rest).any(|later| mentions(self.scope, later, *local))
                });
                self.repeat(body, continuing, *break_if, has_counter)
            }
            Kind::Break => vec!["break;".to_owned()],
            Kind::Continue => vec!["continue;".to_owned()],
            Kind::Discard => vec!["discard;".to_owned()],
            Kind::Return(Some(value)) if self.scope.residual.result != 0 => {
                vec![format!("return {};", self.result(*value))]
            }
            // naga adds one of these where a function with a result cannot end.
            Kind::Return(None) if self.scope.residual.result != 0 => Vec::new(),
            Kind::Return(_) => vec!["return;".to_owned()],
        };
        self.scope.lines.extend(lines);
    }

    fn result(&mut self, value: Expr) -> String {
        let Some((index, member)) = self.member else { return self.scope.text(value).code };
        match &self.scope.function.expressions[value] {
            E::Compose { components, .. }
                if self.scope.is_as_written(value) && !self.scope.bound.contains_key(&value) =>
            {
                self.scope.text(components[index]).code
            }
            _ => format!(
                "{}.{}",
                self.scope.text(value).at_most(Level::Atom),
                member.name.as_deref().unwrap_or_default()
            ),
        }
    }

    fn store(&mut self, pointer: Expr, value: Expr) -> Option<String> {
        let (place, text) = (self.scope.text(pointer).code, self.scope.text(value).code);
        let is_update = self.scope.is_as_written(value)
            && matches!(self.scope.function.expressions[value], E::Binary { left, .. } if self.scope.text(left).code == place);
        let update = text
            .strip_prefix(&place)
            .filter(|_| is_update)
            .and_then(|rest| rest.strip_prefix(' ')?.split_once(' '));
        Some(match update {
            // All that would have changed it has folded away.
            _ if text == place => return None,
            Some((sign @ ("+" | "-"), "1" | "1u"))
                if self.scope.routine.shapes[value.index()].width == 1 =>
            {
                format!("{place}{sign}{sign};")
            }
            Some((symbol @ ("+" | "-" | "*" | "/" | "^" | "|" | "&"), right)) => {
                format!("{place} {symbol}= {right};")
            }
            _ => format!("{place} = {text};"),
        })
    }

    fn call(&mut self, arguments: &[Expr], result: Option<Expr>, callee: &Residual) {
        let decoder = |(at, &argument)| Some((at, self.scope.decoder(argument)?));
        let decoders = arguments.iter().enumerate().filter_map(decoder).collect();
        let (item, inline) = super::print(self.scope.context, callee, None, decoders);
        let mut has_effect = callee.discards;
        let mut passed = Vec::new();
        for (&argument, _) in
            arguments.iter().zip(&callee.parameters).filter(|(_, lanes)| **lanes != 0)
        {
            let mut text = self.scope.text(argument);
            if is_pointer(self.scope, argument) {
                has_effect = true;
                let whole = text.code.strip_prefix("(*").and_then(|rest| rest.strip_suffix(')'));
                text.code = whole.map_or_else(|| format!("&{}", text.code), str::to_owned);
            }
            passed.push(text);
        }
        // A helper that has lost parameters is a copy of its own, which is not worth a name if it is short.
        let is_copy = passed.len() < arguments.len() && !has_effect;
        let inlined = inline
            .filter(|_| is_copy)
            .and_then(|inline| self.scope.inline(&item, &inline, &passed));
        let text = inlined.unwrap_or_else(|| {
            Text::call(&self.scope.dependencies.mark(item.finish()), &passed).runtime()
        });
        match result.filter(|_| callee.result != 0) {
            Some(result) => {
                if has_effect {
                    self.scope.bind(result, "result");
                }
                self.scope.define(result, text);
            }
            None => self.scope.lines.push(text.code + ";"),
        }
    }

    /// naga turns `a && b` into a branch that sets a variable with no name.
    fn junction(&self, line: &'a Line) -> Option<(Local, Op)> {
        let Kind::If { accept, reject, .. } = &line.kind else { return None };
        let ((holder, _), (_, otherwise)) = (
            overwrites(self.scope, live(accept).next_back()?)?,
            overwrites(self.scope, live(reject).next()?)?,
        );
        let op = match self.scope.function.expressions[otherwise] {
            E::Literal(naga::Literal::Bool(true)) => Op::LogicalOr,
            _ => Op::LogicalAnd,
        };
        self.scope.function.local_variables[holder].name.is_none().then_some((holder, op))
    }

    fn short_circuit(
        &mut self,
        condition: Expr,
        accept: &'a [Line],
        holder: Local,
        op: Op,
    ) -> Vec<String> {
        let condition = self.scope.text(condition);
        let Some((Line { kind: Kind::Store { value, .. }, .. }, before)) = accept.split_last()
        else {
            return Vec::new();
        };
        let mut lines = self.block(before);
        let second = self.scope.text(*value);
        let first = if op == Op::LogicalOr { condition.negated() } else { condition.clone() };
        if lines.is_empty() {
            self.scope.variables.insert(holder, binary(op, &[first, second]));
            return lines;
        }
        self.declare(holder, Some(Text::name((op == Op::LogicalOr).to_string())));
        lines.push(format!("{} = {};", self.scope.variables[&holder].code, second.code));
        indented(format!("if {}", condition.code), lines)
    }

    fn branch(&mut self, condition: Expr, accept: &'a [Line], reject: &'a [Line]) -> Vec<String> {
        let condition = self.scope.text(condition);
        let (accept, reject) = (self.block(accept), self.block(reject));
        if accept.is_empty() {
            return indented(format!("if {}", condition.negated().code), reject);
        }
        let mut lines = indented(format!("if {}", condition.code), accept);
        if !reject.is_empty() {
            lines.pop();
            let is_one_if = reject[0].starts_with("if ")
                && reject[1..reject.len() - 1]
                    .iter()
                    .all(|line| line.starts_with(' ') || line.starts_with("} else"));
            if is_one_if {
                lines.push(format!("}} else {}", reject[0]));
                lines.extend(reject.into_iter().skip(1));
            } else {
                lines.extend(indented("} else".to_owned(), reject));
            }
        }
        lines
    }

    fn switch(
        &mut self,
        selector: Option<Expr>,
        cases: &'a [(Vec<SwitchValue>, Vec<Line>)],
    ) -> Vec<String> {
        let selector =
            selector.map_or_else(|| "0".to_owned(), |selector| self.scope.text(selector).code);
        let label = |value: &SwitchValue| match value {
            SwitchValue::I32(number) => number.to_string(),
            SwitchValue::U32(number) => format!("{number}u"),
            SwitchValue::Default => "default".to_owned(),
        };
        let case = |(values, body): &'a (Vec<SwitchValue>, Vec<Line>)| {
            let labels = values.iter().map(label).collect::<Vec<_>>().join(", ");
            indented(
                if labels == "default" { labels } else { format!("case {labels}") } + ":",
                self.block(body),
            )
        };
        indented(format!("switch {selector}"), cases.iter().flat_map(case).collect())
    }

    /// `has_counter` says that the line before declares a variable which only this loop uses.
    fn repeat(
        &mut self,
        body: &'a [Line],
        continuing: &'a [Line],
        break_if: Option<Expr>,
        has_counter: bool,
    ) -> Vec<String> {
        let (mut body, mut step) = (self.block(body), self.block(continuing));
        step.extend(
            break_if.map(|condition| format!("break if {};", self.scope.text(condition).code)),
        );

        let guard = match &body[..] {
            [head, jump, end, ..] if jump == "    break;" && end == "}" => {
                head.strip_prefix("if ").and_then(|head| head.strip_suffix(" {"))
            }
            _ => None,
        };
        // The head of a `for` cannot see what its body declares.
        let declares = |word: &str| {
            body.iter().any(|line| matches!(words(line).take(2).collect::<Vec<_>>()[..], ["let" | "var", name] if name == word))
        };
        let update = match &step[..] {
            [] => Some(""),
            [line] if break_if.is_none() && !words(line).any(declares) => line.strip_suffix(';'),
            _ => None,
        };
        let Some((condition, update)) = guard.and_then(opposite).zip(update) else {
            if !step.is_empty() {
                body.extend(indented("continuing".to_owned(), step));
            }
            return indented("loop".to_owned(), body);
        };
        let head = if update.is_empty() {
            format!("while {condition}")
        } else {
            let start = self.scope.lines.pop_if(|_| has_counter).unwrap_or_else(|| ";".to_owned());
            format!("for ({start} {condition}; {update})")
        };
        indented(head, body.split_off(3))
    }
}

/// The opposite of a condition, if it is no harder to read.
fn opposite(condition: &str) -> Option<String> {
    let Some(inner) = condition.strip_prefix('!') else {
        return (!condition.contains(' ')).then(|| format!("!{condition}"));
    };
    is_atom(inner).then(|| {
        inner
            .strip_prefix('(')
            .and_then(|inner| inner.strip_suffix(')'))
            .unwrap_or(inner)
            .to_owned()
    })
}
