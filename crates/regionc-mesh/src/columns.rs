//! Cells between the levels of a stack.

use regionc_diagnostic::{Diagnostic, Result};

use crate::{CellKind, Cells, Mesh, NodeIndex};

impl Mesh {
    /// The nodes are some levels of `per_level` each, and the cells lie in the first. This puts a
    /// column on each cell in its place, with the lowest cells of all columns first. Lines give
    /// quads, triangles prisms, and quads hexahedra. Each keeps its foot's data.
    pub fn raise_columns(&mut self, per_level: usize) -> Result<()> {
        let (feet, mut cells) = (std::mem::take(&mut self.cells), Cells::default());
        let (storeys, step) = (self.points.len() / per_level.max(1), per_level as NodeIndex);
        for floor in (0..storeys.saturating_sub(1) as NodeIndex).map(|storey| storey * step) {
            for foot in feet.iter() {
                let level = |floor| foot.nodes.iter().map(move |&node| node + floor);
                let (bottom, top) = (level(floor), level(floor + step));
                match foot.kind {
                    CellKind::Line => {
                        let [a, b] = [0, 1].map(|k| foot.nodes[k] + floor);
                        cells.push(CellKind::Quad, [a, a + step, b + step, b]);
                    }
                    CellKind::Triangle => cells.push(CellKind::Prism, bottom.chain(top)),
                    CellKind::Quad => cells.push(CellKind::Hex, bottom.chain(top)),
                    kind => {
                        return Err(Diagnostic::error(format!(
                            "this needs lines, triangles or quads, not {}",
                            kind.plural()
                        )));
                    }
                }
            }
        }
        let rows: Vec<_> = (0..feet.len() as u32).cycle().take(cells.len()).collect();
        for field in &mut self.cell_fields {
            *field = field.pick(&rows);
        }
        self.cells = cells;
        self.facets.clear();
        Ok(())
    }

    /// Turns each solid cell that is inside out.
    pub fn mend_inverted(&mut self) {
        for cell in 0..self.cells.len() {
            if self.size_of(cell) < 0.0 {
                self.cells.mirror(cell);
            }
        }
    }
}
