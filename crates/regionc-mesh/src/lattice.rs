//! Makes the cells of a structured lattice of nodes.

use crate::{CellKind, Cells, NodeIndex};

/// The cells between `counts` nodes on each axis, which are numbered from `first` with the first
/// axis running fastest. Axes with one node drop out, leaving quads or lines.
pub fn lattice_cells(counts: [usize; 3], first: NodeIndex) -> Cells {
    let strides = [1, counts[0], counts[0] * counts[1]];
    let long: Vec<_> = (0..3).filter(|&axis| counts[axis] > 1).map(|axis| strides[axis]).collect();
    let (kind, offsets) = match long[..] {
        [i, j, k] => (CellKind::Hex, vec![0, i, i + j, j, k, k + i, k + i + j, k + j]),
        [i, j] => (CellKind::Quad, vec![0, i, i + j, j]),
        [i] => (CellKind::Line, vec![0, i]),
        _ => return Cells::default(),
    };
    let [ni, nj, nk] = counts.map(|count| count.max(2) - 1);
    let mut nodes = Vec::with_capacity(ni * nj * nk * offsets.len());
    for row in (0..nk).flat_map(|k| (0..nj).map(move |j| k * strides[2] + j * strides[1])) {
        for corner in row..row + ni {
            nodes.extend(offsets.iter().map(|offset| first + (corner + offset) as NodeIndex));
        }
    }
    Cells::uniform(kind, nodes)
}
