//! The node tree of a glTF file, flattened.

use glam::{DMat4, DQuat, DVec3, DVec4};
use graph_core::import::gltf::schema::{Document, Node, entry};

pub struct Tree {
    /// Every node, each parent before its children.
    pub order: Vec<usize>,
    pub parents: Vec<Option<usize>>,
    pub world_from_node: Vec<DMat4>,
    /// Whether each node is in the scene that the file opens with.
    pub shown: Vec<bool>,
}

impl Tree {
    pub fn new(document: &Document) -> Result<Self, String> {
        let nodes = &document.nodes;
        let mut parents = vec![None; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            for &child in &node.children {
                entry(nodes, child, "node")?;
                if parents[child].replace(index).is_some() {
                    return Err(format!("node {child} has two parents"));
                }
            }
        }

        let mut shown = vec![document.scenes.is_empty(); nodes.len()];
        if !document.scenes.is_empty() {
            for &root in &entry(&document.scenes, document.scene.unwrap_or(0), "scene")?.nodes {
                entry(nodes, root, "node")?;
                shown[root] = true;
            }
        }

        let mut world_from_node = vec![DMat4::IDENTITY; nodes.len()];
        let mut order = Vec::with_capacity(nodes.len());
        let mut waiting: Vec<usize> =
            (0..nodes.len()).rev().filter(|&node| parents[node].is_none()).collect();
        while let Some(index) = waiting.pop() {
            world_from_node[index] = parent_from_node(&nodes[index]);
            if let Some(parent) = parents[index] {
                world_from_node[index] = world_from_node[parent] * world_from_node[index];
                shown[index] |= shown[parent];
            }
            order.push(index);
            waiting.extend(nodes[index].children.iter().rev());
        }
        if order.len() < nodes.len() {
            return Err("its nodes form a loop: one is its own ancestor".to_owned());
        }
        Ok(Self { order, parents, world_from_node, shown })
    }
}

fn parent_from_node(node: &Node) -> DMat4 {
    if let Some(matrix) = &node.matrix {
        return DMat4::from_cols_array(matrix);
    }
    let (scale, rotation, translation) = pose(node);
    DMat4::from_scale_rotation_translation(scale, rotation, translation)
}

/// A node's scale, rotation and translation.
pub fn pose(node: &Node) -> (DVec3, DQuat, DVec3) {
    if let Some(matrix) = &node.matrix {
        return DMat4::from_cols_array(matrix).to_scale_rotation_translation();
    }
    let rotation = node.rotation.and_then(|rotation| DVec4::from(rotation).try_normalize());
    (
        node.scale.map_or(DVec3::ONE, DVec3::from),
        rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4),
        node.translation.map_or(DVec3::ZERO, DVec3::from),
    )
}
