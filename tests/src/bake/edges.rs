//! A bake covers every pixel that a triangle touches, with a value from inside the triangle.

use glam::{Vec2, Vec3};
use serde_json::json;

use super::{Project, from};
use crate::support::shot::{assert_near, places, rgb};

const SIZE: u32 = 32;

/// In pixels: a wide triangle, a sliver, a speck, a speck on a corner of pixels, a sliver on a
/// border between rows, and a sliver in a pixel whose center the first one covers.
const TRIANGLES: [[[f32; 2]; 3]; 6] = [
    [[1.3, 1.2], [13.6, 2.9], [4.4, 11.7]],
    [[2.2, 20.1], [29.7, 27.4], [29.7, 27.41]],
    [[20.1, 4.1], [20.2, 4.1], [20.1, 4.2]],
    [[25.9, 7.9], [26.2, 7.95], [25.95, 8.2]],
    [[16.2, 14.0], [19.8, 14.0], [19.8, 14.0002]],
    [[5.1, 5.1], [5.3, 5.1], [5.1, 5.3]],
];

/// Each vertex is at its UV, with its triangle's number for Z. `tile` is added to U.
fn project(tile: f32) -> Project {
    let project = Project::new(json!({
        "nodes": {
            "place": { "type": "input.position" },
            "bump": { "type": "normal.from_height", "inputs": { "height": from("at.x"), "depth": 0.75 } },
        },
        "outputs": { "base_color": from("uv"), "normal": from("bump") },
    }));
    let mut text = String::new();
    for (number, triangle) in TRIANGLES.iter().enumerate() {
        for [u, v] in triangle.map(|corner| corner.map(|side| side / SIZE as f32)) {
            text += &format!("v {u} {v} {number}\nvt {} {}\n", u + tile, 1.0 - v);
        }
        text += "f -3/-3 -2/-2 -1/-1\n";
    }
    std::fs::write(project.path("a.obj"), text).unwrap();
    project
}

/// How far a square of pixels lies from a triangle along the axis that best separates them. It is
/// negative if they overlap.
fn gap(triangle: [[f32; 2]; 3], center: Vec2, half_side: f32) -> f32 {
    let [a, b, c] = triangle.map(Vec2::from);
    let axes = [b - a, c - b, a - c].map(|side| side.perp().normalize());
    let along = |axis: Vec2| {
        let reach = Vec3::from([a, b, c].map(|corner| (corner - center).dot(axis)));
        reach.min_element().max(-reach.max_element()) - half_side * axis.abs().element_sum()
    };
    axes.into_iter().chain(Vec2::AXES).map(along).fold(f32::MIN, f32::max)
}

#[test]
fn each_touched_pixel_shows_a_point_of_its_triangle() {
    for tile in [0.0, 3.0] {
        let project = project(tile);
        project.bake(&format!("--from place --mesh a.obj --size {SIZE} --padding 0 -o a.exr")).ok();
        let baked = project.picture("a.exr");
        for (x, y) in places(SIZE, SIZE) {
            let center = Vec2::new(x as f32, y as f32) + 0.5;
            let [u, v, number, alpha] = baked.pixel(x, y);
            let is_touched = TRIANGLES.iter().any(|&triangle| gap(triangle, center, 0.5) < 1e-4);
            assert_eq!(alpha == 1.0, is_touched, "{center}");
            if is_touched {
                let point = Vec2::new(u, v) * SIZE as f32;
                assert!(gap(TRIANGLES[number.round() as usize], point, 0.0) < 2e-3, "{center}");
                assert!(point.abs_diff_eq(center, 0.502), "{center} shows {point}");
            }
            if gap(TRIANGLES[0], center, 0.0) < -0.01 {
                let expected = (center / SIZE as f32).extend(0.0);
                assert_near(rgb(&baked, x, y), expected, 2e-4);
            }
        }
    }
}

#[test]
fn a_set_and_a_glb_hold_the_edges_and_their_slopes() {
    let project = project(0.0);
    project.bake(&format!("--all --mesh a.obj --size {SIZE} --padding 0 -o a.exr")).ok();
    let normals = project.picture("a_normal.exr");
    for (x, y) in places(SIZE, SIZE) {
        let center = Vec2::new(x as f32, y as f32) + 0.5;
        if [0, 2, 3].iter().any(|&number| gap(TRIANGLES[number], center, 0.5) < 0.0) {
            assert_near(rgb(&normals, x, y), Vec3::new(-0.6, 0.0, 0.8), 2e-3);
        }
    }

    // The model has the mesh's own triangles alone.
    project.bake(&format!("--mesh a.obj --size {SIZE} -o a.glb")).ok();
    let model = weft::mesh::Mesh::open(&project.path("a.glb")).unwrap();
    assert_eq!(model.indices().len(), 3 * TRIANGLES.len());
}

#[test]
fn a_skinned_mesh_has_its_edges_in_the_same_pose() {
    let project = project(0.0);
    let [small, large] = [7, 7 * 31].map(|size| {
        let line =
            format!("--from place --mesh skinned --time 1 --size {size} --padding 0 -o a.exr");
        project.bake(&line).ok();
        project.picture("a.exr")
    });
    // Each pixel of the small picture shows a point that the large one has within that pixel.
    for (x, y) in places(7, 7).filter(|&(x, y)| small.pixel(x, y)[3] == 1.0) {
        let within = places(31, 31).map(|(i, j)| rgb(&large, 31 * x + i, 31 * y + j));
        let nearest = within.map(|it| it.distance(rgb(&small, x, y))).fold(f32::MAX, f32::min);
        assert!(nearest < 0.03, "{x}, {y}: {nearest}");
    }
}
