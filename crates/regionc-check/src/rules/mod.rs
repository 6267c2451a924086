//! Which sign assignments are faults. Each rule finds each of its faults once.

pub(crate) mod pairs;
pub(crate) mod unowned;
pub(crate) mod void;
pub(crate) mod volume;

use regionc_csg::{Point, Sign, Signs, Truth, Zone};

use crate::prover::{Contact, Demand};
use crate::search::{Doubt, Place};

/// A fault, before it is put into words.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// The regions or materials involved, in order of definition.
    pub zones: Vec<Zone>,
    pub witness: Point,
    /// For a void, the point of the surface that it lies across.
    pub wall: Option<Point>,
}

/// What a search came to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub faults: Vec<Fault>,
    pub doubt: Option<Doubt>,
}

/// A volume that may lie beside the points with the assumed signs.
struct Neighbour {
    /// Its sides of the atoms that those points are on.
    sides: Vec<Demand>,
    /// The keys that hold it.
    holders: Vec<u32>,
}

/// Includes every volume beside the points with the assumed signs, as `keys` see them. All other
/// atoms that matter must have been assumed. `None` if the box's allowance runs out.
fn neighbours(place: &Place, keys: &std::ops::Range<u32>) -> Option<Vec<Neighbour>> {
    fn visit(
        place: &mut Place,
        keys: &std::ops::Range<u32>,
        fixed: usize,
        found: &mut Vec<Neighbour>,
    ) -> Option<()> {
        if !place.may_go_on() {
            return None;
        }
        if place.prover.candidate(&place.surroundings, &place.demands, Contact::Exact).is_none() {
            return Some(());
        }
        place.evaluate_beside(None);
        let Some(slot) = place.open_slots(|key| keys.contains(&key)).next() else {
            found.push(Neighbour {
                sides: place.demands[fixed..].to_vec(),
                holders: place.at_least(Truth::Yes, keys).collect(),
            });
            return Some(());
        };
        Signs::OFF.iter().try_for_each(|side| {
            place.assuming(slot, side, |place| visit(place, keys, fixed, found))
        })
    }

    let mut beside = place.afresh();
    for (slot, signs) in place.signs.iter().enumerate().filter(|(_, signs)| !signs.has(Sign::On)) {
        beside.signs[slot] = *signs;
    }
    beside.demands = place.demands.iter().copied().filter(|demand| !demand.is_on()).collect();
    let (fixed, mut found) = (beside.demands.len(), Vec::new());
    visit(&mut beside, keys, fixed, &mut found).map(|()| found)
}
