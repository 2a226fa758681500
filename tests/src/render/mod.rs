//! The renderer and the standard pipeline, judged by their pixels.

mod brdf;
mod commands;
mod deferred;
mod device;
mod directions;
mod environment;
mod frames;
mod furnace;
mod lean;
mod ranges;
mod references;
mod shadows;
pub mod shot;
mod surface;
mod textbook;
mod textures;
mod views;
