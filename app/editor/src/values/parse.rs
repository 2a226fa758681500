//! Reads what an artist types into a number field, and writes numbers for display.
//!
//! A comma is always a decimal mark, so `0,25` is a quarter in every locale.
//! Arithmetic with `+ - * /`, brackets, `%`, `pi` and `tau` is worked out.

use std::f64::consts::{PI, TAU};

const MAX_DEPTH: usize = 32;

/// Why a text is not a number.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    #[error("Type a number, such as 0.25, 0,25 or 1/4")]
    NotANumber,
    #[error("Use one decimal mark, and no thousands separator")]
    SeveralMarks,
    #[error("The result is too large, or divides by zero")]
    NotFinite,
}

/// The value of `text`.
pub fn parse(text: &str) -> Result<f32, NumberError> {
    let text = text.to_lowercase().replace(',', ".").replace('−', "-");
    let mut reader = Reader { rest: &text };
    let value = reader.sum(0)? as f32;
    if !reader.rest.trim().is_empty() {
        Err(NumberError::NotANumber)
    } else if value.is_finite() {
        Ok(value)
    } else {
        Err(NumberError::NotFinite)
    }
}

/// `value` in about `digits` significant digits, without trailing zeros.
pub fn display(value: f32, digits: usize) -> String {
    let size = value.abs();
    if size == 0.0 {
        return "0".to_owned();
    }
    if !(1e-3..1e6).contains(&size) {
        return format!("{value:.1e}").replace(".0e", "e");
    }
    let whole = (size.log10().floor().max(0.0) as usize) + 1;
    let decimals = digits.saturating_sub(whole).max(if size < 0.01 { 3 } else { 0 });
    let text = format!("{value:.decimals$}");
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        after.inspect(|after| self.rest = after).is_some()
    }

    fn sum(&mut self, depth: usize) -> Result<f64, NumberError> {
        let mut value = self.product(depth)?;
        loop {
            if self.eat("+") {
                value += self.product(depth)?;
            } else if self.eat("-") {
                value -= self.product(depth)?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Result<f64, NumberError> {
        let mut value = self.factor(depth)?;
        loop {
            if self.eat("*") {
                value *= self.factor(depth)?;
            } else if self.eat("/") {
                value /= self.factor(depth)?;
            } else if self.eat("%") {
                value /= 100.0;
            } else {
                return Ok(value);
            }
        }
    }

    fn factor(&mut self, depth: usize) -> Result<f64, NumberError> {
        if depth > MAX_DEPTH {
            Err(NumberError::NotANumber)
        } else if self.eat("-") {
            Ok(-self.factor(depth + 1)?)
        } else if self.eat("+") {
            self.factor(depth + 1)
        } else if self.eat("pi") {
            Ok(PI)
        } else if self.eat("tau") {
            Ok(TAU)
        } else if self.eat("(") {
            let value = self.sum(depth + 1)?;
            self.eat(")").then_some(value).ok_or(NumberError::NotANumber)
        } else {
            self.literal()
        }
    }

    fn literal(&mut self) -> Result<f64, NumberError> {
        let text = self.rest.trim_start();
        let mut previous = ' ';
        let end = text.find(|c: char| {
            let exponent_sign = previous == 'e' && matches!(c, '+' | '-');
            previous = c;
            !(c.is_ascii_digit() || matches!(c, '.' | 'e') || exponent_sign)
        });
        let (literal, rest) = text.split_at(end.unwrap_or(text.len()));
        self.rest = rest;
        if literal.matches('.').count() > 1 {
            return Err(NumberError::SeveralMarks);
        }
        literal.parse().map_err(|_| NumberError::NotANumber)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_both_decimal_marks_and_arithmetic() {
        for (text, value) in [
            ("0,25", 0.25),
            ("0.25", 0.25),
            (",5", 0.5),
            ("1,000", 1.0),
            (" −1,5 ", -1.5),
            ("1/4", 0.25),
            ("2 + 3 * -(1 + 1)", -4.0),
            ("50%", 0.5),
            ("1,5E-2", 0.015),
            ("Tau/2", std::f32::consts::PI),
        ] {
            assert_eq!(parse(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn refuses_what_could_be_misread() {
        assert_eq!(parse("1,000.5"), Err(NumberError::SeveralMarks));
        assert_eq!(parse("1/0"), Err(NumberError::NotFinite));
        assert_eq!(parse("1e60"), Err(NumberError::NotFinite));
        for text in ["", "1 000", "nan", "inf", "(1", "2x", "é", &"(".repeat(100_000)] {
            assert_eq!(parse(text), Err(NumberError::NotANumber));
        }
    }

    #[test]
    fn displays_briefly_and_never_as_a_false_zero() {
        for (value, text) in [
            (0.5, "0.5"),
            (-0.0, "0"),
            (100.0, "100"),
            (12.3456, "12.3"),
            (0.002, "0.002"),
            (0.00002, "2e-5"),
        ] {
            assert_eq!(display(value, 3), text);
        }
    }
}
