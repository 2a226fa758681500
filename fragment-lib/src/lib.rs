//! Annotated WGSL functions as material nodes.
