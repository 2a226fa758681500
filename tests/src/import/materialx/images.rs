//! Images: where they are found, and how they are read.

use std::path::Path;

use graph_core::import::Imported;
use graph_core::{ColorSpace, Filter, Texture, Wrap};

use serde_json::json;

use super::{Folder, U, V, assert_near, element, kinds, notes, read, result, saved};

/// A folder with `ramp.png`, whose red and green are MaterialX's U and V.
fn with_ramp() -> Folder {
    let folder = Folder::new();
    // With 255 texels, the middle of each is half a step past its value.
    folder.image("ramp.png", 255, |x, y| [x as u8, 254 - y as u8, 128]);
    folder
}

fn textures(imported: &Imported) -> Vec<&Texture> {
    imported
        .material
        .parameters
        .values()
        .filter_map(|parameter| match &parameter.value {
            graph_core::ParameterValue::Texture(texture) => Some(texture),
            _ => None,
        })
        .collect()
}

#[track_caller]
fn assert_reads(imported: &Imported, [u, v]: [f32; 2]) {
    let found = result(imported);
    assert!(
        (found[0] - u).abs() < 0.005 && (found[1] - v).abs() < 0.005,
        "found {found:?}, not {u} and {v}"
    );
}

#[test]
fn flips_of_v_cancel() {
    let folder = with_ramp();
    let image = |texcoord: &str| {
        let rest = "<texcoord t vector2/><image i vector3>(file filename ramp.png)(texcoord vector2 @st)</image>";
        folder.element(&format!("{texcoord}{rest}"), "i")
    };
    let plain = folder.element("<image i color4>(file filename ramp.png)</image>", "i");
    assert_reads(&plain, [U, V]);
    assert_eq!(kinds(&plain.material), "texture.sample");
    for (texcoord, expected) in [
        ("<multiply st vector2>(in1 vector2 @t)(in2 vector2 2,0.5)</multiply>", [2.0 * U, 0.5 * V]),
        ("<add st vector2>(in1 vector2 0.1,0.2)(in2 vector2 @t)</add>", [U + 0.1, V + 0.2]),
        ("<subtract st vector2>(in1 vector2 @t)(in2 float 0.1)</subtract>", [U - 0.1, V - 0.1]),
        (
            "<place2d st vector2>(texcoord vector2 @t)(pivot vector2 0.5,0.25)(scale vector2 2,4)
                (rotate float 90)(offset vector2 0.1,-0.2)</place2d>",
            [0.4 + (V - 0.25) / 4.0, 0.45 - (U - 0.5) / 2.0],
        ),
        (
            "<UsdTransform2d st vector2>(in vector2 @t)(rotation float 90)(scale vector2 2,0.5)
                (translation vector2 1,0.1)</UsdTransform2d>",
            [1.0 - 0.5 * V, 0.1 + 2.0 * U],
        ),
    ] {
        let imported = image(texcoord);
        assert_reads(&imported, expected);
        assert!(!kinds(&imported.material).contains("uv.flip"), "{texcoord}");
    }
    assert_reads(&image("<power st vector2>(in1 vector2 @t)(in2 float 2)</power>"), [U * U, V * V]);
}

#[test]
fn a_tiled_image_is_one_tile_node_and_one_read() {
    let tiled = |inputs: &str| {
        format!("<tiledimage i color4>(file filename ramp.png){inputs}</tiledimage>")
    };
    let folder = with_ramp();
    let whole = folder.element(&tiled("(uvtiling vector2 4,4)"), "i");
    assert_eq!(
        saved(&whole)["nodes"]["i_tile"],
        json!({ "type": "uv.tile", "inputs": { "tiling": [4, 4] } })
    );
    let sized = "(uvtiling vector2 3,1.5)(uvoffset vector2 0.1,0.2)(realworldimagesize vector2 200,200 unit=centimeter)";
    let sized = folder.element(&tiled(sized), "i");
    assert_reads(&sized, [(3.0 * U - 0.1) / 2.0, (1.5 * V - 0.2) / 2.0]);
    assert_eq!(kinds(&sized.material), "texture.sample uv.tile");
}

#[test]
fn address_modes_and_filters_reach_the_sampler() {
    let folder = with_ramp();
    let image = |inputs: &str| {
        let document = format!(
            "<texcoord t vector2/><add st vector2>(in1 vector2 @t)(in2 vector2 1,0)</add>
            <image i color3>(file filename ramp.png)(texcoord vector2 @st)(default color3 0.3,0.9,0){inputs}</image>"
        );
        folder.element(&document, "i")
    };
    let mirrored =
        image("(uaddressmode string mirror)(vaddressmode string clamp)(filtertype string closest)");
    assert_reads(&mirrored, [1.0 - U, V]);
    let texture = textures(&mirrored)[0];
    assert_eq!((texture.wrap, texture.filter), ([Wrap::Mirror, Wrap::Clamp], Filter::Nearest));
    assert_reads(&image("(uaddressmode string constant)"), [0.3, 0.9]);
    assert_reads(&image("(vaddressmode string constant)"), [U, V]);
}

#[test]
fn only_colors_are_decoded() {
    let folder = with_ramp();
    let blue = |ty: &str, space: &str| {
        let imported = folder.element(
            &format!("<image i {ty} colorspace={space}>(file filename ramp.png)</image>"),
            "i",
        );
        (result(&imported)[2], textures(&imported)[0].color_space)
    };
    let stored = 128.0_f32 / 255.0;
    for (ty, space, expected, marked) in [
        ("color3", "srgb_texture", 0.21586, ColorSpace::Srgb),
        ("color4", "g22_rec709", stored.powf(2.2), ColorSpace::Linear),
        ("color3", "lin_rec709", stored, ColorSpace::Linear),
        ("vector3", "srgb_texture", stored, ColorSpace::Linear),
    ] {
        let (found, own) = blue(ty, space);
        assert!(
            (found - expected).abs() < 1e-3 && own == marked,
            "{ty} in {space}: {found}, {own:?}"
        );
    }
}

#[test]
fn a_float_image_is_its_red() {
    let document = "<image i float>(file filename ramp.png)</image>
        <multiply tinted color3>(in1 color3 1,2,3)(in2 float @i)</multiply>";
    assert_reads(&with_ramp().element(document, "tinted"), [U - 0.002, 2.0 * U - 0.004]);
}

#[test]
fn a_missing_image_is_reported_and_reads_as_its_default() {
    let imported = element(
        "<image i color4>(file filename gone.png)(default color4 0.1,0.2,0.3,0.4)</image>",
        "i",
    );
    assert_eq!(notes(&imported), ["gone.png missing"]);
    assert_near(result(&imported), &[0.1, 0.2, 0.3, 0.4]);
}

#[test]
fn an_image_is_looked_for_beside_the_file_and_then_above() {
    let folder = Folder::new();
    for name in ["maps/far.png", "maps/near.png", "a/b/maps/near.png"] {
        folder.image(name, 1, |_, _| [0; 3]);
    }
    let found = |name: &str| {
        let document = format!(
            "<nodegraph g fileprefix=maps\\><image i float>(file filename {name})</image><output out float @i/></nodegraph>"
        );
        let imported =
            read(&folder.write("a/b/test.mtlx", &document), Some("g/out")).unwrap().remove(0);
        Path::new(textures(&imported)[0].path.as_ref().unwrap()).to_owned()
    };
    assert_eq!(found("near.png"), folder.path("a/b/maps/near.png"));
    assert_eq!(found("far.png"), folder.path("maps/far.png"));
    assert!(found("FAR.PNG").is_file());
    let moved =
        folder.element("<image i float>(file filename C:\\art\\maps\\far.png)</image>", "i");
    assert_eq!(Path::new(textures(&moved)[0].path.as_ref().unwrap()), folder.path("maps/far.png"));
}

#[test]
fn tokens_and_file_inputs_name_the_images_of_a_definition() {
    let document = "<token kind string oak/>
        <nodedef ND_wood node=wood><token size string 1k/>(mask filename [kind].png)<output out float/></nodedef>
        <nodegraph NG_wood nodedef=ND_wood>
            <image grain float>(file filename [kind]_[size].png)</image>
            <image wear float>(file filename interfacename=mask)</image>
            <add sum float>(in1 float @grain)(in2 float @wear)</add><output out float @sum/></nodegraph>
        <wood a float/><wood b float>(mask filename worn.png)</wood><wood c float><token size string 4k/></wood>
        <combine3 all vector3>(in1 float @a)(in2 float @b)(in3 float @c)</combine3>";
    let imported = element(document, "all");
    let name =
        |texture: &&Texture| texture.path.as_ref().unwrap().rsplit('/').next().unwrap().to_owned();
    let names = std::collections::BTreeSet::from_iter(textures(&imported).iter().map(name));
    assert_eq!(Vec::from_iter(names), ["oak.png", "oak_1k.png", "oak_4k.png", "worn.png"]);
    assert!(imported.material.parameters.keys().eq(["oak", "oak_1k", "oak_4k", "worn"]));
    // Another file is no reason for another subgraph, but another token is.
    assert_eq!(imported.material.subgraphs.len(), 2);
}

#[test]
fn the_images_of_usd_gltf_and_panoramas_are_placed_as_theirs_are() {
    let folder = with_ramp();
    let document = "<UsdUVTexture usd multioutput>(file filename ramp.png)(scale color4 0.5,1,1,1)(bias color4 0,-0.25,0,0)</UsdUVTexture>
        <gltf_image gltf vector3>(file filename ramp.png)(scale vector2 2,0.5)(offset vector2 0.1,0.2)</gltf_image>
        <latlongimage sky color3>(file filename ramp.png)(viewdir vector3 0.8660254,0.5,0)(rotation float 36)</latlongimage>";
    assert_reads(&folder.element(document, "usd/rgb"), [0.5 * U, V - 0.25]);
    // glTF scales and shifts from the top left.
    assert_reads(&folder.element(document, "gltf"), [2.0 * U + 0.1, 1.0 - (0.5 * (1.0 - V) + 0.2)]);
    assert_reads(&folder.element(document, "sky"), [0.35, 2.0 / 3.0]);
}

#[test]
fn an_srgb_image_that_makes_a_normal_is_decoded_after_it_is_filtered() {
    let folder = Folder::new();
    folder.image("two.png", 2, |x, _| [255 * x as u8, 188, 255]);
    let document = "<constant middle vector2>(value vector2 0.5,0.5)</constant>
        <image i color3>(file filename two.png colorspace=srgb_texture)(texcoord vector2 @middle)</image>
        <convert v vector3>(in color3 @i)</convert><normalmap n vector3>(in vector3 @v)</normalmap>";
    let normal = glam::Vec3::new(2.0 * 0.21404 - 1.0, 2.0 * 0.50289 - 1.0, 1.0).normalize();
    assert_near(result(&folder.element(document, "n")), &normal.to_array());
}
