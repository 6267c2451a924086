//! Fitting a mesh to what a format can hold, and naming what is lost.

use std::borrow::Cow;

use regionc_diagnostic::counted;
use regionc_mesh::{COLOUR, FACE, Field, History, Mesh, SURFACE, Values};

use crate::Format;
use crate::second_order::SecondOrder;

impl Format {
    /// The mesh as this format is to be given it, and what of it the file will lack.
    pub fn fit(self, mesh: &Mesh) -> (Cow<'_, Mesh>, Vec<String>) {
        let (is_vtk, is_gmsh, extras) =
            (matches!(self, Self::Vtk | Self::Vtu), self == Self::Gmsh, &mesh.extras);
        let (mut fitted, mut lost) = (Cow::Borrowed(mesh), extras.unread.clone());
        let named = |name: &String| format!("`{name}`");
        if !is_vtk {
            lost.extend(
                extras
                    .globals
                    .iter()
                    .filter(|_| self != Self::Exodus)
                    .map(|own| &own.name)
                    .chain(extras.texts.iter().map(|own| &own.name))
                    .map(named),
            );
        }
        if matches!(self, Self::Fehm | Self::Pflotran | Self::Stl) {
            let fields = mesh.node_fields.iter().chain(&mesh.cell_fields).map(|own| &own.name);
            lost.extend(
                fields
                    .filter(|name| {
                        !["region", "material", COLOUR, SURFACE, FACE].contains(&name.as_str())
                    })
                    .map(named),
            );
        }
        if matches!(self, Self::Exodus | Self::Gmv) {
            let is_rounded = |field: &&Field| matches!(&field.values, Values::Long(list) if list.iter().any(|own| own.unsigned_abs() > 1 << 53));
            let fields = mesh.node_fields.iter().chain(&mesh.cell_fields).filter(is_rounded);
            lost.extend(fields.map(|own| format!("the last digits of `{}`", own.name)));
        }
        if self != Self::Exodus && !extras.node_sets.is_empty() {
            // One that only repeats a side set lives on in that.
            let sides: Vec<_> = mesh
                .facet_sets()
                .map(|(number, name, facets)| (number, name, mesh.nodes_on(&facets)))
                .collect();
            let others = extras.node_sets.iter().filter(|set| !sides.contains(set));
            lost.extend(others.map(|set| format!("the node set `{}`", set.1)));
        }
        if self == Self::Exodus && has_other_blocks(mesh) {
            lost.push("the names of the old blocks".into());
        }
        let takes_facets =
            matches!(self, Self::Exodus | Self::Fehm | Self::Gmv | Self::Pflotran | Self::Stl);
        if let Some(model) = extras.model.as_ref().filter(|_| !is_gmsh) {
            let top = mesh.cells.dimension();
            let is_side = |dimension: usize| takes_facets && dimension + 1 == top;
            let has_more =
                model.entities.iter().any(|(key, groups)| groups.len() > 1 && !is_side(key.0));
            lost.extend(has_more.then(|| "all but the first group of each entity".into()));
            lost.extend((!model.periodic.is_empty()).then(|| "the periodic links".into()));
            lost.extend(
                model
                    .steps
                    .values()
                    .any(|step| step.1 != 0.0)
                    .then(|| "the times of the data".into()),
            );
        }
        // In an Exodus file, shells and beams are cells in their own right.
        let keeps_blocks = self == Self::Exodus && extras.history.is_some();
        if takes_facets && !keeps_blocks && mesh.has_lower_cells() {
            let dropped = fitted.to_mut().make_facets();
            lost.extend(
                (dropped > 0).then(|| format!("{} of lower dimension", counted(dropped, "cell"))),
            );
        }
        let (curved, mut others): (Vec<_>, Vec<_>) =
            extras.wholes.iter().partition(|own| SecondOrder::of(own).is_some());
        others.retain(|own| own.pieces.len() > 1);
        let is_periodic = extras.model.as_ref().is_some_and(|own| !own.periodic.is_empty());
        if is_gmsh && is_periodic && !curved.is_empty() {
            lost.push("the periodic links of the nodes of second order".into());
        }
        if !is_vtk && !others.is_empty() {
            lost.push(format!("the shapes of {}, now in pieces", counted(others.len(), "cell")));
        }
        let is_whole_exodus = self == Self::Exodus && !fitted.extras.wholes.is_empty();
        if !is_vtk && !is_gmsh && !is_whole_exodus && !curved.is_empty() {
            lost.push("the nodes of second order".into());
            fitted.to_mut().drop_unused_nodes();
        }
        if self != Self::Exodus || fitted.extras.history.is_none() {
            lost.extend(extras.history.iter().flat_map(parts_of).map(String::from));
        }
        lost.dedup();
        (fitted, lost)
    }
}

fn parts_of(history: &History) -> impl Iterator<Item = &'static str> {
    let odd = |numbers: &[i32]| numbers.iter().zip(1..).filter(|own| *own.0 != own.1).count();
    let all = [
        (history.times.len(), "all but the last time"),
        (odd(&history.node_numbers), "the numbers of the nodes"),
        (odd(&history.cell_numbers), "the numbers of the elements"),
        (history.records.len(), "the records of its making"),
        (history.remarks.len(), "the lines of information"),
        (history.title.len(), "the title"),
    ];
    all.into_iter().filter(|own| own.0 > 0).map(|own| own.1)
}

/// Whether the mesh's own file has named blocks that are not its regions, which make the new blocks.
fn has_other_blocks(mesh: &Mesh) -> bool {
    let names = |field: &str| mesh.legend.get(field).into_iter().flat_map(|own| own.values());
    names(COLOUR)
        .any(|old| names("region").chain(names("material")).all(|new| !old.starts_with(new)))
}
