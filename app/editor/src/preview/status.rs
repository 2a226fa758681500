//! What the preview has to tell the artist: work under way, and what went wrong.

use graph_core::Severity;

use super::asset::Loading;
use super::device::{Device, Studio};
use super::programs::Failure;

/// A line over the picture.
#[derive(Clone, PartialEq)]
pub struct Notice {
    pub tone: Tone,
    pub message: String,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tone {
    Error,
    Warning,
    Done,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// The document's own check lists it too.
    Document,
    File,
    /// Restarting the preview may cure it.
    Device,
}

/// All that the panel shows besides the picture and the controls.
#[derive(Default)]
pub struct Status {
    /// The gravest first.
    pub notices: Vec<Notice>,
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

impl Notice {
    pub fn new(tone: Tone, origin: Origin, message: impl Into<String>) -> Self {
        Self { tone, origin, message: message.into() }
    }
}

impl Status {
    /// `event` is the last thing that happened once, as opposed to a state that lasts.
    pub fn new(device: &Device, event: Option<&Notice>, has_picture: bool) -> Self {
        let mut status = match device {
            Device::Opening(_) => Self::default(),
            Device::Open(studio) => Self::of(studio, has_picture),
            Device::Unavailable(cause) => {
                Self { unavailable: Some(cause.clone()), ..Self::default() }
            }
        };
        status.notices.sort_by_key(|notice| notice.tone);
        status.notices.splice(..0, event.cloned());
        status
    }

    fn of(studio: &Studio, has_picture: bool) -> Self {
        let Studio { mesh, environment, images, live, gallery, .. } = studio;
        let mut notices = Vec::from_iter(live.failure().map(|failure| match failure {
            Failure::Device(message) => Notice::new(Tone::Error, Origin::Device, message),
            Failure::Material(diagnostics) => {
                let lead = if has_picture { "Showing the last good picture" } else { "No picture" };
                let first = diagnostics.iter().find(|found| found.severity == Severity::Error);
                let cause = first.map(|error| format!(": {error}")).unwrap_or_default();
                Notice::new(Tone::Error, Origin::Document, format!("{lead}{cause}"))
            }
        }));
        notices.extend(images.unreadable().map(|image| {
            let origin = if image.missing { Origin::Document } else { Origin::File };
            Notice::new(Tone::Warning, origin, image.message)
        }));
        for error in [mesh.error(), environment.error()].into_iter().flatten() {
            notices.push(Notice::new(
                Tone::Warning,
                Origin::File,
                format!("{error}. Showing its last good version"),
            ));
        }
        if let Some((path, shown)) =
            mesh.choice().and_then(|choice| choice.file()).zip(mesh.value())
        {
            let warnings = shown.mesh().warnings().iter();
            notices.extend(warnings.map(|text| {
                Notice::new(Tone::Warning, Origin::File, format!("{}: {text}", path.display()))
            }));
        }
        Self {
            notices,
            loading: mesh.loading().chain(environment.loading()).chain(images.loading()).next(),
            compiling: live.is_compiling(),
            animated: live.is_animated() || gallery.is_animated(),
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
        let own = self.notices.iter().filter(|notice| notice.origin != Origin::Document);
        let own = own.filter_map(|notice| match notice.tone {
            Tone::Error => Some((Severity::Error, &notice.message)),
            Tone::Warning => Some((Severity::Warning, &notice.message)),
            Tone::Done => None,
        });
        let all = self.unavailable.iter().map(|cause| (Severity::Error, cause)).chain(own);
        all.map(|(severity, message)| Problem { severity, message: message.clone() }).collect()
    }
}
