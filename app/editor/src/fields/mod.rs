//! The row that shows and edits one port or parameter, chosen from its reflection.
//! Nodes, the inspector and the parameter list all use it.

mod menu;
mod row;
mod texture;

use egui::{Id, Rect, Ui};
use fragment_lib::{Scalar, Widget};
use graph_core::{Edit, Input, Literal, Type, Value};

pub use menu::port_menu;
pub use row::choice;

use super::action::{Action, ImageHolder};
use super::document::{Change, Graph, Inlet, Port, Unset};
use super::edits::{Draft, parameters};
use super::preview::Preview;
use row::{Edited, Row};

/// The distance from one row to the next.
pub const ROW_STEP: f32 = 24.0;

/// What a panel that edits values works with.
pub struct Desk<'a> {
    pub graph: Graph<'a>,
    pub preview: &'a mut Preview,
    pub actions: &'a mut Vec<Action>,
}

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
        let value = match (input, &port.unset) {
            (Some(Input::Wire(_)), _) | (None, Unset::Nothing) => return Self::Label,
            (Some(Input::Parameter(_)), _) => return Self::Parameter,
            (Some(Input::Texture(_)), _) | (None, Unset::Texture(_)) => return Self::Texture,
            (None, Unset::Implied(_)) => return Self::Implied,
            _ => current_value(port, input),
        };
        let Some(value) = value else {
            return Self::Text;
        };
        let (ty, numbers) = (value.ty(), value.components());
        // One number spreads over a generic port, and a single field says so best.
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
    match (input, &port.unset, &port.widget) {
        (Some(Input::Literal(literal)), ..) => literal.to_value(port.ty?),
        (Some(Input::Unread(json)), _, Widget::Choices(names)) => {
            let index = names.iter().position(|name| json.to_string().trim_matches('"') == name)?;
            Value::new(port.ty?, &[index as f64])
        }
        (None, Unset::Value(value), _) => Some(value.clone()),
        _ => None,
    }
}

/// Shows the input `inlet` in `rect`, or only its label if that is too low for its field.
/// Assistive technology calls it `name`.
pub fn port_row(
    ui: &mut Ui,
    desk: &mut Desk,
    id: Id,
    rect: Rect,
    name: &str,
    inlet: &Inlet,
    port: &Port,
) {
    let graph = desk.graph;
    let input = inlet.input(graph.material);
    let field = Some(Field::of(port, input)).filter(|field| field.height() <= rect.height() + 1.0);
    let row = Row { id, rect, name, port, input, field: field.unwrap_or(Field::Label) };
    if graph.locked {
        let mut ui =
            ui.new_child(egui::UiBuilder::new().id(id.with("locked")).max_rect(rect).disabled());
        return drop(row.show(&mut ui, desk));
    }
    let (input, is_value) = match row.show(ui, desk) {
        None => return,
        Some(Edited::Browse) => {
            return desk.actions.push(Action::BrowseImage(ImageHolder::Port(inlet.clone())));
        }
        Some(Edited::Value(literal)) => (Input::Literal(literal), true),
        Some(Edited::Texture(texture)) => (Input::Texture(texture), false),
    };
    let mut draft = Draft::new(graph.material);
    draft.set(inlet, Some(input));
    desk.actions.push(streamed(format!("Set {inlet}"), draft.into_edit(), is_value));
}

/// The height of a parameter's row.
pub fn parameter_height(name: &str, parameter: &graph_core::Parameter) -> f32 {
    Field::of(
        &parameters::as_port(name, parameter),
        parameters::as_input(&parameter.value).as_ref(),
    )
    .height()
}

/// Shows the value of the parameter `name` in `rect`.
pub fn parameter_row(ui: &mut Ui, desk: &mut Desk, id: Id, rect: Rect, name: &str) {
    let Some(parameter) = desk.graph.material.parameters.get(name) else {
        return;
    };
    let (port, input) =
        (parameters::as_port(name, parameter), parameters::as_input(&parameter.value));
    let field = Field::of(&port, input.as_ref());
    let row = Row {
        id,
        rect,
        name: &format!("Parameter {name}"),
        port: &port,
        input: input.as_ref(),
        field,
    };
    let (input, is_value) = match row.show(ui, desk) {
        None => return,
        Some(Edited::Browse) => {
            return desk.actions.push(Action::BrowseImage(ImageHolder::Parameter(name.to_owned())));
        }
        Some(Edited::Value(literal)) => (Input::Literal(literal), true),
        Some(Edited::Texture(texture)) => (Input::Texture(texture), false),
    };
    if let Some(value) = parameters::recast(&parameter.value, &input) {
        let mut parameter = parameter.clone();
        parameter.value = value;
        desk.actions.push(streamed(
            format!("Set {name}"),
            Edit::Parameter(name.to_owned(), Some(parameter)),
            is_value,
        ));
    }
}

fn streamed(label: String, edit: Edit, is_value: bool) -> Action {
    Action::Change(if is_value {
        Change::value(label, edit)
    } else {
        Change::new(label, edit).streaming()
    })
}
