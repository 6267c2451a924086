//! What has been found so far, as the work on one box sees it.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// Finds, each under a mark by which it is known again.
pub(crate) struct Collector<'a, Signature, Item> {
    /// The marks from earlier batches of boxes.
    earlier: &'a FxHashSet<Signature>,
    in_this_box: FxHashSet<Signature>,
    finds: Vec<(Option<Signature>, Item)>,
}

impl<'a, Signature: Clone + Eq + Hash, Item> Collector<'a, Signature, Item> {
    pub(super) fn new(earlier: &'a FxHashSet<Signature>) -> Self {
        Self { earlier, in_this_box: FxHashSet::default(), finds: Vec::new() }
    }

    pub(crate) fn has_seen(&self, mark: &Signature) -> bool {
        self.earlier.contains(mark) || self.in_this_box.contains(mark)
    }

    /// Of the finds with one mark, the search keeps the first.
    pub(crate) fn record(&mut self, mark: Signature, find: Item) {
        self.in_this_box.insert(mark.clone());
        self.finds.push((Some(mark), find));
    }

    /// Adds a find that no other box can make.
    pub(crate) fn keep(&mut self, find: Item) {
        self.finds.push((None, find));
    }

    pub(super) fn into_finds(self) -> Vec<(Option<Signature>, Item)> {
        self.finds
    }
}
