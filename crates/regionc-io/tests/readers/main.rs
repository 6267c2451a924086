//! Reading meshes and points: our own files, those of other programs, and damaged ones.

mod damaged;
mod foreign;
mod points;
mod round_trip;

use regionc_io::{FileMesh, Format};

/// Parses `bytes` as a file called `name`, and returns the mesh or the error's message.
fn parse(name: &str, bytes: impl Into<Vec<u8>>) -> Result<FileMesh, String> {
    let parser = Format::of(name.as_ref()).and_then(Format::parser).unwrap();
    parser(bytes.into()).map_err(|fault| fault.in_file(name.as_ref()).message)
}

/// A file that VTK, meshio or Gmsh wrote.
fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/readers/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
