//! Writes `docs/nodes.md` from the fragments' doc comments, and checks that it is current.

use std::collections::BTreeSet;
use std::fmt::Write as _;

use fragment_lib::{Fragment, InputPort, Library, PortDefault, PortSpace, Type, Widget};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/nodes.md");
const INTRODUCTION: &str = include_str!("introduction.md");

/// Each category in the order of the page, with its heading and what its nodes have in common.
const CATEGORIES: [(&str, &str, &str); 19] = [
    ("input", "Input", "The mesh, the object, the camera, the sun, the clock, and constants."),
    ("math", "Math", "These work on a number, or on each component of a vector."),
    ("logic", "Logic", "A `bool` wired to a number is 0 or 1."),
    (
        "vector",
        "Vector",
        "A color is a vector too: `x`, `y`, `z`, `w` are red, green, blue, alpha.",
    ),
    ("matrix", "Matrix", "Matrices are listed by column, and one number fills the diagonal."),
    ("space", "Space", "Between the mesh's own space, the world, the camera and the screen."),
    ("uv", "UV", "Each gives texture coordinates, for a texture, a pattern or a noise."),
    ("texture", "Texture", "With no image, a texture port reads as its default color."),
    ("normal", "Normal", "In tangent space, as the `normal` output takes them, unless noted."),
    ("color", "Color", "Hues count turns, from 0 to 1. For levels, see `math.levels`."),
    ("blend", "Blend", "Each puts `layer` on `base` with the opacity `amount`."),
    ("composite", "Composite", "Colors come in and go out multiplied by their alpha."),
    ("noise", "Noise", "`scale` counts features to the unit. Each `seed` gives another noise."),
    (
        "pattern",
        "Pattern",
        "Hard edges are anti-aliased, so they cannot feed `vertex_offset`. A `height` can.",
    ),
    (
        "shape",
        "Shape",
        "`out` is an anti-aliased mask. `distance` is negative inside: wire it to combine shapes or to move vertices.",
    ),
    ("mask", "Mask", "Numbers from 0 to 1 that say where something applies."),
    (
        "shade",
        "Shade",
        "Lighting by hand from one direction, with no shadows, for unlit and stylized materials.",
    ),
    (
        "vertex",
        "Vertex",
        "Wire `out` to `vertex_offset`, and `normal`, where there is one, to `normal`. Offsets can be added.",
    ),
    (
        "materialx",
        "MaterialX",
        "What [imported](materialx.md) graphs need where MaterialX computes something else than the nodes above. A `texcoord` has V upwards.",
    ),
];

fn default_of(port: &InputPort) -> String {
    let numbers = match &port.default {
        PortDefault::Node(id) => return format!("`{id}`"),
        PortDefault::Value(value) => value.components(),
        other => panic!("{other:?}"),
    };
    match (&port.widget, port.ty) {
        (Widget::Choices(names), _) => {
            let marked = |(index, name): (usize, &String)| match index as f64 == numbers[0] {
                true => format!("**{name}**"),
                false => name.clone(),
            };
            names.iter().enumerate().map(marked).collect::<Vec<_>>().join(" / ")
        }
        (Widget::Gradient, _) => "a gradient".to_owned(),
        (Widget::Curve, _) => "a curve".to_owned(),
        (_, Type::Surface) => "the default surface".to_owned(),
        (_, Type::BOOL) => (numbers[0] != 0.0).to_string(),
        (_, Type::Matrix(..)) => numbers[0].to_string(),
        _ if numbers.iter().all(|number| *number == numbers[0]) => (numbers[0] as f32).to_string(),
        _ => {
            let all: Vec<_> = numbers.iter().map(|&number| (number as f32).to_string()).collect();
            format!("({})", all.join(", "))
        }
    }
}

fn noted(doc: &str, space: &PortSpace) -> String {
    let note = format!("{doc} {space}");
    if note.trim().is_empty() { String::new() } else { format!(". {}", note.trim()) }
}

fn row(node: &Fragment) -> String {
    let functions: Vec<_> = node.functions().map(Result::unwrap).collect();
    let (first, last) = (functions[0], functions[functions.len() - 1]);
    // A port whose type differs between the instances is generic.
    let shown = |one: Type, other: Type| match one {
        _ if one != other => node.generics()[0].name.clone(),
        Type::TEXTURE => "texture".to_owned(),
        _ => one.to_string(),
    };
    let inputs = first.inputs().iter().zip(last.inputs()).map(|(port, other)| {
        let ty = shown(port.ty, other.ty);
        format!("`{}` {ty} = {}{}", port.name, default_of(port), noted(&port.doc, &port.space))
    });
    let outputs = first.outputs().iter().zip(last.outputs()).map(|(port, other)| {
        format!("`{}` {}{}", port.name, shown(port.ty, other.ty), noted(&port.doc, &port.space))
    });
    let mut about = format!("**{}** `{}`<br>{}", node.title(), node.id(), node.doc());
    for generic in node.generics() {
        let types: Vec<_> = generic.types.iter().map(Type::to_string).collect();
        write!(about, "<br>{} is {}.", generic.name, types.join(", ")).unwrap();
    }
    let cells = [vec![about.replace('\n', " ")], inputs.collect(), outputs.collect()];
    format!("| {} |\n", cells.map(|lines| lines.join("<br>")).join(" | "))
}

/// The nodes that work on whole surfaces, which are not fragments.
fn surface_rows() -> Vec<String> {
    let library = graph_core::Library::builtin();
    let row = |id: &str| {
        let node = library.interface(id, &graph_core::Material::default()).unwrap();
        let inputs = node.inputs.iter().map(|port| {
            format!("`{}` {} = {}{}", port.name, port.ty, default_of(port), noted("", &port.space))
        });
        let outputs = node
            .outputs
            .iter()
            .map(|port| format!("`{}` {}{}", port.name, port.ty, noted("", &port.space)));
        let about = format!("**{}** `{id}`<br>{}", node.title, node.doc);
        let cells = [vec![about], inputs.collect(), outputs.collect()];
        format!("| {} |\n", cells.map(|lines| lines.join("<br>")).join(" | "))
    };
    library.composites().collect::<BTreeSet<_>>().into_iter().map(row).collect()
}

fn page(library: &Library) -> String {
    let of = |category: &'static str| library.nodes().filter(move |n| n.category() == category);
    let link =
        |(category, heading, _)| format!("[{heading}](#{category}) ({})", of(category).count());
    let surfaces = surface_rows();
    let contents =
        format!("{}, [Surface](#surface) ({})", CATEGORIES.map(link).join(", "), surfaces.len());
    let mut page = INTRODUCTION
        .replace("{count}", &(library.nodes().count() + surfaces.len()).to_string())
        .replace("{contents}", &contents);
    for (category, heading, about) in CATEGORIES {
        write!(page, "\n## {heading}\n\n{about}\n\n| Node | Inputs | Outputs |\n|---|---|---|\n")
            .unwrap();
        page.extend(of(category).map(row));
    }
    page += "\n## Surface\n\nA surface is all the outputs of a material on one wire: see [layers](reuse.md#layers).\n\n| Node | Inputs | Outputs |\n|---|---|---|\n";
    page.extend(surfaces);
    page
}

#[test]
fn the_node_reference_is_current() {
    let library = Library::builtin();
    let categories: BTreeSet<_> = library.nodes().map(Fragment::category).collect();
    assert_eq!(categories, CATEGORIES.iter().map(|category| category.0).collect());

    let page = page(&library);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, &page).unwrap();
    }
    assert!(
        std::fs::read_to_string(PAGE).unwrap().lines().eq(page.lines()),
        "docs/nodes.md is out of date; run this test with UPDATE_DOCS=1"
    );
}

#[test]
fn the_examples_of_the_fragment_guide_load() {
    let guide = include_str!("../../../docs/fragments.md");
    let examples: Vec<_> =
        guide.split("```wgsl").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let library = Library::default().with_source("example.wgsl", example);
        assert!(library.problems().is_empty(), "{:?}", library.problems());
        let functions: Vec<_> = library.nodes().flat_map(Fragment::functions).collect();
        assert!(!functions.is_empty() && functions.iter().all(Result::is_ok), "{example}");
    }
}
