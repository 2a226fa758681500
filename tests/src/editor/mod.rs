//! The editor, driven by pointer and key events.

mod arranging;
mod files;
mod first_material;
mod insight;
mod killed;
mod live;
mod rig;
mod values;
mod wiring;
