//! A minimum cut, by augmenting paths.
//!
//! Each search starts at a node that must be on the near side, and ends at the nearest node with
//! capacity left to the far side. A search that fails settles all that it saw, which is never
//! searched again. Little flows through any one start, so the whole takes about linear time.

pub(super) const UNLIMITED: u64 = u64::MAX / 4;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    first_edge: u32,
    /// The capacity left from here to the far side.
    drain: u64,
    /// The last search that saw it, and the edge that it came by.
    seen: (u32, u32),
    is_near: bool,
}

/// Edges come in pairs, each the reverse of the other.
struct Edge {
    to: u32,
    next: u32,
    capacity: u64,
}

#[derive(Default)]
pub(super) struct Network {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    searches: u32,
    queue: Vec<u32>,
}

impl Network {
    /// A network with room for a graph of about this many values.
    pub fn for_values(count: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(4 * count),
            edges: Vec::with_capacity(16 * count),
            ..Self::default()
        }
    }

    /// Adds a node that costs `drain` if it ends on the near side.
    pub fn node(&mut self, drain: u64) -> u32 {
        self.nodes.push(Node { first_edge: NONE, drain, seen: (0, NONE), is_near: false });
        self.nodes.len() as u32 - 1
    }

    /// Adds an edge that costs `capacity` if it leads from the near side to the far side.
    pub fn edge(&mut self, from: u32, to: u32, capacity: u64) {
        for (from, to, capacity) in [(from, to, capacity), (to, from, 0)] {
            let next = std::mem::replace(
                &mut self.nodes[from as usize].first_edge,
                self.edges.len() as u32,
            );
            self.edges.push(Edge { to, next, capacity });
        }
    }

    /// Puts `start` on the near side, with all else that the cheapest cut then needs there.
    pub fn pull(&mut self, start: u32) {
        while !self.is_near(start) {
            match self.search(start) {
                Some(end) => self.augment(end),
                None => {
                    self.queue.iter().for_each(|&node| self.nodes[node as usize].is_near = true)
                }
            }
        }
    }

    /// Of several cheapest cuts, this tells the one with the smallest near side.
    pub fn is_near(&self, node: u32) -> bool {
        self.nodes[node as usize].is_near
    }

    fn search(&mut self, start: u32) -> Option<u32> {
        self.searches += 1;
        self.queue.clear();
        self.queue.push(start);
        self.nodes[start as usize].seen = (self.searches, NONE);
        let mut next = 0;
        while let Some(&at) = self.queue.get(next) {
            next += 1;
            let Node { first_edge: mut index, drain, .. } = self.nodes[at as usize];
            if drain > 0 {
                return Some(at);
            }
            while let Some(edge) = self.edges.get(index as usize) {
                let node = &mut self.nodes[edge.to as usize];
                if edge.capacity > 0 && !node.is_near && node.seen.0 != self.searches {
                    node.seen = (self.searches, index);
                    self.queue.push(edge.to);
                }
                index = edge.next;
            }
        }
        None
    }

    fn augment(&mut self, end: u32) {
        let (nodes, mut amount) = (&mut self.nodes, UNLIMITED);
        // Once to find the narrowest place, and once to use it.
        for is_using in [false, true] {
            let mut edge = nodes[end as usize].seen.1;
            amount = amount.min(nodes[end as usize].drain);
            while edge != NONE {
                let (forth, back) = (edge as usize, edge as usize ^ 1);
                if is_using {
                    self.edges[forth].capacity -= amount;
                    self.edges[back].capacity += amount;
                } else {
                    amount = amount.min(self.edges[forth].capacity);
                }
                edge = nodes[self.edges[back].to as usize].seen.1;
            }
        }
        nodes[end as usize].drain -= amount;
    }
}
