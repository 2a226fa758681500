//! What a port is given: a value, a wire, a parameter or an image.

use std::collections::BTreeMap;
use std::fmt;

use fragment_lib::{Scalar, Type, Value};

use super::Texture;
use crate::json::Extra;

/// What feeds a port.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// A value.
    Literal(Literal),
    /// An output of another node.
    Wire(Wire),
    /// The parameter with this name.
    Parameter(String),
    /// An image.
    Texture(Texture),
    /// Something that this version cannot read. It is saved as it was.
    Unread(Unread),
}

/// JSON that is kept but not understood.
#[derive(Clone, Debug, PartialEq)]
pub struct Unread(pub(crate) serde_json::Value);

/// The start of a wire.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire {
    /// The id of the node.
    pub node: String,
    /// The name of its output.
    pub port: String,
}

/// A value as a file holds it. It gets its type from the port that it is on.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// `true` or `false`.
    Bool(bool),
    /// One number.
    Number(f64),
    /// A list of numbers.
    Vector(Vec<f64>),
    /// A list of lists: the columns of a matrix, or the elements of an array.
    Rows(Vec<Vec<f64>>),
}

/// The inputs of a node or of the material, by port name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inputs(
    /// Sorted by name. Most nodes have two or three, for which a map wastes memory and time.
    pub(crate) Vec<(String, Input, Extra)>,
);

/// The `f64` with the shortest decimal that still reads as `number`: 0.1, not 0.10000000149.
pub(crate) fn shortest(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(number.into())
}

impl Input {
    /// A wire from the output `port` of `node`.
    pub fn wire(node: impl Into<String>, port: impl Into<String>) -> Self {
        Self::Wire(Wire { node: node.into(), port: port.into() })
    }

    /// About how much memory it takes, beyond its own size.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Literal(Literal::Vector(numbers)) => 8 * numbers.len(),
            Self::Literal(Literal::Rows(rows)) => rows.iter().map(|row| 32 + 8 * row.len()).sum(),
            Self::Literal(_) => 0,
            Self::Wire(wire) => wire.node.len() + wire.port.len(),
            Self::Parameter(name) => name.len(),
            Self::Texture(texture) => 128 + texture.path.as_ref().map_or(0, String::len),
            Self::Unread(json) => 40 * json.to_string().len(),
        }
    }
}

impl Wire {
    /// Reads `node.port`, or `node` for its port `out`.
    pub fn parse(text: &str) -> Self {
        let (node, port) = text.split_once('.').unwrap_or((text, "out"));
        Self { node: node.to_owned(), port: port.to_owned() }
    }
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Wire {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.port.as_str() {
            "out" => f.write_str(&self.node),
            port => write!(f, "{}.{port}", self.node),
        }
    }
}

impl Literal {
    /// The value on a port of type `ty`, or `None` if it cannot be one.
    pub fn to_value(&self, ty: Type) -> Option<Value> {
        let row_length = match ty {
            Type::Matrix(_, rows) => rows.into(),
            Type::Array(element, _) => element.ty().components(),
            _ => 0,
        };
        let value = match self {
            Self::Bool(flag) => Value::new(ty, &[f64::from(*flag)]),
            Self::Number(number) => Value::new(ty, &[*number]),
            Self::Vector(numbers) => Value::new(ty, numbers),
            Self::Rows(rows) if rows.iter().all(|row| row.len() == row_length) => {
                Value::new(ty, &rows.concat())
            }
            Self::Rows(_) => None,
        };
        value.filter(Value::is_finite)
    }

    /// Whether a port of type `ty` takes it with nothing cut off.
    pub(crate) fn fits(&self, ty: Type) -> bool {
        let exact = |number: &f64| match ty.scalar() {
            Scalar::Float => true,
            Scalar::Bool => false,
            whole => whole.convert(*number) == *number,
        };
        match self {
            Self::Bool(_) => ty.holds(Type::BOOL),
            Self::Number(number) => ty.is_numbers() && exact(number),
            Self::Vector(numbers) if ty.is_numbers() => {
                numbers.len() <= ty.components() && numbers.iter().all(exact)
            }
            _ => self.to_value(ty).is_some(),
        }
    }
}

impl From<&Value> for Literal {
    fn from(value: &Value) -> Self {
        let ty = value.ty();
        let tidy = |&number: &f64| {
            if ty.scalar() == Scalar::Float { shortest(number as f32) } else { number }
        };
        let numbers: Vec<f64> = value.components().iter().map(tidy).collect();
        let rows = |length: usize| numbers.chunks(length).map(<[f64]>::to_vec).collect::<Vec<_>>();
        match ty {
            Type::Scalar(Scalar::Bool) => Self::Bool(numbers[0] != 0.0),
            Type::Scalar(_) => Self::Number(numbers[0]),
            Type::Matrix(_, length) => Self::Rows(rows(length.into())),
            Type::Array(element, _) => {
                // An array repeats its last element, so the repeats need not be saved.
                let mut rows = rows(element.ty().components());
                while matches!(rows.as_slice(), [.., a, b] if a == b) {
                    rows.pop();
                }
                Self::Rows(rows)
            }
            _ => Self::Vector(numbers),
        }
    }
}

impl Inputs {
    fn find(&self, port: &str) -> Result<usize, usize> {
        self.0.binary_search_by(|(name, ..)| name.as_str().cmp(port))
    }

    /// What feeds `port`, or `None` if it has its default.
    pub fn get(&self, port: &str) -> Option<&Input> {
        self.find(port).ok().map(|at| &self.0[at].1)
    }

    /// Feeds `port` with `input`.
    pub fn set(&mut self, port: &str, input: Input) {
        match self.find(port) {
            // Unknown keys belong to the kind of input that they were read with.
            Ok(at) if std::mem::discriminant(&self.0[at].1) == std::mem::discriminant(&input) => {
                self.0[at].1 = input
            }
            Ok(at) => self.0[at] = (port.to_owned(), input, BTreeMap::new()),
            Err(at) => self.0.insert(at, (port.to_owned(), input, BTreeMap::new())),
        }
    }

    /// Gives `port` its default again, and returns what fed it.
    pub fn remove(&mut self, port: &str) -> Option<Input> {
        self.find(port).ok().map(|at| self.0.remove(at).1)
    }

    /// Each port that is fed, in order of name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Input)> {
        self.0.iter().map(|(port, input, _)| (port.as_str(), input))
    }

    /// Each port that is fed by a wire.
    pub fn wires(&self) -> impl Iterator<Item = (&str, &Wire)> {
        self.iter().filter_map(|(port, input)| match input {
            Input::Wire(wire) => Some((port, wire)),
            _ => None,
        })
    }

    pub(super) fn textures(&self) -> impl Iterator<Item = (&str, &Texture)> {
        self.iter().filter_map(|(port, input)| match input {
            Input::Texture(texture) => Some((port, texture)),
            _ => None,
        })
    }

    pub(super) fn textures_mut(&mut self) -> impl Iterator<Item = &mut Texture> {
        self.0.iter_mut().filter_map(|(_, input, _)| match input {
            Input::Texture(texture) => Some(texture),
            _ => None,
        })
    }
}
