//! The renderer's errors.

use graph_core::{Diagnostics, Type};

/// The message for a machine with no graphics adapter.
pub const NO_ADAPTER: &str = "no graphics adapter was found. Weft draws with Vulkan, Metal or \
    Direct3D 12, and a software driver serves. On Debian or Ubuntu run `sudo apt install \
    libvulkan1 mesa-vulkan-drivers`, on Fedora `sudo dnf install vulkan-loader \
    mesa-vulkan-drivers`, on Arch `sudo pacman -S vulkan-icd-loader vulkan-swrast`; elsewhere, \
    update the graphics driver";

#[derive(Clone, Debug, thiserror::Error)]
pub enum RenderError {
    #[error("{NO_ADAPTER}")]
    NoAdapter,
    #[error("the graphics adapter `{adapter}` could not be opened: {cause}")]
    NoDevice { adapter: String, cause: String },
    /// Everything made on the device is gone; a new [`Gpu`](super::Gpu) starts afresh.
    #[error("the graphics device was lost: {0}")]
    DeviceLost(String),
    /// The driver refused one piece of work. The device is still good.
    #[error("the graphics driver reported an error: {0}")]
    Driver(String),
    #[error(
        "there is not enough memory to draw it; try a smaller picture, smaller images or a lighter mesh"
    )]
    OutOfMemory,
    #[error(
        "the shader has {kilobytes} kB of code, and the preview stops at {limit} kB, which a driver \
         takes minutes to compile. The material can still be exported"
    )]
    TooLongToPreview { kilobytes: usize, limit: usize },
    #[error("{0}")]
    Compile(Diagnostics),
    #[error(
        "{what} is {width}×{height} pixels, and this adapter takes from 1 to {limit} on a side"
    )]
    Size { what: &'static str, width: u32, height: u32, limit: u32 },
    #[error("the preview does not supply the pipeline's uniform `{0}`; give it a `default`")]
    NoUniform(String),
    #[error(
        "the pipeline reads the {kind} `{name}` as a `{ty}`, which the preview does not supply"
    )]
    NotSupplied { kind: &'static str, name: String, ty: Type },
    #[error(
        "the material reads {used} textures, and this adapter has room for {room} beside those of \
         the lighting; pack several maps into the channels of one image"
    )]
    TooManyTextures { used: usize, room: usize },
    #[error("nothing has been drawn yet")]
    NothingDrawn,
}

impl RenderError {
    pub(super) fn not_supplied(kind: &'static str, name: &str, ty: Type) -> Self {
        let name = name.to_owned();
        Self::NotSupplied { kind, name, ty }
    }
}
