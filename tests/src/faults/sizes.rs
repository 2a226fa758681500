//! Images and meshes past their limits, and within them but beyond the memory, under a 2 GB cap.

use std::io::Cursor;

use image::ImageFormat;
use serde_json::{Value, json};

use super::Folder;
use crate::binary::Run;
use crate::mesh::gltf_file::{GltfFile, TRIANGLE};

const CAP: &str = "ulimit -v 2097152";
const TOO_MANY_PIXELS: &str = "the limit is 16384 x 16384";

fn with_image(bytes: &[u8], ending: &str) -> Folder {
    let (folder, name) = (Folder::new(), format!("map.{ending}"));
    folder.write(&name, bytes);
    let material = json!({
        "format": "weft-material",
        "version": 1,
        "nodes": { "map": { "type": "texture.sample", "inputs": { "texture": { "texture": name } } } },
        "outputs": { "base_color": { "from": "map" } },
    });
    folder.write("m.json", material.to_string());
    folder
}

/// A PNG with a valid header and nothing else.
fn png_header(width: u32, height: u32, color: png::ColorType, depth: png::BitDepth) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.write_header().unwrap().write_chunk(png::chunk::IDAT, &[0x78, 0x9c]).unwrap();
    bytes
}

/// A small picture in `format`, with each of these bytes replaced.
fn patched(format: ImageFormat, changes: &[(&[u8], &[u8])]) -> Vec<u8> {
    let picture = image::DynamicImage::new_rgb8(0x123, 0x45);
    let is_float = matches!(format, ImageFormat::Hdr | ImageFormat::OpenExr);
    let mut file = Cursor::new(Vec::new());
    let picture = if is_float { picture.to_rgb32f().into() } else { picture };
    picture.write_to(&mut file, format).unwrap();
    let mut bytes = file.into_inner();
    for (old, new) in changes {
        let at = bytes.windows(old.len()).position(|part| part == *old);
        let at = at.unwrap_or_else(|| panic!("no {old:x?} in a {format:?}"));
        bytes.splice(at..at + old.len(), new.iter().copied());
    }
    bytes
}

/// A TIFF header for one strip of one channel.
fn tiff_header(side: u32, bits: u32, sample_format: u32) -> Vec<u8> {
    let tags = [
        (256, side),
        (257, side),
        (258, bits),
        (259, 1),
        (262, 1),
        (273, 8),
        (277, 1),
        (278, side),
        (279, 1),
        (339, sample_format),
    ];
    let entry = |(tag, value): (u16, u32)| {
        let kind: u16 = if value > 0xffff { 4 } else { 3 };
        [&tag.to_le_bytes()[..], &kind.to_le_bytes(), &1_u32.to_le_bytes(), &value.to_le_bytes()]
            .concat()
    };
    [&b"II*\0\x08\0\0\0\x0a\0"[..], &tags.map(entry).concat(), &[0; 4]].concat()
}

#[test]
fn an_image_past_the_limit_is_refused_by_its_header_in_every_format() {
    use ImageFormat::{Bmp, Gif, Hdr, Jpeg, OpenExr, Tga};
    let sides: (&[u8], &[u8]) = (b"\x23\x01\x45\0", b"\x40\x9c\x40\x9c");
    let window: (&[u8], &[u8]) = (b"\x22\x01\0\0\x44\0\0\0", b"\x3f\x9c\0\0\x3f\x9c\0\0");
    let webp = b"RIFF\x2c\0\0\0WEBPVP8X\x0a\0\0\0\0\0\0\0\x3f\x9c\0\x3f\x9c\0VP8L\x0d\0\0\0\x2f\0\0\0\x10\x07\x10\x11\x11\x88\x88\xfe\x07\0";
    let files = [
        ("png", png_header(40_000, 40_000, png::ColorType::Grayscale, png::BitDepth::One)),
        ("jpg", patched(Jpeg, &[(b"\0\x45\x01\x23", b"\x9c\x40\x9c\x40")])),
        ("tga", patched(Tga, &[sides])),
        ("gif", patched(Gif, &[sides])),
        ("bmp", patched(Bmp, &[(b"\x23\x01\0\0\x45\0", b"\x40\x9c\0\0\x40\x9c")])),
        ("hdr", patched(Hdr, &[(b"-Y 69 +X 291", b"-Y 40000 +X 40000")])),
        ("exr", patched(OpenExr, &[window])),
        ("webp", webp.to_vec()),
        ("tif", tiff_header(40_000, 8, 1)),
        ("tiff", tiff_header(40_000, 32, 3)),
    ];
    for (ending, bytes) in files {
        let words = [&format!("map.{ending}"), "40000 x 40000", TOO_MANY_PIXELS];
        with_image(&bytes, ending).run_after(CAP, "check m.json").says(0, &words);
    }
}

#[test]
fn the_limit_is_exact_and_all_that_decodes_keeps_to_it() {
    let grey = |height| png_header(16_384, height, png::ColorType::Grayscale, png::BitDepth::One);
    assert_eq!(with_image(&grey(16_384), "png").run_after(CAP, "check m.json").ok().err, "");
    let folder = with_image(&grey(16_385), "png");
    for line in [
        "export m.json --target html -o out",
        "bake m.json --output base_color --size 4 -o out.png",
    ] {
        let run = folder.run_after(CAP, line);
        assert!(run.err.contains(TOO_MANY_PIXELS), "{line}: {}", run.err);
    }
    folder
        .run_after(CAP, "render m.json --environment map.png -o out.png")
        .says(1, &[TOO_MANY_PIXELS]);
}

#[test]
fn an_image_too_large_for_memory_is_an_error() {
    let deep = png_header(16_384, 16_384, png::ColorType::Rgba, png::BitDepth::Sixteen);
    for (ending, bytes) in [("png", deep), ("tiff", tiff_header(16_384, 32, 3))] {
        let run = with_image(&bytes, ending).run_after(CAP, "export m.json --target html -o out");
        assert!(run.err.contains("MB of memory"), "{}", run.err);
    }
}

#[test]
fn a_render_too_large_for_memory_is_an_error() {
    let folder = Folder::new();
    folder.write("m.json", r#"{ "format": "weft-material", "version": 1 }"#);
    for line in [
        "render m.json -o out.png --size 16384",
        "bake m.json --output opacity -o out.exr --size 6000",
    ] {
        folder.run_after(CAP, line).says(1, &["not enough memory", "smaller picture"]);
    }
}

fn render_on(folder: &Folder, mesh: &str) -> Run {
    folder.write("m.json", r#"{"format":"weft-material","version":1}"#);
    folder.run_after(CAP, &format!("render m.json --mesh {mesh} --size 8 -o out.png"))
}

#[track_caller]
fn refuse(change: impl FnOnce(&mut GltfFile), words: &str) {
    let (folder, mut file) = (Folder::new(), GltfFile::new(&TRIANGLE));
    change(&mut file);
    folder.write("big.glb", file.glb());
    render_on(&folder, "big.glb").says(1, &["big.glb", words]);
}

/// An accessor of zeros, which takes no room in the file.
fn zeros(file: &mut GltfFile, shape: &str, count: u64) -> Value {
    let component = if shape == "SCALAR" { 5125 } else { 5126 };
    file.push("/accessors", json!({ "componentType": component, "type": shape, "count": count }))
        .into()
}

fn repeat(file: &mut GltfFile, times: usize) {
    file.json["nodes"] = vec![json!({ "mesh": 0 }); times].into();
    file.json["scenes"][0]["nodes"] = (0..times).collect();
}

#[test]
fn a_small_gltf_file_cannot_expand_into_a_huge_mesh() {
    let vertices = |file: &mut GltfFile, count| {
        file.primitive()["attributes"]["POSITION"] = zeros(file, "VEC3", count);
    };
    let corners =
        |file: &mut GltfFile, count| file.primitive()["indices"] = zeros(file, "SCALAR", count);
    refuse(|file| vertices(file, 20_000_001), "limit of 20000000 vertices");
    refuse(|file| vertices(file, u64::MAX), "limit of 20000000 vertices");
    refuse(|file| vertices(file, 20_000_000), "MB of memory");
    refuse(|file| corners(file, 60_000_003), "limit of 60000000 triangle corners");
    refuse(|file| corners(file, 60_000_000), "MB of memory");
    let strip = |file: &mut GltfFile| {
        corners(file, 20_000_003);
        file.primitive()["mode"] = 5.into();
    };
    refuse(strip, "limit of 60000000 triangle corners");
    let crowd = |file: &mut GltfFile| {
        vertices(file, 30_000);
        repeat(file, 1000);
    };
    refuse(crowd, "limit of 20000000 vertices");
    let splinters = |file: &mut GltfFile| {
        file.json["meshes"][0]["primitives"] = vec![file.primitive().clone(); 1001].into();
        repeat(file, 1000);
    };
    refuse(splinters, "limit of 1000000 parts");
}

#[test]
fn huge_accessors_and_compressed_views_are_refused() {
    let colors = |file: &mut GltfFile, count| {
        file.primitive()["attributes"]["COLOR_0"] = zeros(file, "VEC4", count);
    };
    refuse(|file| colors(file, 1 << 40), "limit of 60000000 elements");
    refuse(|file| colors(file, 60_000_000), "MB of memory");
    let sparse = |file: &mut GltfFile| {
        let indices = json!({ "bufferView": 0, "componentType": 5121 });
        file.json["accessors"][0]["sparse"] =
            json!({ "count": 1_u64 << 40, "indices": indices, "values": { "bufferView": 0 } });
    };
    refuse(sparse, "sparse elements");
    let packed = |file: &mut GltfFile| {
        file.binary.resize(40 << 20, 0);
        file.json["bufferViews"][0]["extensions"] = json!({ "EXT_meshopt_compression": {
            "buffer": 0, "byteLength": 40 << 20, "byteStride": 64, "count": 40 << 20, "mode": "ATTRIBUTES",
        } });
    };
    refuse(packed, "MB of memory");
}

#[test]
fn a_mesh_files_size_is_checked_before_it_is_read() {
    let folder = Folder::new();
    for (name, bytes, words) in [
        ("a.obj", (2 << 30) + 1, "limit of 2048 MB"),
        ("a.glb", 8 << 30, "limit of 2048 MB"),
        ("b.obj", 2 << 30, "out of memory"),
    ] {
        std::fs::File::create(folder.path(name)).unwrap().set_len(bytes).unwrap();
        render_on(&folder, name).says(1, &[name, words]);
    }
    // A face with n corners makes n - 2 triangles.
    for (corners, words) in
        [(20_000_003, "limit of 60000000 triangle corners"), (4_000_000, "MB of memory")]
    {
        folder.write("c.obj", format!("v 0 0 0\nf{}\n", " 1".repeat(corners)));
        render_on(&folder, "c.obj").says(1, &["c.obj", words]);
    }
}
