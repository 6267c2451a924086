//! What has been found so far, as the work on one box sees it.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// Finds, each under a mark by which it is known again.
pub(crate) struct Ledger<'a, Mark, Find> {
    /// The marks from earlier batches of boxes.
    earlier: &'a FxHashSet<Mark>,
    own: FxHashSet<Mark>,
    finds: Vec<(Option<Mark>, Find)>,
}

impl<'a, Mark: Clone + Eq + Hash, Find> Ledger<'a, Mark, Find> {
    pub(super) fn new(earlier: &'a FxHashSet<Mark>) -> Self {
        Self { earlier, own: FxHashSet::default(), finds: Vec::new() }
    }

    pub(crate) fn knows(&self, mark: &Mark) -> bool {
        self.earlier.contains(mark) || self.own.contains(mark)
    }

    /// Of the finds with one mark, the search keeps the first.
    pub(crate) fn record(&mut self, mark: Mark, find: Find) {
        self.own.insert(mark.clone());
        self.finds.push((Some(mark), find));
    }

    /// Adds a find that no other box can make.
    pub(crate) fn keep(&mut self, find: Find) {
        self.finds.push((None, find));
    }

    pub(super) fn into_finds(self) -> Vec<(Option<Mark>, Find)> {
        self.finds
    }
}
