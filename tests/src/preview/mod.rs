//! The preview panel, driven with real events and judged by the pixels that it hands to egui.

mod controls;
mod edits;
mod faults;
mod files;
mod rig;
mod thumbnails;
