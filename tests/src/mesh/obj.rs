//! The OBJ reader.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec3, Vec4Swizzles};

use super::{areas, assert_corners, assert_valid, corners, read};

pub const TRIANGLE: &str =
    "v 0 0 0\nv 2 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 0.75\nvn 0 0 1\nf 1/1/1 2/2/1 3/3/1\n";
const POSITIONS: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[test]
fn v_is_flipped_and_the_bitangent_points_up_the_image() {
    let mesh = read("a.obj", TRIANGLE).unwrap();
    assert_corners(&mesh, "position", &POSITIONS);
    assert_corners(&mesh, "uv", &[[0.0, 1.0], [1.0, 1.0], [0.0, 0.25]]);
    assert_corners(&mesh, "tangent", &[[1.0, 0.0, 0.0, 1.0]; 3]);
    assert_eq!(mesh.warnings(), [""; 0]);
}

#[test]
fn a_mirrored_island_gets_its_own_tangents() {
    let text =
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv -1 0 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\nf 1/1 3/3 4/2";
    let (plain, mirrored) = ([1.0, 0.0, 0.0, 1.0], [-1.0, 0.0, 0.0, -1.0]);
    assert_corners(&read("a.obj", text).unwrap(), "tangent", &[[plain; 3], [mirrored; 3]].concat());
}

#[test]
fn every_way_of_saving_the_text_reads_alike() {
    let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{TRIANGLE}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    for bytes in [
        format!("\u{feff}{TRIANGLE}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        [b"# caf\xe9\no W\xfcrfel\n", TRIANGLE.as_bytes()].concat(),
        TRIANGLE.replace('\n', "\r\n").into_bytes(),
        TRIANGLE.replace('\n', "\r").into_bytes(),
        TRIANGLE.replace(' ', "\t ").replace('\n', " # note\n\n").into_bytes(),
        TRIANGLE.replace(" 2/2/1", " \\\n2/2/1").into_bytes(),
        TRIANGLE.replace("1/1/1 2/2/1 3/3/1", "-3/-3/-1 -2/-2/-1 -1/-1/-1").into_bytes(),
        TRIANGLE.replace("v 2 0 0", "v +0.2E1 .0 -0. 1.0").into_bytes(),
        format!("mtllib C:\\maps\\\n\n{TRIANGLE}").into_bytes(),
    ] {
        let mesh = read("A.OBJ", &bytes).unwrap();
        assert_corners(&mesh, "position", &POSITIONS);
        assert_corners(&mesh, "uv", &[[0.0, 1.0], [1.0, 1.0], [0.0, 0.25]]);
    }
}

#[test]
fn a_concave_polygon_is_filled_exactly_from_any_first_corner() {
    // An L of area 3 in the plane x = 0.
    let points = "v 0 0 0\nv 0 2 0\nv 0 2 1\nv 0 1 1\nv 0 1 2\nv 0 0 2\n";
    for first in 0..6 {
        for (step, facing) in [(1, Vec3::X), (5, Vec3::NEG_X)] {
            let face: Vec<String> =
                (0..6).map(|at| ((first + at * step) % 6 + 1).to_string()).collect();
            let areas = areas(&read("a.obj", format!("{points}f {}", face.join(" "))).unwrap());
            assert!(areas.iter().all(|area| area.dot(facing) >= 0.0), "{areas:?}");
            assert_eq!(areas.iter().sum::<Vec3>(), facing * 3.0);
        }
    }
}

#[test]
fn missing_normals_follow_smoothing_groups_or_else_the_crease_angle() {
    // Two faces share the edge from vertex 1 to vertex 2. The first faces +Z.
    let shared_normal = |far: &str, first: &str, second: &str| {
        let text =
            format!("v 0 0 0\nv 0 1 0\nv -1 0 0\nv {far}\n{first}\nf 1 2 3\n{second}\nf 1 4 2\n");
        corners(&read("a.obj", text).unwrap(), "normal")[0].xyz()
    };
    let diagonal = Vec3::new(FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2);
    let ten_degrees = Vec3::new(10_f32.to_radians().sin(), 0.0, 10_f32.to_radians().cos());
    for (found, expected) in [
        (shared_normal("0 0 -1", "s 1", ""), diagonal),
        (shared_normal("0 0 -1", "s 1", "s 2"), Vec3::Z),
        (shared_normal("0 0 -1", "", ""), Vec3::Z),
        (shared_normal("0.939693 0 -0.34202", "", ""), ten_degrees),
        (shared_normal("0.939693 0 -0.34202", "s off", ""), Vec3::Z),
    ] {
        assert!(found.abs_diff_eq(expected, 1e-5), "{found} for {expected}");
    }
}

#[test]
fn vertex_colors_are_srgb_and_white_where_absent() {
    let floats = read("a.obj", "v 0 0 0 1 0.5 0\nv 1 0 0\nv 0 1 0 0 0 1 0.5\nf 1 2 3").unwrap();
    assert_corners(&floats, "color", &[[1.0, 0.21404, 0.0, 1.0], [1.0; 4], [0.0, 0.0, 1.0, 0.5]]);
    let bytes = read("a.obj", "v 0 0 0\nv 1 0 0 255 128 0\nv 0 1 0\nf 1 2 3").unwrap();
    assert_corners(&bytes, "color", &[[1.0; 4], [1.0, 0.21586, 0.0, 1.0], [1.0; 4]]);
}

#[test]
fn any_scale_keeps_its_size_normals_and_tangents() {
    for size in [1e-25_f32, 1e25] {
        let text =
            format!("v 0 0 0\nv 0 {size} 0\nv -{size} 0 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3");
        let mesh = read("a.obj", text).unwrap();
        assert_eq!(mesh.bounds().max.y, size);
        assert!((mesh.bounds().radius / size - FRAC_1_SQRT_2).abs() < 1e-6);
        assert_corners(&mesh, "normal", &[[0.0, 0.0, 1.0]; 3]);
        assert_corners(&mesh, "tangent", &[[0.0, 1.0, 0.0, 1.0]; 3]);
    }
}

#[test]
fn lost_normals_and_lines_are_warnings() {
    let mesh = read("a.obj", TRIANGLE.replace("vn 0 0 1", "l 1 2")).unwrap();
    assert_corners(&mesh, "normal", &[[0.0, 0.0, 1.0]; 3]);
    let warnings = mesh.warnings().join("\n");
    assert!(
        warnings.contains("line 8: the face uses a normal")
            && warnings.contains("line 7: skipped `l`"),
        "{warnings}"
    );

    let mesh = read("a.obj", TRIANGLE.replace("vn 0 0 1", "vn -nan(ind) nan nan")).unwrap();
    assert_valid(&mesh);
    assert_corners(&mesh, "normal", &[[0.0, 0.0, 1.0]; 3]);
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    for (from, to, expected) in [
        ("v 2 0 0", "v 2,5 0 0", "line 2: `2,5` has a comma"),
        ("v 2 0 0", "v 2 0", "line 2: `v` needs three"),
        ("v 2 0 0", "v inf 0 0", "line 2: `inf` is not a finite"),
        ("3/3/1", "9/3/1", "line 8: the face uses a vertex that is not among the file's 3"),
        ("3/3/1", "0/3/1", "line 8: the face uses a vertex"),
        ("3/3/1", "x/3/1", "line 8: `x` is not an index"),
        ("f 1", "# 1", "has no triangles"),
    ] {
        let message = read("bad.obj", TRIANGLE.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(&format!("bad.obj: {expected}")), "{message}");
    }
}
