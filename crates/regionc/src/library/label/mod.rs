//! Labelling meshes and files of points.

mod form;
mod job;

use std::path::Path;

use regionc_csg::Kind;
use regionc_io::npy::PointStream;
use regionc_io::table::Table;
use regionc_io::{Format, read_file};
use regionc_mesh::Subject;

use self::form::Form;
use self::job::Job;
use super::finding::Warnings;
use crate::{Deck, Error, Mesh, Written};

impl Deck {
    /// Reads a mesh from a file, and gives each node and cell its region and material.
    pub fn label_mesh(&self, path: impl AsRef<Path>) -> Result<Mesh, Error> {
        let mut inner = Format::for_reading(path.as_ref())?.read(path.as_ref())?;
        regionc_mesh::label(&mut inner, self.subject()?);
        Ok(Mesh::foreign(inner))
    }

    /// Labels a file that holds a mesh or points, as `regionc label` does. The output may be the input.
    pub fn label_file(
        &self,
        input: impl AsRef<Path>,
        output: impl AsRef<Path>,
    ) -> Result<Written, Error> {
        let (input, output) = (input.as_ref(), output.as_ref());
        let from = Form::of(input, Format::for_reading)?;
        let to = Form::of(output, Format::for_writing)?;
        let mut job = Job::new(input, output, to, self.subject()?);
        let contents = match from {
            Form::Mesh(format) => {
                job.spare(&format.pieces(input)?).and_then(|()| job.mesh(format.read(input)?))
            }
            Form::Table => job.table(read_file(input, Table::parse)?),
            Form::Array => job.stream(PointStream::open(input)?),
        }?;
        Ok(Written::new(output, &contents, Warnings { list: job.warnings, ..Warnings::default() }))
    }

    fn subject(&self) -> Result<Subject<'_>, Error> {
        let geometry = self.labelled_geometry()?;
        Ok(Subject { geometry, regions: geometry.zones(Kind::Region) })
    }
}
