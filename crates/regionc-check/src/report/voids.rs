//! Writes the findings about voids.

use regionc_csg::{Atom, AtomId};
use regionc_diagnostic::{Diagnostic, Rule, listed};
use regionc_math::{Point, Sign};

use super::Reporter;
use crate::fault::Fault;
use crate::waivers::passes_through;

impl Reporter<'_> {
    /// The finding for a void at `point`, and its estimated volume.
    pub(super) fn void(&self, fault: &Fault, point: &Point) -> (Diagnostic, f64) {
        let geometry = self.context.geometry;
        let zones = &fault.zones[..];
        let model = geometry.model();
        let interior = model
            .surfaces()
            .filter(|(_, surface)| !surface.boundary.is_exterior())
            .map(|(id, _)| id);
        let surfaces: Vec<_> =
            interior.filter(|&id| passes_through(self.context, id, fault)).collect();
        let wall = self.plain(&fault.face.as_ref().map_or(*point, |face| face.point));
        let names = listed(surfaces.iter().map(|&id| &model[id].name), "and");
        let is_sheet = |&atom: &AtomId| matches!(geometry[atom], Atom::Sheet(_));
        let is_beyond_rim =
            fault.face.iter().flat_map(|face| &face.sides).any(|side| is_sheet(&side.atom));
        let (place, hint) = if surfaces.iter().any(|&id| wall.side(id) == Sign::On) {
            let hint = "add a region for it or extend one; \
                        if the hole is meant, make its wall `reflect` or `free`";
            (format!("across {names}"), hint)
        } else if is_beyond_rim {
            let hint = "a sheet's side also changes beyond its rim and between its turns; \
                        move or extend it, or add a region for its other side";
            (format!("across the extension of {names}"), hint)
        } else {
            let hint = "add a region for it, or let the surface stick out of the model";
            (format!("across the open end of {names}"), hint)
        };
        let message = format!("nothing covers the volume {place} from `{}`", self.name(&zones[0]));
        let finding = Diagnostic::finding(Rule::Void, message).hint(hint);
        let finding = self.pointing_at(finding, zones, "borders on the void");
        let ends = self.void_ends(point);
        let (finding, volume) = self.sized(finding, point, &ends, <[u32]>::is_empty);
        (self.involving(finding, zones, &surfaces, "an interior surface"), volume)
    }
}
