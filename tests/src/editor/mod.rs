//! The editor, driven by pointer and key events.

mod arranging;
mod crashes;
mod exchange;
mod exporting;
mod files;
mod first_material;
mod insight;
mod instances;
mod killed;
mod layers;
mod live;
mod rig;
mod scenery;
mod soak;
mod subgraphs;
mod values;
mod wiring;
