//! Defines what a mesh file holds beyond nodes, linear cells and numbers on them. It is carried
//! along only to be written again.

use std::collections::BTreeMap;
use std::ops::Range;

use regionc_mesh::{CellGroup, Field, Mesh, NodeIndex, SURFACE};

/// A mesh, with whatever else its file held.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileMesh {
    /// The nodes, the linear cells and the numeric fields.
    pub mesh: Mesh,
    /// The rest. It refers to nodes and cells by index, so it holds good only while they keep their
    /// places in `mesh`.
    pub extras: Extras,
}

/// Everything that a mesh's file held beyond its nodes, linear cells and numeric fields.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extras {
    /// The file's higher-order and polyhedral cells, sorted by their `pieces`.
    pub nonlinear: Vec<NonlinearCell>,
    /// Numbers that belong to no node or cell, such as a time.
    pub globals: Vec<Field>,
    /// Fields of text.
    pub texts: Vec<Text>,
    /// What some of a VTK file's fields stand for.
    pub roles: Vec<Role>,
    /// The sets of nodes.
    pub node_sets: Vec<Set<NodeIndex>>,
    /// Gmsh's model.
    pub gmsh: Option<GmshModel>,
    /// The rest of an Exodus file.
    pub exodus: Option<ExodusExtras>,
    /// What could not be read, as a message would name it.
    pub unread: Vec<String>,
}

/// A cell of the file that is not linear. Several linear cells stand for it in the mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct NonlinearCell {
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

/// The meaning that VTK gives to a field.
#[derive(Clone, Debug, PartialEq)]
pub struct Role {
    /// What the field's rows belong to.
    pub owner: Owner,
    /// The role, in the words of VTK's XML, such as `Vectors`.
    pub kind: String,
    /// The name of the field.
    pub field: String,
}

/// A numbered and named set of nodes, cells or sides.
#[derive(Clone, Debug, PartialEq)]
pub struct Set<T> {
    /// The number by which the file knows it.
    pub number: i32,
    /// Its name, as files show it.
    pub name: String,
    /// Its members. Nodes and cells are counted from 0.
    pub members: Vec<T>,
}

/// Gmsh's key for an entity or a physical group: its dimension, and its tag within that dimension.
pub type GmshKey = (usize, i32);

/// A point, curve, surface or volume of Gmsh's model.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GmshEntity {
    /// Its dimension and tag.
    pub key: GmshKey,
    /// The numbers of the physical groups that it is in.
    pub groups: Vec<i32>,
}

impl GmshEntity {
    pub(crate) fn dimension(&self) -> usize {
        let (dimension, _) = self.key;
        dimension
    }
}

/// One time step of a Gmsh view, which the mesh holds as a field.
#[derive(Clone, Debug, PartialEq)]
pub struct GmshStep {
    /// The name of the view.
    pub view: String,
    /// The time.
    pub time: f64,
    /// Its number among the steps of the view.
    pub number: usize,
}

/// The entities and physical groups of a Gmsh file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GmshModel {
    /// Each entity that has cells or groups. In old files, an entity may come several times.
    pub entities: Vec<GmshEntity>,
    /// For each cell, the index of its entity in `entities`.
    pub of_cell: Vec<u32>,
    /// The number by which the file knows each node.
    pub node_tags: Vec<i64>,
    /// The number by which the file knows each cell.
    pub cell_tags: Vec<i64>,
    /// The name of each physical group.
    pub names: BTreeMap<GmshKey, String>,
    /// The entities that copy others.
    pub periodic: Vec<Periodic>,
    /// The time step that each field is, by the field's name.
    pub steps: BTreeMap<String, GmshStep>,
}

impl GmshModel {
    /// The entity that a cell belongs to.
    pub(crate) fn entity_of(&self, cell: usize) -> &GmshEntity {
        &self.entities[self.of_cell[cell] as usize]
    }
}

/// What an Exodus file holds beyond the mesh and the values at its last time step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExodusExtras {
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
    pub entity: GmshKey,
    /// The tag of the entity that it copies.
    pub master: i32,
    /// The move, as a matrix.
    pub affine: Vec<f64>,
    /// Each node, and the one that it copies.
    pub pairs: Vec<[NodeIndex; 2]>,
}

impl From<Mesh> for FileMesh {
    fn from(mesh: Mesh) -> Self {
        Self { mesh, extras: Extras::default() }
    }
}

impl FileMesh {
    /// Adds a further piece of a VTK file.
    pub(crate) fn append(&mut self, piece: &Self) {
        self.extras.append(&piece.extras, self.mesh.points.len(), self.mesh.cells.len());
        self.mesh.append(&piece.mesh);
    }

    /// Turns the cells of a lower dimension into facets, and returns how many became none. In a Gmsh
    /// file, their physical groups are the surfaces. The extras that refer to cells are dropped.
    pub(crate) fn make_facets(&mut self) -> usize {
        self.extras.nonlinear = Vec::new();
        self.extras.exodus = None;
        let Some(model) = self.extras.gmsh.take() else { return self.mesh.make_facets(None) };
        let top = self.mesh.cells.dimension();
        let names = model.names.iter().filter(|((dimension, _), _)| dimension + 1 == top);
        let names = names.map(|(&(_, number), name)| (number, name.clone()));
        self.mesh.legend.insert(SURFACE.into(), names.collect());
        self.mesh.make_facets(Some(&|cell| model.entity_of(cell).groups.clone()))
    }

    /// Drops the nodes that are in no linear cell, and renumbers the node sets. It is only for
    /// writers that use neither the nonlinear cells nor Gmsh's model, which keep the old indices.
    pub(crate) fn drop_unused_nodes(&mut self) {
        let Some(renumbered) = self.mesh.drop_unused_nodes() else { return };
        self.extras.exodus = None;
        for Set { members, .. } in &mut self.extras.node_sets {
            *members = members.iter().filter_map(|&node| renumbered[node as usize]).collect();
        }
    }
}

impl Extras {
    /// The linear cells that stand for each of the file's nonlinear cells.
    pub fn cell_groups(&self) -> Vec<CellGroup<'_>> {
        let cells = self.nonlinear.iter();
        cells.map(|cell| CellGroup { cells: cell.pieces.clone(), nodes: &cell.nodes }).collect()
    }

    /// Adds those of a further piece of one file, which comes after so many nodes and cells.
    fn append(&mut self, other: &Self, nodes: usize, cells: usize) {
        let moved =
            |list: &Vec<NodeIndex>| list.iter().map(|node| node + nodes as NodeIndex).collect();
        self.nonlinear.extend(other.nonlinear.iter().map(|cell| NonlinearCell {
            pieces: cell.pieces.start + cells..cell.pieces.end + cells,
            kind: cell.kind,
            nodes: moved(&cell.nodes),
            faces: cell.faces.iter().map(moved).collect(),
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
