//! Reduced diagrams over whole symbols, which share their nodes.

use indexmap::IndexSet;
use itertools::{EitherOrBoth, Itertools};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A node's index. Children come before their parents.
pub type Tree = usize;

/// A code that leads somewhere else than most.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Exception {
    pub code: u32,
    pub target: Tree,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Choice {
    Leaf(i64),
    /// Another's value plus `by`, which the symbol at `position` added.
    Raised {
        position: usize,
        by: i64,
        tree: Tree,
    },
    /// By the symbol at `position`. Exceptions are in order of their codes.
    Symbol {
        position: usize,
        exceptions: Vec<Exception>,
        default: Tree,
    },
}

impl Choice {
    pub fn children(&self) -> impl Iterator<Item = Tree> {
        let (exceptions, last) = match self {
            Self::Leaf(_) => (&[][..], None),
            Self::Raised { tree, .. } => (&[][..], Some(*tree)),
            Self::Symbol { exceptions, default, .. } => (&exceptions[..], Some(*default)),
        };
        exceptions.iter().map(|exception| exception.target).chain(last)
    }
}

#[derive(Default)]
pub struct Forest {
    choices: IndexSet<Choice, FxBuildHasher>,
    least: FxHashMap<(Tree, Tree), Tree>,
}

impl Forest {
    pub fn len(&self) -> usize {
        self.choices.len()
    }

    pub fn get(&self, tree: Tree) -> &Choice {
        &self.choices[tree]
    }

    pub fn leaf(&mut self, value: i64) -> Tree {
        self.choices.insert_full(Choice::Leaf(value)).0
    }

    pub fn raise(&mut self, position: usize, by: i64, tree: Tree) -> Tree {
        if by == 0 {
            tree
        } else {
            self.choices.insert_full(Choice::Raised { position, by, tree }).0
        }
    }

    pub fn choose(
        &mut self,
        position: usize,
        mut exceptions: Vec<Exception>,
        default: Tree,
    ) -> Tree {
        exceptions.retain(|exception| exception.target != default);
        if exceptions.is_empty() {
            return default;
        }
        self.choices.insert_full(Choice::Symbol { position, exceptions, default }).0
    }

    /// The lesser of two diagrams' values, unless the forest would grow past `limit`. It recurses
    /// once for each symbol, and neither diagram may be weighted.
    pub fn least(&mut self, first: Tree, second: Tree, limit: usize) -> Option<Tree> {
        if let Some(&known) =
            self.least.get(&(first, second)).or((first == second).then_some(&first))
        {
            return Some(known);
        }
        let position = match (self.get(first), self.get(second)) {
            (Choice::Leaf(own), Choice::Leaf(other)) => {
                return Some(if own < other { first } else { second });
            }
            _ if self.len().max(self.least.len()) > limit => return None,
            _ => self.position(first).min(self.position(second)),
        };
        let ((own, own_default), (other, other_default)) =
            (self.at(first, position), self.at(second, position));
        let mut exceptions = Vec::new();
        for pair in own.into_iter().merge_join_by(other, |own, other| own.code.cmp(&other.code)) {
            let (code, own, other) = match pair {
                EitherOrBoth::Both(own, other) => (own.code, own.target, other.target),
                EitherOrBoth::Left(own) => (own.code, own.target, other_default),
                EitherOrBoth::Right(other) => (other.code, own_default, other.target),
            };
            exceptions.push(Exception { code, target: self.least(own, other, limit)? });
        }
        let default = self.least(own_default, other_default, limit)?;
        let tree = self.choose(position, exceptions, default);
        self.least.insert((first, second), tree);
        Some(tree)
    }

    /// The first symbol that a diagram looks at.
    pub fn position(&self, tree: Tree) -> usize {
        if let Choice::Symbol { position, .. } = self.get(tree) { *position } else { usize::MAX }
    }

    /// A diagram's exceptions and default for a symbol that is not after its first.
    fn at(&self, tree: Tree, wanted: usize) -> (Vec<Exception>, Tree) {
        match self.get(tree) {
            Choice::Symbol { position, exceptions, default } if *position == wanted => {
                (exceptions.clone(), *default)
            }
            _ => (Vec::new(), tree),
        }
    }
}
