//! Reads sheets from Wavefront OBJ files. Only vertices, faces and lines are read.

use regionc_diagnostic::plain_text;
use regionc_mesh::{CellKind, Mesh, NodeIndex, fill_polygon};

use crate::error::Parsed;
use crate::scan::Scanner;

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    let text = plain_text(bytes)?;
    let mut file = Scanner::new(text.as_bytes());
    let mut mesh = Mesh::default();
    while let Ok(mut line) = file.line("a statement") {
        match line.word("a keyword")? {
            "v" | "V" => mesh.points.push(line.point()?),
            word @ ("f" | "F" | "l") => {
                let mut nodes = Vec::new();
                while line.clone().word("").is_ok_and(|word| !word.starts_with('#')) {
                    nodes.push(line.parsed("the number of an earlier vertex", |word| {
                        vertex(word, mesh.points.len())
                    })?);
                }
                match nodes.len() {
                    _ if word == "l" => nodes
                        .windows(2)
                        .for_each(|ends| mesh.cells.push(CellKind::Line, ends.iter().copied())),
                    count @ ..3 => {
                        return Err(line.error(format!("a face has only {count} corners")));
                    }
                    _ => add_face(&mut mesh, &nodes),
                }
            }
            // To pass over a damaged vertex would renumber all the later ones.
            word if word
                .strip_prefix(['v', 'f'])
                .is_some_and(|rest| !rest.starts_with(char::is_alphabetic)) =>
            {
                return Err(line.error("expected a blank after `v` or `f`"));
            }
            _ => {}
        }
    }
    if mesh.points.is_empty() { Err("the file has no vertices".into()) } else { Ok(mesh) }
}

/// Adds a triangle, a quad, or the triangles of a larger polygon.
pub(crate) fn add_face(mesh: &mut Mesh, nodes: &[NodeIndex]) {
    if nodes.len() <= 4 {
        return mesh.cells.push(CellKind::of_side(nodes.len()), nodes.iter().copied());
    }
    fill_polygon(&mesh.points, nodes)
        .into_iter()
        .for_each(|triangle| mesh.cells.push(CellKind::Triangle, triangle));
}

/// Reads `7`, `7/1/3` or `-2`, which counts back from the last of `count` vertices.
fn vertex(word: &str, count: usize) -> Option<NodeIndex> {
    let number: i64 = word.split('/').next()?.parse().ok()?;
    let index = if number < 0 { count as i64 + number } else { number - 1 };
    NodeIndex::try_from(index).ok().filter(|&index| (index as usize) < count)
}
