//! Limits on a mesh's size, checked against a file's counts before it is read.

use crate::memory::check_available;

pub const MAX_VERTICES: u64 = 20_000_000;
/// Three for each triangle.
pub const MAX_CORNERS: u64 = 60_000_000;
/// Primitives of a glTF file, each counted once for every node that shows it.
const MAX_PARTS: u64 = 1_000_000;

// The peak memory of reading, in bytes for each item.
const VERTEX_BYTES: u64 = 200;
const CORNER_BYTES: u64 = 24;
const INCOMPLETE_CORNER_BYTES: u64 = 360;

#[derive(Clone, Copy, Default)]
pub struct MeshSize {
    pub vertices: u64,
    pub corners: u64,
    /// The corners whose normals or tangents have to be computed.
    pub incomplete_corners: u64,
    pub parts: u64,
}

impl MeshSize {
    /// Fails as soon as a limit is passed.
    pub fn add(&mut self, more: Self) -> Result<(), String> {
        let counts = [
            (&mut self.vertices, more.vertices, MAX_VERTICES, "vertices"),
            (&mut self.corners, more.corners, MAX_CORNERS, "triangle corners"),
            (
                &mut self.incomplete_corners,
                more.incomplete_corners,
                MAX_CORNERS,
                "triangle corners",
            ),
            (&mut self.parts, more.parts, MAX_PARTS, "parts"),
        ];
        for (count, more, limit, what) in counts {
            *count = count.saturating_add(more);
            if *count > limit {
                return Err(too_large(limit, what));
            }
        }
        Ok(())
    }

    /// Fails if there is not enough memory to read a mesh of this size.
    pub fn check_memory(self) -> Result<(), String> {
        let Self { vertices, corners, incomplete_corners, .. } = self;
        check_available(
            vertices * VERTEX_BYTES
                + corners * CORNER_BYTES
                + incomplete_corners * INCOMPLETE_CORNER_BYTES,
        )
    }
}

pub fn too_large(limit: u64, what: &str) -> String {
    format!("has more than the limit of {limit} {what}; export a lighter mesh")
}
