//! Whether zones reach outside certain others: `empty-region`, `material-gap`, and the like.

use std::ops::Range;

use regionc_csg::{Truth, Zone};
use regionc_math::Signs;

use super::Outputs;
use crate::fault::{Fault, Findings};
use crate::gauge::Girth;
use crate::prover::Prover;
use crate::search::{Inquiry, Judgement, Ledger, Place, Question, search};

struct Volumes<'a> {
    zones: &'a [Zone],
    avoided: Range<u32>,
    /// [`Signs::OFF`] to look at volumes only.
    signs: Signs,
}

/// A point in each of `zones` that has a volume outside all of `avoided`.
pub(crate) fn volumes(prover: &Prover, zones: &[Zone], avoided: &[Zone]) -> Findings {
    find(prover, zones, avoided, Signs::OFF)
}

/// A point in each of `zones` that has one, be it on a surface.
pub(crate) fn points(prover: &Prover, zones: &[Zone]) -> Findings {
    find(prover, zones, &[], Signs::ANY)
}

fn find(prover: &Prover, zones: &[Zone], avoided: &[Zone], signs: Signs) -> Findings {
    let mut outputs = Outputs::default();
    outputs.add_zones(zones);
    let question = Volumes { zones, avoided: outputs.add_zones(avoided), signs };
    search(prover, prover.stage.geometry.tape(outputs.0), &question)
}

impl Question for Volumes<'_> {
    type Mark = u32;
    type Find = Fault;

    const FEW_ATOMS: usize = 16;

    fn wants(&self, key: u32, ledger: &Ledger<u32, Fault>) -> bool {
        !ledger.knows(&key)
    }

    fn examine(&self, place: &mut Place, ledger: &mut Ledger<u32, Fault>) -> bool {
        let tape = place.tape;
        tape.keys().take_while(|&key| key < self.avoided.start).all(|key| {
            let explore = |place: &mut Place, ledger| {
                let mut volume = Volume { volumes: self, key, ledger };
                place.granting(&tape.requirements(key), self.signs, |place| {
                    place.explore(&mut volume)
                }) != Some(false)
            };
            ledger.knows(&key) || (place.may_go_on() && explore(place, &mut *ledger))
        })
    }
}

/// Whether one zone has such a point in a box.
struct Volume<'a, 'b> {
    volumes: &'a Volumes<'a>,
    key: u32,
    ledger: &'a mut Ledger<'b, u32, Fault>,
}

impl Inquiry for Volume<'_, '_> {
    fn judge(&self, place: &mut Place) -> Judgement {
        let Volumes { avoided, signs, .. } = self.volumes;
        place.evaluate();
        if self.ledger.knows(&self.key)
            || !place.any(Truth::Maybe, &(self.key..self.key + 1))
            || place.any(Truth::Yes, avoided)
        {
            return Judgement::Clear;
        }
        let own = place.open_slot(|key| key == self.key, false);
        let slot = own.or_else(|| place.open_slot(|key| avoided.contains(&key), false));
        if *signs == Signs::OFF { Judgement::by_sides(slot) } else { Judgement::by_signs(slot) }
    }

    fn resolve(&mut self, place: &mut Place) -> bool {
        if self.ledger.knows(&self.key) {
            return true;
        }
        place.settle(|witness| {
            let zones = vec![self.volumes.zones[self.key as usize]];
            let thickness = 2.0 * place.prover.clearance(&witness, &place.demands);
            let girth = Girth { thickness, radius: f64::INFINITY };
            self.ledger.record(self.key, Fault { zones, witness, girth, face: None });
        })
    }
}
