//! What the preview has to tell the artist: work in progress, and what went wrong.

use graph_core::Severity;

use super::asset::Loading;
use super::device::{DeviceState, PreviewDevice};
use super::programs::Failure;

/// A line over the picture.
#[derive(Clone, PartialEq)]
pub struct PreviewNotice {
    pub level: NoticeLevel,
    pub message: String,
    pub source: NoticeSource,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NoticeLevel {
    Error,
    Warning,
    Done,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NoticeSource {
    /// The document's own check lists it too.
    Document,
    File,
    /// Restarting the preview may fix it.
    Device,
}

/// All that the panel shows besides the picture and the controls.
#[derive(Default)]
pub struct Status {
    /// The most severe first.
    pub notices: Vec<PreviewNotice>,
    pub loading: Option<Loading>,
    pub compiling: bool,
    /// Whether anything in view depends on the time.
    pub animated: bool,
    /// Why there can be no picture at all.
    pub unavailable: Option<String>,
}

/// A problem with a file or the device, which a check of the document does not find.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub severity: Severity,
    pub message: String,
}

impl PreviewNotice {
    pub fn new(level: NoticeLevel, source: NoticeSource, message: impl Into<String>) -> Self {
        Self { level, source, message: message.into() }
    }
}

impl Status {
    /// `event` is the latest one-off notice, such as a finished save.
    pub fn new(device: &DeviceState, event: Option<&PreviewNotice>, has_picture: bool) -> Self {
        let mut status = match device {
            DeviceState::Opening(_) => Self::default(),
            DeviceState::Open(ready) => Self::of(ready, has_picture),
            DeviceState::Unavailable(cause) => {
                Self { unavailable: Some(cause.clone()), ..Self::default() }
            }
        };
        status.notices.sort_by_key(|notice| notice.level);
        status.notices.splice(..0, event.cloned());
        status
    }

    fn of(ready: &PreviewDevice, has_picture: bool) -> Self {
        let PreviewDevice { mesh, environment, images, live, thumbnails, .. } = ready;
        let mut notices = Vec::from_iter(live.failure().map(|failure| match failure {
            Failure::Device(message) => {
                PreviewNotice::new(NoticeLevel::Error, NoticeSource::Device, message)
            }
            Failure::Material(diagnostics) => {
                let lead = if has_picture { "Showing the last good picture" } else { "No picture" };
                let first = diagnostics.iter().find(|found| found.severity == Severity::Error);
                let cause = first.map(|error| format!(": {error}")).unwrap_or_default();
                PreviewNotice::new(
                    NoticeLevel::Error,
                    NoticeSource::Document,
                    format!("{lead}{cause}"),
                )
            }
        }));
        notices.extend(images.unreadable().map(|image| {
            let source = if image.missing { NoticeSource::Document } else { NoticeSource::File };
            PreviewNotice::new(NoticeLevel::Warning, source, image.message)
        }));
        for error in [mesh.error(), environment.error()].into_iter().flatten() {
            notices.push(PreviewNotice::new(
                NoticeLevel::Warning,
                NoticeSource::File,
                format!("{error}. Showing its last good version"),
            ));
        }
        if let Some((path, shown)) =
            mesh.choice().and_then(|choice| choice.file()).zip(mesh.value())
        {
            let warnings = shown.mesh().warnings().iter();
            notices.extend(warnings.map(|text| {
                PreviewNotice::new(
                    NoticeLevel::Warning,
                    NoticeSource::File,
                    format!("{}: {text}", path.display()),
                )
            }));
        }
        Self {
            notices,
            loading: mesh.loading().chain(environment.loading()).chain(images.loading()).next(),
            compiling: live.is_compiling(),
            animated: live.is_animated() || thumbnails.is_animated(),
            unavailable: None,
        }
    }

    /// Whether nothing but a load's progress differs.
    pub fn looks_like(&self, other: &Self) -> bool {
        let marks = |status: &Self| (status.loading.is_some(), status.compiling, status.animated);
        marks(self) == marks(other)
            && self.notices == other.notices
            && self.unavailable == other.unavailable
    }

    pub fn problems(&self) -> Vec<Problem> {
        let own = self.notices.iter().filter(|notice| notice.source != NoticeSource::Document);
        let own = own.filter_map(|notice| match notice.level {
            NoticeLevel::Error => Some((Severity::Error, &notice.message)),
            NoticeLevel::Warning => Some((Severity::Warning, &notice.message)),
            NoticeLevel::Done => None,
        });
        let all = self.unavailable.iter().map(|cause| (Severity::Error, cause)).chain(own);
        all.map(|(severity, message)| Problem { severity, message: message.clone() }).collect()
    }
}
