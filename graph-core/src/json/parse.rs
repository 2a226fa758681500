//! Parses JSON text. A key that is given twice is an error, as one of its values would be lost.

use std::cell::Cell;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::{Diagnostic, Place};

/// The most values in one file. Each takes far more memory than its text.
const MAX_VALUES: usize = 3_000_000;

pub(crate) fn parse(text: &str) -> Result<Value, Diagnostic> {
    let text = text.trim_start_matches('\u{feff}');
    if text.trim().is_empty() {
        return Err(Diagnostic::error(Place::Text(1, 1), "the file is empty"));
    }
    let mut source = serde_json::Deserializer::from_str(text);
    let value = Unique(&Cell::new(0)).deserialize(&mut source);
    value.and_then(|value| source.end().map(|()| value)).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let at = line.floor_char_boundary(error.column().saturating_sub(1));
        let message = if error.is_data() {
            cause.to_owned()
        } else if ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|marker| line.starts_with(marker)) {
            "the file holds a merge-conflict marker; finish the merge".to_owned()
        } else if line[at..].starts_with('/') {
            "invalid JSON: it cannot hold comments; remove this one".to_owned()
        } else if cause == "trailing comma" {
            "invalid JSON: there is a trailing comma before this bracket; remove it".to_owned()
        } else {
            format!("invalid JSON: {}", cause.replace("EOF", "the file ends"))
        };
        let column = line[..at].chars().count() + 1;
        Diagnostic::error(Place::Text(error.line() as u32, column as u32), message)
    })
}

/// Reads a value whose keys are unique. It holds the count of the values so far.
#[derive(Clone, Copy)]
struct Unique<'a>(&'a Cell<usize>);

impl<'de> DeserializeSeed<'de> for Unique<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        if self.0.replace(self.0.get() + 1) == MAX_VALUES {
            return Err(Error::custom(format!(
                "the file is past the limit of {MAX_VALUES} values"
            )));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Unique<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(self)? {
            list.push(item);
        }
        list.shrink_to_fit();
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        // Most objects have one key, and a map that grows starts with room for three.
        let mut map = Map::with_capacity(1);
        while let Some(key) = entries.next_key::<String>()? {
            if map.contains_key(&key) {
                return Err(Error::custom(format!(
                    "duplicate key `{key}`; rename or remove one of the two"
                )));
            }
            map.insert(key, entries.next_value_seed(self)?);
        }
        Ok(map.into())
    }
}
