//! The editor, driven by pointer and key events.

mod arranging;
mod crashes;
mod exchange;
mod exporting;
mod files;
mod first_material;
mod focus;
mod former_names;
mod insight;
mod instances;
mod kept;
mod killed;
mod layers;
mod live;
mod overlap;
mod rig;
mod scenery;
mod soak;
mod subgraphs;
mod values;
mod wiring;
