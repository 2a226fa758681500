//! The coordinate space of a port's vector.

use std::fmt;

/// A coordinate space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Space {
    /// The surface's own frame: X along U, Y towards the top of the image, Z along the normal.
    Tangent,
    /// The scene's.
    World,
    /// The mesh's own.
    Object,
    /// The camera's, which looks along -Z.
    View,
}

/// What a port's `space=` key says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PortSpace {
    /// It has no such key.
    #[default]
    Unknown,
    /// Always this space.
    Fixed(Space),
    /// The space of the vectors on these inputs of its node.
    SameAs(Vec<String>),
    /// The space that this input of its node, a menu of spaces, is set to.
    ChosenBy(String),
}

impl Space {
    /// Every space.
    pub const ALL: &[Self] = &[Self::Tangent, Self::World, Self::Object, Self::View];

    /// Its name in an annotation.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tangent => "tangent",
            Self::World => "world",
            Self::Object => "object",
            Self::View => "view",
        }
    }

    /// The space with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|space| space.name() == name)
    }
}

impl fmt::Display for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A sentence for a port's description, which is empty if the space is unknown.
impl fmt::Display for PortSpace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => Ok(()),
            Self::Fixed(space) => write!(f, "In {space} space."),
            Self::SameAs(ports) => write!(f, "In the same space as `{}`.", ports.join("`, `")),
            Self::ChosenBy(port) => write!(f, "In the space that `{port}` chooses."),
        }
    }
}
