//! The page's markup and its WebGL 2 renderer, whose sources are in `page/`.

use weft_render::web_support;

pub(super) const TEMPLATE: &str = include_str!("../page/page.html");
pub(super) const STYLE: &str = include_str!("../page/page.css");

const MODULES: [&str; 16] = [
    include_str!("../page/matrix.js"),
    include_str!("../page/camera.js"),
    include_str!("../page/cascades.js"),
    include_str!("../page/gpu.js"),
    include_str!("../page/environment.js"),
    include_str!("../page/textures.js"),
    include_str!("../page/meshes.js"),
    include_str!("../page/targets.js"),
    include_str!("../page/renderer.js"),
    include_str!("../page/scene.js"),
    include_str!("../page/orbit.js"),
    include_str!("../page/widgets.js"),
    include_str!("../page/ramps.js"),
    include_str!("../page/controls.js"),
    include_str!("../page/panel.js"),
    include_str!("../page/main.js"),
];

/// In the order that they load, after one with the constants of Weft's own renderer.
pub(super) fn modules() -> Vec<String> {
    let constants = include_str!("../page/constants.js");
    let constants =
        constants.replacen("JSON.parse('DATA')", &web_support::constants().to_string(), 1);
    std::iter::once(constants).chain(MODULES.map(str::to_owned)).collect()
}
