//! End-to-end tests of Weft, in one binary.
#![cfg(test)]
