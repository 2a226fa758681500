//! End-to-end tests of Weft, in one binary.
#![cfg(test)]

mod mesh;
mod picture;
