//! Writes the panel's picture to a file, larger than the panel shows it.

use std::path::{Path, PathBuf};

use weft_render::{Renderer, Viewport};

use super::programs::Readiness;
use super::render_request::ReadyRequest;
use super::status::{NoticeLevel, NoticeSource, PreviewNotice};
use super::task::{Task, TaskContext};
use crate::files::has_extension;

pub enum Saving {
    Idle,
    /// Waits until the newest material can be drawn.
    Asked(PathBuf),
    Writing(PathBuf, Task<()>),
}

impl Saving {
    /// The picture has the proportions of `panel`, and `side` pixels along its longer side.
    pub fn start(&mut self, tasks: TaskContext, readiness: Readiness, panel: [u32; 2], side: u32) {
        let Self::Asked(path) = self else { return };
        let request = match readiness {
            Readiness::Unbuilt | Readiness::LoadingImages => return,
            Readiness::Failed(_) => {
                Err(format!("{}: not saved, as the material has errors", path.display()))
            }
            Readiness::Ready(request) => Ok(request),
        };
        let size = panel.map(|length| (length * side / panel[0].max(panel[1])).max(1));
        let file = path.clone();
        let task = tasks.spawn(move |renderer| write(renderer, &*request?, size, &file));
        *self = Self::Writing(path.clone(), task);
    }

    /// The result as a notice. It is returned once.
    pub fn finish(&mut self) -> Option<PreviewNotice> {
        let Self::Writing(path, task) = self else { return None };
        let notice = match task.poll()? {
            Ok(()) => PreviewNotice::new(
                NoticeLevel::Done,
                NoticeSource::File,
                format!("{}: saved", path.display()),
            ),
            Err(error) => PreviewNotice::new(NoticeLevel::Error, NoticeSource::File, error),
        };
        *self = Self::Idle;
        Some(notice)
    }

    pub fn is_busy(&self) -> bool {
        !matches!(self, Self::Idle)
    }
}

fn write(
    renderer: &Renderer,
    request: &ReadyRequest,
    size: [u32; 2],
    path: &Path,
) -> Result<(), String> {
    let mut viewport = Viewport::new(renderer);
    let read =
        if has_extension(path, &["exr"]) { Viewport::read_linear } else { Viewport::read_display };
    let picture = request.draw(&mut viewport, size).and_then(|()| read(&viewport));
    let picture = picture.map_err(|error| format!("{}: not saved: {error}", path.display()))?;
    picture.write(path).map_err(|error| error.to_string())
}
