//! Where shadows fall, and that they hold still.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use glam::{Vec2, Vec3};
use serde_json::{Value as Json, json};
use weft::mesh::Shape;
use weft::render::{CASCADE_SIDE, Camera, Cascade, Sphere, Sun};

use crate::support::shot::{Shot, colors, largest_difference, places, rgb};

const UNIT_SPHERE: Sphere = Sphere { center: Vec3::ZERO, radius: 1.0 };
/// From the front at 45°, so a point at height `h` over the ground shades the point `h` behind it.
const SUN: Sun = Sun { azimuth: 0.0, elevation: FRAC_PI_4, color: Vec3::ONE, intensity: PI };

/// A mesh on the ground, whose lowest point is at -1, seen from straight above.
fn on_the_ground(shape: Shape, body: Json) -> Shot {
    let mut shot = Shot::new(shape, body);
    (shot.settings.sun, shot.settings.ground) = (Some(SUN), true);
    (shot.settings.camera.yaw, shot.settings.camera.pitch) = (0.0, FRAC_PI_2);
    shot
}

/// The fraction of sunlight that reaches a point.
fn sunlit(shot: &mut Shot, point: Vec3) -> f32 {
    let [open, shadowed] = [false, true].map(|shadows| {
        shot.settings.shadows = shadows;
        shot.looking_at(point).x
    });
    assert!(open > 0.01);
    shadowed / open
}

#[test]
fn a_sphere_casts_an_elliptical_shadow_in_every_cascade() {
    // Its centre is at z = -1, and its half axes are 1 and √2.
    let mut shot = on_the_ground(Shape::Sphere, json!({}));
    for deferred in [false, true] {
        shot.settings.deferred = deferred;
        for (x, z, expected) in
            [(0.0, -2.3, 0.0), (0.0, -2.52, 1.0), (0.8, -1.6, 0.0), (1.0, -1.6, 1.0)]
        {
            let found = sunlit(&mut shot, Vec3::new(x, -1.0, z));
            assert!((found - expected).abs() < 0.01, "{found} at {x}, {z}");
        }
    }
    // The same ground, first near the eye and then ever farther beyond the camera's target.
    shot.settings.deferred = false;
    for depth in [0.3, 0.52, 1.0, 1.28, 2.0, 2.8, 5.0] {
        shot.settings.camera.distance = 2.0;
        let found = sunlit(&mut shot, Vec3::new(0.0, -1.0 + 2.0 * (depth - 1.0), -1.8));
        assert!(found < 0.01, "{found} at {depth} camera distances");
    }
}

#[test]
fn shadows_fade_out_at_their_range() {
    // The last cascade ends at 7 camera distances, and fades from 12% before that.
    let mut shot = on_the_ground(Shape::Sphere, json!({}));
    shot.settings.camera.distance = 1.0;
    for (depth, expected) in [(6.0, 0.0), (6.58, 0.5), (7.2, 1.0)] {
        let found = sunlit(&mut shot, Vec3::new(0.0, depth - 2.0, -1.8));
        assert!((found - expected).abs() < 0.02, "{found} at {depth}");
    }
}

#[test]
fn offsets_and_cut_outs_cast_their_own_shadows() {
    // The upright plane spans -1 to 1, and its opacity is U, which grows with X.
    let body = json!({
        "settings": { "blend": "mask" },
        "nodes": { "uv": { "type": "input.uv" } },
        "outputs": { "opacity": { "from": "uv" }, "vertex_offset": [2, 0, 0] },
    });
    let mut shot = on_the_ground(Shape::Plane, body);
    for (x, expected) in [(0.5, 1.0), (1.5, 1.0), (2.5, 0.0), (3.2, 1.0)] {
        let found = sunlit(&mut shot, Vec3::new(x, -1.0, -1.0));
        assert!((found - expected).abs() < 0.01, "{found} at {x}");
    }
}

#[test]
fn a_mesh_shadows_itself_but_has_no_acne() {
    let darkened = |shape| {
        let mut shot = Shot::in_studio(shape, json!({}));
        (shot.settings.msaa, shot.size) = (false, 96);
        let shadowed = shot.linear();
        shot.settings.shadows = false;
        largest_difference(&shadowed, &shot.linear())
    };
    for convex in [Shape::Sphere, Shape::Cube, Shape::Plane] {
        assert!(darkened(convex) < 0.01, "{convex:?}: {}", darkened(convex));
    }
    assert!(darkened(Shape::ShaderBall) > 0.15);
}

#[test]
fn a_shadow_holds_still_while_the_camera_moves() {
    // Seen from above, a pan by whole pixels shifts the picture of the ground and nothing else.
    let mut shot = on_the_ground(Shape::Sphere, json!({ "settings": { "shading": "unlit" } }));
    shot.settings.sun = Some(Sun { azimuth: 0.2, ..SUN });
    shot.size = 64;
    shot.settings.camera.target = Vec3::new(-0.3, -1.003, -2.3);
    shot.settings.camera.field_of_view = 0.1;
    let first = shot.linear();
    let open = colors(&first).map(|color| color.x).fold(0.0, f32::max);
    let soft = colors(&first).filter(|color| (0.2..0.8).contains(&(color.x / open)));
    assert!(soft.count() > 100, "the picture must hold the shadow's edge");
    for shift in 1..8 {
        shot.settings.camera.pan(Vec2::ONE / 64.0);
        let moved = shot.linear();
        for (x, y) in places(64 - shift, 64 - shift) {
            let change = (rgb(&moved, x + shift, y + shift) - rgb(&first, x, y)).x / open;
            assert!(change.abs() < 0.01, "{change} at {x}, {y} after {shift} pixels");
        }
    }
}

#[test]
fn cascades_move_by_whole_texels_and_hold_their_slice() {
    let mut camera = Camera::default();
    let fit = |camera: &Camera| Cascade::fit(camera, 1.6, SUN.direction(), UNIT_SPHERE);
    let texel_of = |cascade: &Cascade| {
        cascade.clip_from_world.transform_point3(Vec3::ONE).truncate() * CASCADE_SIDE as f32 / 2.0
    };
    let first = fit(&camera);
    for _ in 0..40 {
        camera.orbit(0.31, 0.023);
        camera.pan(Vec2::new(0.013, -0.007));
        let world_from_view = camera.view_from_world().inverse();
        for (before, now) in first.iter().zip(fit(&camera)) {
            assert_eq!(now.texel, before.texel);
            let moved = texel_of(&now) - texel_of(before);
            assert!(moved.abs_diff_eq(moved.round(), 0.01), "moved by {moved} texels");
            for (x, y) in places(2, 2) {
                let corner = (Vec2::new(x as f32, y as f32) * 2.0 - 1.0) * camera.half_extent(1.6);
                for depth in [now.start, now.end] {
                    let world = world_from_view.transform_point3(corner.extend(-1.0) * depth);
                    let clip = now.clip_from_world.transform_point3(world);
                    assert!(clip.abs().max_element() < 1.0 && clip.z > 0.0, "{clip}");
                }
            }
        }
    }
}

#[test]
fn a_cascade_culls_what_is_beside_or_behind_it_but_not_what_is_towards_the_sun() {
    let to_sun = SUN.direction();
    let everything = Sphere { center: Vec3::ZERO, radius: 100.0 };
    let [_, near, _, far] = Cascade::fit(&Camera::default(), 1.0, to_sun, everything);
    let at = |center| Sphere { center, radius: 1.0 };
    assert!(near.sees(UNIT_SPHERE) && near.sees(at(to_sun * 90.0)));
    assert!(!near.sees(at(to_sun * -20.0)));
    assert!(!near.sees(at(Vec3::X * -10.0)) && far.sees(at(Vec3::X * -10.0)));
}
