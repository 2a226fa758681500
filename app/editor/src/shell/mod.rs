//! The window around the panels: tabs, the dock, dialogs, the keyboard and settings.

pub mod bake_dialog;
pub mod bars;
mod breadcrumb;
pub mod crash_recovery;
mod dialog;
mod dialog_context;
pub mod dock;
pub mod export_dialog;
mod export_settings;
pub mod file_commands;
pub mod file_dialog;
pub mod file_drops;
pub mod focus;
pub mod import_dialog;
pub mod keys;
mod library_files;
mod log_view;
pub mod preview_crash_guard;
mod settings;
mod shortcuts;
pub mod start_screen;
mod tab;
#[cfg(test)]
mod undo_tests;
mod workspace;

pub use dialog_context::DialogContext;
pub use settings::Settings;
pub use tab::Tab;
pub use workspace::Workspace;
