//! The findings about voids.

use regionc_csg::{Point, Sign};
use regionc_diagnostic::{Diagnostic, Rule, listed};

use super::Reporter;
use crate::fault::Fault;

impl Reporter<'_> {
    pub(super) fn void(&self, fault: &Fault, point: &Point) -> Diagnostic {
        let (geometry, zones) = (self.stage.geometry, &fault.zones[..]);
        let wall = self.plain(&fault.wall.unwrap_or(*point));
        let interior = geometry
            .model()
            .surfaces()
            .filter(|(id, surface)| !surface.boundary.is_exterior() && wall.side(*id) == Sign::On);
        let (surfaces, names): (Vec<_>, Vec<_>) =
            interior.map(|(id, surface)| (id, &surface.name)).unzip();
        let message = format!(
            "nothing covers the volume across {} from `{}`",
            listed(names, "and"),
            self.name(&zones[0])
        );
        let finding = self.pointing_at(
            Diagnostic::finding(Rule::Void, message),
            zones,
            "borders on the void",
        );
        let finding = finding.hint(
            "add a region for it or extend one; \
             if the hole is meant, make its wall `reflect` or `free`",
        );
        let ends = self.plain(point).void_ends();
        self.involving(
            self.sized(finding, point, &ends, <[u32]>::is_empty),
            zones,
            &surfaces,
            "an interior surface",
        )
    }

    /// Makes one fault of the faces of one void: those whose witnesses have the same signs, or see
    /// each other through nothing but void.
    pub(crate) fn merge_voids(&self, faults: Vec<Fault>) -> Vec<Fault> {
        let geometry = self.stage.geometry;
        let tape = self.stage.geometry.tape(self.cover.iter().map(|zone| zone.formula));
        let mut merged: Vec<(Vec<Sign>, Fault)> = Vec::new();
        for fault in faults {
            let signs: Vec<_> = tape
                .atoms()
                .iter()
                .map(|&atom| geometry[atom].sign(&fault.witness, self.stage.tolerance))
                .collect();
            let sees = |other: &Fault| {
                let way = (other.witness - fault.witness).normalize();
                let length = (other.witness - fault.witness).norm();
                let distances = geometry.crossings(&tape, &fault.witness, &way);
                let mut steps = distances.windows(2).filter(|pair| pair[1] < length);
                steps.all(|pair| {
                    geometry
                        .holding(&tape, &(fault.witness + way * pair[0].midpoint(pair[1])))
                        .is_empty()
                })
            };
            let same = merged
                .iter()
                .position(|known| known.0 == signs)
                .or_else(|| merged.iter().take(20).position(|known| sees(&known.1)));
            match same.map(|index| &mut merged[index].1.zones) {
                Some(zones) if zones.contains(&fault.zones[0]) => {}
                Some(zones) => zones.push(fault.zones[0]),
                None => merged.push((signs, fault)),
            }
        }
        merged.into_iter().map(|(_, fault)| fault).collect()
    }
}
