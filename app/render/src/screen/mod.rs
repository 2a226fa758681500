//! The effects that work on a whole picture: background, ambient occlusion and tone mapping.

pub(super) mod backdrop;
pub(super) mod occlusion;
pub(super) mod present;
