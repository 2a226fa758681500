//! The surface model in 64-bit floats, in the forms that the literature gives it, with albedos found
//! by brute-force integration. It shares no formula's arrangement and no table with the shaders.
//!
//! Directions are in tangent space.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

/// Walter et al.'s GGX distribution, with Heitz's height-correlated Smith term, and no Fresnel.
fn ggx(alpha: DVec2, view: DVec3, light: DVec3) -> f64 {
    let half = (view + light).normalize();
    let slope = half.truncate() / half.z;
    let distribution = 1.0
        / (PI
            * alpha.x
            * alpha.y
            * half.z.powi(4)
            * (1.0 + (slope / alpha).length_squared()).powi(2));
    let lambda =
        |d: DVec3| ((1.0 + (d.truncate() * alpha / d.z).length_squared()).sqrt() - 1.0) / 2.0;
    distribution / (1.0 + lambda(view) + lambda(light)) / (4.0 * view.z * light.z)
}

fn schlick(f0: DVec3, view: DVec3, light: DVec3) -> DVec3 {
    f0 + (1.0 - f0) * (1.0 - view.dot((view + light).normalize())).powi(5)
}

/// The "Charlie" distribution with Neubelt and Pettineo's visibility.
fn sheen(roughness: f64, view: DVec3, light: DVec3) -> f64 {
    let alpha = roughness * roughness;
    let sine = (view + light).normalize().z.acos().sin();
    (2.0 + 1.0 / alpha) * sine.powf(1.0 / alpha)
        / TAU
        / (4.0 * (light.z + view.z - light.z * view.z))
}

/// The integral of `brdf` times the cosine over the hemisphere, by the midpoint rule.
fn albedo(brdf: impl Fn(DVec3) -> DVec3) -> DVec3 {
    const STEPS: u32 = 160;
    let cell = FRAC_PI_2 * TAU / f64::from(STEPS * STEPS);
    let sample = |index: u32| {
        let [polar, turn] =
            [index / STEPS, index % STEPS].map(|i| (f64::from(i) + 0.5) / f64::from(STEPS));
        let (sine, cosine) = (polar * FRAC_PI_2).sin_cos();
        brdf((DVec2::from_angle(turn * TAU) * sine).extend(cosine)) * (cosine * sine * cell)
    };
    (0..STEPS * STEPS).map(sample).sum()
}

#[derive(Clone, Copy, Debug)]
pub struct Surface {
    pub base_color: DVec3,
    pub metallic: f64,
    pub roughness: f64,
    pub ior: f64,
    pub specular: f64,
    pub specular_color: DVec3,
    pub coat: f64,
    pub coat_roughness: f64,
    pub sheen_color: DVec3,
    pub sheen_roughness: f64,
    pub anisotropy: f64,
    pub anisotropy_rotation: f64,
    pub transmission: f64,
}

impl Surface {
    pub const CLAY: Self = Self {
        base_color: DVec3::new(0.7, 0.35, 0.2),
        metallic: 0.0,
        roughness: 0.5,
        ior: 1.5,
        specular: 1.0,
        specular_color: DVec3::ONE,
        coat: 0.0,
        coat_roughness: 0.3,
        sheen_color: DVec3::ZERO,
        sheen_roughness: 0.6,
        anisotropy: 0.0,
        anisotropy_rotation: 0.0,
        transmission: 0.0,
    };

    pub fn outputs(&self) -> serde_json::Value {
        serde_json::json!({
            "base_color": self.base_color.to_array(),
            "metallic": self.metallic,
            "roughness": self.roughness,
            "ior": self.ior,
            "specular": self.specular,
            "specular_color": self.specular_color.to_array(),
            "coat": self.coat,
            "coat_roughness": self.coat_roughness,
            "sheen_color": self.sheen_color.to_array(),
            "sheen_roughness": self.sheen_roughness,
            "anisotropy": self.anisotropy,
            "anisotropy_rotation": self.anisotropy_rotation,
            "transmission": self.transmission,
        })
    }

    /// The BRDF seen from `view`, as a function of the light's direction.
    pub fn brdf(self, view: DVec3) -> impl Fn(DVec3) -> DVec3 {
        let round = DVec2::splat(self.roughness.powi(2));
        let f0 =
            (self.specular_color * ((self.ior - 1.0) / (self.ior + 1.0)).powi(2)).min(DVec3::ONE);
        // Turquin's compensation for multiple scattering.
        let single = albedo(|light| DVec3::splat(ggx(round, view, light)));
        let gain = move |f0: DVec3| 1.0 + f0 * (1.0 - single) / single;
        let dielectric = move |light| self.specular * schlick(f0, view, light) * gain(f0);
        let reflected = albedo(|light| dielectric(light) * ggx(round, view, light)).max_element();
        let diffuse = self.base_color / PI * (1.0 - reflected) * (1.0 - self.transmission);

        let cloth = move |light| self.sheen_color * sheen(self.sheen_roughness, view, light);
        let coat = move |light| {
            let alpha = DVec2::splat(self.coat_roughness.powi(2));
            self.coat * schlick(DVec3::splat(0.04), view, light) * ggx(alpha, view, light)
        };
        let [under_cloth, under_coat] =
            [albedo(cloth), albedo(coat)].map(|a| 1.0 - a.max_element());

        let stretched = round.with_x(round.x + (1.0 - round.x) * self.anisotropy.powi(2));
        move |light| {
            let to_grain = |d: DVec3| d.rotate_z(-self.anisotropy_rotation);
            let lobe = ggx(stretched, to_grain(view), to_grain(light));
            let metal = schlick(self.base_color, view, light) * gain(self.base_color) * lobe;
            let base = (diffuse + dielectric(light) * lobe).lerp(metal, self.metallic);
            (base * under_cloth + cloth(light)) * under_coat + coat(light)
        }
    }

    /// What it reflects of uniform light towards `view`.
    pub fn albedo(self, view: DVec3) -> DVec3 {
        albedo(self.brdf(view))
    }
}
