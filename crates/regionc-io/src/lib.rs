//! Readers and writers of file formats, one module each. Every file is written whole or not at all.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

pub mod adjacency;
pub mod avs;

mod error;
pub mod exodus;
pub mod extras;
pub mod fehm;
pub mod fits;
mod fitting;
mod format;
mod gmsh;
pub mod gmv;
mod gocad;
mod labels;
pub mod mask;
pub mod npy;
mod numbering;
mod obj;
mod output;
mod path;
mod pflotran;
mod ply;
mod records;
mod rows;
mod scan;
mod second_order;
pub mod sets;
mod solid;
mod staging;
mod stl;
pub mod stor;
pub mod table;
mod terrain;
mod vtk;

pub use error::{Malformed, read_file};
pub use extras::{Extras, FileMesh};
pub use format::{Companions, Format};
pub use output::{Output, check_writable, is_same_file, write_file};
pub use path::extension;
