//! Draws linked programs with wgpu.
