// What the effects that draw one face of a cube map share.

struct Face {
    // The direction through `uv` is `forward + right * (2u - 1) + down * (2v - 1)`.
    forward: vec3f,
    roughness: f32,
    right: vec3f,
    samples: u32,
    down: vec3f,
    // Texels along a side of the face being drawn.
    size: f32,
}

@group(0) @binding(0) var<uniform> face: Face;

// Just under the largest 16-bit float.
const BRIGHTEST = 65000.0;

fn face_direction(uv: vec2f) -> vec3f {
    return normalize(face.forward + face.right * (2.0 * uv.x - 1.0) + face.down * (2.0 * uv.y - 1.0));
}

