//! Material documents and their compiler.
