//! The outputs that every material has. Their meanings and defaults are glTF's.
//!
//! [`Output::ALL`] is their one declaration. The surface nodes, the pipelines' lists, the checks, the
//! schema and the editor are made from it. Only lighting and other formats' names are written by hand.

use fragment_lib::{Scalar, Space, Type, Value};

use crate::json::Keyword;

/// One output of a material.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// Its name in a file, and the name of its channel in a pipeline.
    pub name: &'static str,
    /// What it means.
    pub doc: &'static str,
    /// The ends of its slider.
    pub range: Option<(f64, f64)>,
    /// Whether it is a color.
    pub is_color: bool,
    /// The space of its vector, if it is a direction or an offset.
    pub space: Option<Space>,
    pub(crate) requires: Requirement,
    default: &'static [f64],
}

/// What an output needs in order to have an effect in the standard pipeline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Requirement {
    Nothing,
    /// A blend mode other than opaque.
    Transparency,
    /// A lit material.
    Light,
    /// A lit material in which the output with this name is not 0.
    Output(&'static str),
}

/// A set of outputs, for which a pipeline or a built-in subgraph repeats something.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OutputGroup {
    /// All but the vertex offset.
    PerPixel,
    /// The numbers from 0 to 1 that lighting reads.
    LitFraction,
}

impl Keyword for OutputGroup {
    const WORDS: &'static [(&'static str, Self)] =
        &[("output", Self::PerPixel), ("lit_fraction", Self::LitFraction)];
}

impl OutputGroup {
    pub fn outputs(self) -> impl Iterator<Item = &'static Output> {
        Output::ALL.iter().filter(move |output| match self {
            Self::PerPixel => output.name != Output::VERTEX_OFFSET,
            Self::LitFraction => {
                output.range == Some(UNIT) && output.requires != Requirement::Transparency
            }
        })
    }
}

const fn number(
    name: &'static str,
    default: &'static [f64; 1],
    range: (f64, f64),
    doc: &'static str,
) -> Output {
    Output {
        name,
        doc,
        range: Some(range),
        is_color: false,
        space: None,
        requires: Requirement::Light,
        default,
    }
}

const fn vector(
    name: &'static str,
    default: &'static [f64; 3],
    space: Space,
    doc: &'static str,
) -> Output {
    Output {
        name,
        doc,
        range: None,
        is_color: false,
        space: Some(space),
        requires: Requirement::Light,
        default,
    }
}

const fn color(name: &'static str, default: &'static [f64; 3], doc: &'static str) -> Output {
    Output {
        name,
        doc,
        range: None,
        is_color: true,
        space: None,
        requires: Requirement::Light,
        default,
    }
}

const UNIT: (f64, f64) = (0.0, 1.0);
const UP: &[f64; 3] = &[0.0, 0.0, 1.0];

impl Output {
    /// The output that moves vertices.
    pub const VERTEX_OFFSET: &str = "vertex_offset";

    /// The input that takes a whole surface, which gives every output that is not set itself.
    pub const SURFACE: &str = "surface";

    /// Every output, the most used first.
    pub const ALL: &[Self] = &[
        color("base_color", &[1.0; 3], "The color of the surface, or of a metal's reflections.")
            .requiring(Requirement::Nothing),
        number("metallic", &[0.0], UNIT, "1 for bare metal, 0 for anything else."),
        number("roughness", &[0.5], UNIT, "0 is a mirror, 1 is matt."),
        vector("normal", UP, Space::Tangent, "The direction of the surface, from -1 to 1."),
        color(
            "emissive",
            &[0.0; 3],
            "Light that the surface gives off. It may be brighter than 1.",
        ),
        number("occlusion", &[1.0], UNIT, "How much of the surrounding light reaches the surface."),
        number("opacity", &[1.0], UNIT, "1 is solid. It counts unless the blend mode is opaque.")
            .requiring(Requirement::Transparency),
        vector(Self::VERTEX_OFFSET, &[0.0; 3], Space::World, "Moves each vertex.")
            .requiring(Requirement::Nothing),
        number(
            "ior",
            &[1.5],
            (1.0, 3.0),
            "The index of refraction, which sets how much a non-metal reflects.",
        ),
        number("specular", &[1.0], UNIT, "The strength of a non-metal's reflections."),
        color("specular_color", &[1.0; 3], "The tint of a non-metal's reflections, seen head on."),
        number("coat", &[0.0], UNIT, "The strength of a layer of clear varnish."),
        number("coat_roughness", &[0.0], UNIT, "The roughness of the varnish.")
            .requiring(Requirement::Output("coat")),
        vector("coat_normal", UP, Space::Tangent, "The direction of the varnish.")
            .requiring(Requirement::Output("coat")),
        color("sheen_color", &[0.0; 3], "The color of the soft highlight of cloth."),
        number("sheen_roughness", &[0.0], UNIT, "How far the sheen spreads from the outline.")
            .requiring(Requirement::Output("sheen_color")),
        number("anisotropy", &[0.0], UNIT, "Stretches highlights, as on brushed metal."),
        number(
            "anisotropy_rotation",
            &[0.0],
            (0.0, std::f64::consts::TAU),
            "Turns the stretch anticlockwise from the tangent, in radians.",
        )
        .requiring(Requirement::Output("anisotropy")),
        number(
            "transmission",
            &[0.0],
            UNIT,
            "How much light passes through, as through thin glass.",
        ),
    ];

    const fn requiring(self, requires: Requirement) -> Self {
        Self { requires, ..self }
    }

    /// Its place in [`Output::ALL`].
    pub(crate) fn index(&self) -> usize {
        Self::ALL.iter().take_while(|other| other.name != self.name).count()
    }

    /// The output with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::ALL.iter().find(|output| output.name == name)
    }

    /// Its type.
    pub fn ty(&self) -> Type {
        Type::numbers(Scalar::Float, self.default.len())
    }

    /// Its value when nothing feeds it.
    pub fn default_value(&self) -> Value {
        Value::new(self.ty(), self.default).unwrap_or_else(|| Value::zero(self.ty()))
    }
}
