//! The text of an expression, and how to put such texts together with the fewest brackets.

use naga::BinaryOperator as Op;

/// How loosely an expression binds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    #[default]
    Atom,
    Unary,
    Product,
    Sum,
    Bits,
    Comparison,
    And,
    Or,
    /// Of an expression that was put together as text.
    Loosest,
}

/// Whether the shader compiler can work an expression out by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Constness {
    /// It can, as in the source.
    Written,
    /// It can, but could not in the source. It may then refuse what the source did at run time,
    /// such as `1.0 / 0.0`.
    Folded,
    #[default]
    Runtime,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Text {
    pub code: String,
    pub level: Level,
    pub constness: Constness,
    /// Whether it is a vector that is built with a folded component, which naga checks too.
    pub holds_folded: bool,
    /// The parameters in it.
    pub parameters: u64,
    /// For `vec3f(x)`, the `x`.
    pub spread: Option<(String, Level)>,
    /// For `!x`, the `x`.
    pub opposite: Option<(String, Level)>,
}

impl Text {
    pub fn name(code: String) -> Self {
        Self { code, ..Self::default() }
    }

    /// The code, in brackets if it binds more loosely than `level`.
    pub fn at_most(&self, level: Level) -> String {
        if self.level > level { format!("({})", self.code) } else { self.code.clone() }
    }

    /// An expression made of `parts`.
    pub fn of(code: String, level: Level, parts: &[Self]) -> Self {
        let constness = parts.iter().map(|part| part.constness).max().unwrap_or_default();
        Self {
            code,
            level,
            constness,
            parameters: parts.iter().fold(0, |all, part| all | part.parameters),
            holds_folded: false,
            spread: None,
            opposite: None,
        }
    }

    pub fn call(function: &str, arguments: &[Self]) -> Self {
        // `f(a < b, c > d)` would read as a template.
        let each = |text: &Self| {
            text.at_most(if arguments.len() > 1 && text.code.contains(" < ") {
                Level::Bits
            } else {
                Level::Loosest
            })
        };
        Self::of(
            format!("{function}({})", arguments.iter().map(each).collect::<Vec<_>>().join(", ")),
            Level::Atom,
            arguments,
        )
    }

    /// For a constructor or a swizzle, which keeps the components of its `parts` as they are.
    pub fn keeping(self, parts: &[Self]) -> Self {
        Self {
            holds_folded: parts
                .iter()
                .any(|part| part.holds_folded || part.constness == Constness::Folded),
            ..self
        }
    }

    pub fn runtime(self) -> Self {
        Self { constness: Constness::Runtime, ..self }
    }

    pub fn negated(&self) -> Self {
        let (code, level) = self
            .opposite
            .clone()
            .unwrap_or_else(|| (format!("!{}", self.at_most(Level::Atom)), Level::Unary));
        Self { code, level, opposite: Some((self.code.clone(), self.level)), spread: None, ..*self }
    }
}

/// Whether no operator stands outside brackets.
pub(super) fn is_atom(code: &str) -> bool {
    let mut depth = 0;
    !code.starts_with(['-', '!', '~'])
        && code.chars().all(|c| {
            depth += i32::from(c == '(' || c == '[') - i32::from(c == ')' || c == ']');
            depth > 0 || c != ' '
        })
}

pub(super) fn operator(op: Op) -> (&'static str, Level) {
    match op {
        Op::Multiply => ("*", Level::Product),
        Op::Divide => ("/", Level::Product),
        Op::Modulo => ("%", Level::Product),
        Op::Add => ("+", Level::Sum),
        Op::Subtract => ("-", Level::Sum),
        Op::And => ("&", Level::Bits),
        Op::InclusiveOr => ("|", Level::Bits),
        Op::ExclusiveOr => ("^", Level::Bits),
        Op::ShiftLeft => ("<<", Level::Bits),
        Op::ShiftRight => (">>", Level::Bits),
        Op::Equal => ("==", Level::Comparison),
        Op::NotEqual => ("!=", Level::Comparison),
        Op::Less => ("<", Level::Comparison),
        Op::LessEqual => ("<=", Level::Comparison),
        Op::Greater => (">", Level::Comparison),
        Op::GreaterEqual => (">=", Level::Comparison),
        Op::LogicalAnd => ("&&", Level::And),
        Op::LogicalOr => ("||", Level::Or),
    }
}

pub(super) fn binary(op: Op, parts: &[Text]) -> Text {
    let (symbol, level) = operator(op);
    let right = match level {
        Level::Product | Level::Bits => Level::Unary,
        Level::Sum => Level::Product,
        Level::Comparison => Level::Sum,
        _ => Level::Comparison,
    };
    let chains = parts[0].level == level && !matches!(level, Level::Bits | Level::Comparison);
    Text::of(
        format!(
            "{} {symbol} {}",
            parts[0].at_most(if chains { level } else { right }),
            parts[1].at_most(right)
        ),
        level,
        parts,
    )
}
