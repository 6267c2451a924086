//! Finds a point of each zone that lies outside certain other zones. This serves `empty-region`,
//! `material-gap`, and tests of containment.

use std::ops::Range;

use regionc_csg::{Truth, Zone};
use regionc_math::Signs;

use super::Outputs;
use crate::fault::{Fault, SearchResult};
use crate::gauge::FaultSize;
use crate::prover::Prover;
use crate::search::{
    Assignment, BoxQuery, Collector, Exterior, Judgement, MustSplit, SignQuery, search,
};

/// The query for a point of each zone that no avoided zone holds.
struct Volumes<'a> {
    zones: &'a [Zone],
    /// The keys of the avoided zones, which follow those of `zones`.
    avoided: Range<u32>,
    /// The signs that the point may have: [`Signs::OFF`] to look at volumes only.
    signs: Signs,
}

/// A point in each of `zones` that has a volume outside all of `avoided`.
pub(crate) fn volumes(prover: &Prover, zones: &[Zone], avoided: &[Zone]) -> SearchResult {
    find(prover, zones, avoided, Signs::OFF)
}

/// A point in each of `zones` that is not empty, even if it only has points on surfaces.
pub(crate) fn points(prover: &Prover, zones: &[Zone]) -> SearchResult {
    find(prover, zones, &[], Signs::ANY)
}

fn find(prover: &Prover, zones: &[Zone], avoided: &[Zone], signs: Signs) -> SearchResult {
    let mut outputs = Outputs::default();
    outputs.add_zones(zones);
    let query = Volumes { zones, avoided: outputs.add_zones(avoided), signs };
    search(prover, prover.context.geometry.tape(outputs.0), &query)
}

impl BoxQuery for Volumes<'_> {
    type Signature = u32;
    type Item = Fault;

    const FEW_ATOMS: usize = 16;

    fn wants(&self, key: u32, collector: &Collector<u32, Fault>) -> bool {
        !collector.has_seen(&key)
    }

    fn examine(
        &self,
        assignment: &mut Assignment,
        collector: &mut Collector<u32, Fault>,
    ) -> Result<(), MustSplit> {
        let tape = assignment.tape;
        for key in tape.keys().take_while(|&key| key < self.avoided.start) {
            if collector.has_seen(&key) {
                continue;
            }
            assignment.count_node()?;
            let mut volume = Volume { volumes: self, key, collector };
            assignment.assuming_all(&tape.requirements(key), self.signs, |assignment| {
                assignment.explore(&mut volume)
            })?;
        }
        Ok(())
    }
}

/// The query for whether one zone has a point in a box that no avoided zone holds.
struct Volume<'a, 'b> {
    volumes: &'a Volumes<'a>,
    key: u32,
    collector: &'a mut Collector<'b, u32, Fault>,
}

impl SignQuery for Volume<'_, '_> {
    fn judge(&self, assignment: &mut Assignment) -> Judgement {
        let Volumes { avoided, signs, .. } = self.volumes;
        assignment.evaluate();
        if self.collector.has_seen(&self.key)
            || !assignment.any(Truth::Maybe, &(self.key..self.key + 1))
            || assignment.any(Truth::Yes, avoided)
        {
            return Judgement::Clear;
        }
        let of_zone = assignment.open_slot(|key| key == self.key, Exterior::Last);
        let slot =
            of_zone.or_else(|| assignment.open_slot(|key| avoided.contains(&key), Exterior::Last));
        if *signs == Signs::OFF { Judgement::by_sides(slot) } else { Judgement::by_signs(slot) }
    }

    fn resolve(&mut self, assignment: &mut Assignment) -> Result<(), MustSplit> {
        if self.collector.has_seen(&self.key) {
            return Ok(());
        }
        assignment.settle(|witness| {
            let zones = vec![self.volumes.zones[self.key as usize]];
            let thickness = 2.0 * assignment.prover.clearance(&witness, &assignment.constraints);
            let size = FaultSize { thickness, radius: f64::INFINITY };
            self.collector.record(self.key, Fault { zones, witness, size, face: None });
        })
    }
}
