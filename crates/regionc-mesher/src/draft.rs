//! A labelled mesh whose surfaces have no names yet.

use regionc_math::Point;
use regionc_mesh::{Cells, Field, Mesh, Side, Tallies};
use regionc_model::{Kind, Label};

use crate::job::AtomIndex;
use crate::states::Labels;

/// A side of a cell that lies on the outside, or between different labels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    /// That of the cell with the lower labels.
    pub side: Side,
    /// What it lies on.
    pub atom: AtomIndex,
    /// The labels of the cell across it.
    pub beyond: Option<Labels>,
}

/// What a mesher makes.
pub(crate) struct Draft {
    pub mesh: Mesh,
    pub borders: Vec<Border>,
    pub tallies: Tallies,
    /// How many cells are flat or long because the geometry is.
    pub stretched: usize,
    /// If it was swept, the axis across which its sizes are meant.
    pub axis: Option<usize>,
    /// Cells that have been made from the mesh, to take its place. The tallies are theirs.
    pub voronoi: Option<Mesh>,
}

impl Draft {
    /// Points that are in no cell are dropped.
    pub(crate) fn new(
        points: Vec<Point>,
        cells: Cells,
        labels: impl Iterator<Item = Labels> + Clone,
        borders: Vec<Border>,
    ) -> Self {
        let field = |kind: Kind| {
            Field::labels(kind.noun(), labels.clone().map(|own| own[kind as usize]).collect())
        };
        let mut mesh = Mesh::new(points, cells);
        mesh.cell_fields = vec![field(Kind::Region), field(Kind::Material)];
        mesh.drop_unused_nodes();
        Self { tallies: Tallies::of(&mesh), mesh, borders, stretched: 0, axis: None, voronoi: None }
    }

    /// The region or material of each cell.
    pub(crate) fn labels(&self, kind: Kind) -> &[i32] {
        self.mesh.cell_ints(kind.noun()).unwrap_or_default()
    }

    pub(crate) fn labels_of(&self, cell: usize) -> Labels {
        [0, 1].map(|kind| self.mesh.cell_fields[kind].values.real(cell) as Label)
    }

    pub(crate) fn corners(&self, border: &Border) -> impl Iterator<Item = Point> + Clone {
        self.mesh.side_nodes(border.side).map(|node| self.mesh.points[node as usize])
    }
}
