//! The size report as text.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use weft_build::sizes::{Change, Comparison, Size, Sizes};

use crate::cli::report::table;

const MAX_ROWS: usize = 25;

/// `1,234,567`.
fn grouped(number: impl ToString) -> String {
    let mut text = number.to_string();
    let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
    let end = text.len();
    (3..digits).step_by(3).for_each(|back| text.insert(end - back, ','));
    text
}

/// The first rows under their heading. Every column but the last holds numbers.
fn section<const N: usize>(heading: [&str; N], rows: Vec<[String; N]>) -> String {
    let more = rows.len().saturating_sub(MAX_ROWS);
    let mut rows: Vec<_> =
        [heading.map(str::to_owned)].into_iter().chain(rows.into_iter().take(MAX_ROWS)).collect();
    for column in 0..N - 1 {
        let width = rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        rows.iter_mut().for_each(|row| row[column] = format!("{:>width$}", row[column]));
    }
    let rest = (more > 0).then(|| format!("  and {more} more, which `--json` lists\n"));
    format!("{}{}\n", table(&rows), rest.unwrap_or_default())
}

pub fn report(sizes: &Sizes) -> String {
    let rows = |sizes: &BTreeMap<String, Size>| {
        let mut sizes = Vec::from_iter(sizes);
        sizes.sort_by_key(|(_, size)| Reverse(size.bytes));
        let row = |(name, size): (&String, &Size)| {
            [grouped(size.bytes), grouped(size.programs), name.clone()]
        };
        sizes.into_iter().map(row).collect()
    };
    format!(
        "Shaders: {} bytes; distinct programs: {}\n\n{}{}",
        grouped(sizes.total.bytes),
        grouped(sizes.total.programs),
        section(["Bytes", "Programs", "Material"], rows(&sizes.materials)),
        section(["WGSL bytes", "Programs", "Fragment"], rows(&sizes.fragments)),
    )
}

pub fn changes(comparison: &Comparison) -> String {
    let row = |(name, change): (&String, &Change)| {
        let [before, after] =
            [change.before, change.after].map(|bytes| bytes.map_or("none".to_owned(), grouped));
        [grouped(format!("{:+}", change.growth())), before, after, name.clone()]
    };
    let part = |heading, changes: &BTreeMap<String, Change>| {
        let mut changes = Vec::from_iter(changes);
        changes.sort_by_key(|(_, change)| Reverse(change.growth().abs()));
        match changes.is_empty() {
            true => String::new(),
            false => section(
                ["Change", "Before", "After", heading],
                changes.into_iter().map(row).collect(),
            ),
        }
    };
    let [growth, before, after, _] = row((&String::new(), &comparison.total));
    format!(
        "Against the earlier build: {growth} bytes, from {before} to {after}\n\n{}{}",
        part("Material", &comparison.materials),
        part("Fragment (WGSL)", &comparison.fragments),
    )
}
