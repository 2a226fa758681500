//! What a glTF material becomes. The expected values are the formulas of the specification.

use base64::Engine as _;
use glam::{Mat3, Vec2, Vec3, Vec4};
use graph_core::import::{self, Choice, Import, Loss, Saving};
use graph_core::{Blend, Inspect, Material, Shading, check};
use serde_json::{Value, json};
use tempfile::TempDir;
use weft::mesh::Mesh;
use weft::picture::Picture;

use crate::bake::{decode_srgb, floats};
use crate::mesh::gltf_file::GltfFile;
use crate::support::model::{embed, png, square};
use crate::support::shot::{LIBRARY, assert_near, places, rgb};

const TEXEL: [u8; 4] = [200, 100, 50, 150];
const SIDE: u32 = 8;

struct Imported {
    folder: TempDir,
    import: Import,
    material: Material,
    mesh: Mesh,
}

fn read(file: &GltfFile) -> Result<(TempDir, Import), String> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("Model 1.GLB");
    std::fs::write(&path, file.glb()).unwrap();
    let import = import::read(&path, &Choice::default()).map_err(|error| error.to_string())?;
    Ok((folder, import))
}

impl Imported {
    fn new(file: &GltfFile) -> Self {
        let (folder, import) = read(file).unwrap();
        let saved = import.save(&folder.path().join("m.json"), &Saving::default()).unwrap();
        let material = Material::load(&saved[0]).unwrap();
        assert_eq!(check(&material, &LIBRARY).diagnostics.to_string(), "");
        Self { folder, import, material, mesh: file.read().unwrap() }
    }

    /// A material whose texture 0 is [`TEXEL`] everywhere, and of which nothing is lost.
    fn of_texel(material: Value) -> Self {
        let mut file = square(json!([material]));
        embed(&mut file, "texel", &png(1, |_, _| TEXEL));
        let imported = Self::new(&file);
        assert_eq!(imported.notes(), []);
        imported
    }

    fn picture(&self, output: &str) -> Picture {
        let value = Inspect::Output(output.to_owned());
        floats(&self.material, self.folder.path(), Some(&self.mesh), value, SIDE)
    }

    #[track_caller]
    fn has(&self, expected: &[(&str, Vec3)]) {
        for &(output, value) in expected {
            let found = rgb(&self.picture(output), 2, 5);
            assert!(found.abs_diff_eq(value, 1e-4), "{output}: {found}, not {value}");
        }
    }

    fn notes(&self) -> Vec<(Loss, &str)> {
        let notes = self.import.materials[0].report.notes();
        notes.map(|note| (note.loss, note.name.as_str())).collect()
    }
}

/// [`TEXEL`] as data, and as a color.
fn texel() -> (Vec4, Vec3) {
    let data = Vec4::from(TEXEL.map(f32::from)) / 255.0;
    (data, data.truncate().map(decode_srgb))
}

fn grey(value: f32) -> Vec3 {
    Vec3::splat(value)
}

#[test]
fn an_empty_material_has_the_defaults_of_gltf() {
    let imported = Imported::of_texel(json!({}));
    imported.has(&[("base_color", Vec3::ONE), ("metallic", Vec3::ONE), ("roughness", Vec3::ONE)]);
    assert!(imported.material.nodes.is_empty());
    assert_eq!(imported.material.settings, Default::default());
}

#[test]
fn core_maps_are_scaled_by_their_factors() {
    let (map, (data, color)) = (json!({ "index": 0 }), texel());
    let imported = Imported::of_texel(json!({
        "pbrMetallicRoughness": {
            "baseColorFactor": [0.5, 0.25, 1, 0.5], "baseColorTexture": map,
            "metallicFactor": 0.5, "roughnessFactor": 0.25, "metallicRoughnessTexture": map,
        },
        "normalTexture": { "index": 0, "scale": 0.5 },
        "occlusionTexture": { "index": 0, "strength": 0.25 },
        "emissiveFactor": [1, 0.5, 0], "emissiveTexture": map,
        "alphaMode": "MASK", "alphaCutoff": 0.3, "doubleSided": true,
        "extensions": { "KHR_materials_emissive_strength": { "emissiveStrength": 8 } },
    }));
    imported.has(&[
        ("base_color", color * Vec3::new(0.5, 0.25, 1.0)),
        ("opacity", grey(data.w * 0.5)),
        ("metallic", grey(data.z * 0.5)),
        ("roughness", grey(data.y * 0.25)),
        ("normal", (data.truncate() * 2.0 - 1.0) * Vec3::new(0.5, 0.5, 1.0)),
        ("occlusion", grey(1.0 + 0.25 * (data.x - 1.0))),
        ("emissive", color * Vec3::new(8.0, 4.0, 0.0)),
    ]);
    let Material { settings, nodes, .. } = &imported.material;
    assert_eq!(
        (settings.blend, settings.alpha_cutoff, settings.double_sided),
        (Blend::Mask, 0.3, true)
    );
    let reads = nodes.values().filter(|node| node.kind == "texture.sample");
    assert_eq!(reads.count(), 2, "one as a color, and one as data");
}

#[test]
fn each_extension_reads_its_own_channels() {
    let (map, (data, color)) = (json!({ "index": 0 }), texel());
    let imported = Imported::of_texel(json!({ "extensions": {
        "KHR_materials_ior": { "ior": 1.33 },
        "KHR_materials_specular": {
            "specularFactor": 0.5, "specularTexture": map,
            "specularColorFactor": [2, 1, 0.5], "specularColorTexture": map,
        },
        "KHR_materials_clearcoat": {
            "clearcoatFactor": 0.9, "clearcoatTexture": map,
            "clearcoatRoughnessFactor": 0.8, "clearcoatRoughnessTexture": map,
            "clearcoatNormalTexture": { "index": 0, "scale": 2 },
        },
        "KHR_materials_sheen": {
            "sheenColorFactor": [0.1, 0.2, 0.3], "sheenColorTexture": map,
            "sheenRoughnessFactor": 0.7, "sheenRoughnessTexture": map,
        },
        "KHR_materials_anisotropy": {
            "anisotropyStrength": 0.6, "anisotropyRotation": 1, "anisotropyTexture": map,
        },
        "KHR_materials_transmission": { "transmissionFactor": 0.4, "transmissionTexture": map },
    }}));
    let signed = data.truncate() * 2.0 - 1.0;
    imported.has(&[
        ("ior", grey(1.33)),
        ("specular", grey(0.5 * data.w)),
        ("specular_color", color * Vec3::new(2.0, 1.0, 0.5)),
        ("coat", grey(0.9 * data.x)),
        ("coat_roughness", grey(0.8 * data.y)),
        ("coat_normal", signed * Vec3::new(2.0, 2.0, 1.0)),
        ("sheen_color", color * Vec3::new(0.1, 0.2, 0.3)),
        ("sheen_roughness", grey(0.7 * data.w)),
        ("anisotropy", grey(0.6 * data.z)),
        ("anisotropy_rotation", grey(Vec2::from_angle(1.0).rotate(signed.truncate()).to_angle())),
        ("transmission", grey(0.4 * data.x)),
    ]);
}

#[test]
fn unlit_and_specular_glossiness_replace_the_core_model() {
    let (data, color) = texel();
    let unlit = Imported::of_texel(json!({
        "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "roughnessFactor": 0.9 },
        "emissiveFactor": [1, 1, 1], "alphaMode": "BLEND",
        "extensions": { "KHR_materials_unlit": {} },
    }));
    unlit.has(&[("base_color", color), ("opacity", grey(data.w)), ("emissive", Vec3::ZERO)]);
    let settings = &unlit.material.settings;
    assert_eq!((settings.shading, settings.blend), (Shading::Unlit, Blend::Blend));

    let older =
        Imported::of_texel(json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": {
            "diffuseFactor": [0.1, 0.2, 0.3, 1], "specularFactor": [0.5, 0.5, 0.5],
            "glossinessFactor": 0.8, "specularGlossinessTexture": { "index": 0 },
        }}}));
    older.has(&[
        ("base_color", Vec3::new(0.1, 0.2, 0.3)),
        ("metallic", Vec3::ZERO),
        ("roughness", grey(1.0 - 0.8 * data.w)),
        ("ior", Vec3::ZERO),
        ("specular_color", color * 0.5),
    ]);
}

#[test]
fn vertex_colors_multiply_the_base_color_and_its_alpha() {
    let core = json!({ "baseColorTexture": { "index": 0 } });
    let mut file = square(json!([{ "pbrMetallicRoughness": core, "alphaMode": "BLEND" }]));
    embed(&mut file, "texel", &png(1, |_, _| TEXEL));
    file.attribute("COLOR_0", &[[0.5, 1.0, 0.25, 0.5]; 6]);
    let (data, color) = texel();
    Imported::new(&file)
        .has(&[("base_color", color * Vec3::new(0.5, 1.0, 0.25)), ("opacity", grey(data.w * 0.5))]);
}

#[test]
fn transforms_uv_sets_and_samplers_choose_the_texel() {
    let (repeat, clamp, mirror) = (10497, 33071, 33648);
    let column = |at: f32, wrap| {
        let within = match wrap {
            10497 => at.rem_euclid(1.0),
            33071 => at.clamp(0.0, 0.999),
            _ => 1.0 - (at.rem_euclid(2.0) - 1.0).abs(),
        };
        (within * 4.0).floor() * 60.0 / 255.0
    };
    for (set, wrap, offset, rotation, scale) in [
        (0, [repeat, clamp], [0.3, -0.2], 0.0, [2.0, 3.0]),
        (1, [clamp, mirror], [0.51, 0.0], 0.0, [1.0, 1.0]),
        (0, [mirror, repeat], [-0.2, 0.1], 0.4, [1.5, -2.0]),
        (1, [repeat, repeat], [0.0, 0.0], 5.0_f32, [1.0, 1.0]),
    ] {
        let transform =
            json!({ "texCoord": set, "offset": offset, "rotation": rotation, "scale": scale });
        let info = json!({
            "index": 0, "texCoord": 1 - set, "extensions": { "KHR_texture_transform": transform },
        });
        let mut file =
            square(json!([{ "pbrMetallicRoughness": { "metallicRoughnessTexture": info } }]));
        embed(&mut file, "grid", &png(4, |x, y| [0, x as u8 * 60, y as u8 * 60, 255]));
        file.push("/samplers", json!({ "magFilter": 9728, "wrapS": wrap[0], "wrapT": wrap[1] }));
        file.json["textures"][0]["sampler"] = 0.into();
        let imported = Imported::new(&file);
        let [across, down] = ["roughness", "metallic"].map(|output| imported.picture(output));
        // V points down, so an anticlockwise turn is a negative angle.
        let matrix = Mat3::from_scale_angle_translation(scale.into(), -rotation, offset.into());
        for (x, y) in places(SIDE, SIDE) {
            let uv = (Vec2::new(x as f32, y as f32) + 0.5) / SIDE as f32;
            let at = matrix.transform_point2(if set == 0 { uv } else { Vec2::new(uv.y, uv.x) });
            assert_near(rgb(&across, x, y), grey(column(at.x, wrap[0])), 1e-4);
            assert_near(rgb(&down, x, y), grey(column(at.y, wrap[1])), 1e-4);
        }
    }
}

#[test]
fn images_come_from_data_uris_and_escaped_paths() {
    let bytes = png(1, |_, _| TEXEL);
    let beside = TempDir::new().unwrap();
    std::fs::write(beside.path().join("a b é.png"), &bytes).unwrap();
    let data = base64::engine::general_purpose::STANDARD.encode(&bytes);
    let folder = beside.path().file_name().unwrap().to_str().unwrap();
    for uri in [format!("data:image/png;base64,{data}"), format!("..\\{folder}/a%20b%20%C3%A9.png")]
    {
        let mut file =
            square(json!([{ "emissiveFactor": [1, 1, 1], "emissiveTexture": { "index": 0 } }]));
        (file.json["images"], file.json["textures"]) =
            (json!([{ "uri": uri }]), json!([{ "source": 0 }]));
        Imported::new(&file).has(&[("emissive", texel().1)]);
    }
}

#[test]
fn a_file_from_windows_may_be_in_utf16_and_name_its_files_in_another_case() {
    let folder = TempDir::new().unwrap();
    let corners: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let text = json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "uri": "corners.bin", "byteLength": 36 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "material": 0 }] }],
        "images": [{ "uri": "wood.png" }],
        "textures": [{ "source": 0 }],
        "materials": [{ "name": "Chêne", "emissiveTexture": { "index": 0 } }],
    });
    let units = format!("\u{feff}{text}");
    for (name, bytes) in [
        ("a.gltf", Vec::from_iter(units.encode_utf16().flat_map(u16::to_le_bytes))),
        ("Corners.BIN", Vec::from_iter(corners.into_iter().flat_map(f32::to_le_bytes))),
        ("Wood.PNG", png(1, |_, _| TEXEL)),
    ] {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let file = folder.path().join("a.gltf");
    assert_eq!(Mesh::open(&file).unwrap().positions().as_flattened(), corners);
    let imported = &import::read(&file, &Choice::default()).unwrap().materials[0];
    assert_eq!((imported.name.as_str(), imported.report.notes().len()), ("Chêne", 0));
    let (_, texture) = imported.material.textures().next().unwrap();
    assert!(std::path::Path::new(texture.path.as_ref().unwrap()).is_file());
}

#[test]
fn whatever_is_lost_is_reported_by_name() {
    let mut file = square(json!([{
        "pbrMetallicRoughness": {
            "baseColorTexture": { "index": 0, "texCoord": 3, "extensions": { "ACME_swirl": {} } },
        },
        "normalTexture": { "index": 1 },
        "occlusionTexture": { "index": 2 },
        "glow": 1,
        "extras": { "author": "anyone" },
        "extensions": { "KHR_materials_volume": {}, "KHR_materials_sheen": { "fuzz": 1 } },
    }]));
    file.json["images"] = json!([{ "uri": "gone.png" }, { "name": "torn", "bufferView": 99 }]);
    file.json["textures"] = json!([
        { "source": 0 }, { "source": 1 }, { "extensions": { "KHR_texture_basisu": { "source": 0 } } },
    ]);
    let pointer = json!({ "KHR_animation_pointer": { "pointer": "/materials/0/alphaCutoff" } });
    let target = json!({ "path": "pointer", "extensions": pointer });
    file.json["animations"] = json!([{ "channels": [{ "sampler": 0, "target": target }] }]);
    let imported = Imported::new(&file);
    let mut notes = imported.notes();
    notes.sort_unstable();
    let missing = ["gone.png", "textures[2]", "torn"].map(|name| (Loss::Missing, name));
    let not_shown = [
        "ACME_swirl",
        "KHR_animation_pointer",
        "KHR_materials_volume",
        "KHR_texture_basisu",
        "TEXCOORD_3",
        "fuzz",
        "glow",
    ];
    assert_eq!(notes, [&missing[..], &not_shown.map(|name| (Loss::NotShown, name))].concat());
    imported.has(&[("base_color", Vec3::ONE), ("normal", Vec3::Z)]);
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (material, words) in [
        (json!(3), "`materials[0]` must be an object"),
        (json!({ "emissiveFactor": [1, 1] }), "`materials[0].emissiveFactor` must be a list of 3"),
        (json!({ "alphaCutoff": 1e60 }), "`materials[0].alphaCutoff` must be a number"),
        (json!({ "alphaMode": "ADD" }), "OPAQUE, MASK or BLEND"),
        (json!({ "normalTexture": { "index": 7 } }), "normalTexture`: there is no texture 7"),
        (
            json!({ "normalTexture": { "index": -1 } }),
            "normalTexture.index` must be a whole number",
        ),
    ] {
        let error = read(&square(json!([material]))).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn each_material_names_the_part_of_the_mesh_that_has_it() {
    let mut file = square(json!([{ "name": "Seat" }, { "name": "Leg #1" }, { "name": "Spare" }]));
    let corners = file.floats(&[[5.0, 0.0, 0.0], [6.0, 0.0, 0.0], [5.0, 1.0, 0.0]]);
    file.push(
        "/meshes/0/primitives",
        json!({ "attributes": { "POSITION": corners }, "material": 1 }),
    );
    let (folder, import) = read(&file).unwrap();
    let left_edge =
        |path: &str| Mesh::open(&folder.path().join(path)).map(|mesh| mesh.bounds().min.x);
    let own = import.materials.iter().map(|imported| imported.material.layout.mesh.as_deref());
    let edges = Vec::from_iter(own.map(|path| left_edge(path?).ok()));
    assert_eq!(edges, [Some(0.0), Some(5.0), None]);
    assert_eq!(left_edge("Model 1.GLB#Leg #1").unwrap(), 5.0);
    assert!(left_edge("Model 1.GLB#Arm").unwrap_err().cause.contains("no material `Arm`"));
}
