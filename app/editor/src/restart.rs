//! Starts the editor again when the window's own device is lost, as in a driver reset.
//!
//! egui cannot move to another device, and panics at its next paint. A panic writes the
//! autosave, which the new process offers.

use std::process::Command;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// A device that is lost sooner than this would only be lost again.
const MIN_LIFETIME: Duration = Duration::from_secs(10);

pub struct DeviceWatch {
    device: wgpu::Device,
    /// The device reports its loss only while its queue is alive.
    _queue: wgpu::Queue,
    opened: Instant,
    lost: Arc<OnceLock<String>>,
}

impl DeviceWatch {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let lost = Arc::<OnceLock<String>>::default();
        let record = lost.clone();
        device.set_device_lost_callback(move |reason, message| {
            if reason == wgpu::DeviceLostReason::Unknown {
                log::error!("the window's device was lost: {message}");
            }
            record.get_or_init(|| format!("{reason:?} {message}").trim().to_owned());
        });
        Self { device: device.clone(), _queue: queue.clone(), opened: Instant::now(), lost }
    }

    /// Call it after a panic. It gives `None` if the device was not the cause.
    pub fn restart(&self) -> Option<Result<(), String>> {
        if self.lost.get().is_none() {
            // The callback may be waiting for a poll.
            let timeout = Some(Duration::from_secs(2));
            let _ = self.device.poll(wgpu::PollType::Wait { submission_index: None, timeout });
        }
        let cause = format!("the window's graphics device was lost ({})", self.lost.get()?);
        let failed = |why| format!("{cause}, {why}; unsaved work is offered at the next start");
        if self.opened.elapsed() < MIN_LIFETIME {
            return Some(Err(failed("as soon as it was opened".to_owned())));
        }
        eprintln!("{cause}, so the editor starts again");
        let started = std::env::current_exe()
            .and_then(|program| Command::new(program).args(std::env::args_os().skip(1)).spawn());
        Some(started.map(drop).map_err(|error| failed(format!("and no restart worked: {error}"))))
    }
}
