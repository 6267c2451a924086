//! Writes the format of the General Mesh Viewer (GMV). Its binary form has 32-bit numbers and names
//! of 8 letters.

use std::io::{self, Write};

use regionc_mesh::{COLOUR, CellKind, Field, Mesh};
use regionc_model::Kind;

use crate::avs::ordered;
use crate::rows::{one_word, write_rows};

const NAMES: [&str; 8] = ["", "line", "tri", "quad", "tet", "pyramid", "prism", "hex"];
/// GMV reads no more materials than this.
const MAX_MATERIALS: i32 = 1000;

/// Text or binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Text, with every digit.
    Ascii,
    /// IEEE numbers in this machine's byte order.
    Binary,
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    encoding: Encoding,
}

impl Writer<'_> {
    /// Writes a keyword followed by integers.
    fn record(&mut self, word: &str, numbers: impl IntoIterator<Item = usize>) -> io::Result<()> {
        let mut numbers = numbers.into_iter();
        if self.encoding == Encoding::Ascii {
            write!(self.out, "{word}")?;
            return numbers
                .try_for_each(|number| write!(self.out, " {number}"))
                .and_then(|()| writeln!(self.out));
        }
        self.out
            .write_all(&word.bytes().chain(std::iter::repeat(b' ')).take(8).collect::<Vec<_>>())?;
        numbers.try_for_each(|number| self.out.write_all(&(number as i32).to_ne_bytes()))
    }

    fn reals(&mut self, count: usize, value: impl Fn(usize) -> f64 + Sync) -> io::Result<()> {
        match self.encoding {
            Encoding::Ascii => write_rows(self.out, count.div_ceil(10), |line, row| {
                (10 * line..count).take(10).fold(row, |row, k| row.real(value(k)))
            }),
            Encoding::Binary => self.out.write_all(bytemuck::cast_slice(
                &(0..count).map(|k| value(k) as f32).collect::<Vec<_>>(),
            )),
        }
    }

    /// Writes the names of the numbers from 1 up, and then the number of each node or cell. Numbers
    /// that are not positive, or too high for GMV, become one last number, named `none`.
    fn classes(
        &mut self,
        heading: &str,
        on_nodes: bool,
        numbers: &[i32],
        name: impl Fn(i32) -> String,
    ) -> io::Result<()> {
        let highest = numbers.iter().copied().max().unwrap_or(0).clamp(1, MAX_MATERIALS - 1);
        let numbers: Vec<_> = numbers
            .iter()
            .map(|&number| if (1..=highest).contains(&number) { number } else { highest + 1 })
            .collect();
        self.record(heading, [highest as usize + 1, usize::from(on_nodes)])?;
        for name in (1..=highest).map(name).chain(["none".into()]) {
            self.record(&one_word(&name), [])?;
        }
        match self.encoding {
            Encoding::Ascii => write_rows(self.out, numbers.len().div_ceil(20), |line, row| {
                numbers[20 * line..].iter().take(20).fold(row, |row, &number| row.int(number))
            }),
            Encoding::Binary => self.out.write_all(bytemuck::cast_slice(&numbers)),
        }
    }
}

/// Writes a mesh with its fields and materials.
pub fn write(out: &mut dyn Write, mesh: &Mesh, encoding: Encoding) -> io::Result<()> {
    if mesh.cells.kinds().contains(&CellKind::Point) {
        return Err(io::Error::other("GMV has no cells that are points"));
    }
    out.write_all(if encoding == Encoding::Ascii {
        b"gmvinput ascii\n"
    } else {
        b"gmvinputieee    "
    })?;
    let mut file = Writer { out, encoding };
    file.record("nodes", [mesh.points.len()])?;
    for axis in 0..3 {
        file.reals(mesh.points.len(), |node| mesh.points[node][axis])?;
    }
    file.record("cells", [mesh.cells.len()])?;
    for cell in mesh.cells.iter() {
        // LaGriT mirrors its cells in text only, and readers have come to expect that.
        let nodes = ordered(cell).zip(cell.nodes).map(|(mirrored, &node)| match encoding {
            Encoding::Ascii => mirrored as usize + 1,
            Encoding::Binary => node as usize + 1,
        });
        file.record(NAMES[cell.kind as usize], [cell.nodes.len()].into_iter().chain(nodes))?;
    }

    let grouping = mesh.grouping(Kind::Material);
    let name = |number| mesh.name_of(grouping.field, number);
    file.record("variable", [])?;
    // The colours are in the list of materials, unless that is too short for them.
    let are_listed = grouping.numbers.iter().all(|&number| number < MAX_MATERIALS);
    let is_wanted =
        |field: &&Field| !mesh.cells.is_empty() && (field.name != COLOUR || !are_listed);
    let cell_fields = mesh.cell_fields.iter().filter(is_wanted);
    let flags = mesh.face_flags();
    for (field, on_nodes) in mesh
        .node_fields
        .iter()
        .chain(&flags)
        .map(|field| (field, true))
        .chain(cell_fields.map(|field| (field, false)))
    {
        for (k, name) in field.component_names().enumerate() {
            file.record(&one_word(&name), [usize::from(on_nodes)])?;
            file.reals(field.values.len() / field.components, |row| {
                field.values.real(row * field.components + k)
            })?;
        }
    }
    file.record("endvars", [])?;
    if let Some(materials) = mesh.node_ints("imt1") {
        file.record("flags", [])?;
        file.classes("imt1", true, materials, name)?;
        file.record("endflag", [])?;
    }
    if !mesh.cells.is_empty() {
        file.classes("material", false, &grouping.numbers, name)?;
    }
    file.record("endgmv", [])
}
