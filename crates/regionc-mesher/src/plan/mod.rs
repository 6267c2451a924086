//! Triangles in a plane that follow the curves in which some atoms meet it.
//!
//! 1. `curves` traces each atom as a fine polyline.
//! 2. `strands` finds where those cross, and `pieces` cuts them there and keeps the pieces that bound something.
//! 3. `nodes` spaces nodes along them, at the sizes of `spacing`.
//! 4. `triangles` fills the faces between them with constrained Delaunay triangles.

mod canvas;
mod contours;
mod curves;
mod nodes;
mod pieces;
mod spacing;
mod strands;
mod triangles;

use regionc_diagnostic::Result;
use regionc_math::{Point, Vector};
use regionc_mesh::{CellKind, Cells, NodeIndex, check_fits, neighbours};
use rustc_hash::FxHashMap;

pub(crate) use self::canvas::Canvas;
use self::spacing::Spacing;
use crate::folds::angle;
use crate::job::AtomIndex;
use crate::size::SizeField;
use crate::states::{State, States};

const BYTES_PER_TRIANGLE: f64 = 250.0;

#[derive(Clone, Copy)]
pub(crate) struct Triangle {
    /// Anticlockwise about the axis.
    pub nodes: [NodeIndex; 3],
    /// What is left of the zones' formulas in it.
    pub state: State,
}

impl Triangle {
    pub(crate) fn edge(&self, side: usize) -> [NodeIndex; 2] {
        [self.nodes[side], self.nodes[(side + 1) % 3]]
    }
}

/// It has no triangles outside the model.
pub(crate) struct Plan {
    pub points: Vec<Point>,
    pub triangles: Vec<Triangle>,
    /// The atom that an edge lies on, by its nodes in rising order.
    pub curves: FxHashMap<[NodeIndex; 2], AtomIndex>,
}

impl Plan {
    pub(crate) fn new(canvas: &Canvas, field: &SizeField, states: &mut States) -> Result<Self> {
        (canvas.job.progress)("tracing the curves");
        let pieces = pieces::bounding(canvas, states, field.overall);
        let spacing = Spacing::new(canvas, field, &pieces);
        check_fits(spacing.least_triangles(), BYTES_PER_TRIANGLE, "triangles")
            .map_err(|error| error.hint("give a larger `--size`"))?;
        let outline = nodes::place(canvas, &pieces, &spacing);
        (canvas.job.progress)("triangulating");
        triangles::fill(canvas, &pieces, &outline, &spacing, states)
    }

    pub(crate) fn curve(&self, edge: [NodeIndex; 2]) -> Option<AtomIndex> {
        self.curves.get(&sorted(edge)).copied()
    }

    pub(crate) fn cells(&self) -> Cells {
        Cells::uniform(
            CellKind::Triangle,
            self.triangles.iter().flat_map(|own| own.nodes).collect(),
        )
    }

    /// The triangle across each side of each triangle.
    pub(crate) fn across(&self) -> Vec<[Option<usize>; 3]> {
        let mut across = vec![[None; 3]; self.triangles.len()];
        for (side, other) in neighbours(&self.cells(), |node| node) {
            if let Some(other) = other {
                across[side.cell()][side.index()] = Some(other.cell());
                across[other.cell()][other.index()] = Some(side.cell());
            }
        }
        across
    }
}

pub(crate) fn sorted([a, b]: [NodeIndex; 2]) -> [NodeIndex; 2] {
    [a.min(b), a.max(b)]
}

/// In radians. It is negative if the triangle is not anticlockwise about the axis.
pub(crate) fn least_angle(corners: [Point; 3], axis: usize) -> f64 {
    let sides: [Vector; 3] = [0, 1, 2].map(|k| corners[(k + 1) % 3] - corners[k]);
    let shortest = Vector::from(sides.map(|side| side.norm_squared())).imin();
    let least = angle(&-sides[(shortest + 1) % 3], &sides[(shortest + 2) % 3]);
    least.copysign(sides[0].cross(&sides[1])[axis])
}
