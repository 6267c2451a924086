//! Fits a mesh to what a format can hold, and names what is lost.

use std::borrow::Cow;

use regionc_diagnostic::counted;
use regionc_mesh::{COLOUR, FACE, Field, History, Mesh, SURFACE, Values};

use crate::Format;
use crate::labels::is_label_field;
use crate::second_order::SecondOrder;

impl Format {
    /// Returns the mesh to write in this format, and a description of each thing that the file will
    /// lack.
    pub fn fit(self, mesh: &Mesh) -> (Cow<'_, Mesh>, Vec<String>) {
        let is_vtk = matches!(self, Self::Vtk | Self::Vtu);
        let is_gmsh = self == Self::Gmsh;
        let extras = &mesh.extras;
        let mut fitted = Cow::Borrowed(mesh);
        let mut lost = extras.unread.clone();
        let named = |name: &String| format!("`{name}`");
        if !is_vtk {
            lost.extend(
                extras
                    .globals
                    .iter()
                    .filter(|_| self != Self::Exodus)
                    .map(|field| &field.name)
                    .chain(extras.texts.iter().map(|text| &text.name))
                    .map(named),
            );
        }
        if matches!(self, Self::Fehm | Self::Pflotran | Self::Stl) {
            let fields = mesh.node_fields.iter().chain(&mesh.cell_fields).map(|field| &field.name);
            lost.extend(
                fields
                    .filter(|name| {
                        !is_label_field(name) && ![SURFACE, FACE].contains(&name.as_str())
                    })
                    .map(named),
            );
        }
        if matches!(self, Self::Exodus | Self::Gmv) {
            let is_rounded = |field: &&Field| matches!(&field.values, Values::Long(list) if list.iter().any(|value| value.unsigned_abs() > 1 << 53));
            let fields = mesh.node_fields.iter().chain(&mesh.cell_fields).filter(is_rounded);
            lost.extend(fields.map(|field| format!("the last digits of `{}`", field.name)));
        }
        if self != Self::Exodus && !extras.node_sets.is_empty() {
            // A node set that only repeats a side set is not lost, as the side set is written.
            let sides: Vec<_> = mesh
                .facet_sets()
                .map(|(number, name, facets)| (number, name, mesh.nodes_on(&facets)))
                .collect();
            let others = extras.node_sets.iter().filter(|set| !sides.contains(set));
            lost.extend(others.map(|(_, name, _)| format!("the node set `{name}`")));
        }
        if self == Self::Exodus && has_other_blocks(mesh) {
            lost.push("the names of the old blocks".into());
        }
        let takes_facets =
            matches!(self, Self::Exodus | Self::Fehm | Self::Gmv | Self::Pflotran | Self::Stl);
        if let Some(model) = extras.model.as_ref().filter(|_| !is_gmsh) {
            let top = mesh.cells.dimension();
            let is_side = |dimension: usize| takes_facets && dimension + 1 == top;
            let has_more = model
                .entities
                .iter()
                .any(|((dimension, _), groups)| groups.len() > 1 && !is_side(*dimension));
            lost.extend(has_more.then(|| "all but the first group of each entity".into()));
            lost.extend((!model.periodic.is_empty()).then(|| "the periodic links".into()));
            lost.extend(
                model
                    .steps
                    .values()
                    .any(|&(_, time, _)| time != 0.0)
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
            extras.wholes.iter().partition(|whole| SecondOrder::of(whole).is_some());
        others.retain(|whole| whole.pieces.len() > 1);
        let is_periodic = extras.model.as_ref().is_some_and(|model| !model.periodic.is_empty());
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
            lost.extend(extras.history.iter().flat_map(describe_history).map(String::from));
        }
        lost.dedup();
        (fitted, lost)
    }
}

/// Names each part of an Exodus file's history that is not empty.
fn describe_history(history: &History) -> impl Iterator<Item = &'static str> {
    let renumbered = |numbers: &[i32]| {
        numbers.iter().zip(1..).filter(|&(&number, expected)| number != expected).count()
    };
    let parts = [
        (history.times.len(), "all but the last time"),
        (renumbered(&history.node_numbers), "the numbers of the nodes"),
        (renumbered(&history.cell_numbers), "the numbers of the elements"),
        (history.records.len(), "the records of its making"),
        (history.remarks.len(), "the lines of information"),
        (history.title.len(), "the title"),
    ];
    parts.into_iter().filter(|&(count, _)| count > 0).map(|(_, description)| description)
}

/// Whether the file that the mesh came from had named blocks other than its regions. The writer
/// makes its blocks from the regions, so those names are lost.
fn has_other_blocks(mesh: &Mesh) -> bool {
    let names = |field: &str| mesh.legend.get(field).into_iter().flat_map(|names| names.values());
    names(COLOUR)
        .any(|old| names("region").chain(names("material")).all(|new| !old.starts_with(new)))
}
