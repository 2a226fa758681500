//! A glTF material and its extensions, output by output.

use super::maps::{Content, Maps, Role};
use super::object::Object;
use crate::import::Report;
use crate::import::builder::literal;
use crate::{Blend, Input, Material, Output, Parameter, ParameterValue, Shading};

/// The outputs that have a parameter even where it holds their default.
const ALWAYS: &[&str] = &["base_color", "metallic", "roughness"];

/// What an unlit material holds only for viewers that do not know the extension.
const LIT_ONLY: &[&str] = &[
    "metallicFactor",
    "roughnessFactor",
    "metallicRoughnessTexture",
    "normalTexture",
    "occlusionTexture",
    "emissiveFactor",
    "emissiveTexture",
];

pub fn convert(source: &Object, maps: Maps) -> Result<(Material, Report), String> {
    let mut surface = Surface { maps, group: "Base" };
    surface.settings(source)?;
    let core = source.object("pbrMetallicRoughness")?;
    if source.extension("KHR_materials_unlit")?.exists() {
        surface.maps.builder.graph.settings.shading = Shading::Unlit;
        surface.base(&core, "baseColorFactor", "baseColorTexture")?;
        core.ignore(LIT_ONLY);
        source.ignore(LIT_ONLY);
        core.report_rest(&mut surface.maps.report);
    } else {
        surface.lit(source, &core)?;
    }
    let Maps { builder, mut report, .. } = surface.maps;
    source.report_rest(&mut report);
    Ok((builder.graph, report))
}

struct Surface<'a, 'file> {
    maps: Maps<'a, 'file>,
    /// The heading of the parameters that are added.
    group: &'static str,
}

impl Surface<'_, '_> {
    fn settings(&mut self, source: &Object) -> Result<(), String> {
        let settings = &mut self.maps.builder.graph.settings;
        settings.double_sided = source.flag("doubleSided")?;
        settings.alpha_cutoff = source.number("alphaCutoff", 0.5)?;
        settings.blend = match source.text("alphaMode")? {
            None | Some("OPAQUE") => Blend::Opaque,
            Some("MASK") => Blend::Mask,
            Some("BLEND") => Blend::Blend,
            Some(_) => return Err(source.error_here("alphaMode", "OPAQUE, MASK or BLEND")),
        };
        Ok(())
    }

    fn lit(&mut self, source: &Object, core: &Object) -> Result<(), String> {
        let older = source.extension("KHR_materials_pbrSpecularGlossiness")?;
        if older.exists() {
            self.specular_glossiness(&older)?;
            older.report_rest(&mut self.maps.report);
        } else {
            self.metallic_roughness(core)?;
            core.report_rest(&mut self.maps.report);
        }
        self.normal("normal", "Normal", &source.object("normalTexture")?)?;
        self.occlusion(&source.object("occlusionTexture")?)?;
        self.group = "Emission";
        self.emission(source)?;

        type Layer<S> = fn(&mut S, &Object) -> Result<(), String>;
        let layers: [(_, _, Layer<Self>); 6] = [
            ("KHR_materials_ior", "Specular", Self::ior),
            ("KHR_materials_specular", "Specular", Self::specular),
            ("KHR_materials_clearcoat", "Coat", Self::coat),
            ("KHR_materials_sheen", "Sheen", Self::sheen),
            ("KHR_materials_anisotropy", "Anisotropy", Self::anisotropy),
            ("KHR_materials_transmission", "Transmission", Self::transmission),
        ];
        // The older model allows no layers, so any that it has stay unread and are reported.
        for (name, group, layer) in layers.into_iter().filter(|_| !older.exists()) {
            let extension = source.extension(name)?;
            self.group = group;
            layer(self, &extension)?;
            extension.report_rest(&mut self.maps.report);
        }
        Ok(())
    }

    fn base(
        &mut self,
        from: &Object,
        factor: &'static str,
        map: &'static str,
    ) -> Result<(), String> {
        let [red, green, blue, alpha] = from.numbers(factor, [1.0; 4])?;
        let mut color = self.sample(from, map, "Base Color", Content::Color)?;
        if self.maps.usage.has_colors {
            let painted = self.maps.builder.call("vertex_color", "input.vertex_color", []);
            color = Some(match color {
                Some(map) => self.multiply("painted", map, painted),
                None => painted,
            });
        }
        if self.maps.builder.graph.settings.blend != Blend::Opaque {
            let map = color.as_ref().map(|color| self.maps.component(color, "w"));
            self.scaled("opacity", "Opacity", &[alpha], map);
        }
        self.scaled("base_color", "Base Color", &[red, green, blue], color);
        Ok(())
    }

    fn metallic_roughness(&mut self, core: &Object) -> Result<(), String> {
        self.base(core, "baseColorFactor", "baseColorTexture")?;
        let map =
            self.sample(core, "metallicRoughnessTexture", "Metallic Roughness", Content::Data)?;
        for (output, name, key, component) in [
            ("metallic", "Metallic", "metallicFactor", "z"),
            ("roughness", "Roughness", "roughnessFactor", "y"),
        ] {
            let map = map.as_ref().map(|map| self.maps.component(map, component));
            self.scaled(output, name, &[core.number(key, 1.0)?], map);
        }
        Ok(())
    }

    /// An index of refraction of 0 gives a reflectance of 1, which the specular color then scales.
    fn specular_glossiness(&mut self, from: &Object) -> Result<(), String> {
        self.base(from, "diffuseFactor", "diffuseTexture")?;
        self.set("ior", literal(&[0.0]));
        let map =
            self.sample(from, "specularGlossinessTexture", "Specular Glossiness", Content::Color)?;
        let factor = from.number("glossinessFactor", 1.0)?;
        let mut gloss = self.parameter("Glossiness", &[factor], Some([0.0, 1.0]));
        if let Some(map) = &map {
            let alpha = self.maps.component(map, "w");
            gloss = self.multiply("glossiness", alpha, gloss);
        }
        let roughness = self.maps.builder.call("roughness", "math.one_minus", [("x", gloss)]);
        self.set("roughness", roughness);
        let color = from.numbers("specularFactor", [1.0; 3])?;
        self.scaled("specular_color", "Specular Color", &color, map);
        Ok(())
    }

    fn normal(&mut self, output: &str, name: &'static str, info: &Object) -> Result<(), String> {
        let scale = info.number("scale", 1.0)?;
        let strength = (scale != 1.0).then(|| {
            ("strength", self.parameter(&format!("{name} Strength"), &[scale], Some([0.0, 2.0])))
        });
        let role = Role { name, group: self.group, content: Content::Normal };
        if let Some(normal) = self.maps.read(info, role, "texture.normal_map", strength)? {
            self.set(output, normal);
        }
        Ok(())
    }

    fn occlusion(&mut self, info: &Object) -> Result<(), String> {
        let strength = info.number("strength", 1.0)?;
        let role = Role { name: "Occlusion", group: self.group, content: Content::Data };
        let Some(map) = self.maps.sample(info, role)? else { return Ok(()) };
        let mut occlusion = self.maps.component(&map, "x");
        if strength != 1.0 {
            let amount = self.parameter("Occlusion Strength", &[strength], Some([0.0, 1.0]));
            let inputs = [("a", literal(&[1.0])), ("b", occlusion), ("amount", amount)];
            occlusion = self.maps.builder.call("occlusion", "math.blend", inputs);
        }
        self.set("occlusion", occlusion);
        Ok(())
    }

    fn emission(&mut self, source: &Object) -> Result<(), String> {
        let map = self.sample(source, "emissiveTexture", "Emissive", Content::Color)?;
        self.scaled("emissive", "Emissive", &source.numbers("emissiveFactor", [0.0; 3])?, map);
        let extension = source.extension("KHR_materials_emissive_strength")?;
        let strength = extension.number("emissiveStrength", 1.0)?;
        extension.report_rest(&mut self.maps.report);
        if strength != 1.0
            && let Some(color) = self.maps.builder.graph.outputs.remove("emissive")
        {
            let range = [0.0, (2.0 * strength).clamp(10.0, f32::MAX.into())];
            let strength = self.parameter("Emissive Strength", &[strength], Some(range));
            let glow = self.multiply("emissive_strength", color, strength);
            self.set("emissive", glow);
        }
        Ok(())
    }

    fn ior(&mut self, from: &Object) -> Result<(), String> {
        self.scaled("ior", "IOR", &[from.number("ior", 1.5)?], None);
        Ok(())
    }

    fn specular(&mut self, from: &Object) -> Result<(), String> {
        let map = self.sample(from, "specularColorTexture", "Specular Color", Content::Color)?;
        let color = from.numbers("specularColorFactor", [1.0; 3])?;
        self.scaled("specular_color", "Specular Color", &color, map);
        self.share(from, "specular", "Specular", ("specularFactor", 1.0), ("specularTexture", "w"))
    }

    fn coat(&mut self, from: &Object) -> Result<(), String> {
        self.share(from, "coat", "Coat", ("clearcoatFactor", 0.0), ("clearcoatTexture", "x"))?;
        let (factor, map) = (("clearcoatRoughnessFactor", 0.0), ("clearcoatRoughnessTexture", "y"));
        self.share(from, "coat_roughness", "Coat Roughness", factor, map)?;
        self.normal("coat_normal", "Coat Normal", &from.object("clearcoatNormalTexture")?)
    }

    fn sheen(&mut self, from: &Object) -> Result<(), String> {
        let map = self.sample(from, "sheenColorTexture", "Sheen Color", Content::Color)?;
        let color = from.numbers("sheenColorFactor", [0.0; 3])?;
        self.scaled("sheen_color", "Sheen Color", &color, map);
        let (factor, map) = (("sheenRoughnessFactor", 0.0), ("sheenRoughnessTexture", "w"));
        self.share(from, "sheen_roughness", "Sheen Roughness", factor, map)
    }

    fn anisotropy(&mut self, from: &Object) -> Result<(), String> {
        const ROTATION: &str = "anisotropy_rotation";
        let map = self.sample(from, "anisotropyTexture", "Anisotropy", Content::Direction)?;
        let strength = map.as_ref().map(|map| self.maps.component(map, "z"));
        self.scaled(
            "anisotropy",
            "Anisotropy",
            &[from.number("anisotropyStrength", 0.0)?],
            strength,
        );
        self.scaled(
            ROTATION,
            "Anisotropy Rotation",
            &[from.number("anisotropyRotation", 0.0)?],
            None,
        );
        let Some(map) = map else { return Ok(()) };

        let direction = self.maps.builder.call("direction", "normal.unpack", [("color", map)]);
        let inputs = ["y", "x"].map(|axis| (axis, self.maps.component(&direction, axis)));
        let builder = &mut self.maps.builder;
        let mut angle = builder.call("direction_angle", "math.atan2", inputs);
        if let Some(turn) = builder.graph.outputs.remove(ROTATION) {
            angle = builder.call(ROTATION, "math.add", [("a", angle), ("b", turn)]);
        }
        self.set(ROTATION, angle);
        Ok(())
    }

    fn transmission(&mut self, from: &Object) -> Result<(), String> {
        let (factor, map) = (("transmissionFactor", 0.0), ("transmissionTexture", "x"));
        self.share(from, "transmission", "Transmission", factor, map)
    }

    /// An output that is a factor times one component of a texture.
    fn share(
        &mut self,
        from: &Object,
        output: &str,
        name: &'static str,
        (factor, default): (&'static str, f64),
        (map, component): (&'static str, &str),
    ) -> Result<(), String> {
        let content = if component == "w" { Content::Alpha } else { Content::Data };
        let map = self.sample(from, map, name, content)?;
        let map = map.map(|map| self.maps.component(&map, component));
        self.scaled(output, name, &[from.number(factor, default)?], map);
        Ok(())
    }

    /// Sets `output` to `factor` times `map`, with nothing in the graph that changes nothing.
    fn scaled(&mut self, output: &str, name: &str, factor: &[f64], map: Option<Input>) {
        let known = Output::named(output);
        let range = known.and_then(|output| output.range).map(Into::into);
        let is_default = known.is_some_and(|known| known.default_value().components() == factor);
        let input = match map {
            None if is_default && !ALWAYS.contains(&output) => return,
            None => self.parameter(name, factor, range),
            Some(map) if factor.iter().all(|&part| part == 1.0) => map,
            Some(map) => {
                let factor = self.parameter(name, factor, range);
                self.multiply(output, map, factor)
            }
        };
        self.set(output, input);
    }

    fn sample(
        &mut self,
        from: &Object,
        key: &'static str,
        name: &'static str,
        content: Content,
    ) -> Result<Option<Input>, String> {
        self.maps.sample(&from.object(key)?, Role { name, group: self.group, content })
    }

    fn parameter(&mut self, name: &str, value: &[f64], range: Option<[f64; 2]>) -> Input {
        let mut parameter = Parameter::new(match *value {
            [red, green, blue] => ParameterValue::Color3([red, green, blue]),
            _ => ParameterValue::Float(value[0]),
        });
        (parameter.range, parameter.group) = (range, Some(self.group.to_owned()));
        self.maps.builder.parameter(name, parameter)
    }

    fn multiply(&mut self, hint: &str, a: Input, b: Input) -> Input {
        self.maps.builder.call(hint, "math.multiply", [("a", a), ("b", b)])
    }

    fn set(&mut self, output: &str, input: Input) {
        self.maps.builder.graph.outputs.set(output, input);
    }
}
