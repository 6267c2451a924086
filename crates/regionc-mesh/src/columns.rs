//! Extrudes cells through the levels of a stack of nodes.

use regionc_diagnostic::{Diagnostic, Result};

use crate::{CellKind, Cells, Mesh, NodeIndex};

impl Mesh {
    /// Replaces each cell by a column of cells. The nodes must form levels of `per_level` each, and
    /// the cells must lie in the first level. Lines give quads, triangles prisms, and quads
    /// hexahedra. The new cells come layer by layer from the lowest, and each has the data of its
    /// column's foot.
    pub fn raise_columns(&mut self, per_level: usize) -> Result<()> {
        let feet = std::mem::take(&mut self.cells);
        let mut cells = Cells::default();
        let storeys = self.points.len() / per_level.max(1);
        let step = per_level as NodeIndex;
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

    /// Mirrors each solid cell whose volume is negative.
    pub fn mend_inverted(&mut self) {
        for cell in 0..self.cells.len() {
            if self.size_of(cell) < 0.0 {
                self.cells.mirror(cell);
            }
        }
    }
}
