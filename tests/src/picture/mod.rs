//! Reading and writing pictures, on small files that the tests write.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageFormat, Rgb, Rgb32FImage, RgbImage};
use weft::picture::{EXTENSIONS, Picture, Pixels};

fn decode(name: &str, bytes: &[u8]) -> Pixels {
    Picture::decode(bytes, Path::new(name)).unwrap().into_pixels()
}

/// A PNG of two pixels side by side.
fn png(color: png::ColorType, depth: png::BitDepth, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color == png::ColorType::Indexed {
        encoder.set_palette(vec![10, 20, 30, 40, 50, 60]);
        encoder.set_trns(vec![128]);
    }
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    bytes
}

/// 16 by 32 pixels, red above blue.
fn flag(ending: &str) -> Vec<u8> {
    let format = ImageFormat::from_extension(ending).unwrap();
    let mut image = DynamicImage::from(RgbImage::from_fn(16, 32, |_, y| {
        Rgb(if y < 16 { [255, 0, 0] } else { [0, 0, 255] })
    }));
    if matches!(format, ImageFormat::Hdr | ImageFormat::OpenExr) {
        image = image.into_rgb32f().into();
    }
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn every_listed_format_is_read_top_row_first() {
    for ending in EXTENSIONS {
        let picture =
            Picture::decode(&flag(ending), Path::new(&format!("a.{}", ending.to_uppercase())))
                .unwrap();
        assert_eq!((picture.width(), picture.height()), (16, 32), "{ending}");
        let tolerance = if ending.starts_with("jp") { 0.02 } else { 0.0 };
        for (row, expected) in [(0, [1.0, 0.0, 0.0, 1.0]), (31, [0.0, 0.0, 1.0, 1.0])] {
            let found = picture.pixel(3, row);
            assert!(
                (0..4).all(|at| (found[at] - expected[at]).abs() <= tolerance),
                "{ending}: {found:?}"
            );
        }
    }
}

#[test]
fn png_keeps_its_depth_and_spreads_grey_and_palettes() {
    use png::BitDepth::{Eight, One, Sixteen};
    use png::ColorType::{Grayscale, GrayscaleAlpha, Indexed, Rgb};
    for (file, expected) in [
        (png(Grayscale, One, &[0b0100_0000]), Pixels::U8(vec![0, 0, 0, 255, 255, 255, 255, 255])),
        (png(GrayscaleAlpha, Eight, &[7, 8, 9, 0]), Pixels::U8(vec![7, 7, 7, 8, 9, 9, 9, 0])),
        (png(Indexed, Eight, &[1, 0]), Pixels::U8(vec![40, 50, 60, 255, 10, 20, 30, 128])),
        (
            png(Grayscale, Sixteen, &[0, 1, 1, 2]),
            Pixels::U16(vec![1, 1, 1, 65535, 258, 258, 258, 65535]),
        ),
        (
            png(Rgb, Sixteen, &[0, 1, 0, 2, 0, 3, 1, 0, 2, 0, 3, 0]),
            Pixels::U16(vec![1, 2, 3, 65535, 256, 512, 768, 65535]),
        ),
    ] {
        assert_eq!(decode("a.png", &file), expected);
    }
}

#[test]
fn a_tga_stored_bottom_row_first_is_flipped() {
    let header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 2, 0, 24, 0];
    let file = [&header[..], &[1, 2, 3], &[4, 5, 6]].concat();
    assert_eq!(decode("a.tga", &file), Pixels::U8(vec![6, 5, 4, 255, 3, 2, 1, 255]));
}

#[test]
fn float_files_are_not_clamped() {
    // Mantissas 128, 64 and 32, times 2 to the power 140 - 136.
    let radiance = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x8c";
    assert_eq!(decode("a.hdr", radiance), Pixels::F32(vec![2048.0, 1024.0, 512.0, 1.0]));

    let mut tiff = Cursor::new(Vec::new());
    Rgb32FImage::from_pixel(1, 1, Rgb([-2.0, 0.1, 1e9]))
        .write_to(&mut tiff, ImageFormat::Tiff)
        .unwrap();
    assert_eq!(decode("a.tif", tiff.get_ref()), Pixels::F32(vec![-2.0, 0.1, 1e9, 1.0]));
}

#[test]
fn a_single_channel_of_floats_reads_as_grey() {
    use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
    let expected = Pixels::F32(vec![-0.5, -0.5, -0.5, 1.0, 70.1, 70.1, 70.1, 1.0]);
    let heights = [-0.5_f32, 70.1];

    let mut exr = Cursor::new(Vec::new());
    let channel = SpecificChannels::build()
        .with_channel("Y")
        .with_pixel_fn(|at: Vec2<usize>| (heights[at.0],));
    Image::from_channels((2, 1), channel).write().to_buffered(&mut exr).unwrap();
    assert_eq!(decode("a.exr", exr.get_ref()), expected);

    let mut tiff = Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut tiff).unwrap();
    encoder.write_image::<tiff::encoder::colortype::Gray32Float>(2, 1, &heights).unwrap();
    assert_eq!(decode("a.tif", tiff.get_ref()), expected);
}

#[test]
fn the_content_decides_the_format_despite_a_wrong_extension() {
    assert_eq!(decode("a.jpg", &flag("png")), decode("a.png", &flag("png")));
}

#[test]
fn written_files_hold_the_same_values() {
    let folder = tempfile::tempdir().unwrap();
    let floats = vec![0.1, -3.0, 1e-30, 0.0, 70000.0, f32::INFINITY, 0.5, 0.25];
    for (name, pixels, expected) in [
        ("a.exr", Pixels::F32(floats.clone()), None),
        ("a.png", Pixels::U8((1..=8).collect()), None),
        ("a.png", Pixels::U16((255..263).collect()), None),
        ("a.PNG", Pixels::F32(floats), Some(Pixels::U8(vec![26, 0, 0, 0, 255, 255, 128, 64]))),
    ] {
        let path = folder.path().join(name);
        Picture::new(1, 2, pixels.clone()).unwrap().write(&path).unwrap();
        assert_eq!(Picture::read(&path).unwrap().into_pixels(), expected.unwrap_or(pixels));
    }
}

#[test]
fn a_failed_write_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let picture = Picture::new(1, 1, Pixels::U8(vec![0; 4])).unwrap();
    std::fs::create_dir(folder.path().join("taken.png")).unwrap();
    for (name, expected) in
        [("taken.png", "taken.png: cannot be written"), ("a.jpg", "must end in .png or .exr")]
    {
        let message = picture.write(&folder.path().join(name)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_missing_or_damaged_file_is_named() {
    let message = Picture::read(Path::new("no/such.png")).unwrap_err().to_string();
    assert!(message.starts_with("no/such.png: cannot be opened"), "{message}");
    for ending in EXTENSIONS {
        let name = format!("cut.{ending}");
        for bytes in [&[][..], b"not a picture", &flag(ending)[..20]] {
            let message = Picture::decode(bytes, Path::new(&name)).unwrap_err().to_string();
            assert!(message.starts_with(&format!("{name}: ")), "{message}");
        }
    }
}

#[test]
fn a_header_that_claims_a_huge_picture_is_refused() {
    let header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 255, 255, 32, 8];
    let message = Picture::decode(&header, Path::new("a.tga")).unwrap_err().to_string();
    assert!(message.contains("too large"), "{message}");
}
