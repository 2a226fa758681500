//! Baked outputs as a glTF material. What is the same everywhere becomes a factor, and the rest is
//! packed into the channels that glTF reads it from.

use std::collections::BTreeMap;
use std::f32::consts::TAU;

use graph_core::{Blend, Inspect, Output, Place, Shading};
use serde_json::{Value, json};

use super::file::File;
use super::texture::texture;
use crate::baker::Baker;
use crate::values::BakedValues;
use crate::{BakeError, Encoding};

/// The outputs that glTF holds from 0 to 1, and that Weft does not itself clamp to that.
const CLIPPED: &[&str] = &["base_color", "sheen_color"];

type BakedOutputs = BTreeMap<&'static str, BakedValues>;

struct Writer<'a, 'b> {
    baker: &'a mut Baker<'b>,
    file: &'a mut File,
    baked: BakedOutputs,
}

pub fn write(baker: &mut Baker, file: &mut File, baked: BakedOutputs) -> Result<Value, BakeError> {
    let settings = &baker.source.material.settings;
    let mut material = json!({ "name": baker.source.name });
    let mut writer = Writer { baker, file, baked };
    if settings.double_sided {
        material["doubleSided"] = true.into();
    }
    match settings.blend {
        Blend::Opaque => {}
        Blend::Mask => {
            material["alphaMode"] = "MASK".into();
            material["alphaCutoff"] = settings.alpha_cutoff.max(0.0).into();
        }
        Blend::Add => {
            material["alphaMode"] = "BLEND".into();
            writer.approximate_additive_blend(settings.shading);
        }
        _ => material["alphaMode"] = "BLEND".into(),
    }
    writer.clamp_to_gltf_ranges();
    writer.base(&mut material)?;
    if settings.shading == Shading::Unlit {
        // For viewers that do not know the extension.
        material["pbrMetallicRoughness"]["metallicFactor"] = 0.into();
        writer.file.extend(&mut material, "KHR_materials_unlit", json!({}));
        return Ok(material);
    }
    writer.metallic_roughness(&mut material)?;
    writer.normal(&mut material, "normal", "normalTexture")?;
    writer.emission(&mut material)?;
    writer.specular(&mut material)?;
    writer.coat(&mut material)?;
    writer.sheen(&mut material)?;
    writer.anisotropy(&mut material)?;
    writer.transmission(&mut material)?;
    Ok(material)
}

/// The shortest decimal that reads as `number`.
fn shortest_decimal(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(number.into())
}

/// The reflectance of a dielectric at normal incidence (F0).
fn reflectance(ior: f32) -> f32 {
    ((ior - 1.0) / (ior + 1.0)).powi(2).min(1.0)
}

impl Writer<'_, '_> {
    /// Over black, a color `c` with alpha `a` is the same as adding `c * a`. The least alpha that
    /// gives the color hides least of what is behind.
    fn approximate_additive_blend(&mut self, shading: Shading) {
        let loss = "glTF cannot add light, so the material is blended, and dims what is behind it";
        self.baker.warn(Place::Key("settings.blend".to_owned()), loss);
        if shading == Shading::Lit {
            return;
        }
        let (mut colors, mut alphas) = (Vec::new(), Vec::new());
        let (color, opacity) = (&self.baked["base_color"], &self.baked["opacity"]);
        for index in 0..color.pixels().len().max(opacity.pixels().len()) {
            let light = glam::Vec3::from_slice(color.pixel(index))
                * opacity.pixel(index)[0].clamp(0.0, 1.0);
            let alpha = light.max_element().clamp(1e-6, 1.0);
            colors.extend((light / alpha).to_array());
            alphas.push(alpha);
        }
        self.baked.insert("base_color", BakedValues::new(3, colors).compact());
        self.baked.insert("opacity", BakedValues::new(1, alphas).compact());
    }

    /// Leaves only numbers that glTF allows, so that a factor is always valid.
    fn clamp_to_gltf_ranges(&mut self) {
        for (&name, layer) in &mut self.baked {
            let is_finite = layer.values().iter().all(|value| value.is_finite());
            if CLIPPED.contains(&name) || !is_finite {
                self.baker.warn_of_clipping(&Inspect::Output(name.to_owned()), layer, 0.0);
            }
            let (least, most) = match name {
                "normal" | "coat_normal" | "anisotropy_rotation" => (f32::MIN, f32::MAX),
                "emissive" | "specular_color" | "ior" => (0.0, f32::MAX),
                _ => (0.0, 1.0),
            };
            let bound = |value: f32| if value.is_finite() { value.clamp(least, most) } else { 0.0 };
            layer.change(|pixel| pixel.iter_mut().for_each(|value| *value = bound(*value)));
        }
    }

    fn varies(&self, name: &str) -> bool {
        self.baked[name].constant().is_none()
    }

    fn is_default(&self, name: &str) -> bool {
        let output = Output::named(name);
        output.is_some_and(|output| self.baked[name].is(output.default_value().components()))
    }

    /// The value of an output that is the same everywhere, or else ones.
    fn factors(&self, name: &str) -> Vec<f64> {
        let layer = &self.baked[name];
        let factor = |&value| if self.varies(name) { 1.0 } else { shortest_decimal(value) };
        layer.pixel(0).iter().map(factor).collect()
    }

    fn factor(&self, name: &str) -> f64 {
        self.factors(name)[0]
    }

    /// Packs outputs into one texture, a scalar or a color's own component in each channel. What
    /// does not vary is white there. Each of `uses` is an object's key and the outputs behind it.
    fn pack(
        &mut self,
        encoding: Encoding,
        channels: [Option<&str>; 4],
        uses: &mut [(&mut Value, &[&str])],
    ) -> Result<(), BakeError> {
        let varying = channels.map(|name| name.filter(|name| self.varies(name)));
        let mut names = Vec::from_iter(varying.into_iter().flatten());
        names.dedup();
        if names.is_empty() {
            return Ok(());
        }
        let baked = varying.map(|name| name.map(|name| &self.baked[name]));
        let pixel = |index| {
            std::array::from_fn(|channel| {
                let pixel = baked[channel].map_or(&[1.0][..], |layer| layer.pixel(index));
                pixel[channel % pixel.len()]
            })
        };
        let info = texture(self.baker, self.file, &names.join("_"), encoding, pixel)?;
        for (slot, outputs) in uses {
            if outputs.iter().any(|name| self.varies(name)) {
                slot.clone_from(&info);
            }
        }
        Ok(())
    }

    fn base(&mut self, material: &mut Value) -> Result<(), BakeError> {
        let (color, mut map) = (Some("base_color"), Value::Null);
        let channels = [color, color, color, Some("opacity")];
        self.pack(Encoding::Srgb, channels, &mut [(&mut map, &["base_color", "opacity"])])?;
        let factor = [self.factors("base_color"), self.factors("opacity")].concat();
        material["pbrMetallicRoughness"] =
            without_nulls(json!({ "baseColorFactor": factor, "baseColorTexture": map }));
        Ok(())
    }

    fn metallic_roughness(&mut self, material: &mut Value) -> Result<(), BakeError> {
        let core = &mut material["pbrMetallicRoughness"];
        core["metallicFactor"] = self.factor("metallic").into();
        core["roughnessFactor"] = self.factor("roughness").into();
        let [mut occlusion, mut map] = [Value::Null, Value::Null];
        self.pack(
            Encoding::Linear,
            [Some("occlusion"), Some("roughness"), Some("metallic"), None],
            &mut [(&mut occlusion, &["occlusion"]), (&mut map, &["roughness", "metallic"])],
        )?;
        set(core, "metallicRoughnessTexture", map);
        if !self.varies("occlusion") && !self.is_default("occlusion") {
            // Occlusion has no factor.
            let layer = &self.baked["occlusion"];
            let pixel = |index| layer.rgba(index);
            occlusion = texture(self.baker, self.file, "occlusion", Encoding::Linear, pixel)?;
        }
        set(material, "occlusionTexture", occlusion);
        Ok(())
    }

    fn normal(&mut self, object: &mut Value, name: &str, key: &str) -> Result<(), BakeError> {
        if !self.is_default(name) {
            let pixel = |index| self.baked[name].rgba(index);
            object[key] = texture(self.baker, self.file, name, Encoding::Signed, pixel)?;
        }
        Ok(())
    }

    /// Divides a color that passes 1 by its peak, and gives what it was divided by.
    fn normalize_peak(&mut self, name: &'static str) -> f32 {
        let scale = self.baked[name].peak().max(1.0);
        self.baked.entry(name).and_modify(|layer| {
            layer.change(|pixel| pixel.iter_mut().for_each(|value| *value /= scale));
        });
        scale
    }

    fn emission(&mut self, material: &mut Value) -> Result<(), BakeError> {
        if self.is_default("emissive") {
            return Ok(());
        }
        let (strength, color, mut map) =
            (self.normalize_peak("emissive"), Some("emissive"), Value::Null);
        self.pack(Encoding::Srgb, [color, color, color, None], &mut [(&mut map, &["emissive"])])?;
        material["emissiveFactor"] = self.factors("emissive").into();
        set(material, "emissiveTexture", map);
        if strength > 1.0 {
            let extension = json!({ "emissiveStrength": shortest_decimal(strength) });
            self.file.extend(material, "KHR_materials_emissive_strength", extension);
        }
        Ok(())
    }

    /// glTF has one index of refraction, which is 0 or at least 1. It only scales the specular
    /// color, so that color takes up the difference from the index that reflects most.
    fn single_ior(&mut self) -> f32 {
        let (ior, color) = (&self.baked["ior"], &self.baked["specular_color"]);
        let all = ior.values().iter().copied();
        let most = all.max_by(|&a, &b| reflectance(a).total_cmp(&reflectance(b))).unwrap_or(1.5);
        if self.varies("ior") && reflectance(most) > 0.0 {
            let tinted = ior.values().iter().enumerate().flat_map(|(index, &own)| {
                let share = reflectance(own) / reflectance(most);
                color.pixel(index).iter().map(move |value| value * share)
            });
            let tinted = BakedValues::new(3, tinted.collect());
            self.baked.insert("specular_color", tinted);
        }
        // An index of refraction and its reciprocal have the same reflectance.
        if most >= 1.0 {
            most
        } else if most > 1e-6 {
            most.recip()
        } else {
            0.0
        }
    }

    fn specular(&mut self, material: &mut Value) -> Result<(), BakeError> {
        let ior = self.single_ior();
        if ior != 1.5 {
            self.file.extend(
                material,
                "KHR_materials_ior",
                json!({ "ior": shortest_decimal(ior) }),
            );
        }
        if self.is_default("specular") && self.is_default("specular_color") {
            return Ok(());
        }
        let scale =
            if self.varies("specular_color") { self.normalize_peak("specular_color") } else { 1.0 };
        let [color_map, map] = self.color_and_alpha("specular_color", "specular")?;
        let color =
            self.factors("specular_color").into_iter().map(|part| part * shortest_decimal(scale));
        let extension = json!({
            "specularFactor": self.factor("specular"),
            "specularTexture": map,
            "specularColorFactor": Vec::from_iter(color),
            "specularColorTexture": color_map,
        });
        self.file.extend(material, "KHR_materials_specular", without_nulls(extension));
        Ok(())
    }

    /// One texture for both, given once for each that varies.
    fn color_and_alpha(&mut self, color: &str, alpha: &str) -> Result<[Value; 2], BakeError> {
        let [mut first, mut second] = [Value::Null, Value::Null];
        let channels = [color, color, color, alpha].map(Some);
        self.pack(
            Encoding::Srgb,
            channels,
            &mut [(&mut first, &[color]), (&mut second, &[alpha])],
        )?;
        Ok([first, second])
    }

    fn coat(&mut self, material: &mut Value) -> Result<(), BakeError> {
        if self.is_default("coat") {
            return Ok(());
        }
        let [mut map, mut roughness] = [Value::Null, Value::Null];
        self.pack(
            Encoding::Linear,
            [Some("coat"), Some("coat_roughness"), None, None],
            &mut [(&mut map, &["coat"]), (&mut roughness, &["coat_roughness"])],
        )?;
        let mut extension = without_nulls(json!({
            "clearcoatFactor": self.factor("coat"),
            "clearcoatTexture": map,
            "clearcoatRoughnessFactor": self.factor("coat_roughness"),
            "clearcoatRoughnessTexture": roughness,
        }));
        self.normal(&mut extension, "coat_normal", "clearcoatNormalTexture")?;
        self.file.extend(material, "KHR_materials_clearcoat", extension);
        Ok(())
    }

    fn sheen(&mut self, material: &mut Value) -> Result<(), BakeError> {
        if self.is_default("sheen_color") {
            return Ok(());
        }
        let [color, roughness] = self.color_and_alpha("sheen_color", "sheen_roughness")?;
        let extension = json!({
            "sheenColorFactor": self.factors("sheen_color"),
            "sheenColorTexture": color,
            "sheenRoughnessFactor": self.factor("sheen_roughness"),
            "sheenRoughnessTexture": roughness,
        });
        self.file.extend(material, "KHR_materials_sheen", without_nulls(extension));
        Ok(())
    }

    fn anisotropy(&mut self, material: &mut Value) -> Result<(), BakeError> {
        const ROTATION: &str = "anisotropy_rotation";
        if self.is_default("anisotropy") {
            return Ok(());
        }
        let (strength, rotation) = (&self.baked["anisotropy"], &self.baked[ROTATION]);
        let turn = rotation.constant().map_or(0.0, |angle| angle[0]);
        let mut extension = json!({
            "anisotropyStrength": self.factor("anisotropy"),
            "anisotropyRotation": shortest_decimal(turn % TAU),
        });
        if self.varies("anisotropy") || self.varies(ROTATION) {
            let pixel = |index| {
                let (sin, cos) = (rotation.pixel(index)[0] - turn).sin_cos();
                let share = strength.constant().map_or_else(|| strength.pixel(index)[0], |_| 1.0);
                [0.5 + 0.5 * cos, 0.5 + 0.5 * sin, share, 1.0]
            };
            extension["anisotropyTexture"] =
                texture(self.baker, self.file, "anisotropy", Encoding::Linear, pixel)?;
        }
        self.file.extend(material, "KHR_materials_anisotropy", extension);
        Ok(())
    }

    fn transmission(&mut self, material: &mut Value) -> Result<(), BakeError> {
        if self.is_default("transmission") {
            return Ok(());
        }
        let (own, mut map) = (Some("transmission"), Value::Null);
        self.pack(Encoding::Linear, [own, own, own, None], &mut [(&mut map, &["transmission"])])?;
        let extension = json!({ "transmissionFactor": self.factor("transmission"), "transmissionTexture": map });
        self.file.extend(material, "KHR_materials_transmission", without_nulls(extension));
        Ok(())
    }
}

/// `object` without its nulls.
fn without_nulls(mut object: Value) -> Value {
    object.as_object_mut().into_iter().for_each(|keys| keys.retain(|_, value| !value.is_null()));
    object
}

fn set(object: &mut Value, key: &str, value: Value) {
    if !value.is_null() {
        object[key] = value;
    }
}
