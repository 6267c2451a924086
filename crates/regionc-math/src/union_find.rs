//! Union-find, with union by size. That keeps each tree's depth logarithmic without path
//! compression, so a look-up needs no mutable borrow.

/// A partition of the numbers from 0 into disjoint sets.
#[derive(Clone, Debug)]
pub struct UnionFind {
    parents: Vec<u32>,
    sizes: Vec<u32>,
}

impl UnionFind {
    /// Puts each number below `count`, which must fit in 32 bits, in a set by itself.
    pub fn new(count: usize) -> Self {
        let parents = (0..u32::try_from(count).expect("the members fit in 32 bits")).collect();
        Self { parents, sizes: vec![1; count] }
    }

    /// The member that stands for the set of `member`.
    #[inline]
    pub fn root(&self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            member = self.parents[member] as usize;
        }
        member
    }

    /// How many members the set of `member` has.
    pub fn size(&self, member: usize) -> usize {
        self.sizes[self.root(member)] as usize
    }

    /// Unites the sets of `a` and `b`, and returns the root of the union.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = (self.root(a), self.root(b));
        let (small, large) = if self.sizes[a] < self.sizes[b] { (a, b) } else { (b, a) };
        if small != large {
            self.parents[small] = large as u32;
            self.sizes[large] += self.sizes[small];
        }
        large
    }
}
