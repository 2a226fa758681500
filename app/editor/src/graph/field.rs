//! Which widget an input gets. That decides the height of its row, and so the size of its node.

use fragment_lib::{Scalar, Widget};
use graph_core::{Input, Literal, Type, Value};

use super::{Port, PortFallback};

/// The distance from one row to the next.
pub const ROW_STEP: f32 = 24.0;

/// How an input is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// By its name alone.
    Label,
    Parameter,
    Implied,
    Numbers(usize),
    Color,
    Choice,
    Toggle,
    Gradient,
    Curve,
    /// A matrix or an array.
    Table,
    Texture,
    /// Something that is kept but cannot be edited.
    Text,
}

impl Field {
    pub fn of(port: &Port, input: Option<&Input>) -> Self {
        let value = match (input, &port.fallback) {
            (Some(Input::Wire(_)), _) | (None, PortFallback::Nothing) => return Self::Label,
            (Some(Input::Parameter(_)), _) => return Self::Parameter,
            (Some(Input::Texture(_)), _) | (None, PortFallback::Texture(_)) => {
                return Self::Texture;
            }
            (None, PortFallback::Implied(_)) => return Self::Implied,
            _ => current_value(port, input),
        };
        let Some(value) = value else {
            return Self::Text;
        };
        let (ty, numbers) = (value.ty(), value.components());
        // A generic port whose components are all equal is shown as a single number.
        let spreads = !port.generic.is_empty()
            && !matches!(input, Some(Input::Literal(Literal::Vector(_))))
            && numbers.iter().all(|number| *number == numbers[0]);
        match &port.widget {
            Widget::Gradient if numbers.len() == 32 => Self::Gradient,
            Widget::Curve if numbers.len() == 32 => Self::Curve,
            _ if !ty.is_numbers() => Self::Table,
            Widget::Color if numbers.len() >= 3 => Self::Color,
            Widget::Choices(_) => Self::Choice,
            _ if ty == Type::Scalar(Scalar::Bool) => Self::Toggle,
            _ => Self::Numbers(if spreads { 1 } else { numbers.len() }),
        }
    }

    pub fn height(self) -> f32 {
        match self {
            Self::Numbers(3..) | Self::Curve => 2.0 * ROW_STEP,
            _ => ROW_STEP,
        }
    }
}

/// The value that an unconnected port has.
pub fn current_value(port: &Port, input: Option<&Input>) -> Option<Value> {
    match (input, &port.fallback, &port.widget) {
        (Some(Input::Literal(literal)), ..) => literal.to_value(port.ty?),
        (Some(Input::Unread(json)), _, Widget::Choices(names)) => {
            let index = names.iter().position(|name| json.to_string().trim_matches('"') == name)?;
            Value::new(port.ty?, &[index as f64])
        }
        (None, PortFallback::Value(value), _) => Some(value.clone()),
        _ => None,
    }
}
