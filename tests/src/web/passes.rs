//! The `depth`, `shadow`, `gbuffer` and deferred passes of `essl300` exports, drawn by `engine.js`.
//!
//! A floor fills the view. Above it hangs a card, which its material lifts and cuts in half.

use super::*;

const FLOOR: [f64; 3] = [0.25, 0.5, 1.0];
const CARD: [f64; 3] = [1.0, 0.25, 0.0];

#[test]
fn an_engine_draws_depth_shadows_and_a_gbuffer_from_the_manifests() {
    let site = ExportFolder::new();
    site.material("floor", json!({ "outputs": { "base_color": FLOOR, "specular": 0 } }));
    site.material(
        "card",
        json!({
            "settings": { "blend": "mask" },
            "nodes": { "uv": { "type": "input.uv" } },
            "outputs": {
                "base_color": CARD,
                "specular": 0,
                "opacity": { "from": "uv" },
                "vertex_offset": [0, 0, 0.5],
            },
        }),
    );
    let passes = "forward,depth,shadow,gbuffer,deferred_shadow,deferred_light";
    let flags = ["--target", "essl300", "--pass", passes, "--no-cache", "-o", "out"];
    site.run("build", Path::new("."), &flags).ok();

    // The sun stands at 45 degrees, so the shadow lies as far below the card as that is lifted.
    let lit = |color: [f64; 3]| color.map(|albedo| albedo * std::f64::consts::FRAC_1_SQRT_2);
    let (card, cut_away, shadow) = ([0.125, 0.0], [-0.125, 0.0], [0.125, -0.55]);
    let open = [cut_away, [-0.125, -0.55], [0.125, 0.55]].map(|place| (place, lit(FLOOR)));
    let mut tab = site.three();
    // `behind_depth` draws only the floor, after the card's depth pass.
    for (way, on_card) in
        [("forward", lit(CARD)), ("deferred", lit(CARD)), ("behind_depth", [0.0; 3])]
    {
        let picture =
            tab.picture(&format!("return (await import('/rig/engine.js')).picture('{way}')"));
        for ([x, y], color) in [(card, on_card), (shadow, [0.0; 3])].into_iter().chain(open) {
            let pixel = |share: f64| ((0.5 + share / 2.0) * f64::from(picture.width())) as u32;
            let found = picture.get_pixel(pixel(x), pixel(-y)).0;
            // One step for the G-buffer's 8 bits, and half a step for the picture's.
            let is_close = |(&byte, own): (&u8, f64)| (f64::from(byte) - 255.0 * own).abs() <= 1.5;
            assert!(found.iter().zip(color).all(is_close), "{way} at {x}, {y}: {found:?}");
        }
    }
}
