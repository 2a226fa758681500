//! How a program's uniform blocks are bound.
//!
//! Older versions of lavapipe specialise some shaders to the values in their uniform buffers. They
//! compile them again at every draw, and never free the result: megabytes a frame. They leave
//! storage buffers alone, which are slower to read, but laid out alike.

use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Blocks {
    Uniform,
    Storage,
}

impl Blocks {
    pub fn for_adapter(adapter: &wgpu::AdapterInfo) -> Self {
        let is_old =
            ["Mesa 22.", "Mesa 23."].iter().any(|old| adapter.driver_info.starts_with(old));
        if adapter.driver == "llvmpipe" && is_old { Self::Storage } else { Self::Uniform }
    }

    /// A program's WGSL with its blocks in this address space.
    pub fn declare(self, wgsl: &str) -> Cow<'_, str> {
        match self {
            Self::Uniform => wgsl.into(),
            Self::Storage => wgsl.replace("var<uniform>", "var<storage>").into(),
        }
    }

    pub fn binding_type(self) -> wgpu::BufferBindingType {
        match self {
            Self::Uniform => wgpu::BufferBindingType::Uniform,
            Self::Storage => wgpu::BufferBindingType::Storage { read_only: true },
        }
    }

    pub fn usage(self) -> wgpu::BufferUsages {
        match self {
            Self::Uniform => wgpu::BufferUsages::UNIFORM,
            Self::Storage => wgpu::BufferUsages::STORAGE,
        }
    }

    /// What a dynamic offset must be a multiple of.
    pub fn alignment(self, limits: &wgpu::Limits) -> u32 {
        match self {
            Self::Uniform => limits.min_uniform_buffer_offset_alignment,
            Self::Storage => limits.min_storage_buffer_offset_alignment,
        }
    }
}
