//! Maps the ids that a file gives its nodes or cells to indices in the order of reading.

use regionc_mesh::NodeIndex;
use rustc_hash::FxHashMap;

/// A map from arbitrary ids to indices. Ids that run on from the first need no table.
#[derive(Default)]
pub(crate) struct Numbering {
    /// The id at index 0.
    first: i64,
    /// The length of the leading run `first`, `first + 1`, and so on.
    consecutive: u32,
    others: FxHashMap<i64, u32>,
}

impl Numbering {
    /// Gives `id` the next index. Returns false if it has one already.
    pub(crate) fn add(&mut self, id: i64) -> bool {
        let index = self.consecutive + self.others.len() as u32;
        if index == 0 {
            self.first = id;
        }
        if self.others.is_empty() && id.checked_sub(self.first) == Some(index.into()) {
            self.consecutive += 1;
            return true;
        }
        self.get(id).is_none() && self.others.insert(id, index).is_none()
    }

    pub(crate) fn get(&self, id: i64) -> Option<NodeIndex> {
        let offset = id.checked_sub(self.first).and_then(|offset| u32::try_from(offset).ok());
        offset.filter(|&offset| offset < self.consecutive).or_else(|| self.others.get(&id).copied())
    }
}
