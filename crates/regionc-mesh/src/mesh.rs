//! Defines the mesh: points, cells, and the data on them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use regionc_math::{Bounds, Point};
use regionc_model::Kind;

use crate::{Cells, Face, Field, NodeIndex, Polyhedra, Side, Values};

/// The cell field that holds LaGriT's element colour, which is also AVS's material column.
pub const COLOUR: &str = "itetclr";
/// The key in a mesh's legend for the numbers of its facets.
pub const SURFACE: &str = "surface";
/// The key in a mesh's legend for the numbers of the faces of boxes.
pub const FACE: &str = "face";

/// At most this many faces get a flag. Each is a column of a file, and a model may have thousands
/// of boxes.
const MAX_FACE_FLAGS: usize = 48;

/// A side of a cell that lies on a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Facet {
    /// The surface's number, from 1.
    pub surface: i32,
    /// The number of the face of a box that it is on. No surface has the same.
    pub face: Option<i32>,
    /// The side. Where two cells share it, it is that of the cell in the lower-numbered region.
    pub side: Side,
}

/// An unstructured mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The nodes.
    pub points: Vec<Point>,
    /// The cells.
    pub cells: Cells,
    /// Data on the nodes.
    pub node_fields: Vec<Field>,
    /// Data on the cells.
    pub cell_fields: Vec<Field>,
    /// The sides that lie on surfaces, in rising order.
    pub facets: Vec<Facet>,
    /// If there are any, each cell is a point that stands for the polyhedron round its node.
    pub polyhedra: Option<Polyhedra>,
    /// For a field of numbers such as `region`, the name that each number stands for.
    pub legend: BTreeMap<String, BTreeMap<i32, String>>,
}

/// A number for each cell, as formats with blocks, groups or material columns need.
#[derive(Clone, Debug)]
pub struct Grouping<'a> {
    /// The field that the numbers come from.
    pub field: &'a str,
    /// The number of each cell.
    pub numbers: Cow<'a, [i32]>,
}

impl Mesh {
    /// A mesh without data.
    pub fn new(points: Vec<Point>, cells: Cells) -> Self {
        Self { points, cells, ..Self::default() }
    }

    /// The highest dimension of a cell.
    pub fn dimension(&self) -> usize {
        if self.polyhedra.is_some() { 3 } else { self.cells.dimension() }
    }

    /// The box round the nodes.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied())
    }

    /// A field of whole numbers on the cells.
    pub fn cell_ints(&self, name: &str) -> Option<&[i32]> {
        self.cell_fields.iter().find(|field| field.name == name)?.ints()
    }

    /// A field of whole numbers on the nodes.
    pub fn node_ints(&self, name: &str) -> Option<&[i32]> {
        self.node_fields.iter().find(|field| field.name == name)?.ints()
    }

    /// The name of `number` in `field`, or one made from both.
    pub fn name_of(&self, field: &str, number: i32) -> String {
        let known = self.legend.get(field).and_then(|names| names.get(&number)).cloned();
        known.unwrap_or_else(|| {
            format!("{}_{number}", if field == COLOUR { "material" } else { field })
        })
    }

    /// Groups the cells by `preferred` if the mesh was labelled with any, else by the other kind,
    /// else by their colour, else all together.
    pub fn grouping(&self, preferred: Kind) -> Grouping<'_> {
        let labelled = [preferred, Kind::Region, Kind::Material].map(Kind::noun);
        let labelled = labelled.into_iter().filter(|name| self.legend.contains_key(*name));
        let first =
            labelled.chain([COLOUR]).find_map(|field| Some((field, self.cell_ints(field)?.into())));
        let (field, numbers) = first.unwrap_or_else(|| (COLOUR, vec![1; self.cells.len()].into()));
        Grouping { field, numbers }
    }

    /// The nodes of a side of a cell.
    pub fn side_nodes(&self, side: Side) -> impl ExactSizeIterator<Item = NodeIndex> + Clone {
        self.cells.get(side.cell()).side(side.index())
    }

    /// The facets on each surface if `key` is [`SURFACE`], or else on each face, by number.
    pub fn facets_by(&self, key: &str) -> BTreeMap<i32, Vec<Facet>> {
        let mut sets = BTreeMap::<_, Vec<_>>::new();
        for facet in &self.facets {
            if let Some(number) = if key == SURFACE { Some(facet.surface) } else { facet.face } {
                sets.entry(number).or_default().push(*facet);
            }
        }
        sets
    }

    /// The name and the facets of each surface and then each face, by number.
    pub fn facet_sets(&self) -> impl Iterator<Item = (i32, String, Vec<Facet>)> {
        [SURFACE, FACE].into_iter().flat_map(move |key| {
            let sets = self.facets_by(key).into_iter();
            sets.map(move |(number, facets)| (number, self.name_of(key, number), facets))
        })
    }

    /// The number, the name and the outer faces of polyhedra on each surface, and then on each face
    /// of a box.
    pub fn outer_face_sets(&self) -> impl Iterator<Item = (i32, String, Vec<&Face>)> {
        [SURFACE, FACE].into_iter().enumerate().flat_map(move |(slot, key)| {
            let mut sets = BTreeMap::<_, Vec<_>>::new();
            let faces = self.polyhedra.iter().flat_map(|polyhedra| &polyhedra.faces);
            for face in faces.filter(|face| face.other.is_none() && face.tags[slot] > 0) {
                sets.entry(face.tags[slot]).or_default().push(face);
            }
            sets.into_iter().map(move |(number, faces)| (number, self.name_of(key, number), faces))
        })
    }

    /// For formats that have no facets: a node field for each of the first faces, which is 1 on
    /// it and else 0.
    pub fn face_flags(&self) -> Vec<Field> {
        let field = |(number, facets): (i32, Vec<Facet>)| {
            let mut flags = vec![0; self.points.len()];
            self.nodes_on(&facets).into_iter().for_each(|node| flags[node as usize] = 1);
            Field::labels(self.name_of(FACE, number), flags)
        };
        self.facets_by(FACE).into_iter().take(MAX_FACE_FLAGS).map(field).collect()
    }

    /// The nodes of some facets, each once and in rising order.
    pub fn nodes_on(&self, facets: &[Facet]) -> Vec<NodeIndex> {
        let mut nodes: Vec<_> =
            facets.iter().flat_map(|facet| self.side_nodes(facet.side)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// Keeps the cells at `kept`, in that order, with their data. Facets are dropped.
    pub fn keep_cells(&mut self, kept: &[u32]) {
        let mut cells = Cells::default();
        cells.extend(kept.iter().map(|&cell| self.cells.get(cell as usize)));
        self.cells = cells;
        for field in &mut self.cell_fields {
            *field = field.pick(kept);
        }
        self.facets.clear();
    }

    /// Keeps the nodes at `kept`, which must include all that cells use. Returns each old node's
    /// new index.
    pub fn keep_nodes(&mut self, kept: &[NodeIndex]) -> Vec<Option<NodeIndex>> {
        let mut renumbered = vec![None; self.points.len()];
        for (new, &old) in (0..).zip(kept) {
            renumbered[old as usize] = Some(new);
        }
        for node in self.cells.nodes_mut() {
            *node = renumbered[*node as usize].expect("the nodes of cells are kept");
        }
        Self { points: self.points, node_fields: self.node_fields, .. } = self.pick_nodes(kept);
        renumbered
    }

    /// Adds the nodes and cells of another mesh. A field that only one of them has is zero in the
    /// other. A field of whole numbers becomes one of a wider type if the new values need that.
    pub fn append(&mut self, other: &Self) {
        self.append_with(other, true);
    }

    /// Like [`append`](Self::append), but a field of whole numbers stays one, and drops the
    /// fractions of real numbers.
    pub fn append_truncating(&mut self, other: &Self) {
        self.append_with(other, false);
    }

    fn append_with(&mut self, other: &Self, keeps_fractions: bool) {
        let nodes = self.points.len();
        let cells = self.cells.len();
        self.points.extend(&other.points);
        for cell in other.cells.iter() {
            self.cells.push(cell.kind, cell.nodes.iter().map(|&node| node + nodes as NodeIndex));
        }
        let places = [
            (&mut self.node_fields, &other.node_fields, nodes..self.points.len()),
            (&mut self.cell_fields, &other.cell_fields, cells..self.cells.len()),
        ];
        for (fields, more, rows) in places {
            let is_new = |field: &&Field| fields.iter().all(|known| known.name != field.name);
            let new: Vec<_> = more.iter().filter(is_new).map(|field| field.pick(&[])).collect();
            fields.extend(new);
            for field in fields {
                field.resize(rows.end);
                let is_same = |source: &&Field| {
                    source.name == field.name && source.components == field.components
                };
                let Some(source) = more.iter().find(is_same) else { continue };
                if keeps_fractions || !matches!(source.values, Values::Real(_)) {
                    field.values.widen_for(&source.values);
                }
                field.values.copy_from(rows.start * field.components, &source.values);
            }
        }
    }

    /// A mesh without cells, of the nodes at `nodes` and their data.
    pub fn pick_nodes(&self, nodes: &[NodeIndex]) -> Self {
        Self {
            points: nodes.iter().map(|&node| self.points[node as usize]).collect(),
            node_fields: self.node_fields.iter().map(|field| field.pick(nodes)).collect(),
            ..Self::default()
        }
    }

    /// Whether each node is in some cell.
    pub fn used_nodes(&self) -> Vec<bool> {
        self.marks(self.cells.nodes())
    }

    /// Drops the nodes that are in no cell. If there were any, returns each old node's new index.
    pub fn drop_unused_nodes(&mut self) -> Option<Vec<Option<NodeIndex>>> {
        let kept: Vec<_> =
            (0..).zip(self.used_nodes()).filter_map(|(node, used)| used.then_some(node)).collect();
        (kept.len() < self.points.len()).then(|| self.keep_nodes(&kept))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Values::{Int, Long, Real};

    /// The least whole number that `f64` cannot hold.
    const ODD: i64 = (1 << 53) + 1;

    fn joined(append: fn(&mut Mesh, &Mesh), first: Values, second: Values) -> Values {
        let [mut mesh, other] = [first, second].map(|values| Mesh {
            points: vec![Point::origin(); values.len()],
            node_fields: vec![Field::scalar("value", values)],
            ..Mesh::default()
        });
        append(&mut mesh, &other);
        mesh.node_fields.remove(0).values
    }

    #[test]
    fn appending_keeps_every_digit_of_whole_numbers() {
        for append in [Mesh::append, Mesh::append_truncating] {
            assert_eq!(joined(append, Long(vec![ODD]), Long(vec![-ODD])), Long(vec![ODD, -ODD]));
            assert_eq!(joined(append, Int(vec![1]), Long(vec![ODD])), Long(vec![1, ODD]));
            assert_eq!(joined(append, Int(vec![1]), Real(vec![2.0])), Int(vec![1, 2]));
        }
    }

    #[test]
    fn appending_keeps_fractions_unless_it_truncates() {
        assert_eq!(joined(Mesh::append, Int(vec![1]), Real(vec![2.5])), Real(vec![1.0, 2.5]));
        assert_eq!(joined(Mesh::append_truncating, Int(vec![1]), Real(vec![2.5])), Int(vec![1, 2]));
    }
}
