//! Collects what the search of one box finds, and remembers what has been found before.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// The items found in one box. Items with equal signatures are the same fault, such as the overlap
/// of one pair of regions, so a query need not look for a signature that has been seen.
pub(crate) struct Collector<'a, Signature, Item> {
    /// The signatures from earlier batches of boxes.
    earlier: &'a FxHashSet<Signature>,
    in_this_box: FxHashSet<Signature>,
    items: Vec<(Option<Signature>, Item)>,
}

impl<'a, Signature: Clone + Eq + Hash, Item> Collector<'a, Signature, Item> {
    pub(super) fn new(earlier: &'a FxHashSet<Signature>) -> Self {
        Self { earlier, in_this_box: FxHashSet::default(), items: Vec::new() }
    }

    /// Whether this box or an earlier batch has recorded an item with this signature.
    pub(crate) fn has_seen(&self, signature: &Signature) -> bool {
        self.earlier.contains(signature) || self.in_this_box.contains(signature)
    }

    /// Adds an item. Of all items with one signature, the search keeps the first.
    pub(crate) fn record(&mut self, signature: Signature, item: Item) {
        self.in_this_box.insert(signature.clone());
        self.items.push((Some(signature), item));
    }

    /// Adds an item that no other box can find, and that therefore needs no signature.
    pub(crate) fn record_unique(&mut self, item: Item) {
        self.items.push((None, item));
    }

    pub(super) fn into_items(self) -> Vec<(Option<Signature>, Item)> {
        self.items
    }
}
