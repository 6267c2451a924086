//! The result of a check, and what is made from it.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use regionc::{AuditOptions, Volume};

use crate::findings::{Finding, Summary, converted, summary};
use crate::options::Meshing;
use crate::work::interruptibly;

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The fields of `regionc.Volume`, and whether it is an estimate.
type VolumeRow = (u32, String, f64, f64, bool);

#[pyclass(frozen, module = "regionc._native")]
pub(crate) struct Report {
    pub inner: regionc::Report,
    pub threads: usize,
}

#[pymethods]
impl Report {
    fn text(&self) -> String {
        self.inner.to_string()
    }

    fn verdict(&self) -> String {
        self.inner.verdict().to_string()
    }

    fn findings(&self) -> Vec<Finding> {
        converted(self.inner.findings())
    }

    fn volumes(&self, py: Python, percent: f64) -> PyResult<([Vec<VolumeRow>; 2], Vec<Finding>)> {
        let all = interruptibly(py, self.threads, || self.inner.volumes(percent))?;
        let row = |volume: &Volume| {
            (
                volume.number(),
                volume.name().into(),
                volume.value(),
                volume.error(),
                volume.is_estimate(),
            )
        };
        Ok((
            [all.regions(), all.materials()].map(|volumes| volumes.iter().map(row).collect()),
            converted(all.warnings()),
        ))
    }

    /// The verdict, the text and the findings.
    fn audit(
        &self,
        py: Python,
        path: PathBuf,
        field: Option<&str>,
        percent: f64,
    ) -> PyResult<(String, String, Vec<Finding>)> {
        let options =
            field.into_iter().fold(AuditOptions::new().accuracy(percent), AuditOptions::field);
        let audit = interruptibly(py, self.threads, || self.inner.audit(path, &options))?;
        Ok((audit.verdict().to_string(), audit.to_string(), converted(audit.findings())))
    }

    fn mesh(&self, py: Python, meshing: Meshing) -> PyResult<Mesh> {
        let options = meshing.options()?;
        Ok(Mesh {
            inner: interruptibly(py, self.threads, || self.inner.mesh(&options, |_| ()))?,
            threads: self.threads,
        })
    }
}

#[pyclass(frozen, module = "regionc._native")]
pub(crate) struct Mesh {
    inner: regionc::Mesh,
    threads: usize,
}

#[pymethods]
impl Mesh {
    fn warnings(&self) -> Vec<Finding> {
        converted(self.inner.warnings())
    }

    fn coordinates<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        Vec::from_iter(self.inner.points()).into_flattened().into_pyarray(py)
    }

    /// The nodes of each cell, filled up with -1 to the width that is also returned.
    fn cells<'py>(&self, py: Python<'py>) -> (Array<'py, i32>, usize) {
        let width = self.inner.cells().map(<[u32]>::len).max().unwrap_or(1);
        let mut table = vec![-1; width * self.inner.cells().len()];
        for (row, nodes) in table.chunks_mut(width).zip(self.inner.cells()) {
            row.iter_mut().zip(nodes).for_each(|(entry, node)| *entry = node.cast_signed());
        }
        (table.into_pyarray(py), width)
    }

    fn regions<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        PyArray1::from_iter(py, self.inner.regions())
    }

    fn materials<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        PyArray1::from_iter(py, self.inner.materials())
    }

    fn volume(&self, name: &str) -> f64 {
        self.inner.volume(name)
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<Summary> {
        interruptibly(py, self.threads, || self.inner.save(path).map(summary))
    }
}
