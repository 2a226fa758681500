//! Encodings, includes, and files that are not what they should be.

use std::fs;

use super::{Folder, assert_near, assert_says, document, notes, read, result};
use crate::binary;

const GOLD: &str = "<gltf_pbr métal surfaceshader>(base_color color3 1,0.75,0.25)</gltf_pbr>
    <surfacematerial doré material>(surfaceshader surfaceshader @métal)</surfacematerial>";

/// The message that refuses a file with these bytes.
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let folder = Folder::new();
    fs::write(folder.path("test.mtlx"), bytes).unwrap();
    read(&folder.path("test.mtlx"), None).unwrap_err().to_string()
}

#[test]
fn every_encoding_reads_as_utf8_does() {
    let declared =
        |encoding: &str| format!("<?xml version=\"1.0\" encoding='{encoding}'?>{}", document(GOLD));
    let latin1 = |text: String| Vec::from_iter(text.chars().map(|letter| letter as u8));
    let utf16 = |mark: &str, unit: fn(u16) -> [u8; 2]| {
        Vec::from_iter((mark.to_owned() + &declared("UTF-16")).encode_utf16().flat_map(unit))
    };
    let folder = Folder::new();
    let expected = read(&folder.write("plain.mtlx", GOLD), None).unwrap();
    assert_eq!(expected[0].name, "doré");
    for bytes in [
        format!("\u{feff}{}", declared("UTF-8")).into_bytes(),
        declared("UTF-16").into_bytes(),
        latin1(declared("ISO-8859-1")),
        latin1(document(GOLD)),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ] {
        fs::write(folder.path("other.MTLX"), &bytes).unwrap();
        assert_eq!(read(&folder.path("other.MTLX"), None).unwrap(), expected, "{:?}", &bytes[..50]);
    }
}

#[test]
fn what_materialx_lets_pass_in_a_value_is_read() {
    let text = r#"<!DOCTYPE materialx><materialx version="1.39"><!-- a -- b -->
        <image name="i" type="float" doc="this & that">
            <input name="file" type="filename" value="a&amp;b.<UDIM>.png"/>
            <input name="default" type="float" value="0.5.0"/></image></materialx>"#;
    let folder = Folder::new();
    fs::write(folder.path("test.mtlx"), text).unwrap();
    let imported = read(&folder.path("test.mtlx"), Some("i")).unwrap().remove(0);
    assert_eq!(
        notes(&imported),
        ["a&b.<UDIM>.png approximated", "a&b.1001.png missing", "i/default approximated"]
    );
    assert_near(result(&imported), &[0.5]);
}

#[test]
fn an_included_file_keeps_its_namespace_its_color_space_and_its_folder() {
    let folder = Folder::new();
    folder.image("library/white.png", 1, |_, _| [255; 3]);
    folder.write(
        "library/stdlib_paints.mtlx",
        "<materialx version=1.38 namespace=studio colorspace=g22_rec709>
        <nodedef ND_paint node=paint><output out color3/></nodedef>
        <nodegraph NG_paint nodedef=ND_paint><image i float>(file filename white.png)</image>
            <multiply m color3>(in1 color3 0.5,0.5,0.5)(in2 float @i)</multiply><output out color3 @m/></nodegraph>
        </materialx>",
    );
    let include = "<xi:include href=library\\stdlib_paints.mtlx/>";
    let imported = folder.element(
        &format!("{include}{include}<xi:include href=stdlib_defs.mtlx/><studio:paint p color3/>"),
        "p",
    );
    assert!(imported.report.is_empty(), "{:?}", notes(&imported));
    assert_near(result(&imported), &[0.5_f32.powf(2.2)]);
}

#[test]
fn includes_cannot_loop_or_multiply() {
    let folder = Folder::new();
    let fault = |name: &str| read(&folder.path(name), None).unwrap_err().to_string();
    folder.write("a.mtlx", "<xi:include href=sub/b.mtlx/>");
    folder.write("sub/b.mtlx", "<xi:include href=../sub/../a.mtlx/>");
    assert_says(&fault("a.mtlx"), &["cycle", "`a.mtlx` → `b.mtlx` → `a.mtlx`"]);
    folder.write("c.mtlx", "<xi:include href=gone.mtlx/>");
    assert_says(&fault("c.mtlx"), &["line 2", "`gone.mtlx` is missing"]);

    for level in 0..100 {
        folder.write(
            &format!("{level}.mtlx"),
            &format!("<xi:include href={}.mtlx/>", level + 1).repeat(2),
        );
    }
    folder.write("100.mtlx", GOLD);
    assert_eq!(read(&folder.path("50.mtlx"), None).unwrap().len(), 1);
    assert_says(&fault("0.mtlx"), &["includes nest more than 64 deep"]);
}

#[test]
fn what_is_not_a_document_is_refused() {
    let entities =
        String::from_iter((1..30).map(|n| format!("<!ENTITY e{n} \"&e{0};&e{0};\">", n - 1)));
    let laughs =
        format!("<!DOCTYPE materialx [<!ENTITY e0 \"ha\">{entities}]><materialx doc=\"&e29;\"/>");
    assert_says(&refusal(laughs), &["entity"]);
    assert_says(
        &refusal(format!("<materialx>{}", "<nodegraph>".repeat(100_000))),
        &["more than 64 deep"],
    );
    assert_says(&refusal("<materialx>\n<add></sum>"), &["line 2", "not XML"]);
    assert_says(&refusal("<svg/>"), &["not MaterialX", "<svg>"]);
    assert_says(&refusal(""), &["not MaterialX"]);
    assert_says(&refusal("<materialx/>"), &["no material"]);
    let whole = document(GOLD);
    for end in 0..whole.trim_end().len() {
        refusal(&whole.as_bytes()[..end]);
    }
}

#[test]
fn the_command_imports_an_element_that_bakes() {
    let folder = Folder::new();
    folder.image("art/maps/red.png", 1, |_, _| [255, 0, 51]);
    let document =
        "<nodegraph g><image i color3>(file filename maps/red.png)(layer string diffuse)</image>
        <output tint color3 @i/></nodegraph>";
    folder.write("art/test.mtlx", document);
    let run = |line: &str| binary::run(folder.0.path(), &Vec::from_iter(line.split(' ')));
    run("import art/test.mtlx --element g/tint -o out/m.material.json")
        .says(0, &["`layer` is not shown"]);
    run("bake out/m.material.json --from result --size 2 -o m.exr").ok();
    assert_near(
        weft::picture::Picture::read(&folder.path("m.exr")).unwrap().pixel(0, 0),
        &[1.0, 0.0, 0.2],
    );
}
