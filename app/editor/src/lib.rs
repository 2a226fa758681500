//! The desktop editor.
//!
//! It is one loop. Panels read the document and return actions; [`Editor`] applies them
//! after each frame, which records the undo step, and then asks for an analysis and a picture.

mod action;
mod app;
mod canvas;
mod command;
mod display;
mod document;
mod edits;
mod fields;
mod files;
mod graph;
mod layout;
mod menu;
mod notice;
mod panel_context;
mod panels;
pub mod preview;
mod restart;
pub mod samples;
mod search;
mod shell;
pub mod theme;
mod thumbnail;
pub mod values;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};

pub use app::{Config, Editor};
pub use layout::place_all as lay_out;

const APP_ID: &str = "weft";
const ICON: &[u8] = include_bytes!("../../../assets/icon.png");

/// Where the settings, the recovery copies and the log are kept.
pub fn state_folder() -> PathBuf {
    eframe::storage_dir(APP_ID).unwrap_or_else(|| std::env::temp_dir().join(APP_ID))
}

/// The log file that the Help menu shows.
pub fn log_file(state_folder: &Path) -> PathBuf {
    state_folder.join("weft.log")
}

/// Opens the editor's window on `file`, or on a sample, and returns when it is closed.
/// The error says why there can be no window.
pub fn run(file: Option<PathBuf>, fragment_dirs: Vec<PathBuf>) -> Result<(), String> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_title("Weft")
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default())
        .with_inner_size([1600.0, 940.0])
        .with_maximized(true)
        .with_min_inner_size([860.0, 520.0])
        .with_drag_and_drop(true);
    let options = eframe::NativeOptions {
        viewport,
        event_loop_builder: Some(Box::new(display::choose)),
        ..Default::default()
    };
    let config = Config { file, fragment_dirs, state_folder: state_folder() };
    let mut watch = None;
    let create = |context: &eframe::CreationContext| {
        if let Some(state) = &context.wgpu_render_state {
            log::info!("the window's adapter: {}", weft_render::describe_adapter(&state.adapter));
        }
        watch = context
            .wgpu_render_state
            .as_ref()
            .map(|state| restart::DeviceWatch::new(&state.device, &state.queue));
        // X11 ignores `with_maximized` while the window is hidden, and a small screen then cuts the
        // window off.
        if context.storage.and_then(|storage| storage.get_string("window")).is_none() {
            context.egui_ctx.send_viewport_cmd(egui::ViewportCommand::Maximized(true));
        }
        let preview = preview::Preview::new(&context.egui_ctx);
        Ok(Box::new(Editor::new(&context.egui_ctx, context.storage, preview, config)) as _)
    };
    let window = AssertUnwindSafe(|| eframe::run_native(APP_ID, options, Box::new(create)));
    let closed = match catch_unwind(window) {
        Ok(closed) => closed,
        Err(panic) => {
            return watch.and_then(|watch| watch.restart()).unwrap_or_else(|| resume_unwind(panic));
        }
    };
    closed.inspect_err(|error| log::error!("{error}")).map_err(|error| match error {
        eframe::Error::Wgpu(cause) => format!("cannot open the editor: {cause}\n{}", weft_render::NO_ADAPTER),
        cause => format!("cannot open the editor's window: {}\nThe editor needs a display; `weft --help` lists what works without one.", without_source_line(&cause.to_string())),
    })
}

/// winit starts each system error with a file and line of its own source, which this removes.
fn without_source_line(message: &str) -> &str {
    let after = message.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
    after.map_or(message, |(_, cause)| cause)
}
