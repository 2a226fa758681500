//! Seeded property tests. `WEFT_EFFORT=50` makes each try fifty times as many cases.

pub mod code;
pub mod fragments;
mod graphs;
