//! A decision diagram, as a backend evaluates it.

use crate::data::encoding::BitField;

/// A node's index. Children come before their parents.
pub type Ref = u32;

/// A question about the chooser's symbols, which are named by their index.
#[derive(Clone, Copy)]
pub enum Test {
    /// Whether one selector is set.
    Selector { symbol: usize, index: u32 },
    /// Whether none of these selectors is set, where at most one is.
    NoneOf { symbol: usize, selectors: BitField },
    /// Whether two symbols of one spelling are equal.
    Equal { first: usize, second: usize },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Leaf(i64),
    Zero,
    /// Its children are leaves, or are on later levels.
    Branch {
        level: u32,
        no: Ref,
        yes: Ref,
    },
    /// The child with coefficient `k + by` moved to `k`, where `by` is below `2 * N`.
    Turn {
        level: u32,
        by: u32,
        child: Ref,
    },
    /// `first + weight * second`. Its children may be on its own level too.
    Sum {
        level: u32,
        first: Ref,
        weight: i32,
        second: Ref,
    },
}

impl Node {
    /// Its level and its children, unless it is a leaf. A turn names its child twice.
    pub fn parts(self) -> Option<(u32, [Ref; 2])> {
        match self {
            Self::Leaf(_) | Self::Zero => None,
            Self::Sum { level, first, second, .. } => Some((level, [first, second])),
            Self::Branch { level, no, yes } => Some((level, [no, yes])),
            Self::Turn { level, child, .. } => Some((level, [child; 2])),
        }
    }
}

/// Nodes, each of which some root leads to.
#[derive(Default)]
pub struct Network {
    /// Each level's test.
    pub tests: Vec<Test>,
    pub nodes: Vec<Node>,
    pub roots: Vec<Ref>,
}
