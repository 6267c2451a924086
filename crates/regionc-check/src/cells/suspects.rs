//! Finds the surfaces at which a cell must not end, because the solver would lose the particle
//! there.

use regionc_csg::Hierarchy;
use regionc_diagnostic::{Diagnostic, Rule};
use regionc_math::Point;
use regionc_model::{Model, Primitive, Shape, SurfaceId, Term, Universe, UniverseId};

/// A surface that a live cell names, and that would lose a particle if the cell had a face on it.
pub(super) struct Suspect {
    /// The index of the cell in its universe.
    pub cell: usize,
    pub surface: SurfaceId,
    /// The boundary that this plain surface coincides with. If `None`, the surface is a mirror that
    /// cannot work in this universe.
    twin: Option<SurfaceId>,
}

/// Lists the suspects of a universe. Twins are sought only if the hierarchy's tolerance `is_fine`
/// enough to tell them.
pub(super) fn suspects(hierarchy: &Hierarchy, universe: UniverseId, is_fine: bool) -> Vec<Suspect> {
    let model = hierarchy.model();
    let mut all = Vec::new();
    for (index, cell) in model.universes[universe.index()].cells().iter().enumerate() {
        if model[cell.region].is_dead {
            continue;
        }
        let side =
            |term: &Term| if let Term::Side(_, surface, _) = term { Some(*surface) } else { None };
        let named: Vec<_> = model.terms_under([cell.region]).into_iter().filter_map(side).collect();
        let turn = |id: SurfaceId| named.iter().position(|&other| other == id);
        let (walls, plain): (Vec<_>, Vec<_>) = model
            .surfaces_under([cell.region])
            .into_iter()
            .partition(|&id| model[id].boundary.is_exterior());
        for &wall in &walls {
            if universe != UniverseId::ROOT && model.promises.unreachable.contains(&wall) {
                all.push(Suspect { cell: index, surface: wall, twin: None });
            }
            // Of two surfaces at the very same distance, a particle crosses the one that is named
            // first.
            let may_win = |&&surface: &&SurfaceId| {
                is_fine
                    && hierarchy.same_inside(surface, wall).is_some()
                    && (turn(surface) < turn(wall)
                        || !are_identical(&model[surface].shape, &model[wall].shape))
            };
            all.extend(plain.iter().filter(may_win).map(|&surface| Suspect {
                cell: index,
                surface,
                twin: Some(wall),
            }));
        }
    }
    all
}

fn are_identical(a: &Shape, b: &Shape) -> bool {
    match (a, b) {
        (Shape::Placed(a), Shape::Placed(b))
            if a.primitive == Primitive::Plane && b.primitive == Primitive::Plane =>
        {
            let [a, b] = [a, b].map(|plane| plane.placement);
            a.axes[2].cross(&b.axes[2]).norm() == 0.0 && a.inward(&b.origin).z == 0.0
        }
        _ => a == b,
    }
}

impl Suspect {
    /// The finding for a cell that ends at this surface in `point`.
    pub(super) fn finding(&self, model: &Model, universe: &Universe, point: &Point) -> Diagnostic {
        let cell = &model[universe.cells()[self.cell].region];
        let surface = &model[self.surface];
        let mut finding = match self.twin.map(|wall| &model[wall]) {
            Some(wall) => Diagnostic::finding(
                Rule::Boundary,
                format!(
                    "a particle may leave {} by {}, and miss its twin, the boundary {}",
                    cell.as_cell(),
                    surface.name,
                    wall.name
                ),
            )
            .label(cell.span, "names both")
            .label(surface.span, "is no boundary")
            .label(wall.span, "lies in the same place")
            .hint("use the boundary in the place of its twin"),
            None => Diagnostic::finding(
                Rule::Boundary,
                format!(
                    "a particle in {} can reach {}, and only the root universe can turn it back",
                    cell.as_cell(),
                    surface.name
                ),
            )
            .label(cell.span, format!("lies in {}", universe.name))
            .label(surface.span, "the particle is lost here")
            .hint("let a cell of the root universe end at that surface, or make it a plain one"),
        };
        finding.regions.push(cell.name.clone());
        finding.surfaces.push(surface.name.clone());
        finding.witness(*point)
    }
}
