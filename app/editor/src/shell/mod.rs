//! The window round the panels: menus, tabs, docks, dialogs, notices and settings.

pub mod aftermath;
pub mod baking;
pub mod bars;
mod dialog;
pub mod dock;
pub mod drops;
pub mod exporting;
pub mod filing;
pub mod focus;
mod fragment;
pub mod importing;
pub mod keys;
mod log_view;
pub mod menu;
mod notice;
mod office;
pub mod purpose;
pub mod scenery;
mod settings;
mod shortcuts;
pub mod start;
mod tab;
mod trail;
#[cfg(test)]
mod undo_tests;
mod workspace;

pub use dock::Panel;
pub use notice::{Notice, Notices};
pub use office::Office;
pub use settings::Settings;
pub use tab::Tab;
pub use workspace::Workspace;
