//! The compiler: where things run, what folds away, and that the picture stays the same.

mod by_hand;
mod cache;
mod compute;
mod costs;
mod cut;
mod documents;
mod evaluator;
pub mod limits;
mod linking;
mod loops;
mod pictures;
mod pipelines;
pub mod random;
mod rates;
mod scale;
mod simplify;
mod subgraphs;
mod surface;
mod types;
mod warnings;
