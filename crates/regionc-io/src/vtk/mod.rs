//! VTK's unstructured grids, and what their two encodings share.
//!
//! Facets are written as further cells, with their number in the cell field `surface`. A name is
//! written as field data: an array called `region:granite` that holds the number.

pub(crate) mod legacy;
mod number;
pub(crate) mod xml;

use std::borrow::Cow;

use regionc_mesh::{CellKind, Cells, FACE, Facet, Field, Mesh, NodeIndex, SURFACE, Values};

use crate::error::Parsed;

const TYPE_NUMBERS: [u8; 8] = [1, 3, 5, 9, 10, 14, 13, 12];
/// VTK's wedge has its base the other way round.
const PRISM_ORDER: [usize; 6] = [0, 2, 1, 3, 5, 4];
/// Pixels and voxels number their corners along the axes, rather than round the face.
const VOXEL_ORDER: [usize; 8] = [0, 1, 3, 2, 4, 5, 7, 6];

/// A mesh's cells and facets as VTK lists them.
struct Listing<'a> {
    cells: Cow<'a, Cells>,
    fields: Cow<'a, [Field]>,
}

impl<'a> Listing<'a> {
    fn of(mesh: &'a Mesh) -> Self {
        let mut listing =
            Self { cells: Cow::Borrowed(&mesh.cells), fields: Cow::Borrowed(&mesh.cell_fields) };
        for (index, cell) in
            mesh.cells.iter().enumerate().filter(|(_, cell)| cell.kind == CellKind::Prism)
        {
            listing
                .cells
                .to_mut()
                .nodes_of_mut(index)
                .copy_from_slice(&PRISM_ORDER.map(|k| cell.nodes[k]));
        }
        if !mesh.facets.is_empty() {
            for facet in &mesh.facets {
                let nodes = mesh.side_nodes(facet.side);
                listing.cells.to_mut().push(CellKind::ALL[nodes.len() - 1], nodes);
            }
            let fields = listing.fields.to_mut();
            for field in fields.iter_mut() {
                field.resize(mesh.cells.len() + mesh.facets.len());
            }
            let tags = |name, number: fn(&Facet) -> i32| {
                let numbers =
                    std::iter::repeat_n(0, mesh.cells.len()).chain(mesh.facets.iter().map(number));
                Field::scalar(name, Values::Int(numbers.collect()))
            };
            fields.push(tags(SURFACE, |facet| facet.surface));
            if mesh.legend.contains_key(FACE) {
                fields.push(tags(FACE, |facet| facet.face.unwrap_or(0)));
            }
        }
        listing
    }

    fn types(&self) -> impl Iterator<Item = u8> {
        self.cells.kinds().iter().map(|&kind| TYPE_NUMBERS[kind as usize])
    }
}

fn legend_fields(mesh: &Mesh) -> Vec<Field> {
    let entries =
        mesh.legend.iter().flat_map(|(field, names)| names.iter().map(move |entry| (field, entry)));
    entries
        .map(|(field, (&number, name))| {
            Field::scalar(format!("{field}:{name}"), Values::Int(vec![number]))
        })
        .collect()
}

fn add_to_legend(mesh: &mut Mesh, field: &Field) {
    if let (Some((key, name)), Some(&[number])) = (field.name.split_once(':'), field.ints()) {
        mesh.legend.entry(key.into()).or_default().insert(number, name.into());
    }
}

/// Adds the cells whose nodes are `connectivity` over each of `ranges`.
fn add_cells(
    mesh: &mut Mesh,
    types: &Values,
    connectivity: &Values,
    ranges: impl ExactSizeIterator<Item = std::ops::Range<f64>>,
) -> Parsed<()> {
    if ranges.len() != types.len() {
        return Err("the cells and their types differ in number".into());
    }
    for (index, range) in ranges.enumerate() {
        let start = range.start as usize;
        let count = (range.end - range.start) as usize;
        let (kind, order): (_, Option<&[usize]>) = match (types.real(index) as i64, count) {
            (2, 1) => (CellKind::Point, None),
            (4, 2) => (CellKind::Line, None),
            (6 | 7, 3) => (CellKind::Triangle, None),
            (7, 4) => (CellKind::Quad, None),
            (2 | 4 | 6 | 7, _) => {
                return Err(format!(
                        "cell {index} is a polygon, strip or chain of {count} nodes; triangulate the mesh first"
                    )
                    .into());
            }
            (8, _) => (CellKind::Quad, Some(&VOXEL_ORDER)),
            (11, _) => (CellKind::Hex, Some(&VOXEL_ORDER)),
            (13, _) => (CellKind::Prism, Some(&PRISM_ORDER)),
            (number, _) => {
                let known = TYPE_NUMBERS.iter().position(|&known| i64::from(known) == number);
                let kind = known.ok_or_else(|| {
                    format!("cell {index} has VTK type {number}; only linear cells can be read")
                })?;
                (CellKind::ALL[kind], None)
            }
        };
        if count != kind.node_count()
            || range.start < 0.0
            || start.saturating_add(count) > connectivity.len()
        {
            return Err(format!(
                "cell {index} does not have the {} nodes of its type",
                kind.node_count()
            )
            .into());
        }
        let nodes =
            (0..count).map(|k| connectivity.real(start + order.map_or(k, |order| order[k])));
        if let Some(node) =
            nodes.clone().find(|node| !(0.0..mesh.points.len() as f64).contains(node))
        {
            return Err(format!("cell {index} has the node {node}, which does not exist").into());
        }
        mesh.cells.push(kind, nodes.map(|node| node as NodeIndex));
        // VTK has changed the way that it winds a wedge, and its files do not tell.
        let last = mesh.cells.len() - 1;
        if kind == CellKind::Prism && mesh.size_of(last) < 0.0 {
            let wound = PRISM_ORDER.map(|k| mesh.cells.get(last).nodes[k]);
            mesh.cells.nodes_of_mut(last).copy_from_slice(&wound);
        }
    }
    Ok(())
}

/// Makes sure that each field has one tuple for each node or cell.
fn check_lengths(mesh: &Mesh) -> Parsed<()> {
    for (fields, rows) in
        [(&mesh.node_fields, mesh.points.len()), (&mesh.cell_fields, mesh.cells.len())]
    {
        let fits = |field: &&Field| {
            field.components > 0 && rows.checked_mul(field.components) == Some(field.values.len())
        };
        if let Some(field) = fields.iter().find(|field| !fits(field)) {
            return Err(format!(
                "`{}` has {} values, which do not make {rows} tuples",
                field.name,
                field.values.len()
            )
            .into());
        }
    }
    Ok(())
}
