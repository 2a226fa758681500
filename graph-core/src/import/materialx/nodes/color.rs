//! Color adjustments, color spaces and compositing.

use super::super::color_space::Space;
use super::super::draft::Signal;
use super::Translation::{Node, One};
use super::{Call, Definition, define};
use crate::Type;

const LAYERS: &str = "fg bg mix:f=1";

pub const NODES: &[Definition] = &[
    define(
        "luminance",
        "in lumacoeffs:v3=0.2722287,0.6740818,0.0536895",
        One(|c| c.typed("in").with_rgb(|rgb| luma(c, rgb))),
    ),
    define(
        "saturate",
        "in amount:f=1 lumacoeffs:v3=0.2722287,0.6740818,0.0536895",
        One(|c| {
            c.typed("in").with_rgb(|rgb| {
                c.node_with("math.blend amount", &[("a", luma(c, rgb)), ("b", rgb)])
            })
        }),
    ),
    define("rgbtohsv", "in", One(|c| on_rgb(c, "materialx.to_hsv", "color"))),
    define("hsvtorgb", "in", One(|c| on_rgb(c, "materialx.from_hsv", "hsv"))),
    define(
        "hsvadjust",
        "in amount:v3=0,1,1",
        One(|c| on_rgb(c, "materialx.adjust_hsv amount", "color")),
    ),
    define(
        "colorcorrect",
        "in:v4=1,1,1,0 hue:f saturation:f=1 gamma:f=1 lift:f gain:f=1 contrast:f=1 contrastpivot:f=0.5 exposure:f",
        One(|c| {
            let wiring = "materialx.color_correct hue saturation gamma lift gain contrast pivot=contrastpivot exposure";
            on_rgb(c, wiring, "color")
        }),
    ),
    define(
        "g18_rec709_to_lin_rec709 g22_rec709_to_lin_rec709 rec709_display_to_lin_rec709 \
         acescg_to_lin_rec709 g22_ap1_to_lin_rec709 srgb_texture_to_lin_rec709 \
         lin_adobergb_to_lin_rec709 adobergb_to_lin_rec709 srgb_displayp3_to_lin_rec709 \
         lin_displayp3_to_lin_rec709",
        "in:v4=0,0,0,1",
        One(|c| {
            Space::named(c.kind.trim_end_matches("_to_lin_rec709"))
                .unwrap_or(Space::LINEAR)
                .decode(c.typed("in"))
        }),
    ),
    define("premult", "in=0,0,0,1", Node("color.premultiply color=in")),
    define("unpremult", "in=0,0,0,1", Node("color.unpremultiply color=in")),
    define("plus", LAYERS, Node("materialx.blend base=bg layer=fg amount=mix mode=0")),
    define("minus", LAYERS, Node("materialx.blend base=bg layer=fg amount=mix mode=1")),
    define("difference", LAYERS, Node("materialx.blend base=bg layer=fg amount=mix mode=2")),
    define("screen", LAYERS, Node("materialx.blend base=bg layer=fg amount=mix mode=3")),
    define("overlay", LAYERS, Node("materialx.blend base=bg layer=fg amount=mix mode=4")),
    define("burn", LAYERS, Node("materialx.burn base=bg layer=fg amount=mix")),
    define("dodge", LAYERS, Node("materialx.dodge base=bg layer=fg amount=mix")),
    define("disjointover", LAYERS, Node("materialx.disjoint_over base=bg layer=fg amount=mix")),
    define("in", LAYERS, Node("materialx.composite base=bg layer=fg amount=mix mode=1")),
    define("out", LAYERS, Node("materialx.composite base=bg layer=fg amount=mix mode=2")),
    define("mask", LAYERS, Node("materialx.composite base=bg layer=fg amount=mix mode=3")),
    define("matte", LAYERS, Node("materialx.composite base=bg layer=fg amount=mix mode=4")),
    define("over", LAYERS, Node("materialx.composite base=bg layer=fg amount=mix mode=0")),
    define("inside", "in mask:f=1", Node("math.multiply a=in b=mask")),
    define(
        "outside",
        "in mask:f",
        One(|c| c.node_with("math.multiply a=in", &[("b", c.get("mask").one_minus())])),
    ),
];

fn luma<'d>(c: &Call<'_, 'd>, rgb: Signal<'d>) -> Signal<'d> {
    c.node_with("vector.dot b=lumacoeffs", &[("a", rgb)]).to(Type::VEC3)
}

/// A node whose `port` takes the input without its alpha.
fn on_rgb<'d>(c: &Call<'_, 'd>, wiring: &str, port: &str) -> Signal<'d> {
    c.typed("in").with_rgb(|rgb| c.node_with(wiring, &[(port, rgb)]))
}
