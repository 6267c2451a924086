//! From the ids in a file to places in a list.

use regionc_mesh::{COLOUR, NodeIndex, Values};
use rustc_hash::FxHashMap;

/// The places of items that a file numbers as it likes.
#[derive(Default)]
pub(crate) struct Numbering {
    /// While ids run on from the first, no table is needed.
    first: i64,
    in_step: u32,
    others: FxHashMap<i64, u32>,
}

impl Numbering {
    /// Gives `id` the next place. False if it has one already.
    pub(crate) fn add(&mut self, id: i64) -> bool {
        let place = self.in_step + self.others.len() as u32;
        if place == 0 {
            self.first = id;
        }
        if self.others.is_empty() && id.checked_sub(self.first) == Some(place.into()) {
            self.in_step += 1;
            return true;
        }
        self.get(id).is_none() && self.others.insert(id, place).is_none()
    }

    pub(crate) fn get(&self, id: i64) -> Option<NodeIndex> {
        let step = id.checked_sub(self.first).and_then(|step| u32::try_from(step).ok());
        step.filter(|&step| step < self.in_step).or_else(|| self.others.get(&id).copied())
    }
}

/// For formats that have only real numbers: regionc's own fields of labels become whole ones again.
pub(crate) fn labels_or_reals(name: &str, values: Vec<f64>) -> Values {
    if ["region", "material", COLOUR].contains(&name)
        && values.iter().all(|&x| f64::from(x as i32) == x)
    {
        Values::Int(values.into_iter().map(|value| value as i32).collect())
    } else {
        Values::Real(values)
    }
}
