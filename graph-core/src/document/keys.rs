//! The keys of materials, instances and subgraph files.

use serde_json::{Value as Json, json};

use super::parameter::Kind;
use super::{Blend, ColorSpace, Filter, Output, Pin, Shading, Wrap, instance, subgraph};
use crate::json::Shape::{self, *};
use crate::json::{Definitions, Key, optional, required, with_doc, words};

const POINT: Shape = Tuple(&Number, 2);
const WRAP: Shape = Words(words::<Wrap>);

pub(crate) const LITERAL: Shape =
    Named("value", &AnyOf(&[Number, Flag, List(&Number), List(&List(&Number))]));

const SAMPLING: &[Key] = &[
    optional("color_space", Words(words::<ColorSpace>), "What an image's numbers mean."),
    optional(
        "wrap",
        AnyOf(&[WRAP, Tuple(&WRAP, 2)]),
        "What lies past its edges, or past those in U and in V.",
    ),
    optional("filter", Words(words::<Filter>), "How its texels are blended."),
    optional("fallback", LITERAL, "The linear color that is read when there is no image."),
];

const IMAGE: Shape = Named(
    "image",
    &Open(&[
        &[required("texture", Text, "The path of an image, from this file's folder.")],
        SAMPLING,
    ]),
);

const FROM_PARAMETER: Shape = Named(
    "parameter_input",
    &Open(&[&[
        required("parameter", Text, "The name of a parameter."),
        optional(
            "kept",
            AnyOf(&[LITERAL, Text, IMAGE]),
            "What the port gets back when the parameter is disconnected.",
        ),
    ]]),
);

const FROM_WIRE: Shape = Open(&[&[
    required("from", Text, "A wire from `node.port`, or from the port `out` of `node`."),
    optional(
        "kept",
        AnyOf(&[LITERAL, Text, FROM_PARAMETER, IMAGE]),
        "What the port gets back when the wire is disconnected.",
    ),
]]);

pub(super) const INPUT: Shape =
    Named("input", &AnyOf(&[LITERAL, Text, FROM_WIRE, FROM_PARAMETER, IMAGE]));

const WGSL_TYPE: Shape = Pattern("^\\s*(surface|bool|[fiu]32|vec[234]|mat[234]|array|texture_)");

pub(super) const PARAMETER: Shape = Named(
    "parameter",
    &Open(&[
        &[
            required(
                "type",
                AnyOf(&[Words(words::<Kind>), WGSL_TYPE]),
                "Its type. A `switch` is fixed at link time.",
            ),
            optional("value", AnyOf(&[LITERAL, Text]), "Its value, or the path of an image."),
            optional("range", POINT, "The ends of its slider."),
            optional("group", Text, "The heading that it is listed under."),
            optional("was", List(&Text), "Its former names, which still reach it."),
        ],
        SAMPLING,
    ]),
);

pub(super) const NODE: Shape = Named(
    "node",
    &Open(&[&[
        required("type", Text, "The id of a library node, `subgraph:NAME` or `material:PATH`."),
        optional("title", Text, "A name to show."),
        optional("types", Map(&WGSL_TYPE), "The type of each generic that is chosen by hand."),
        optional("rate", Words(words::<Pin>), "The stage that it is pinned to."),
        optional("bypass", Flag, "Whether it is switched off, and passes its inputs on."),
        optional(
            "inputs",
            Map(&INPUT),
            "What feeds each port. One that is left out has its default.",
        ),
    ]]),
);

pub(super) const SETTINGS: Shape = Open(&[&[
    optional("shading", Words(words::<Shading>), "Whether lights affect it."),
    optional("blend", Words(words::<Blend>), "What its opacity does."),
    optional("alpha_cutoff", Number, "The opacity below which a mask drops a pixel."),
    optional("double_sided", Flag, "Whether back faces are drawn."),
]]);

const FRAME: Shape = Open(&[&[
    optional("text", Text, "The comment."),
    optional("position", POINT, "Its top left corner."),
    optional("size", POINT, "Its width and height."),
    optional("color", Tuple(&Number, 3), "A linear color, in place of the theme's."),
]]);

pub(super) const LAYOUT: Shape = Named(
    "layout",
    &Open(&[&[
        optional("nodes", Map(&POINT), "The top left corner of each node."),
        optional("output", POINT, "The top left corner of the outputs."),
        optional("frames", Map(&FRAME), "Comment frames, by id."),
        optional("thumbnails", List(&Text), "The nodes that show a thumbnail."),
        optional("mesh", Text, "The name or the path of the mesh to preview on."),
    ]]),
);

const GRAPH: &[Key] = &[
    optional("parameters", Map(&PARAMETER), "The values that can be set from outside, by name."),
    optional("nodes", Map(&NODE), "The nodes. An id is letters, digits, `_` and `-`."),
    optional("layout", LAYOUT, "Where things are on the canvas. It never affects the shaders."),
];

const PORTS: &[Key] = &[
    optional("title", Text, "The name shown to artists."),
    optional("doc", Text, "What it does."),
    optional("outputs", Map(&INPUT), "What feeds each output port."),
    optional("output_types", Map(&WGSL_TYPE), "The type of each output port."),
];

pub(super) const SUBGRAPH: Shape = Named("subgraph", &Open(&[GRAPH, PORTS]));

const SUBGRAPHS: Key =
    optional("subgraphs", Map(&SUBGRAPH), "The subgraphs that its nodes use, by name.");

pub(crate) const fn header(format: &'static str) -> [Key; 3] {
    [
        optional("$schema", Text, "Where a text editor finds this schema."),
        required("format", Word(format), "The kind of file."),
        required("version", Version, "The version of the format."),
    ]
}

fn outputs(definitions: &mut Definitions) -> Json {
    let (input, mut schema) = (INPUT.describe(definitions), Map(&INPUT).describe(definitions));
    let surface = (Output::SURFACE, "A whole surface, which gives every output that is not set.");
    for (name, doc) in Output::ALL.iter().map(|output| (output.name, output.doc)).chain([surface]) {
        schema["properties"][name] = with_doc(json!(input), doc);
    }
    schema
}

pub(crate) const MATERIAL: Shape = Open(&[
    &header(super::FORMAT),
    &[optional("settings", SETTINGS, "How it is lit and blended.")],
    GRAPH,
    &[
        optional("outputs", Computed(outputs), "What feeds each of the material's outputs."),
        SUBGRAPHS,
    ],
]);

pub(crate) const SUBGRAPH_FILE: Shape = Open(&[
    &header(subgraph::FORMAT),
    &[required("id", Text, "Its id in the library, such as `studio.rust`.")],
    GRAPH,
    PORTS,
    &[SUBGRAPHS],
]);

pub(crate) const INSTANCE: Shape = Open(&[
    &header(instance::FORMAT),
    &[
        required("parent", Text, "The path of a material, or of another instance."),
        optional(
            "parameters",
            Map(&AnyOf(&[LITERAL, Text])),
            "New values, and paths of other images.",
        ),
    ],
]);
