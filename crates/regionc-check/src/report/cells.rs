//! Writes the findings about cells, in the words of particle transport codes.

use regionc_csg::Zone;
use regionc_diagnostic::{Diagnostic, Rule, listed};
use regionc_math::Point;
use regionc_model::Vocabulary;

use super::Reporter;
use crate::fault::Fault;
use crate::waivers::passes_through;

impl Reporter<'_> {
    pub(super) fn has_cells(&self) -> bool {
        self.context.geometry.model().rules.vocabulary == Vocabulary::Cells
    }

    pub(super) fn cell(&self, zone: &Zone) -> String {
        self.context.geometry.model()[zone.id].as_cell()
    }

    /// The finding for two cells that overlap at `point`, and the overlap's estimated volume.
    pub(super) fn shared_by_cells(&self, zones: &[Zone], point: &Point) -> (Diagnostic, f64) {
        let model = self.context.geometry.model();
        let [winner, loser] = [&zones[0], &zones[1]];
        let finding = Diagnostic::finding(
            Rule::Overlap,
            format!("{} and {} overlap", self.cell(winner), self.cell(loser)),
        )
        .label(model[loser.id].span, "this one loses the shared volume")
        .label(model[winner.id].span, "the earlier one takes it")
        .hint("leave one out of the other, or check the signs of their surfaces");
        let (finding, volume) =
            self.sized(finding, point, &[winner.formula, loser.formula], |keys| keys.len() == 2);
        (self.involving(finding, zones, &[], ""), volume)
    }

    /// The finding for a void in which a particle would be lost, and its estimated volume. A void
    /// with no face is one that borders on no cell of its universe.
    pub(super) fn lost(&self, fault: &Fault, point: &Point) -> (Diagnostic, f64) {
        let geometry = self.context.geometry;
        let zones = if fault.face.is_some() { &fault.zones[..] } else { &[] };
        let mut surfaces =
            geometry.model().surfaces_under(zones.iter().take(1).map(|zone| zone.id));
        surfaces.retain(|&id| {
            !geometry.model()[id].boundary.is_exterior() && passes_through(self.context, id, fault)
        });
        let names = listed(surfaces.iter().map(|&id| &geometry.model()[id].name), "and");
        let finding = match zones.first() {
            Some(zone) => Diagnostic::finding(Rule::Void, format!("no cell lies across {names} from {}", self.cell(zone)))
                .hint("a particle would be lost there: add a cell or extend one, or make the surface a boundary"),
            None => Diagnostic::finding(Rule::Void, "no cell covers a part of what is filled")
                .hint("a particle would be lost there: let the fill reach further, or give the lattice more tiles"),
        };
        let finding = self.pointing_at(finding, zones, "borders on the void");
        let mut ends = self.void_ends(point);
        ends.extend(self.roster.selections.iter().map(|zone| zone.formula));
        let (finding, volume) = self.sized(finding, point, &ends, <[u32]>::is_empty);
        (self.involving(finding, zones, &surfaces, "is no boundary"), volume)
    }
}
