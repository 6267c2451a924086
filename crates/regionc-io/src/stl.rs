//! Reads sheets from STL, as text or binary. Writes STL as text, with one named solid for the
//! boundary of each region.

use std::collections::BTreeMap;
use std::io::{self, Write};

use regionc_diagnostic::plain_text;
use regionc_math::Point;
use regionc_mesh::{CellKind, Cells, Mesh, NodeIndex, Values, skin};
use regionc_model::Kind;

use crate::error::Parsed;
use crate::rows::{one_word, write_rows};
use crate::scan::{Scanner, points_from};

/// The bytes before the triangles of a binary file. The last four hold their count.
const HEADER: usize = 84;
/// The bytes of one triangle in a binary file: a normal, three corners and two spare bytes.
const RECORD: usize = 50;

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    // Binary files may start with "solid" too, so their length is what tells them apart.
    let claimed = bytes
        .get(HEADER - 4..)
        .and_then(|rest| rest.first_chunk())
        .map(|count| u32::from_le_bytes(*count));
    let points = if claimed.is_some_and(|count| bytes.len() == HEADER + RECORD * count as usize) {
        let coordinates =
            bytes[HEADER..].chunks(RECORD).flat_map(|record| record[12..48].as_chunks().0);
        points_from(&Values::Real(
            coordinates.map(|&bytes| f32::from_le_bytes(bytes).into()).collect(),
        ))?
    } else {
        let room = bytes.len().saturating_sub(HEADER) / RECORD;
        parse_text(&plain_text(bytes).map_err(|cause| match claimed {
            Some(count) => format!(
                "the file claims {count} triangles, which does not match its length: it has room for {room}"
            ),
            None => cause.into(),
        })?)?
    };
    if points.is_empty() {
        return Err("the file has no triangles".into());
    }
    let cells = Cells::uniform(CellKind::Triangle, (0..points.len() as NodeIndex).collect());
    Ok(Mesh::new(points, cells))
}

fn parse_text(text: &str) -> Parsed<Vec<Point>> {
    let mut file = Scanner::new(text.as_bytes());
    let mut points = Vec::new();
    while !file.is_done() {
        file.line("`solid`")?.keyword("solid")?;
        loop {
            let mut line = file.line("`facet` or `endsolid`")?;
            if line.eat("endsolid") {
                break;
            }
            line.keyword("facet")?;
            file.keyword("outer").and_then(|()| file.keyword("loop"))?;
            for _ in 0..3 {
                file.keyword("vertex")?;
                points.push(file.point()?);
            }
            file.keyword("endloop").and_then(|()| file.keyword("endfacet"))?;
        }
    }
    Ok(points)
}

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let grouping = mesh.grouping(Kind::Region);
    let mut solids = BTreeMap::<i32, Vec<[NodeIndex; 3]>>::new();
    let mut add = |cell: usize, ring: Vec<NodeIndex>| {
        let fan = ring.windows(2).skip(1).map(|pair| [ring[0], pair[0], pair[1]]);
        solids.entry(grouping.numbers[cell]).or_default().extend(fan);
    };
    match mesh.cells.dimension() {
        3 => skin(&mesh.cells, &grouping.numbers)
            .into_iter()
            .for_each(|side| add(side.cell(), mesh.side_nodes(side).collect())),
        2 => {
            for (index, cell) in mesh.cells.iter().enumerate() {
                add(index, cell.nodes.to_vec());
            }
        }
        _ => return Err(io::Error::other("STL needs a mesh with surfaces or volumes")),
    }
    for (number, triangles) in solids {
        let name = one_word(&mesh.name_of(grouping.field, number));
        writeln!(out, "solid {name}")?;
        write_rows(out, 7 * triangles.len(), |line, row| {
            let [a, b, c] = triangles[line / 7].map(|node| mesh.points[node as usize]);
            match line % 7 {
                0 => row
                    .word("facet normal")
                    .point(&(b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default().into()),
                1 => row.word("outer loop"),
                5 => row.word("endloop"),
                6 => row.word("endfacet"),
                corner => row.word("vertex").point(&[a, b, c][corner - 2]),
            }
        })?;
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}
