//! Writes Gmsh's version 4.1, as text.

use std::fmt;
use std::io::{self, Write};

use regionc_math::{Bounds, Point};
use regionc_mesh::{Field, Mesh, NodeIndex};

use super::entities::Model;
use crate::extras::{Extras, GmshModel, GmshStep, Periodic};
use crate::rows::{Row, one_word, write_rows};

/// The tags of the nodes or elements: those that were read with the mesh, or else numbers from 1.
struct Tags {
    kept: Vec<i64>,
    count: usize,
}

impl Tags {
    fn new(kept: Option<Vec<i64>>, count: usize) -> Self {
        let is_usable = |kept: &Vec<i64>| kept.len() == count && kept.iter().all(|&tag| tag > 0);
        Self { kept: kept.filter(is_usable).unwrap_or_default(), count }
    }

    fn at(&self, index: usize) -> i64 {
        self.kept.get(index).copied().unwrap_or(index as i64 + 1)
    }

    fn add<'a>(&self, row: &'a mut Row, nodes: &[NodeIndex]) -> &'a mut Row {
        nodes.iter().fold(row, |row, &node| row.int(self.at(node as usize)))
    }
}

/// Shows the count, the least tag and the greatest, as the first line of a section has them.
impl fmt::Display for Tags {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (least, greatest) = (self.kept.iter().min(), self.kept.iter().max());
        write!(
            out,
            "{} {} {}",
            self.count,
            least.unwrap_or(&1),
            greatest.unwrap_or(&(self.count as i64))
        )
    }
}

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh, extras: &Extras) -> io::Result<()> {
    let model = Model::of(mesh, extras);
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    write_entities(out, mesh, &model)?;

    let count = mesh.points.len();
    let old = extras.gmsh.as_ref();
    let nodes = Tags::new(old.map(|model| model.node_tags.clone()), count);
    // Any entity may hold the nodes, so they all go to the last that has cells.
    let mut owners = model.entities.iter().filter(|(_, entity)| !entity.blocks.is_empty());
    let (top, last) = owners.next_back().map(|(&key, _)| key).unwrap_or_default();
    writeln!(out, "$Nodes\n1 {nodes}\n{top} {last} 0 {count}")?;
    write_rows(out, count, |node, row| row.int(nodes.at(node)))?;
    write_rows(out, count, |node, row| row.point(&mesh.points[node]))?;
    writeln!(out, "$EndNodes")?;

    let blocks = || {
        model
            .entities
            .iter()
            .flat_map(|(key, entity)| entity.blocks.iter().map(move |block| (key, block)))
    };
    let cells: Vec<_> = blocks().flat_map(|(_, (_, block))| &block.cells).copied().collect();
    let known = |cell: &Option<u32>| old?.cell_tags.get((*cell)? as usize).copied();
    let elements = Tags::new(cells.iter().map(known).collect(), cells.len());
    writeln!(out, "$Elements\n{} {elements}", blocks().count())?;
    let mut first = 0;
    for ((dimension, tag), (kind, block)) in blocks() {
        let count = block.cells.len();
        let width = block.nodes.len() / count;
        debug_assert_eq!(count * width, block.nodes.len());
        writeln!(out, "{dimension} {tag} {kind} {count}")?;
        write_rows(out, count, |index, row| {
            nodes.add(row.int(elements.at(first + index)), &block.nodes[index * width..][..width])
        })?;
        first += count;
    }
    writeln!(out, "$EndElements")?;
    write_periodic(out, old.map_or(&[], |model| &model.periodic), &nodes)?;

    for field in &mesh.node_fields {
        write_data(out, "NodeData", old, field, &nodes, &Some)?;
    }
    let cell_fields = mesh.cell_fields.iter().filter(|_| !mesh.cells.is_empty());
    cell_fields.into_iter().try_for_each(|field| {
        write_data(out, "ElementData", old, field, &elements, &|index| {
            cells[index].map(|cell| cell as usize)
        })
    })
}

fn write_entities(
    out: &mut dyn Write,
    mesh: &Mesh,
    Model { entities, names }: &Model,
) -> io::Result<()> {
    writeln!(out, "$PhysicalNames\n{}", names.len())?;
    for ((dimension, number), name) in names {
        writeln!(out, "{dimension} {number} \"{name}\"")?;
    }
    let [points, curves, surfaces, volumes] = [0, 1, 2, 3]
        .map(|dimension| entities.keys().filter(|&&(other, _)| other == dimension).count());
    writeln!(out, "$EndPhysicalNames\n$Entities\n{points} {curves} {surfaces} {volumes}")?;
    for (&(dimension, tag), entity) in entities {
        let nodes = entity.blocks.values().flat_map(|block| &block.nodes);
        let bounds = Bounds::around(nodes.map(|&node| mesh.points[node as usize]));
        let Bounds { min, max } =
            if bounds.is_empty() { Bounds::at(Point::origin()) } else { bounds };
        write_rows(out, 1, |_, row| {
            let row = if dimension == 0 {
                row.int(tag).point(&min)
            } else {
                row.int(tag).point(&min).point(&max)
            };
            let row = entity
                .groups
                .iter()
                .fold(row.int(entity.groups.len()), |row, &group| row.int(group));
            if dimension == 0 { row } else { row.int(0) }
        })?;
    }
    writeln!(out, "$EndEntities")
}

fn write_periodic(out: &mut dyn Write, links: &[Periodic], nodes: &Tags) -> io::Result<()> {
    if links.is_empty() {
        return Ok(());
    }
    writeln!(out, "$Periodic\n{}", links.len())?;
    for Periodic { entity: (dimension, tag), master, affine, pairs } in links {
        writeln!(out, "{dimension} {tag} {master}")?;
        write_rows(out, 1, |_, row| {
            affine.iter().fold(row.int(affine.len()), |row, &entry| row.real(entry))
        })?;
        writeln!(out, "{}", pairs.len())?;
        write_rows(out, pairs.len(), |index, row| nodes.add(row, &pairs[index]))?;
    }
    writeln!(out, "$EndPeriodic")
}

/// Writes a row for each tag. `source` gives the field's row for a tag's index; where it gives
/// none, the values are zero.
fn write_data(
    out: &mut dyn Write,
    section: &str,
    model: Option<&GmshModel>,
    field: &Field,
    tags: &Tags,
    source: &(dyn Fn(usize) -> Option<usize> + Sync),
) -> io::Result<()> {
    // Gmsh has scalars, vectors and tensors. Other tuples become several scalars.
    let is_native = matches!(field.components, 1 | 3 | 9);
    let names =
        if is_native { vec![field.name.clone()] } else { field.component_names().collect() };
    let width = if is_native { field.components } else { 1 };
    let count = tags.count;
    for (component, name) in names.iter().enumerate() {
        let kept = model.and_then(|model| model.steps.get(name)).cloned();
        let GmshStep { view, time, number } =
            kept.unwrap_or_else(|| GmshStep { view: one_word(name), time: 0.0, number: 0 });
        writeln!(out, "${section}\n1\n\"{view}\"\n1\n{time}\n3\n{number}\n{width}\n{count}")?;
        write_rows(out, count, |index, row| match source(index) {
            Some(at) if is_native => row.int(tags.at(index)).tuple(field, at),
            Some(at) => {
                row.int(tags.at(index)).real(field.values.real(at * field.components + component))
            }
            None => (0..width).fold(row.int(tags.at(index)), |row, _| row.int(0)),
        })?;
        writeln!(out, "$End{section}")?;
    }
    Ok(())
}
