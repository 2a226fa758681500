//! The generated meshes, against geometry's own formulas.

use std::f32::consts::PI;
use std::path::Path;

use glam::{Vec3, Vec4Swizzles};
use weft::mesh::{Mesh, Shape};

use super::{areas, assert_valid, corners, posed};

#[test]
fn every_shape_is_wound_and_mapped_by_the_conventions() {
    for shape in Shape::ALL {
        let mesh = Mesh::open(Path::new(shape.name())).unwrap();
        assert_valid(&mesh);
        let [position, normal, tangent, uv] =
            ["position", "normal", "tangent", "uv"].map(|name| corners(&mesh, name));
        for (face, area) in areas(&mesh).into_iter().enumerate() {
            let [a, b, c] = [0, 1, 2].map(|corner| face * 3 + corner);
            let (n, t) = (normal[a] + normal[b] + normal[c], tangent[a] + tangent[b] + tangent[c]);
            assert!(area.dot(n.xyz()) > 0.0, "{shape:?}: triangle {face} faces inwards");

            // Solve the edges for the directions in which u and v grow.
            let (e1, e2) = ((position[b] - position[a]).xyz(), (position[c] - position[a]).xyz());
            let (d1, d2) = ((uv[b] - uv[a]).xy(), (uv[c] - uv[a]).xy());
            let along_u = (e1 * d2.y - e2 * d1.y) / d1.perp_dot(d2);
            let along_v = (e2 * d1.x - e1 * d2.x) / d1.perp_dot(d2);
            let bitangent = n.xyz().cross(t.xyz()) * t.w;
            assert!(
                along_u.dot(t.xyz()) > 0.0,
                "{shape:?}: the tangent of triangle {face} opposes u"
            );
            assert!(
                along_v.dot(bitangent) < 0.0,
                "{shape:?}: the bitangent of triangle {face} points down"
            );
        }
    }
}

#[test]
fn closed_shapes_hold_the_volume_of_their_formula() {
    for (shape, expected) in [
        (Shape::Sphere, 4.0 / 3.0 * PI),
        (Shape::Cube, 8.0),
        (Shape::Cylinder, PI * 0.7 * 0.7 * 2.0),
        (Shape::Torus, 2.0 * PI * PI * 0.68 * 0.32 * 0.32),
    ] {
        let mesh = shape.mesh();
        let first_corners = corners(&mesh, "position").into_iter().step_by(3);
        let volume: f32 =
            first_corners.zip(areas(&mesh)).map(|(p, area)| p.xyz().dot(area) / 3.0).sum();
        assert!((volume / expected - 1.0).abs() < 0.005, "{shape:?}: {volume} for {expected}");
    }
}

#[test]
fn the_bake_square_lies_at_u_and_one_minus_v() {
    let mesh = Mesh::bake_square();
    assert_eq!(areas(&mesh).into_iter().sum::<Vec3>(), Vec3::Z);
    for (position, uv) in corners(&mesh, "position").into_iter().zip(corners(&mesh, "uv")) {
        assert_eq!(position.xyz(), Vec3::new(uv.x, 1.0 - uv.y, 0.0));
    }
    super::assert_corners(&mesh, "normal", &[[0.0, 0.0, 1.0]; 6]);
    super::assert_corners(&mesh, "tangent", &[[1.0, 0.0, 0.0, 1.0]; 6]);
}

#[test]
fn the_skinned_shape_sways_in_a_loop_with_its_foot_on_the_ground() {
    let mesh = Shape::Skinned.mesh();
    let duration = mesh.skin().unwrap().duration();
    let [start, middle, end] =
        [0.0, duration / 2.0, duration - 1e-4].map(|time| posed(&mesh, time));
    let farthest =
        |other: &[Vec3]| start.iter().zip(other).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max);
    assert!(farthest(&middle) > 0.3);
    assert!(farthest(&end) < 1e-3);
    for (rest, moved) in corners(&mesh, "position").iter().zip(&middle) {
        assert!(rest.y > -0.99 || rest.xyz().distance(*moved) < 1e-5);
        assert!(moved.distance(mesh.bounds().center()) <= mesh.bounds().radius * 1.01);
    }
}

#[test]
fn an_unknown_name_lists_the_shapes() {
    let message = Mesh::open(Path::new("teapot")).unwrap_err().to_string();
    assert!(message.starts_with("teapot: ") && message.contains("shaderball"), "{message}");
}
