//! What artists who come from Blender, Unreal or Substance call the nodes.

/// Each line is a node's id, and its other names in small letters.
const TABLE: &str = include_str!("aliases.txt");

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    TABLE.lines().filter_map(|line| line.split_once(": "))
}

/// The other names of the node `kind`, between commas.
pub fn of(kind: &str) -> &'static str {
    entries().find(|(id, _)| *id == kind).map_or("", |(_, names)| names)
}

#[cfg(test)]
mod tests {
    use graph_core::Library;

    use super::super::{catalog, rank};
    use super::*;
    use crate::edits::Addition;

    #[test]
    fn each_name_finds_its_node_first() {
        let items = catalog::nodes(&Library::builtin());
        assert_eq!(entries().count(), TABLE.lines().count());
        for (id, names) in entries() {
            for name in names.split(", ") {
                let best = &items[rank(&items, name)[0]];
                assert_eq!(best.choice, Addition::Node(id.to_owned()), "{name}");
            }
        }
    }
}
