//! Writing version 4.1.

use std::collections::BTreeMap;
use std::io::{self, Write};

use regionc_csg::{Bounds, Kind};
use regionc_mesh::{CellKind, FACE, Field, Mesh, NodeIndex, SURFACE};

use super::TYPE_NUMBERS;
use crate::rows::{one_word, write_rows};

/// The elements of one dimension and physical group, and perhaps the further group of a face.
#[derive(Default)]
struct Entity {
    name: String,
    /// By kind: for each element its cell, unless it is a facet, and the nodes of them all.
    blocks: BTreeMap<CellKind, (Vec<Option<u32>>, Vec<NodeIndex>)>,
}

type Entities = BTreeMap<(usize, i32, Option<i32>), Entity>;

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let entities = entities(mesh);
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    write_entities(out, mesh, &entities)?;

    // Any entity may own the nodes, so they all go to the last.
    let count = mesh.points.len();
    let top = entities.keys().last().map_or(0, |key| key.0);
    writeln!(out, "$Nodes\n1 {count} 1 {count}\n{top} {} 0 {count}", entities.len())?;
    write_rows(out, count, |node, row| row.int(node + 1))?;
    write_rows(out, count, |node, row| row.point(&mesh.points[node]))?;
    writeln!(out, "$EndNodes")?;

    let blocks = || {
        (1..)
            .zip(entities.values())
            .flat_map(|(tag, entity)| entity.blocks.iter().map(move |block| (tag, block)))
    };
    let cells: Vec<_> = blocks().flat_map(|(_, (_, (cells, _)))| cells).copied().collect();
    writeln!(out, "$Elements\n{0} {1} 1 {1}", blocks().count(), cells.len())?;
    let mut first = 1;
    for (tag, (kind, (members, nodes))) in blocks() {
        writeln!(
            out,
            "{} {tag} {} {}",
            kind.dimension(),
            TYPE_NUMBERS[*kind as usize],
            members.len()
        )?;
        let width = kind.node_count();
        write_rows(out, members.len(), |index, row| {
            row.int(first + index).nodes(nodes[index * width..][..width].iter().copied())
        })?;
        first += members.len();
    }
    writeln!(out, "$EndElements")?;

    for field in &mesh.node_fields {
        write_data(out, "NodeData", field, count, Some)?;
    }
    let cell_fields = mesh.cell_fields.iter().filter(|_| !mesh.cells.is_empty());
    cell_fields.into_iter().try_for_each(|field| {
        write_data(out, "ElementData", field, cells.len(), |index| {
            cells[index].map(|cell| cell as usize)
        })
    })
}

fn entities(mesh: &Mesh) -> Entities {
    let grouping = mesh.grouping(Kind::Region);
    let mut entities = Entities::new();
    let mut add = |field,
                   (number, face),
                   kind: CellKind,
                   cell,
                   nodes: &mut dyn Iterator<Item = NodeIndex>| {
        let fresh = || Entity { name: mesh.name_of(field, number), ..Entity::default() };
        let block = entities
            .entry((kind.dimension(), number, face))
            .or_insert_with(fresh)
            .blocks
            .entry(kind)
            .or_default();
        block.0.push(cell);
        block.1.extend(nodes);
    };
    let [surfaces, faces] = [SURFACE, FACE].map(|key| mesh.cell_ints(key).unwrap_or_default());
    for ((index, cell), &number) in (0..).zip(mesh.cells.iter()).zip(&*grouping.numbers) {
        let (field, number) = match surfaces.get(index as usize) {
            Some(&surface @ 1..) if (1..3).contains(&cell.kind.dimension()) => {
                (SURFACE, (surface, faces.get(index as usize).copied().filter(|&face| face > 0)))
            }
            _ => (grouping.field, (number, None)),
        };
        add(field, number, cell.kind, Some(index), &mut cell.nodes.iter().copied());
    }
    for facet in &mesh.facets {
        let mut nodes = mesh.side_nodes(facet.side);
        add(SURFACE, (facet.surface, facet.face), CellKind::ALL[nodes.len() - 1], None, &mut nodes);
    }
    if mesh.cells.is_empty() {
        add(grouping.field, (1, None), CellKind::Point, None, &mut std::iter::empty());
        let block = (vec![None; mesh.points.len()], (0..mesh.points.len() as NodeIndex).collect());
        for entity in entities.values_mut() {
            drop(entity.blocks.insert(CellKind::Point, block.clone()));
        }
    }
    entities
}

fn write_entities(out: &mut dyn Write, mesh: &Mesh, entities: &Entities) -> io::Result<()> {
    // Group numbers must be positive, and readers drop elements that are in no group.
    let spare = entities.keys().map(|key| i64::from(key.1)).max().unwrap_or(0).max(0) + 1;
    let group = |number: i32| if number > 0 { number.into() } else { spare - i64::from(number) };
    let mut names = BTreeMap::new();
    for (&(dimension, number, face), entity) in entities {
        names.insert((dimension, number), entity.name.clone());
        names.extend(face.map(|face| ((dimension, face), mesh.name_of(FACE, face))));
    }
    writeln!(out, "$PhysicalNames\n{}", names.len())?;
    for ((dimension, number), name) in names {
        writeln!(out, "{dimension} {} \"{}\"", group(number), one_word(&name))?;
    }
    let [points, curves, surfaces, volumes] =
        [0, 1, 2, 3].map(|dimension| entities.keys().filter(|key| key.0 == dimension).count());
    writeln!(out, "$EndPhysicalNames\n$Entities\n{points} {curves} {surfaces} {volumes}")?;
    for (tag, (&(dimension, number, face), entity)) in (1..).zip(entities) {
        let nodes = entity.blocks.values().flat_map(|block| &block.1);
        let Bounds { min, max } = Bounds::around(nodes.map(|&node| mesh.points[node as usize]));
        write_rows(out, 1, |_, row| match dimension {
            0 => row.int(tag).point(&min).int(1).int(group(number)),
            _ => {
                let row = row.int(tag).point(&min).point(&max).int(1 + face.iter().len());
                face.into_iter().fold(row.int(group(number)), |row, face| row.int(face)).int(0)
            }
        })?;
    }
    writeln!(out, "$EndEntities")
}

/// Writes `count` rows of a field; those that `source` has no index for are zero.
fn write_data(
    out: &mut dyn Write,
    section: &str,
    field: &Field,
    count: usize,
    source: impl Fn(usize) -> Option<usize> + Sync,
) -> io::Result<()> {
    // Gmsh has scalars, vectors and tensors. Other tuples become several scalars.
    let whole = matches!(field.components, 1 | 3 | 9);
    let names = if whole { vec![field.name.clone()] } else { field.component_names().collect() };
    let width = if whole { field.components } else { 1 };
    for (first, name) in names.iter().enumerate() {
        writeln!(out, "${section}\n1\n\"{}\"\n1\n0\n3\n0\n{width}\n{count}", one_word(name))?;
        write_rows(out, count, |index, row| match source(index) {
            Some(at) if whole => row.int(index + 1).tuple(field, at),
            Some(at) => row.int(index + 1).real(field.values.real(at * field.components + first)),
            None => (0..width).fold(row.int(index + 1), |row, _| row.int(0)),
        })?;
        writeln!(out, "$End{section}")?;
    }
    Ok(())
}
