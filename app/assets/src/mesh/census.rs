//! The limits on a mesh's size, and the count of what a file holds that is made before reading it.

use crate::memory::room_for;

pub const MAX_VERTICES: u64 = 20_000_000;
/// Three for each triangle.
pub const MAX_CORNERS: u64 = 60_000_000;
/// Primitives of a glTF file, each counted once for every node that shows it.
const MAX_PARTS: u64 = 1_000_000;

// The memory that reading takes at its peak, in bytes for each.
const VERTEX_BYTES: u64 = 200;
const CORNER_BYTES: u64 = 24;
const BARE_CORNER_BYTES: u64 = 360;

#[derive(Clone, Copy, Default)]
pub struct Census {
    pub vertices: u64,
    pub corners: u64,
    /// Those of the corners whose normals or tangents have to be worked out.
    pub bare_corners: u64,
    pub parts: u64,
}

impl Census {
    /// Fails as soon as a limit is passed.
    pub fn add(&mut self, more: Self) -> Result<(), String> {
        let counts = [
            (&mut self.vertices, more.vertices, MAX_VERTICES, "vertices"),
            (&mut self.corners, more.corners, MAX_CORNERS, "triangle corners"),
            (&mut self.bare_corners, more.bare_corners, MAX_CORNERS, "triangle corners"),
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

    /// Fails if there is not the memory to read such a mesh.
    pub fn find_room(self) -> Result<(), String> {
        let Self { vertices, corners, bare_corners, .. } = self;
        room_for(
            vertices * VERTEX_BYTES + corners * CORNER_BYTES + bare_corners * BARE_CORNER_BYTES,
        )
    }
}

pub fn too_large(limit: u64, what: &str) -> String {
    format!("has more than the limit of {limit} {what}; export a lighter mesh")
}
