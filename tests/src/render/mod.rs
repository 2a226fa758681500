//! The renderer and the standard pipeline, judged by their pixels.

mod brdf;
mod commands;
mod deferred;
mod device;
mod environment;
mod furnace;
mod lean;
mod references;
mod shadows;
pub mod shot;
mod surface;
mod textbook;
mod textures;
mod views;
