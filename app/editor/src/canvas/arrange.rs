//! Tidying: automatic layout, aligning, spacing and comment frames.

use std::collections::{BTreeMap, HashMap};

use egui::{Direction, Pos2, Rect, Vec2, vec2};
use egui_graph::{LayoutNode, LayoutParams, NodeId};
use graph_core::{Frame, Material};

use super::scene::{FRAME_HEADER, Scene};
use crate::document::{Change, Graph, Owner, Selection, Signatures};
use crate::edits::Draft;

const GAP: Vec2 = vec2(super::COLUMN - super::NODE_WIDTH, 34.0);

/// The edge that aligning makes common.
#[derive(Clone, Copy)]
pub enum Edge {
    Left,
    Right,
    Top,
    Bottom,
}

fn key(index: usize) -> NodeId {
    NodeId(index as u64)
}

/// A box to lay out: a node, or a frame that has been laid out within.
struct Block {
    size: Vec2,
    /// Its nodes, each with its corner's offset in the block.
    nodes: Vec<(usize, Vec2)>,
}

impl Block {
    fn of_node(scene: &Scene, node: usize) -> Self {
        Self { size: scene.rects[node].size(), nodes: vec![(node, Vec2::ZERO)] }
    }
}

/// A wire, from a block and its socket to another.
type Span = ((usize, usize), (usize, usize));

/// The wires that the layout keeps a lane free for. It pays for each column that one passes, which
/// is quadratic when a node feeds all of a long chain. So in a large graph the longest are left
/// out. Those between neighbouring columns all stay, and they alone decide the columns.
fn within_budget(blocks: usize, wires: Vec<Span>) -> impl Iterator<Item = Span> {
    const COLUMNS_PASSED: usize = 4000;
    let (mut fed, mut feeders) = (vec![Vec::new(); blocks], vec![0; blocks]);
    for &((from, _), (to, _)) in &wires {
        fed[from].push(to);
        feeders[to] += 1;
    }
    let sources = Vec::from_iter((0..blocks).filter(|&block| feeders[block] == 0));
    let (mut columns, mut ready) = (vec![0_usize; blocks], sources.clone());
    while let Some(from) = ready.pop() {
        for &to in &fed[from] {
            columns[to] = columns[to].max(columns[from] + 1);
            feeders[to] -= 1;
            ready.extend((feeders[to] == 0).then_some(to));
        }
    }
    for source in sources {
        columns[source] = fed[source].iter().map(|&to| columns[to] - 1).min().unwrap_or(0);
    }
    let passed = move |&((from, _), (to, _)): &Span| columns[to].saturating_sub(columns[from] + 1);
    let mut lengths = Vec::from_iter(wires.iter().map(&passed));
    lengths.sort_unstable();
    let mut total = 0;
    let too_long = lengths.into_iter().find(|length| {
        total += length;
        total > COLUMNS_PASSED
    });
    wires.into_iter().filter(move |wire| too_long.is_none_or(|limit| passed(wire) < limit))
}

/// Lays `blocks` out in columns along their wires, as one block.
fn lay_out(scene: &Scene, blocks: &[Block]) -> Block {
    let homes: HashMap<usize, (usize, Vec2)> = (blocks.iter().enumerate())
        .flat_map(|(at, block)| block.nodes.iter().map(move |&(node, offset)| (node, (at, offset))))
        .collect();
    let mut sockets = vec![(Vec::new(), Vec::new()); blocks.len()];
    let mut edges = Vec::new();
    for link in &scene.links {
        if let (Some(&(from, start)), Some(&(to, end))) =
            (homes.get(&link.from.0), homes.get(&link.to.0))
            && from != to
        {
            sockets[from]
                .1
                .push(scene.nodes[link.from.0].shape.outlet(start.to_pos2(), link.from.1).y);
            sockets[to].0.push(scene.nodes[link.to.0].shape.inlet(end.to_pos2(), link.to.1).y);
            edges.push(((from, sockets[from].1.len() - 1), (to, sockets[to].0.len() - 1)));
        }
    }
    let boxes = blocks.iter().zip(sockets).enumerate().map(|(at, (block, (inputs, outputs)))| {
        (key(at), LayoutNode::new(block.size).input_offsets(inputs).output_offsets(outputs))
    });
    let params = LayoutParams::new(Direction::LeftToRight)
        .layer_gap(GAP.x)
        .node_gap(GAP.y)
        .straighten_edges(true);
    let edges = within_budget(blocks.len(), edges)
        .map(|((from, outlet), (to, inlet))| ((key(from), outlet), (key(to), inlet)));
    let corners = egui_graph::layout(boxes, edges, params);
    let rect = |at: usize| {
        Rect::from_min_size(corners.get(&key(at)).copied().unwrap_or_default(), blocks[at].size)
    };
    let bounds = (0..blocks.len()).map(rect).reduce(Rect::union).unwrap_or(Rect::ZERO);
    let nodes = blocks.iter().enumerate().flat_map(|(at, block)| {
        let corner = rect(at).min - bounds.min;
        block.nodes.iter().map(move |&(node, offset)| (node, corner + offset))
    });
    Block { size: bounds.size(), nodes: nodes.collect() }
}

/// Gives a position to each node that has none: below the other nodes and the frames, or for the
/// output, after them.
pub fn place_missing(material: &mut Material, signatures: &Signatures) {
    if Owner::all(material).all(|owner| owner.position(material).is_some()) {
        return;
    }
    let scene = Scene::new(material, signatures, &Default::default());
    let (placed, missing): (Vec<_>, Vec<_>) = (0..scene.nodes.len())
        .partition(|&node| scene.nodes[node].owner.position(material).is_some());
    let frames = scene.frames.iter().map(|(_, rect)| *rect);
    let taken = placed.iter().map(|&node| scene.rects[node]).chain(frames).reduce(Rect::union);
    let corner = taken.map_or(Pos2::ZERO, |taken| match missing.as_slice() {
        [only] if scene.nodes[*only].owner == Owner::Output => taken.right_top() + vec2(GAP.x, 0.0),
        _ => taken.left_bottom() + vec2(0.0, 2.0 * GAP.y),
    });
    let blocks: Vec<_> = missing.into_iter().map(|node| Block::of_node(&scene, node)).collect();
    let mut draft = Draft::new(material);
    for (node, offset) in lay_out(&scene, &blocks).nodes {
        draft.place(&scene.nodes[node].owner, corner + offset);
    }
    draft.into_edit().apply(material);
}

/// The frame that fits round `contents`, with room for `text`.
fn frame_round(contents: Rect, text: &str) -> Rect {
    let notes = text
        .lines()
        .skip(1)
        .map(|line| (line.len() as f32 * 6.2 / contents.width()).ceil().max(1.0));
    let top = FRAME_HEADER + 20.0 + 15.0 * notes.sum::<f32>();
    contents.expand(18.0).with_min_y(contents.top() - top)
}

pub fn set_frame_rect(draft: &mut Draft, material: &Material, id: &str, rect: Rect) {
    if let Some(mut frame) = material.layout.frames.get(id).cloned() {
        (frame.position, frame.size) = (rect.min.round().into(), rect.size().round().into());
        draft.set_frame(id, Some(frame));
    }
}

/// Lays out the selection, or everything if fewer than two things are selected.
/// What a frame holds stays together, and the frame is fitted round it.
pub fn automatic(graph: Graph, scene: &Scene) -> Change {
    let chosen = scene.with_contents(graph.selection);
    let all = chosen.len() < 2;
    let nodes: Vec<_> = (0..scene.nodes.len())
        .filter(|&node| all || chosen.nodes.contains(&scene.nodes[node].owner))
        .collect();
    let frames: Vec<_> =
        scene.frames.iter().filter(|(id, _)| all || chosen.frames.contains(id)).collect();
    let text = |id: &str| graph.material.layout.frames.get(id).map_or("", |frame| &frame.text);

    // Frames come largest first, so going backwards lays out the inner ones before the outer.
    let mut loose: BTreeMap<usize, (Rect, Block)> = nodes
        .iter()
        .map(|&node| (node, (scene.rects[node], Block::of_node(scene, node))))
        .collect();
    let mut anchors = Vec::new();
    for (id, area) in frames.into_iter().rev() {
        let held: Vec<_> = loose
            .extract_if(.., |_, (rect, _)| area.contains(rect.center()))
            .map(|(_, (_, block))| block)
            .collect();
        let mut block = lay_out(scene, &held);
        let fitted = frame_round(Rect::from_min_size(Pos2::ZERO, block.size), text(id));
        block.size = fitted.size();
        block.nodes.iter_mut().for_each(|(_, offset)| *offset -= fitted.min.to_vec2());
        if let Some(&(first, offset)) = block.nodes.first() {
            anchors.push((id, first, offset, block.size));
            loose.insert(first, (*area, block));
        }
    }
    let before = loose.values().map(|(rect, _)| *rect).reduce(Rect::union).unwrap_or(Rect::ZERO);
    let whole = lay_out(scene, &loose.into_values().map(|(_, block)| block).collect::<Vec<_>>());
    let corners: BTreeMap<_, _> =
        whole.nodes.into_iter().map(|(node, offset)| (node, before.min + offset)).collect();

    let mut draft = Draft::new(graph.material);
    corners.iter().for_each(|(&node, &corner)| draft.place(&scene.nodes[node].owner, corner));
    for (id, node, offset, size) in anchors {
        set_frame_rect(
            &mut draft,
            graph.material,
            id,
            Rect::from_min_size(corners[&node] - offset, size),
        );
    }
    draft.finish("Automatic layout")
}

fn selected(graph: Graph, scene: &Scene) -> Vec<usize> {
    graph.selection.nodes.iter().filter_map(|owner| scene.find(owner)).collect()
}

/// Moves the selection, and what its frames hold, a small step along the unit vector `towards`.
pub fn nudge(graph: Graph, scene: &Scene, towards: Vec2) -> Change {
    const STEP: f32 = 10.0;
    let (held, by) = (scene.with_contents(graph.selection), STEP * towards);
    let mut draft = Draft::new(graph.material);
    for node in held.nodes.iter().filter_map(|owner| scene.find(owner)) {
        draft.place(&scene.nodes[node].owner, scene.rects[node].min + by);
    }
    for (id, rect) in scene.frames.iter().filter(|(id, _)| held.frames.contains(id)) {
        set_frame_rect(&mut draft, graph.material, id, rect.translate(by));
    }
    draft.finish("Nudge")
}

/// Lines the selected nodes up on the one that lies farthest towards `edge`.
pub fn align(graph: Graph, scene: &Scene, edge: Edge) -> Change {
    let nodes = selected(graph, scene);
    let bounds =
        nodes.iter().map(|&node| scene.rects[node]).reduce(Rect::union).unwrap_or(Rect::ZERO);
    let mut draft = Draft::new(graph.material);
    for node in nodes {
        let rect = scene.rects[node];
        let by = match edge {
            Edge::Left => vec2(bounds.left() - rect.left(), 0.0),
            Edge::Right => vec2(bounds.right() - rect.right(), 0.0),
            Edge::Top => vec2(0.0, bounds.top() - rect.top()),
            Edge::Bottom => vec2(0.0, bounds.bottom() - rect.bottom()),
        };
        draft.place(&scene.nodes[node].owner, rect.min + by);
    }
    draft.finish("Align")
}

/// Makes the gaps between the selected nodes equal along `axis`, 0 or 1, and wide enough.
pub fn spread(graph: Graph, scene: &Scene, axis: usize) -> Change {
    let mut nodes = selected(graph, scene);
    nodes.sort_by(|&a, &b| scene.rects[a].min[axis].total_cmp(&scene.rects[b].min[axis]));
    let bounds =
        nodes.iter().map(|&node| scene.rects[node]).reduce(Rect::union).unwrap_or(Rect::ZERO);
    let filled: f32 = nodes.iter().map(|&node| scene.rects[node].size()[axis]).sum();
    let gap = ((bounds.size()[axis] - filled) / (nodes.len().max(2) - 1) as f32).max(GAP[axis]);
    let (mut draft, mut next) = (Draft::new(graph.material), bounds.min[axis]);
    for node in nodes {
        let mut corner = scene.rects[node].min;
        corner[axis] = next;
        next += scene.rects[node].size()[axis] + gap;
        draft.place(&scene.nodes[node].owner, corner);
    }
    draft.finish("Space evenly")
}

/// Adds a frame round the selection, or an empty one at `at`. Returns its id too.
pub fn comment(graph: Graph, scene: &Scene, at: Pos2) -> (Change, String) {
    let contents = scene.rects_of(graph.selection).reduce(Rect::union);
    let rect = contents
        .map_or(Rect::from_min_size(at, vec2(320.0, 200.0)), |contents| frame_round(contents, ""));
    let mut draft = Draft::new(graph.material);
    let id =
        draft.add_frame(Frame::new("Comment", rect.min.round().into(), rect.size().round().into()));
    let change = draft.finish("Add comment").selecting(Selection::of_frame(id.clone()));
    (Change { may_overlap: contents.is_some(), ..change }, id)
}
