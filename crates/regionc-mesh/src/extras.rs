//! What a file holds beyond nodes, linear cells and numbers on them. It is carried along only to be
//! written again, and holds good while the nodes and cells keep their places.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::{Field, NodeIndex};

/// Everything that a mesh's file held beyond its nodes, linear cells and numeric fields.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extras {
    /// The file's higher-order and polyhedral cells, sorted by their `pieces`.
    pub wholes: Vec<Whole>,
    /// Numbers that belong to no node or cell, such as a time.
    pub globals: Vec<Field>,
    /// Fields of text.
    pub texts: Vec<Text>,
    /// What some fields stand for, in the words of VTK's XML: `Vectors`, say, and the field's name.
    pub roles: Vec<(Owner, String, String)>,
    /// The number, name and members of each set of nodes.
    pub node_sets: Vec<(i32, String, Vec<NodeIndex>)>,
    /// Gmsh's model.
    pub model: Option<GmshModel>,
    /// The rest of an Exodus file.
    pub history: Option<History>,
    /// What could not be read, as a message would name it.
    pub unread: Vec<String>,
}

/// A cell of the file that is not linear. Several linear cells stand for it in the mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct Whole {
    /// The indices of the linear cells that stand for it.
    pub pieces: Range<usize>,
    /// VTK's number for its type.
    pub kind: u8,
    /// Its nodes, in VTK's order.
    pub nodes: Vec<NodeIndex>,
    /// The nodes round each face, if it is a polyhedron.
    pub faces: Vec<Vec<NodeIndex>>,
}

/// What a field's rows belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    /// The file as a whole.
    File,
    /// The nodes.
    Nodes,
    /// The cells of the file.
    Cells,
}

/// A field of text.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    /// Its name, as files show it.
    pub name: String,
    /// What its rows belong to.
    pub owner: Owner,
    /// The length of each tuple.
    pub components: usize,
    /// One tuple after another.
    pub values: Vec<String>,
}

/// Gmsh's key for an entity or a physical group: its dimension, and its tag within that dimension.
pub type Key = (usize, i32);

/// The entities and physical groups of a Gmsh file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GmshModel {
    /// Each entity that has cells or groups, with those groups. In old files, an entity may come several times.
    pub entities: Vec<(Key, Vec<i32>)>,
    /// For each cell, the index of its entity in `entities`.
    pub of_cell: Vec<u32>,
    /// The number by which the file knows each node.
    pub node_tags: Vec<i64>,
    /// The number by which the file knows each cell.
    pub cell_tags: Vec<i64>,
    /// The name of each physical group.
    pub names: BTreeMap<Key, String>,
    /// The entities that copy others.
    pub periodic: Vec<Periodic>,
    /// By field: the view that it is a step of, its time, and its number there.
    pub steps: BTreeMap<String, (String, f64, usize)>,
}

/// What an Exodus file holds beyond the mesh and the values at its last time step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    /// The file's title, which is empty if it has none.
    pub title: String,
    /// The quality-assurance records: four words for each program that has worked on the file.
    pub records: Vec<String>,
    /// Lines of information.
    pub remarks: Vec<String>,
    /// Whether its nodes have two coordinates.
    pub is_plane: bool,
    /// The number by which the file knows each node.
    pub node_numbers: Vec<i32>,
    /// The number by which the file knows each cell.
    pub cell_numbers: Vec<i32>,
    /// The times of the steps before the last.
    pub times: Vec<f64>,
    /// By field: its values at those times, one time after another.
    pub earlier: BTreeMap<(Owner, String), Vec<f64>>,
}

/// An entity that is a moved copy of another.
#[derive(Clone, Debug, PartialEq)]
pub struct Periodic {
    /// The copy.
    pub entity: Key,
    /// The tag of the entity that it copies.
    pub master: i32,
    /// The move, as a matrix.
    pub affine: Vec<f64>,
    /// Each node, and the one that it copies.
    pub pairs: Vec<[NodeIndex; 2]>,
}

impl Extras {
    /// Adds those of a further piece of one file, which comes after so many nodes and cells.
    pub(crate) fn append(&mut self, other: &Self, nodes: usize, cells: usize) {
        let moved =
            |list: &Vec<NodeIndex>| list.iter().map(|node| node + nodes as NodeIndex).collect();
        self.wholes.extend(other.wholes.iter().map(|whole| Whole {
            pieces: whole.pieces.start + cells..whole.pieces.end + cells,
            kind: whole.kind,
            nodes: moved(&whole.nodes),
            faces: whole.faces.iter().map(moved).collect(),
        }));
        for text in &other.texts {
            match self
                .texts
                .iter_mut()
                .find(|known| (&known.name, known.owner) == (&text.name, text.owner))
            {
                Some(_) if text.owner == Owner::File => {}
                Some(known) => known.values.extend_from_slice(&text.values),
                None => self.texts.push(text.clone()),
            }
        }
        let is_new = |field: &&Field| self.globals.iter().all(|known| known.name != field.name);
        let new: Vec<_> = other.globals.iter().filter(is_new).cloned().collect();
        self.globals.extend(new);
        self.unread.extend_from_slice(&other.unread);
    }
}
