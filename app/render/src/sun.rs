//! The directional light.

use glam::Vec3;

use super::camera::direction;

/// The light that casts shadows. Angles are in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sun {
    /// From +Z towards +X.
    pub azimuth: f32,
    pub elevation: f32,
    pub color: Vec3,
    /// Irradiance. At π, a white diffuse surface that faces the sun has radiance 1.
    pub intensity: f32,
}

impl Sun {
    /// From the scene towards the sun.
    pub fn direction(&self) -> Vec3 {
        direction(self.azimuth, self.elevation)
    }
}
