//! Any sequence of edits, undone, gives the original bytes. So does ungrouping a new group.

use egui::{Context, pos2};
use graph_core::{Blend, Edit, Input, Library, Literal, Material, Node, Type, Wire};
use proptest::prelude::*;
use proptest::sample::Index;

use super::Tab;
use crate::action::Action;
use crate::command::{Command, GraphCommand};
use crate::document::{BaseLibrary, Document, DocumentId, Format, Origin, UndoDirection};
use crate::edits::{
    Addition, Attachment, Draft, InsertPoint, clipboard, groups, images, nodes, parameters, ports,
    replace, subgraphs, wires,
};
use crate::graph::{Change, GraphView, Inlet, NodeRef, Selection, Socket};

/// It has what an editor could lose: an unknown node, unknown keys, a lost port and a loop.
const START: &str = r#"{
    "format": "weft-material", "version": 1, "studio": { "owner": "rocks" },
    "parameters": {
        "Tint": { "type": "color3", "value": [1, 0.5, 0.2], "hint": "warm" },
        "Albedo": { "type": "texture", "value": "textures/brick.png" }
    },
    "nodes": {
        "scroll": { "type": "uv.scroll", "inputs": { "speed": [0.1, 0.30000001], "gone": 3 } },
        "albedo": { "type": "texture.sample", "note": 1,
            "inputs": { "texture": { "parameter": "Albedo" }, "uv": { "from": "scroll", "bend": 2 } } },
        "odd": { "type": "studio.unknown", "inputs": { "x": { "from": "albedo" }, "mode": "soft" } },
        "tinted": { "type": "math.multiply", "inputs": { "a": { "from": "odd.rgb" }, "b": { "parameter": "Tint" } } },
        "fade": { "type": "subgraph:Fade", "inputs": { "x": { "from": "scroll" } } },
        "ping": { "type": "math.add", "inputs": { "a": { "from": "pong" } } },
        "pong": { "type": "math.add", "inputs": { "a": { "from": "ping" } } }
    },
    "subgraphs": { "Fade": {
        "parameters": { "x": { "type": "float", "value": 1 } },
        "nodes": { "flip": { "type": "math.one_minus", "inputs": { "x": { "parameter": "x" } } } },
        "outputs": { "out": { "from": "flip" } }, "output_types": { "out": "f32" } } },
    "outputs": { "base_color": { "from": "tinted" }, "metallic": { "from": "fade" }, "roughness": 0.4 },
    "layout": { "nodes": { "scroll": [0.5, 0], "albedo": [230, 0] }, "thumbnails": ["albedo"],
        "frames": { "note": { "text": "UV", "position": [-20, -60], "size": [460, 240] } } }
}"#;

#[derive(Clone, Debug)]
enum Step {
    Select(Vec<Index>),
    Command(Index),
    Change(u8, [Index; 3]),
    /// Goes into a group, or out of one.
    Go(Index),
    /// A value dragged through several frames.
    Drag(Index, Vec<i16>),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step = prop_oneof![
        2 => prop::collection::vec(any::<Index>(), 1..5).prop_map(Step::Select),
        4 => any::<Index>().prop_map(Step::Command),
        2 => any::<Index>().prop_map(Step::Go),
        8 => (0..17u8, any::<[Index; 3]>()).prop_map(|(kind, picks)| Step::Change(kind, picks)),
        1 => (any::<Index>(), prop::collection::vec(any::<i16>(), 1..4)).prop_map(|(port, values)| Step::Drag(port, values)),
    ];
    prop::collection::vec(step, 1..40)
}

fn pick<T>(index: Index, items: impl Iterator<Item = T>) -> Option<T> {
    let mut items: Vec<_> = items.collect();
    (!items.is_empty()).then(|| items.swap_remove(index.index(items.len())))
}

fn some_inlet(graph: GraphView, index: Index) -> Option<Inlet> {
    let ports = |owner: NodeRef| {
        graph.signatures.of(&owner).unwrap().inputs.iter().map(move |port| owner.inlet(&port.name))
    };
    pick(index, NodeRef::all(graph.material).flat_map(ports))
}

fn some_change(graph: GraphView, kind: u8, [a, b, c]: [Index; 3]) -> Option<Change> {
    let (material, inlet, at) =
        (graph.material, some_inlet(graph, a)?, pos2(b.index(900) as f32, c.index(700) as f32));
    let parameter = pick(b, material.parameters.keys());
    Some(match kind {
        0 | 1 => {
            let attachment = pick(
                c,
                [
                    Attachment::None,
                    Attachment::Socket(Socket::In(inlet.clone())),
                    Attachment::Wire(inlet),
                ]
                .into_iter(),
            )?;
            let kinds = [
                "math.blend",
                "uv.tile",
                "vector.split",
                "input.time",
                "texture.sample",
                "subgraph:Fade",
                "subgraph:Group",
                "surface.blend",
                Node::REROUTE,
            ];
            let additions = kinds.map(|kind| Addition::Node(kind.to_owned())).into_iter();
            let addition = pick(b, additions.chain(parameter.cloned().map(Addition::Parameter)))?;
            nodes::add(graph, &addition, &InsertPoint { at, attachment })
        }
        2 => wires::connect(material, Wire::parse(pick(b, material.nodes.keys())?), &inlet, None),
        3 => {
            let promoted = parameters::promoted(
                graph.signatures.inlet(&inlet)?,
                inlet.input(material),
                false,
            )?;
            parameters::promote(graph, &inlet, promoted).0
        }
        4 => {
            let new = ["Tint", "Größe \"2\""][c.index(2)];
            ports::with_input_moved(
                graph,
                parameters::rename(material, parameter?, new).ok()?,
                parameter?,
                Some(new),
            )
        }
        5 => ports::with_input_moved(
            graph,
            parameters::remove(material, parameter?),
            parameter?,
            None,
        ),
        8 | 9 => groups::group(graph, graph.selection).ok()?,
        10 => {
            groups::ungroup(graph, pick(b, material.nodes.keys().filter(|id| graph.is_group(id)))?)
                .ok()?
        }
        11 => subgraphs::rename(
            graph.root,
            pick(b, graph.root.subgraphs.keys())?,
            ["Fade", "Ära 1.5"][c.index(2)],
        )
        .ok()?,
        12 => ports::add_output(graph, "out", Type::VEC2, None)?,
        13 => {
            let new = pick(
                c,
                [None, Some(("mask 1.0", Type::VEC3)), Some(("out", Type::Surface))].into_iter(),
            )?;
            ports::change_output(graph, pick(b, graph.subgraph()?.output_types.keys())?, new)
                .ok()?
        }
        14 => ports::retype_input(graph, parameter?, &pick(c, ports::kinds(graph).into_iter())?.1)?,
        15 => {
            let kinds = ["math.blend", "vector.split", "subgraph:Fade", Node::REROUTE];
            replace::replace(graph, pick(b, material.nodes.keys())?, kinds[c.index(kinds.len())])?
        }
        6 => clipboard::paste(graph, &clipboard::copy(graph, graph.selection), at).unwrap(),
        7 => images::add(
            graph,
            &["a_albedo.png", "a_opacity.png", "a_orm.png"].map(|name| graph.folder.join(name)),
            at,
            None,
        ),
        _ => {
            let mut settings = material.settings.clone();
            settings.blend = [Blend::Mask, Blend::Add][b.index(2)];
            Change::new("Change settings", Edit::Settings(settings))
        }
    })
}

fn take(ctx: &Context, tab: &mut Tab, step: Step) {
    let graph = tab.document.graph();
    match step {
        Step::Select(picks) => {
            let mut selection = Selection::of(
                picks.iter().filter_map(|&index| pick(index, NodeRef::all(graph.material))),
            );
            selection.frames.extend(
                pick(picks[0], graph.material.layout.frames.keys().cloned())
                    .filter(|_| picks.len() == 2),
            );
            tab.document.select(selection);
        }
        Step::Command(index) => {
            let Some(Command::Graph(command)) =
                pick(index, Command::all().filter(|command| matches!(command, Command::Graph(_))))
            else {
                return;
            };
            match tab.run(ctx, command) {
                Some(Action::Change(change)) => drop(tab.commit(change)),
                Some(Action::GoTo(prefix)) => tab.go_to(&prefix),
                Some(Action::Select(selection)) => tab.document.select(selection),
                _ => {}
            }
        }
        Step::Change(kind, picks) => {
            some_change(graph, kind, picks).into_iter().for_each(|change| drop(tab.commit(change)))
        }
        Step::Go(index) => {
            let groups = graph.material.nodes.keys().filter(|id| graph.is_group(id));
            let prefix = pick(index, groups.map(|id| graph.path(id) + "/"));
            tab.go_to(&prefix.unwrap_or_default());
        }
        Step::Drag(index, values) => {
            let Some(inlet) = some_inlet(graph, index) else { return };
            for value in values {
                let mut draft = Draft::new(tab.document.graph().material);
                draft.set(&inlet, Some(Input::Literal(Literal::Number(f64::from(value) / 100.0))));
                let change = draft.finish(format!("Set {inlet}")).merging();
                drop(tab.commit(change));
            }
        }
    }
}

#[test]
fn grouping_a_frame_of_a_sample_and_ungrouping_it_gives_the_same_graph() {
    let (ctx, library) = (Context::default(), Library::builtin());
    let mut grouped = 0;
    for sample in crate::samples::all() {
        let material = sample.material().unwrap();
        let mut tab = open(&ctx, material.clone());
        for frame in material.layout.frames.keys() {
            tab.document.select(Selection::of_frame(frame.clone()));
            // A frame may lie both before and after another.
            let Some(Action::Change(group)) = tab.run(&ctx, GraphCommand::Group) else { continue };
            tab.document.apply(group).unwrap();
            assert_eq!(
                graph_core::check(tab.document.shown(), &library).diagnostics.to_string(),
                "",
                "{}: {frame}",
                sample.name
            );
            let Some(Action::Change(ungroup)) = tab.run(&ctx, GraphCommand::Ungroup) else {
                panic!("{}: {frame}", sample.name)
            };
            tab.document.apply(ungroup).unwrap();
            let mut after = Material::clone(tab.document.shown());
            after.layout.frames.clone_from(&material.layout.frames);
            assert_eq!(after.to_json(), material.to_json(), "{}: {frame}", sample.name);
            (0..2).for_each(|_| drop(tab.run(&ctx, GraphCommand::Undo)));
            grouped += 1;
        }
    }
    assert!(grouped > 50, "{grouped}");
}

#[test]
fn a_node_that_reads_a_subgraph_s_surface_can_be_copied_and_pasted() {
    let ctx = Context::default();
    let text = r#"{
        "format": "weft-material", "version": 1,
        "nodes": { "group": { "type": "subgraph:Group" } },
        "subgraphs": { "Group": {
            "parameters": { "under": { "type": "surface" }, "cover": { "type": "float" } },
            "nodes": { "over": { "type": "surface.blend",
                "inputs": { "a": { "parameter": "under" }, "amount": { "parameter": "cover" } } } } } }
    }"#;
    let mut tab = open(&ctx, Material::from_json(text).unwrap());
    tab.go_to("group/");
    let copied =
        clipboard::copy(tab.document.graph(), &Selection::of([NodeRef::Node("over".to_owned())]));
    tab.go_to("");
    tab.document
        .apply(clipboard::paste(tab.document.graph(), &copied, pos2(0.0, 0.0)).unwrap())
        .unwrap();
    let pasted = &tab.document.shown().nodes["over"];
    assert_eq!(
        Vec::from_iter(pasted.inputs.iter()),
        [("amount", &graph_core::Input::Parameter("cover".to_owned()))]
    );
}

fn open(ctx: &Context, material: Material) -> Tab {
    static BUILTIN: std::sync::LazyLock<Library> = std::sync::LazyLock::new(Library::builtin);
    let origin = Origin::Unsaved { name: "Test".into(), folder: std::env::temp_dir() };
    let base_library = BaseLibrary { builtin: BUILTIN.clone(), folders: Vec::new() };
    Tab::new(Document::new(ctx, DocumentId(1), origin, (Format::Material, material), base_library))
}

/// The same cases on every run, and `WEFT_EFFORT` times as many.
fn config() -> ProptestConfig {
    let effort: u32 = std::env::var("WEFT_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig {
        cases: 96 * effort,
        rng_seed,
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_edits_undone_give_the_original_bytes(steps in steps()) {
        let ctx = Context::default();
        let mut tab = open(&ctx, Material::from_json(START).unwrap());
        let original = tab.document.shown().to_json();
        steps.into_iter().for_each(|step| take(&ctx, &mut tab, step));

        let edited = tab.document.shown().to_json();
        prop_assert_eq!(&Material::from_json(&edited).unwrap().to_json(), &edited);
        let mut undone = 0;
        while tab.document.next_step(UndoDirection::Back).is_some() {
            tab.run(&ctx, GraphCommand::Undo);
            undone += 1;
        }
        prop_assert_eq!(tab.document.shown().to_json(), original);
        prop_assert!(!tab.document.is_dirty());
        (0..undone).for_each(|_| drop(tab.run(&ctx, GraphCommand::Redo)));
        prop_assert_eq!(tab.document.shown().to_json(), edited);
    }
}
