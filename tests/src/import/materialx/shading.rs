//! The shading models, as Weft's outputs.

use graph_core::import::Imported;
use graph_core::{Blend, Shading};
use serde_json::{Value as Json, json};

use super::{assert_near, kinds, materials, notes, output, saved};

fn shaded(model: &str, inputs: &str, rest: &str) -> Imported {
    let material = "<surfacematerial m material>(surfaceshader surfaceshader @s)</surfacematerial>";
    let [imported] =
        materials(&format!("<{model} s surfaceshader>{inputs}</{model}>{material}{rest}"))
            .try_into()
            .unwrap();
    imported
}

/// Asserts that just these outputs are set, and with no node.
#[track_caller]
fn assert_outputs(imported: &Imported, expected: Json) {
    let numbers = |value: &Json| match value {
        Json::Array(numbers) => {
            Vec::from_iter(numbers.iter().map(|number| number.as_f64().unwrap()))
        }
        number => vec![number.as_f64().unwrap(); 3],
    };
    let found = &saved(imported)["outputs"];
    assert_eq!(found.as_object().unwrap().len(), expected.as_object().unwrap().len(), "{found}");
    for (name, value) in expected.as_object().unwrap() {
        let is_near =
            numbers(&found[name]).iter().zip(numbers(value)).all(|(a, b)| (a - b).abs() < 1e-5);
        assert!(is_near, "`{name}` in {found}");
    }
}

#[test]
fn each_model_has_its_own_defaults() {
    for (model, expected) in [
        ("standard_surface", json!({ "base_color": 0.8, "roughness": 0.2 })),
        ("open_pbr_surface", json!({ "base_color": 0.8, "roughness": 0.3 })),
        ("gltf_pbr", json!({ "metallic": 1, "roughness": 1 })),
        ("UsdPreviewSurface", json!({ "base_color": 0.18 })),
        ("disney_principled", json!({ "base_color": 0.16 })),
    ] {
        let imported = shaded(model, "", "");
        assert_outputs(&imported, expected);
        assert!(
            imported.report.is_empty() && imported.material.settings == Default::default(),
            "{model}"
        );
    }
}

#[test]
fn standard_surface_and_open_pbr_fold_their_weights_into_colors() {
    let expected = json!({
        "base_color": [0.25, 0.1875, 0.0], "metallic": 0.25, "roughness": 0.6, "specular": 0.75, "ior": 1.4,
        "sheen_color": [0.0, 0.5, 0.0], "sheen_roughness": 0.4, "coat": 0.5, "coat_roughness": 0.2,
        "emissive": [2.0, 0.0, 0.0], "opacity": 0.5,
    });
    let shared =
        "(base_color color3 1,0.5,0)(specular_roughness float 0.6)(coat_color color3 0,0.5,1)
        (coat_roughness float 0.2)(emission_color color3 1,0,0)";
    let standard = "(base float 0.5)(metalness float 0.25)(specular float 0.75)(specular_IOR float 1.4)(sheen float 0.5)
        (sheen_color color3 0,1,0)(sheen_roughness float 0.4)(coat float 0.5)(emission float 4)
        (opacity color3 0.5,0.5,0.5)(thin_walled boolean true)";
    let open = "(base_weight float 0.5)(base_metalness float 0.25)(specular_weight float 0.75)(specular_ior float 1.4)
        (fuzz_weight float 0.5)(fuzz_color color3 0,1,0)(fuzz_roughness float 0.4)(coat_weight float 0.5)
        (emission_luminance float 4)(geometry_opacity float 0.5)(geometry_thin_walled boolean true)";
    for (model, own) in [("standard_surface", standard), ("open_pbr_surface", open)] {
        let imported = shaded(model, &format!("{shared}{own}"), "");
        assert_outputs(&imported, expected.clone());
        let settings = &imported.material.settings;
        assert!(
            settings.blend == Blend::Blend && settings.double_sided && imported.report.is_empty()
        );
    }
}

#[test]
fn glass_takes_its_tint_from_the_transmission() {
    let inputs = "(base float 0)(transmission float 1)(transmission_color color3 0.2,0.1,1)";
    assert_outputs(
        &shaded("standard_surface", inputs, ""),
        json!({ "base_color": [0.2, 0.1, 1.0], "roughness": 0.2, "transmission": 1 }),
    );
    assert_outputs(
        &shaded("UsdPreviewSurface", "(opacity float 0)", ""),
        json!({ "transmission": 1 }),
    );
}

#[test]
fn anisotropy_keeps_the_shape_and_the_direction_of_the_highlight() {
    let inputs = "(specular_roughness float 0.5)(specular_anisotropy float 0.5)(specular_rotation float 0.25)";
    // The widths are 0.25 and 0.5, and 0.5 is a third of the way from 0.25 to 1.
    let expected = json!({ "base_color": 0.8, "anisotropy": (1.0_f64 / 3.0).sqrt(), "anisotropy_rotation": -std::f64::consts::FRAC_PI_2 });
    assert_outputs(&shaded("standard_surface", inputs, ""), expected);
}

#[test]
fn gltf_pbr_has_its_alpha_modes() {
    let with_mode = |mode: u8| {
        shaded(
            "gltf_pbr",
            &format!("(alpha float 0.4)(alpha_cutoff float 0.3)(alpha_mode integer {mode})"),
            "",
        )
    };
    let [opaque, mask, blend] = [0, 1, 2].map(with_mode);
    assert_outputs(&opaque, json!({ "metallic": 1, "roughness": 1 }));
    assert_outputs(&mask, json!({ "metallic": 1, "roughness": 1, "opacity": 0.4 }));
    assert_eq!(
        (mask.material.settings.blend, mask.material.settings.alpha_cutoff),
        (Blend::Mask, 0.3)
    );
    assert_eq!(blend.material.settings.blend, Blend::Blend);
    assert_eq!(notes(&shaded("gltf_pbr", "(occlusion float 0)", "")), ["occlusion not shown"]);
    let inputs = "(metallic float 0)(roughness float 0.5)(emissive color3 1,0,0)(emissive_strength float 3)(clearcoat float 1)
        (anisotropy_strength float 0.5)(anisotropy_rotation float 1)(occlusion float 0.5)";
    let expected = json!({ "emissive": [3, 0, 0], "coat": 1, "anisotropy": 0.5, "anisotropy_rotation": 1, "occlusion": 0.5 });
    assert_outputs(&shaded("gltf_pbr", inputs, ""), expected);
}

#[test]
fn usd_and_disney_give_the_reflectance_that_they_ask_for() {
    // An index of 1.5 reflects 4%.
    let usd = "(useSpecularWorkflow integer 1)(specularColor color3 0.08,0.04,0.02)(metallic float 1)(normal vector3 0.6,0,0.8)";
    let expected =
        json!({ "base_color": 0.18, "specular_color": [2.0, 1.0, 0.5], "normal": [0.6, 0.0, 0.8] });
    assert_outputs(&shaded("UsdPreviewSurface", usd, ""), expected);
    let disney = "(baseColor color3 1,0,0)(specular float 1)(specularTint float 0.5)(clearcoat float 1)(clearcoatGloss float 0.75)";
    let expected = json!({ "base_color": [1, 0, 0], "specular_color": [2, 1, 1], "coat": 1, "coat_roughness": 0.25 });
    assert_outputs(&shaded("disney_principled", disney, ""), expected);
}

#[test]
fn what_is_not_shown_is_named_unless_it_is_off() {
    let inputs = "(subsurface_scale float 2)(thin_film_IOR float 2)(diffuse_roughness float 0)";
    assert!(shaded("standard_surface", inputs, "").report.is_empty());
    let inputs = "(subsurface float 0.5)(subsurface_scale float 2)(thin_film_thickness float 300)(diffuse_roughness float 1)";
    assert_eq!(
        notes(&shaded("standard_surface", inputs, "")),
        ["subsurface", "thin_film_thickness", "subsurface_scale", "diffuse_roughness"]
            .map(|name| format!("{name} not shown"))
    );
    assert_eq!(
        notes(&shaded("gltf_pbr", "(iridescence float 1)(dispersion float 1)", "")),
        ["iridescence not shown", "dispersion not shown"]
    );
}

#[test]
fn a_normal_map_never_goes_through_world_space() {
    let graph = "<nodegraph g><image i vector3>(default vector3 0.75,0.25,1)</image>
        <normalmap n vector3>(in vector3 @i)(scale float 2)</normalmap><output out vector3 @n/></nodegraph>";
    let imported = shaded("standard_surface", "(normal vector3 nodegraph=g)", graph);
    assert_eq!(kinds(&imported.material), "subgraph:g");
    assert_eq!(
        kinds(&imported.material.subgraphs["g"].body),
        "materialx.normal_map texture.sample"
    );
    assert_near(output(&imported, "normal"), &[1.0, -1.0, 1.0]);
}

#[test]
fn shaders_mix_and_displacement_moves_vertices() {
    let document = "<gltf_pbr lit surfaceshader>(base_color color3 1,0,0)</gltf_pbr>
        <surface_unlit glow surfaceshader>(emission float 4)</surface_unlit>
        <mix both surfaceshader>(bg surfaceshader @lit)(fg surfaceshader @glow)(mix float 0.25)</mix>
        <displacement d displacementshader>(displacement float 0.5)(scale float 0.2)</displacement>
        <surfacematerial mixed material>(surfaceshader surfaceshader @both)(displacementshader displacementshader @d)</surfacematerial>
        <surfacematerial plain material>(surfaceshader surfaceshader @glow)</surfacematerial>";
    let [mixed, plain] = materials(document).try_into().unwrap();
    assert_eq!(
        [&mixed, &plain].map(|own| own.material.settings.shading),
        [Shading::Lit, Shading::Unlit]
    );
    assert_near(output(&mixed, "base_color"), &[0.75, 0.0, 0.0]);
    assert_near(output(&mixed, "emissive"), &[1.0; 3]);
    assert_near(output(&mixed, "vertex_offset"), &[0.0, 0.0, 0.1]);
}

#[test]
fn layers_of_bsdfs_become_body_reflection_and_coat() {
    let bsdfs = "<oren_nayar_diffuse_bsdf body BSDF>(color color3 0,0.5,0)</oren_nayar_diffuse_bsdf>
        <dielectric_bsdf gloss BSDF>(roughness vector2 0.09,0.09)(ior float 1.3)</dielectric_bsdf>
        <dielectric_bsdf varnish BSDF>(roughness vector2 0.01,0.01)(weight float 0.5)</dielectric_bsdf>
        <layer paint BSDF>(top BSDF @gloss)(base BSDF @body)</layer>
        <layer coated BSDF>(top BSDF @varnish)(base BSDF @paint)</layer>
        <uniform_edf glow EDF>(color color3 0,0,2)</uniform_edf>";
    let imported = shaded("surface", "(bsdf BSDF @coated)(edf EDF @glow)", bsdfs);
    let expected = json!({ "base_color": [0.0, 0.5, 0.0], "roughness": 0.3, "ior": 1.3, "coat": 0.5, "coat_roughness": 0.1, "emissive": [0, 0, 2] });
    assert_outputs(&imported, expected);
    assert_eq!(notes(&imported), ["surface approximated"]);
}

#[test]
fn a_document_with_no_material_shows_its_first_output() {
    let document = "<constant c color3>(value color3 0,1,0)</constant><time t float/>
        <output first color3 @c/><output second float @t/><look dressed/>";
    let [imported] = materials(document).try_into().unwrap();
    assert_near(output(&imported, "base_color"), &[0.0, 1.0, 0.0]);
    assert_eq!(notes(&imported), ["dressed not shown", "second not shown"]);
}

#[test]
fn a_shader_whose_opacity_is_an_input_blends_only_if_that_is_below_one() {
    let blend = |opacity: f32| {
        let graph = format!(
            "<nodegraph g>(cover float {opacity})<output out surfaceshader @s/>
            <open_pbr_surface s surfaceshader>(geometry_opacity float interfacename=cover)</open_pbr_surface></nodegraph>"
        );
        materials(&graph)[0].material.settings.blend
    };
    assert_eq!([1.0, 0.9].map(blend), [Blend::Opaque, Blend::Blend]);
}

#[test]
fn a_displacement_that_needs_pixels_is_left_unconnected() {
    let edge = "<splitlr edge float>(valuer float 0.1)</splitlr>";
    let imported = shaded("UsdPreviewSurface", "(displacement float @edge)", edge);
    assert!(notes(&imported).contains(&"displacement not shown".to_owned()));
    assert_near(output(&imported, "base_color"), &[0.18]);
    assert!(imported.material.nodes.contains_key("edge"));
}
