//! Images on the GPU: color spaces, wrapping, filtering, mipmaps and fallbacks.

use glam::{Vec3, Vec4};
use graph_core::ColorSpace::{self, Linear, Srgb};
use serde_json::{Value as Json, json};
use weft::mesh::Shape;
use weft::picture::{Picture, Pixels};
use weft::render::Upload;

use crate::support::shot::{RENDERER, Shot, assert_near, colors, largest_difference, picture, rgb};

/// A material whose base color is `image` at `uv * scale + offset`.
fn sampling(state: Json, scale: [f32; 2], offset: f32) -> Json {
    let mut parameter = json!({ "type": "texture", "value": "image", "color_space": "linear" });
    parameter.as_object_mut().unwrap().extend(state.as_object().unwrap().clone());
    json!({
        "parameters": { "Image": parameter, "Scale": { "type": "vec2", "value": scale } },
        "nodes": {
            "uv": { "type": "input.uv" },
            "moved": { "type": "probe.affine", "inputs": { "x": { "from": "uv" }, "scale": { "parameter": "Scale" }, "offset": offset } },
            "read": { "type": "texture.sample", "inputs": { "texture": { "parameter": "Image" }, "uv": { "from": "moved" } } },
        },
        "outputs": { "base_color": { "from": "read" } },
    })
}

fn with_image(mut shot: Shot, image: &Picture, how: impl Into<Upload>) -> Shot {
    let how = how.into();
    let texture = RENDERER.upload_texture(image, how).unwrap();
    shot.textures.insert(("image".to_owned(), how.color_space), texture);
    shot
}

fn greys(width: u32, levels: &[f32]) -> Picture {
    let grey = |x, y| Vec3::splat(levels[(y * width + x) as usize]).extend(1.0);
    picture(width, levels.len() as u32 / width, grey)
}

fn top_row(shot: &Shot) -> Vec<f32> {
    colors(&shot.linear()).take(shot.size as usize).map(|color| color.x).collect()
}

#[test]
fn grey_is_the_same_as_a_literal_a_parameter_and_a_texel() {
    let lit = |body| Shot::in_studio(Shape::Sphere, body);
    let literal = lit(json!({ "outputs": { "base_color": [0.5, 0.5, 0.5] } })).display();
    let parameter = lit(json!({})).with_parameters(&json!({ "base_color": [0.5, 0.5, 0.5] }));
    assert_eq!(parameter.display(), literal);

    // 0.5 is 0.735357 in sRGB. Eight bits hold it only to half a step.
    let texels: [(Pixels, ColorSpace, f32); 5] = [
        (Pixels::F32(vec![0.5; 4]), Srgb, 0.0),
        (Pixels::U16(vec![32768; 4]), Linear, 1.0),
        (Pixels::U16(vec![48192; 4]), Srgb, 1.0),
        (Pixels::U8(vec![128; 4]), Linear, 1.0),
        (Pixels::U8(vec![188; 4]), Srgb, 1.0),
    ];
    for (pixels, color_space, steps) in texels {
        let state = json!({ "color_space": if color_space == Srgb { "srgb" } else { "linear" } });
        let image = Picture::new(1, 1, pixels).unwrap();
        let shot = with_image(lit(sampling(state, [1.0; 2], 0.0)), &image, color_space);
        let gap = largest_difference(&shot.display(), &literal) * 255.0;
        assert!(gap < steps + 0.5, "{gap} steps for {image:?}");
    }
}

#[test]
fn an_exact_upload_decodes_srgb_to_the_last_digit_and_leaves_alpha_alone() {
    let image = Picture::new(1, 1, Pixels::U8(vec![10, 128, 200, 51])).unwrap();
    let shot = Shot::flat(2, sampling(json!({ "color_space": "srgb" }), [1.0; 2], 0.0));
    let shot = with_image(shot, &image, Upload { exact: true, ..Srgb.into() });
    assert_near(shot.centre(), Vec3::new(0.003_035_27, 0.215_860_5, 0.577_580_4), 1e-6);
}

#[test]
fn wrap_and_filter_modes() {
    // Eight pixels from U = -0.5 to 1.5, across an image of two texels.
    for (state, expected) in [
        (json!({ "filter": "nearest" }), [1.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0]),
        (json!({}), [0.75, 0.75, 0.25, 0.25, 0.75, 0.75, 0.25, 0.25]),
        (json!({ "wrap": "clamp" }), [0.0, 0.0, 0.0, 0.25, 0.75, 1.0, 1.0, 1.0]),
        (json!({ "wrap": "mirror" }), [0.25, 0.0, 0.0, 0.25, 0.75, 1.0, 1.0, 0.75]),
    ] {
        let shot = Shot::flat(8, sampling(state.clone(), [2.0, 1.0], -0.5));
        assert_eq!(top_row(&with_image(shot, &greys(2, &[0.0, 1.0]), Linear)), expected, "{state}");
    }
}

#[test]
fn the_top_left_of_an_image_is_uv_zero() {
    let image = greys(2, &[0.0, 0.25, 0.5, 1.0]);
    let shot = with_image(Shot::flat(2, sampling(json!({}), [1.0; 2], 0.0)), &image, Linear);
    assert_eq!(shot.linear(), image);
}

#[test]
fn mipmaps_average_linear_light_whatever_the_size() {
    let far = |state| Shot::flat(3, sampling(state, [64.0; 2], 0.0));
    let corner = picture(7, 5, |x, y| Vec4::splat(if (x, y) == (6, 4) { 35.0 } else { 0.0 }));
    assert_near(with_image(far(json!({})), &corner, Linear).centre(), Vec3::ONE, 1e-5);

    let halves = Picture::new(2, 1, Pixels::U8([[0; 4], [255; 4]].concat())).unwrap();
    let shot = with_image(far(json!({ "color_space": "srgb" })), &halves, Srgb);
    assert_near(shot.centre(), Vec3::splat(0.5), 0.01);

    // With none, a distant image is still read texel by texel: U is 32.25 here.
    let shot = Shot::flat(3, sampling(json!({}), [64.0; 2], 0.25));
    let shot =
        with_image(shot, &greys(2, &[0.125, 1.0]), Upload { mipmaps: false, ..Linear.into() });
    assert_near(shot.centre(), Vec3::splat(0.125), 1e-3);
}

#[test]
fn anisotropic_filtering_keeps_stripes_that_run_into_the_distance() {
    let stripes = picture(64, 64, |x, _| Vec4::splat((x / 4 % 2) as f32));
    let mut shot =
        with_image(Shot::flat(64, sampling(json!({}), [1.0, 8.0], 0.0)), &stripes, Linear);
    let [blurred, kept] = [1, 16].map(|samples| {
        shot.settings.anisotropy = Some(samples);
        let picture = shot.linear();
        (rgb(&picture, 38, 32) - rgb(&picture, 34, 32)).x
    });
    assert!(blurred.abs() < 0.05 && kept > 0.8, "contrast {blurred} without, {kept} with");
}

#[test]
fn a_missing_image_reads_as_its_fallback() {
    let shot = Shot::flat(2, sampling(json!({ "fallback": [0.1, 0.2, 3.0, 1] }), [1.0; 2], 0.0));
    assert_near(shot.centre(), Vec3::new(0.1, 0.2, 3.0), 0.0);
}
