//! The unstructured [`Mesh`] type, and operations on meshes: Delaunay triangulation, local
//! remeshing, splitting into simplices, point location, Voronoi measures and labelling. None of
//! them knows an input language or a file format.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod boundary;
mod cell;
mod chains;
mod coincident;
mod columns;
mod complex;
mod delaunay;
mod edges;

mod facets;
mod field;
mod interfaces;
mod label;
mod lattice;
mod lineage;
mod locate;
mod measure;
mod memory;
mod mesh;
mod morton;
mod normals;
mod octree;
mod orient;
mod polyhedra;
mod remesh;
mod shape;
mod split;
mod tally;
mod topology;
mod touch;
mod voronoi;

pub use boundary::{Facing, border_nodes, outer_nodes_by_facing, outer_sides};
pub use cell::{Cell, CellKind, Cells, NodeIndex};
pub use chains::{Chain, chains};
pub use coincident::{WeldChaining, weld_map};
pub use complex::{CellIndex, Complex, Simplex, Star};
pub use delaunay::{fill_outline, fill_polygon, tetrahedralize, triangulate};
pub use edges::edges_where;
pub use field::{Field, Values};
pub use interfaces::{colours_at, edge_crossings, part_by_colour};
pub use label::{CellGroup, Subject, label};
pub use lattice::lattice_cells;
pub use lineage::{Lineage, ParentNodes};
pub use locate::{CellFinder, NodeFinder, Weights};
pub use measure::{corner_cosines, dihedral_angles, dihedral_cosines};
pub use memory::check_fits;
pub use mesh::{COLOUR, FACE, Facet, Grouping, Mesh, SURFACE};
pub use normals::Weighting;
pub use octree::{halve, unbalanced};
pub use orient::orientation_flips;
pub use polyhedra::{Face, Patch, Polyhedra};
pub use remesh::{Bisection, Borders, Edit, Smoothing, remesh};
pub use split::{HEX_TO_SIX, Split, prism_to_tets, split};
pub use tally::{Tallies, Tally};
pub use topology::{Side, neighbour_runs, neighbours, opposites, skin};
pub use touch::Touch;
pub use voronoi::{Link, Sharing, Voronoi, circumcentre, face_share, outer_areas, uses_by_node};
