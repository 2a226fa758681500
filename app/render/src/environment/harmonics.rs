//! Diffuse light as nine spherical harmonics.

use glam::{Vec3, Vec4};
use weft_assets::picture::Picture;

use super::cube::FACES;

/// The harmonics of bands 0 to 2 without their constant factors, as `light.ambient` has them.
fn polynomials(Vec3 { x, y, z }: Vec3) -> [f32; 9] {
    let zonal = 3.0 * z * z - 1.0;
    [1.0, y, z, x, x * y, y * z, zonal, x * z, x * x - y * y]
}

/// For each polynomial, the cosine lobe's factor for its band (1, 2/3 or 1/4), divided by its mean
/// square on the sphere.
pub const WEIGHTS: [f32; 9] =
    [1.0, 2.0, 2.0, 2.0, 15.0 / 4.0, 15.0 / 4.0, 5.0 / 16.0, 15.0 / 4.0, 15.0 / 16.0];

/// The coefficients whose sum with the polynomials of a normal is irradiance over π: the radiance
/// of a white surface. `faces` is a cube map's six faces, one below another.
pub(super) fn project(faces: &Picture) -> [Vec4; 9] {
    let side = faces.width();
    let centre = |texel: u32| (2 * texel + 1) as f32 / side as f32 - 1.0;
    let mut sums = [Vec3::ZERO; 9];
    let mut sphere = 0.0;
    for (index, [forward, right, down]) in (0..).zip(FACES) {
        for (x, y) in (0..side).flat_map(|y| (0..side).map(move |x| (x, y))) {
            let through = forward + right * centre(x) + down * centre(y);
            let solid_angle = through.length_recip().powi(3);
            let light = Vec4::from(faces.pixel(x, index * side + y)).truncate() * solid_angle;
            for (sum, polynomial) in sums.iter_mut().zip(polynomials(through.normalize())) {
                *sum += light * polynomial;
            }
            sphere += solid_angle;
        }
    }
    std::array::from_fn(|i| (sums[i] * WEIGHTS[i] / sphere).extend(0.0))
}
