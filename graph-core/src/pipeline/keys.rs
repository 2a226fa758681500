//! The keys of a pipeline file.

use super::{BUILTIN, Block};
use crate::document::OutputGroup;
use crate::document::keys::{LITERAL, header};
use crate::json::Shape::{self, *};
use crate::json::{Key, optional, required, words};

pub(super) const FORMAT: &str = "weft-pipeline";
pub(super) const LAST_LOCATION: u64 = 31;

const DOC: Key = optional("doc", Text, "What it is for.");
const TYPE: Key = required("type", Text, "Its type, as in WGSL.");
const CHANNEL_OR_VALUE: Shape = AnyOf(&[LITERAL, Text]);

pub(super) const ATTRIBUTE: Shape = Named(
    "attribute",
    &Closed(&[&[
        TYPE,
        required("location", UpTo(LAST_LOCATION), "Its location in every program."),
        optional("channel", Text, "The channel that it starts, if that has another name."),
        optional(
            "default",
            CHANNEL_OR_VALUE,
            "The value or the earlier channel that stands in on a mesh without it.",
        ),
        optional("assumed", Flag, "Whether a mesh of unknown signature is taken to have it."),
        DOC,
    ]]),
);

pub(super) const UNIFORM: Shape = Closed(&[&[
    TYPE,
    optional("block", Words(words::<Block>), "Its uniform block, and so its bind group."),
    optional("default", LITERAL, "Its value until the engine sets it."),
    optional(
        "unavailable_in",
        List(&Text),
        "The passes that cannot read it, and `$material` if no node can.",
    ),
    DOC,
]]);

pub(super) const CHANNEL: Shape =
    Closed(&[&[TYPE, optional("default", LITERAL, "The value that it starts with."), DOC]]);

const CONDITIONS: &[Key] = &[
    optional(
        "for_each",
        Words(words::<OutputGroup>),
        "Repeats it for each of these outputs, whose name replaces `$output`.",
    ),
    optional("when", Text, "It is left out if this channel is zero at link time."),
    optional("unless", Text, "It is left out if this channel is other than zero at link time."),
];

pub(super) const STEP: Shape = Named(
    "step",
    &AnyOf(&[
        Text,
        Closed(&[
            &[
                required(
                    "call",
                    Text,
                    "The id of a fragment, `$offset`, `$material`, `$inspected_output`, or `$` and a sequence.",
                ),
                optional(
                    "stage",
                    Word("vertex"),
                    "Makes it a mesh step, whose results are interpolated.",
                ),
                optional(
                    "inputs",
                    Map(&CHANNEL_OR_VALUE),
                    "For some parameters, a value or another channel.",
                ),
                optional("outputs", Map(&Text), "For some results, another channel."),
            ],
            CONDITIONS,
        ]),
        Closed(&[
            &[
                required("set", Text, "The channel to write."),
                required("to", CHANNEL_OR_VALUE, "A value, or another channel."),
            ],
            CONDITIONS,
        ]),
    ]),
);

pub(super) const FUNCTIONS: Shape = Closed(&[&[
    optional("vertex", List(&Text), "The channels that the vertex function gives."),
    required(
        "pixel",
        List(&Text),
        "The channels that the pixel function gives. `$outputs` stands for every output but the vertex offset.",
    ),
]]);

pub(super) const PASS: Shape = Closed(&[&[
    required("steps", List(&STEP), "Its steps, in order."),
    optional(
        "attributes",
        Map(&ATTRIBUTE),
        "What the engine supplies for each vertex in this pass alone.",
    ),
    optional("targets", List(&Text), "The channels that the color targets get."),
    optional(
        "functions",
        FUNCTIONS,
        "In place of targets: what two plain functions hand to the engine.",
    ),
    DOC,
]]);

pub(crate) const PIPELINE: Shape = Closed(&[
    &header(FORMAT),
    &[
        optional("name", Text, "Its name in messages and in the manifest."),
        DOC,
        optional(
            "extends",
            Words(|| BUILTIN.map(|(name, _)| name).into()),
            "The pipeline that it starts as a copy of.",
        ),
        optional("attributes", Map(&ATTRIBUTE), "What a mesh may have for each vertex."),
        optional("uniforms", Map(&UNIFORM), "The values and textures that the engine sets."),
        optional("channels", Map(&CHANNEL), "Channels that start with a value."),
        optional("sequences", Map(&List(&STEP)), "Lists of steps, each used as `$` and its name."),
        optional("passes", Map(&PASS), "The passes, by name."),
    ],
]);
