//! Reduced ordered decision diagrams that share their nodes.

use crate::alphabet::Alphabet;
use crate::crypto::kernel::Workspace;
use crate::crypto::{Glwe, Selector};
use rustc_hash::FxHashMap;

/// A node's index. Children come before their parents.
pub type Ref = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Leaf(i64),
    /// The bits of the string are numbered in order, each symbol's highest first.
    Branch {
        bit: u32,
        no: Ref,
        yes: Ref,
    },
}

pub struct Forest {
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Ref>,
    bits: u32,
    /// The codes that can occur, if not all can.
    codes: Option<Vec<u32>>,
}

impl Forest {
    pub fn new(alphabet: &Alphabet) -> Self {
        Self {
            nodes: Vec::new(),
            unique: FxHashMap::default(),
            bits: alphabet.bits(),
            codes: alphabet.sparse_codes(),
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    fn intern(&mut self, node: Node) -> Ref {
        *self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            (self.nodes.len() - 1) as Ref
        })
    }

    pub fn leaf(&mut self, value: i64) -> Ref {
        self.intern(Node::Leaf(value))
    }

    /// Goes to each exception's node if the symbol at `position` has its code, else to `default`.
    /// Exceptions are in order of their codes.
    pub fn choose(&mut self, position: usize, exceptions: &[(u32, Ref)], default: Ref) -> Ref {
        self.split(position as u32 * self.bits, 0, self.bits, exceptions, default)
    }

    /// The same among the `2^width` codes from `start` on, with `bit` the first still untested.
    fn split(
        &mut self,
        bit: u32,
        start: u64,
        width: u32,
        exceptions: &[(u32, Ref)],
        default: Ref,
    ) -> Ref {
        match exceptions {
            [] => return default,
            [(_, only)] if self.count(start, width) == 1 => return *only,
            _ => {}
        }
        let middle = start + (1 << (width - 1));
        let (low, high) = exceptions
            .split_at(exceptions.partition_point(|exception| u64::from(exception.0) < middle));
        let no = self.split(bit + 1, start, width - 1, low, default);
        let yes = self.split(bit + 1, middle, width - 1, high, default);
        // A half that holds no code is never taken, so the bit needs no test.
        if no == yes || self.count(middle, width - 1) == 0 {
            no
        } else if self.count(start, width - 1) == 0 {
            yes
        } else {
            self.intern(Node::Branch { bit, no, yes })
        }
    }

    fn count(&self, start: u64, width: u32) -> u64 {
        let Some(codes) = &self.codes else { return 1 << width };
        let below = |end: u64| codes.partition_point(|&code| u64::from(code) < end) as u64;
        below(start + (1 << width)) - below(start)
    }

    /// How often each node is read on the way to `roots`, and the branches among those nodes,
    /// last bit first.
    fn needed(&self, roots: &[(Ref, usize)]) -> (Vec<u32>, Vec<[u32; 4]>) {
        let (mut uses, mut branches) = (vec![0; self.nodes.len()], Vec::new());
        roots.iter().for_each(|root| uses[root.0 as usize] += 1);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let (1.., &Node::Branch { bit, no, yes }) = (uses[index], node) {
                uses[no as usize] += 1;
                uses[yes as usize] += 1;
                branches.push([bit, index as Ref, no, yes]);
            }
        }
        branches.sort_unstable_by_key(|&[bit, index, ..]| (std::cmp::Reverse(bit), index));
        (uses, branches)
    }

    /// Gives each root's value and label to `give`. Returns the number of CMux.
    ///
    /// It goes bit by bit, so that one selector stays in the cache, and keeps a value only until
    /// its last reader, who takes over its memory.
    pub fn evaluate(
        &self,
        roots: &[(Ref, usize)],
        selectors: &[Selector],
        leaf: &dyn Fn(i64) -> u32,
        workspace: &mut Workspace,
        give: &mut dyn FnMut(usize, &Glwe),
    ) -> u64 {
        const READY: &str = "a child is evaluated before its readers, and kept until the last";
        let (mut uses, branches) = self.needed(roots);
        let start = |(node, uses): (&Node, &u32)| match *node {
            Node::Leaf(value) if *uses > 0 => Some(Glwe::clear(&[leaf(value)])),
            _ => None,
        };
        let mut values: Vec<Option<Glwe>> = self.nodes.iter().zip(&uses).map(start).collect();
        let mut spare: Vec<Glwe> = Vec::new();
        for [bit, index, no, yes] in branches.iter().map(|branch| branch.map(|word| word as usize))
        {
            uses[no] -= 1;
            uses[yes] -= 1;
            let mut value = if uses[no] == 0 {
                values[no].take().expect(READY)
            } else {
                let mut value = spare.pop().unwrap_or_else(|| Glwe::clear(&[]));
                value.clone_from(values[no].as_ref().expect(READY));
                value
            };
            value.select(&selectors[bit], values[yes].as_ref().expect(READY), workspace);
            spare.extend(values[yes].take_if(|_| uses[yes] == 0));
            values[index] = Some(value);
        }
        roots
            .iter()
            .for_each(|&(root, label)| give(label, values[root as usize].as_ref().expect(READY)));
        branches.len() as u64
    }

    /// The same for clear bits.
    pub fn simulate(
        &self,
        roots: &[(Ref, usize)],
        bits: &[bool],
        leaf: &dyn Fn(i64) -> u32,
        give: &mut dyn FnMut(usize, &Glwe),
    ) -> u64 {
        for &(mut at, label) in roots {
            loop {
                match self.nodes[at as usize] {
                    Node::Branch { bit, no, yes } => at = if bits[bit as usize] { yes } else { no },
                    Node::Leaf(value) => break give(label, &Glwe::clear(&[leaf(value)])),
                }
            }
        }
        self.needed(roots).1.len() as u64
    }
}
