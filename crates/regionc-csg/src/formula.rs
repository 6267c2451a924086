//! Boolean formulas over the signs of atoms: an and-inverter graph with hash-consing, so that equal
//! nodes are stored once. Equal formulas are equal sets, but equal sets may have different
//! formulas.

use std::ops::Not;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::AtomId;

/// A conjunction of more terms than this is kept whole when it is used in another.
const MAX_INLINED_TERMS: usize = 16;

/// A set of points: a node of the arena, or its complement. The lowest bit says which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

impl Formula {
    /// All space.
    pub const EVERYWHERE: Self = Self(0);
    /// No point.
    pub const NOWHERE: Self = Self(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize >> 1
    }

    pub(crate) fn is_complement(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A test of one atom, or a conjunction. It refers only to nodes before it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Below(AtomId),
    Above(AtomId),
    All(Arc<[Formula]>),
}

/// The arena that formulas live in.
#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Formula>,
}

impl Default for Formulas {
    fn default() -> Self {
        let mut formulas = Self { nodes: Vec::new(), known: FxHashMap::default() };
        formulas.intern(Node::All(Arc::new([])));
        formulas
    }
}

impl Formulas {
    /// The points strictly below an atom.
    pub(crate) fn below(&mut self, atom: AtomId) -> Formula {
        self.intern(Node::Below(atom))
    }

    /// The points strictly above an atom.
    pub(crate) fn above(&mut self, atom: AtomId) -> Formula {
        self.intern(Node::Above(atom))
    }

    /// The intersection. Its terms are sorted and distinct, which puts a formula next to its
    /// complement.
    pub(crate) fn all(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        let mut terms = Vec::new();
        for formula in formulas {
            match self.node(formula) {
                Node::All(inner)
                    if !formula.is_complement() && inner.len() <= MAX_INLINED_TERMS =>
                {
                    terms.extend_from_slice(inner);
                }
                _ => terms.push(formula),
            }
        }
        terms.sort_unstable();
        terms.dedup();
        match terms[..] {
            [Formula::NOWHERE, ..] => Formula::NOWHERE,
            [only] => only,
            _ if terms.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::NOWHERE,
            _ => self.intern(Node::All(terms.into())),
        }
    }

    /// The union.
    pub(crate) fn any(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        !self.all(formulas.into_iter().map(Not::not))
    }

    /// Whether `whole` is `part`, or is written as a union that has it or all its terms. False proves nothing.
    pub(crate) fn includes(&self, whole: Formula, part: Formula) -> bool {
        // The complements of a union's terms, in order.
        let terms = |union: Formula| match self.node(union) {
            Node::All(terms) if union.is_complement() => Some(terms),
            _ => None,
        };
        let is_term = |complement: &Formula| {
            terms(whole).is_some_and(|terms| terms.binary_search(complement).is_ok())
        };
        whole == part
            || is_term(&!part)
            || terms(part).is_some_and(|terms| terms.iter().all(is_term))
    }

    /// The points in an odd number of the formulas.
    pub(crate) fn odd(&mut self, formulas: &[Formula]) -> Formula {
        match formulas {
            [] => Formula::NOWHERE,
            [only] => *only,
            _ => {
                let (left, right) = formulas.split_at(formulas.len() / 2);
                let (left, right) = (self.odd(left), self.odd(right));
                let both = self.all([left, right]);
                let neither = self.all([!left, !right]);
                self.all([!both, !neither])
            }
        }
    }

    pub(crate) fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.index()]
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The formula of a node, which is added unless an equal one is there.
    fn intern(&mut self, node: Node) -> Formula {
        debug_assert!(
            match &node {
                Node::All(terms) => terms.iter().all(|term| term.index() < self.nodes.len()),
                Node::Below(_) | Node::Above(_) => true,
            },
            "a node refers only to earlier ones"
        );
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Formula((self.nodes.len() as u32 - 1) << 1)
        })
    }
}
