//! Writes FEHM's grid, zone and area files, and reads its zone files.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use regionc_diagnostic::{Diagnostic, Result, counted, plain_text};
use regionc_math::Vector;
use regionc_mesh::{CellKind, FACE, Mesh, NodeIndex, SURFACE};
use regionc_model::Kind;

use crate::avs::ordered;
use crate::error::Parsed;
use crate::output::Batch;
use crate::path::{for_set, is_for_set, sibling};
use crate::rows::{one_word, write_list, write_rows};
use crate::scan::Scanner;
use crate::stor::{StorOptions, write_stor};

/// A numbered list of nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone {
    /// The line that starts it: its number, perhaps followed by a name.
    pub heading: String,
    /// Its members.
    pub nodes: Vec<NodeIndex>,
}

impl Zone {
    fn named(number: i32, name: &str, nodes: Vec<NodeIndex>) -> Self {
        Self { heading: format!("{number:05}  {}", one_word(name)), nodes }
    }
}

/// Writes the `coor` and `elem` macros. Cells with fewer nodes than others are padded with zeros.
pub fn write_grid(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    if mesh.cells.kinds().contains(&CellKind::Pyramid) {
        return Err(io::Error::other("FEHM has no pyramids"));
    }
    writeln!(out, "coor\n{}", mesh.points.len())?;
    write_rows(out, mesh.points.len(), |node, row| row.int(node + 1).point(&mesh.points[node]))?;
    if mesh.polyhedra.is_some() {
        // The `.stor` file has all the connections.
        return writeln!(out, "0\nelem\n0 0\n\nstop");
    }
    let width = mesh.cells.kinds().iter().map(|kind| kind.node_count()).max().unwrap_or(0);
    writeln!(out, "0\nelem\n{width} {}", mesh.cells.len())?;
    write_rows(out, mesh.cells.len(), |index, row| {
        let cell = mesh.cells.get(index);
        (cell.nodes.len()..width).fold(row.int(index + 1).nodes(ordered(cell)), |row, _| row.int(0))
    })?;
    writeln!(out, "\nstop")
}

/// Writes a `zone` or `zonn` macro.
pub fn write_zones(out: &mut dyn Write, keyword: &str, zones: &[Zone]) -> io::Result<()> {
    writeln!(out, "{keyword}")?;
    write_zone_lists(out, zones)?;
    writeln!(out, "\nstop")
}

/// Writes zones without the lines that make a macro of them.
pub fn write_zone_lists(out: &mut dyn Write, zones: &[Zone]) -> io::Result<()> {
    zones.iter().try_for_each(|zone| {
        writeln!(out, "{}\nnnum\n{:10}", zone.heading, zone.nodes.len())?;
        write_list(out, &zone.nodes)
    })
}

/// The contents of a zone file.
#[derive(Clone, Debug)]
pub struct ZoneFile {
    /// Whether it is a `zone` macro, which clears the earlier zones, rather than a `zonn`.
    pub clears: bool,
    /// The zones, in the order of the file.
    pub zones: Vec<ZoneMembers>,
}

/// A zone that was read.
#[derive(Clone, Debug)]
pub struct ZoneMembers {
    /// The zone's number.
    pub number: i32,
    /// Its nodes or cells, counted from 0.
    pub members: Vec<u32>,
}

/// Reads a file whose zones are given as `nnum` lists. Members must lie between 1 and `count`.
pub fn parse_zones(bytes: Vec<u8>, count: usize) -> Parsed<ZoneFile> {
    let text = plain_text(bytes)?;
    let mut file = Scanner::new(text.as_bytes());
    let clears = loop {
        let mut line = file.line("`zone` or `zonn`")?;
        if let Some(keyword) = ["zone", "zonn"].into_iter().find(|keyword| line.eat(keyword)) {
            break keyword == "zone";
        }
    };
    let mut zones = Vec::new();
    while let Ok(mut line) = file.line("a zone")
        && !line.eat("stop")
    {
        let number = line.int_as("the number of a zone", |number| i32::try_from(number).ok())?;
        if number == 0 {
            break;
        }
        file.keyword("nnum")?;
        let what = format!("a number from 1 to {count}");
        let length = file.count("members")?;
        let member = |number: i64| (1..=count as i64).contains(&number).then(|| number as u32 - 1);
        let members = (0..length).map(|_| file.int_as(&what, member)).collect::<Parsed<_>>()?;
        zones.push(ZoneMembers { number, members });
    }
    Ok(ZoneFile { clears, zones })
}

/// Writes the vector area of each node of each zone, in the form of a `zone` macro.
pub fn write_areas(
    out: &mut dyn Write,
    zones: &[Zone],
    area: impl Fn(NodeIndex) -> Vector + Sync,
) -> io::Result<()> {
    writeln!(out, "zone")?;
    for Zone { heading, nodes } in zones {
        writeln!(out, "{heading}\nnnum\n{:10}", nodes.len())?;
        write_rows(out, nodes.len().div_ceil(2), |line, row| {
            let components =
                nodes[2 * line..].iter().take(2).flat_map(|&node| <[f64; 3]>::from(area(node)));
            components.fold(row, |row, area| row.word(&format!("{area:.12E}")))
        })?;
    }
    writeln!(out, "\nstop")
}

/// Writes, for each material, the edges that lead from it to another.
pub fn write_connections(
    out: &mut dyn Write,
    edges: &BTreeMap<i32, BTreeSet<[NodeIndex; 2]>>,
) -> io::Result<()> {
    edges.iter().try_for_each(|(material, edges)| {
        writeln!(out, "{material:05}   multi-material connections\nnnum\n{:10}", edges.len())?;
        edges.iter().try_for_each(|[from, to]| writeln!(out, "{:7}, {:6}", from + 1, to + 1))
    })
}

/// Writes the grid, `NAME_material.zone` and the zones of the surfaces, and for Voronoi cells
/// `NAME.stor`. FEHM has materials on nodes: where they meet, a node goes to the highest number.
/// Returns a warning, if there is one.
pub(crate) fn write_all(batch: &mut Batch, mesh: &Mesh, path: &Path) -> Result<Option<Diagnostic>> {
    let top = mesh.cells.dimension();
    if mesh.cells.kinds().iter().any(|kind| kind.dimension() != top) {
        return Err(Diagnostic::error("FEHM cannot take cells of several dimensions in one grid"));
    }
    batch.add(path, |out| write_grid(out, mesh))?;
    let grouping = mesh.grouping(Kind::Material);
    let mut numbers = vec![0; mesh.points.len()];
    for (cell, &number) in mesh.cells.iter().zip(&*grouping.numbers) {
        for &node in cell.nodes {
            numbers[node as usize] = number.max(numbers[node as usize]);
        }
    }
    let node_materials = mesh.node_ints(grouping.field).unwrap_or(&numbers);
    let mut members = BTreeMap::<_, Vec<_>>::new();
    for (node, (&given, &from_cells)) in (0..).zip(node_materials.iter().zip(&numbers)) {
        members.entry(if given > 0 { given } else { from_cells }).or_default().push(node);
    }
    let zone = |field, number: i32, nodes| Zone::named(number, &mesh.name_of(field, number), nodes);
    let materials = members.into_iter().filter(|(number, _)| *number > 0);
    let materials: Vec<_> =
        materials.map(|(number, nodes)| zone(grouping.field, number, nodes)).collect();
    batch.add(&sibling(path, "_material.zone"), |out| write_zones(out, "zone", &materials))?;

    for key in [SURFACE, FACE] {
        let sets = mesh.facets_by(key).into_iter();
        let zones: Vec<_> =
            sets.map(|(number, facets)| zone(key, number, mesh.nodes_on(&facets))).collect();
        if !zones.is_empty() {
            batch.add(&sibling(path, &format!("_{key}.zone")), |out| {
                write_zones(out, "zone", &zones)
            })?;
        }
    }
    // FEHM puts a node in only one zone, so a surface keeps all its nodes only in a separate file.
    for (number, name, facets) in mesh.facet_sets() {
        let zones = [Zone::named(number, &name, mesh.nodes_on(&facets))];
        batch.add(&for_set(path, number, &name, "zone"), |out| write_zones(out, "zone", &zones))?;
    }
    for (number, name, faces) in mesh.outer_face_sets() {
        let mut areas = BTreeMap::<_, Vector>::new();
        for face in faces {
            let outward = (face.place - mesh.points[face.cell as usize]).normalize();
            *areas.entry(face.cell).or_default() += outward * face.area;
        }
        let zones = [Zone::named(number, &name, areas.keys().copied().collect())];
        batch.add(&for_set(path, number, &name, "zone"), |out| write_zones(out, "zone", &zones))?;
        batch.add(&for_set(path, number, &name, "area"), |out| {
            write_areas(out, &zones, |node| areas[&node])
        })?;
    }
    if let Some(polyhedra) = &mesh.polyhedra {
        let links = polyhedra.links(&mesh.points);
        batch.add(&sibling(path, ".stor"), |out| {
            write_stor(out, &mesh.points, &links, StorOptions::default())
        })?;
    }
    Ok(loose_nodes(mesh))
}

/// Returns a warning if some nodes are in no cell.
pub fn loose_nodes(mesh: &Mesh) -> Option<Diagnostic> {
    let count = mesh.used_nodes().into_iter().filter(|used| !used).count();
    let message =
        format!("the grid has {} in no cell, on which FEHM crashes", counted(count, "node"));
    (count > 0).then(|| Diagnostic::warning(message))
}

/// Whether [`write_all`] may write a file whose name is the grid's stem followed by `suffix`.
pub(crate) fn is_companion(suffix: &str) -> bool {
    matches!(suffix, "_material.zone" | "_surface.zone" | "_face.zone" | ".stor")
        || is_for_set(suffix, &["zone", "area"])
}
