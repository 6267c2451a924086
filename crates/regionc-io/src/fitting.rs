//! Fits a mesh to what a format can hold, and names what is lost.

use std::borrow::Cow;

use regionc_diagnostic::counted;
use regionc_mesh::{COLOUR, FACE, Field, Mesh, SURFACE, Values};

use crate::Format;
use crate::extras::{ExodusExtras, FileMesh, Set};
use crate::labels::is_label_field;
use crate::second_order::SecondOrder;

impl Format {
    /// Returns the mesh to write in this format, and a description of each thing that the file will
    /// lack.
    pub fn fit(self, file: &FileMesh) -> (Cow<'_, FileMesh>, Vec<String>) {
        let is_vtk = matches!(self, Self::Vtk | Self::Vtu);
        let is_gmsh = self == Self::Gmsh;
        let FileMesh { mesh, extras } = file;
        let mut fitted = Cow::Borrowed(file);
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
                .map(|(number, name, facets)| Set { number, name, members: mesh.nodes_on(&facets) })
                .collect();
            let others = extras.node_sets.iter().filter(|set| !sides.contains(set));
            lost.extend(others.map(|Set { name, .. }| format!("the node set `{name}`")));
        }
        if self == Self::Exodus && has_other_blocks(mesh) {
            lost.push("the names of the old blocks".into());
        }
        let takes_facets =
            matches!(self, Self::Exodus | Self::Fehm | Self::Gmv | Self::Pflotran | Self::Stl);
        if let Some(model) = extras.gmsh.as_ref().filter(|_| !is_gmsh) {
            let top = mesh.cells.dimension();
            let is_side = |dimension: usize| takes_facets && dimension + 1 == top;
            let has_more = model
                .entities
                .iter()
                .any(|entity| entity.groups.len() > 1 && !is_side(entity.dimension()));
            lost.extend(has_more.then(|| "all but the first group of each entity".into()));
            lost.extend((!model.periodic.is_empty()).then(|| "the periodic links".into()));
            lost.extend(
                model
                    .steps
                    .values()
                    .any(|step| step.time != 0.0)
                    .then(|| "the times of the data".into()),
            );
        }
        // In an Exodus file, shells and beams are cells in their own right.
        let keeps_blocks = self == Self::Exodus && extras.exodus.is_some();
        if takes_facets && !keeps_blocks && mesh.has_lower_cells() {
            let dropped = fitted.to_mut().make_facets();
            lost.extend(
                (dropped > 0).then(|| format!("{} of lower dimension", counted(dropped, "cell"))),
            );
        }
        let (curved, mut others): (Vec<_>, Vec<_>) =
            extras.nonlinear.iter().partition(|cell| SecondOrder::of(cell).is_some());
        others.retain(|cell| cell.pieces.len() > 1);
        let is_periodic = extras.gmsh.as_ref().is_some_and(|model| !model.periodic.is_empty());
        if is_gmsh && is_periodic && !curved.is_empty() {
            lost.push("the periodic links of the nodes of second order".into());
        }
        if !is_vtk && !others.is_empty() {
            lost.push(format!("the shapes of {}, now in pieces", counted(others.len(), "cell")));
        }
        let is_curved_exodus = self == Self::Exodus && !fitted.extras.nonlinear.is_empty();
        if !is_vtk && !is_gmsh && !is_curved_exodus && !curved.is_empty() {
            lost.push("the nodes of second order".into());
            fitted.to_mut().drop_unused_nodes();
        }
        if self != Self::Exodus || fitted.extras.exodus.is_none() {
            lost.extend(extras.exodus.iter().flat_map(describe_exodus).map(String::from));
        }
        lost.dedup();
        (fitted, lost)
    }
}

/// Names each part of an Exodus file's extras that is not empty.
fn describe_exodus(exodus: &ExodusExtras) -> impl Iterator<Item = &'static str> {
    let renumbered = |numbers: &[i32]| {
        numbers.iter().zip(1..).filter(|&(&number, expected)| number != expected).count()
    };
    let parts = [
        (exodus.times.len(), "all but the last time"),
        (renumbered(&exodus.node_numbers), "the numbers of the nodes"),
        (renumbered(&exodus.cell_numbers), "the numbers of the elements"),
        (exodus.records.len(), "the records of its making"),
        (exodus.remarks.len(), "the lines of information"),
        (exodus.title.len(), "the title"),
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
