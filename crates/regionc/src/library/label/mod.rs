//! Labelling meshes and files of points.

mod job;
mod kind;

use std::path::Path;

use regionc_csg::Csg;
use regionc_diagnostic::Diagnostic;
use regionc_io::npy::PointStream;
use regionc_io::table::Table;
use regionc_io::{Format, read_file};
use regionc_mesh::Subject;
use regionc_model::Kind;

use self::job::Job;
use self::kind::FileKind;
use super::finding::Warnings;
use super::inputs::Inputs;
use crate::{Deck, Error, Mesh, Written};
use regionc_io::is_same_file;

impl Deck {
    /// Reads a mesh from a file, and gives each node and cell its region and material.
    pub fn label_mesh(&self, path: impl AsRef<Path>) -> Result<Mesh, Error> {
        let mut inner = Format::for_reading(path.as_ref())?.read_with_extras(path.as_ref())?;
        regionc_mesh::label(&mut inner.mesh, &inner.extras.cell_groups(), self.subject()?);
        Ok(Mesh::imported(inner, self.inputs.clone()))
    }

    /// Labels a file that holds a mesh, points or events, as `regionc label` does. The output may be
    /// the input. For events, read the regions with [`for_input`](crate::Options::for_input).
    pub fn label_file(
        &self,
        input: impl AsRef<Path>,
        output: impl AsRef<Path>,
    ) -> Result<Written, Error> {
        self.label_rows(input.as_ref(), output.as_ref(), false)
    }

    /// Like [`label_file`](Self::label_file) for a FITS or text table, but keeps only the rows that
    /// are in some region.
    pub fn label_inside(
        &self,
        input: impl AsRef<Path>,
        output: impl AsRef<Path>,
    ) -> Result<Written, Error> {
        self.label_rows(input.as_ref(), output.as_ref(), true)
    }

    fn label_rows(&self, input: &Path, output: &Path, inside_only: bool) -> Result<Written, Error> {
        let [from, to] = FileKind::pair(input, output)?;
        // The image that gives the regions their coordinates may be the very table that is labelled in place.
        let others = self
            .inputs
            .paths()
            .filter(|path| from != FileKind::Events || !is_same_file(path, input));
        Inputs::default().with(others).check_output(output)?;
        let subject = self.subject()?;
        if inside_only && !(from == to && matches!(from, FileKind::Table | FileKind::Events)) {
            let message = "`--inside` needs a FITS or text table, as both the input and the output";
            return Err(Diagnostic::error(message).into());
        }
        if (inside_only || from == FileKind::Events) && subject.regions.is_empty() {
            let message = format!("`{}` defines no regions", self.path.display());
            return Err(Diagnostic::error(message).into());
        }
        let mut job = Job::new(input, output, to, subject);
        job.keeps_inside_only = inside_only;
        let contents = match from {
            FileKind::Mesh(format) => job
                .check_pieces(&format.pieces(input)?)
                .and_then(|()| job.mesh(format.read_with_extras(input)?)),
            FileKind::Table => job.table(read_file(input, Table::parse)?),
            FileKind::Events => job.events(self.grid.as_deref()),
            FileKind::Array => job.stream(PointStream::open(input)?),
        }?;
        Ok(Written::new(output, &contents, Warnings::unlocated(job.warnings)))
    }

    fn subject(&self) -> Result<Subject<'_, Csg>, Error> {
        let geometry = self.labelled_geometry()?;
        Ok(Subject { geometry, regions: geometry.zones(Kind::Region) })
    }
}
