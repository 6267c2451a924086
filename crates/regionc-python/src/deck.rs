//! A geometry that has been read, and running a deck.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use regionc::{Count, Event, RunOptions};

use crate::findings::{Finding, Summary, converted, summary};
use crate::options::Reading;
use crate::report::Report;
use crate::work::interruptibly;

type Labels<'py> = Bound<'py, PyArray1<u32>>;

#[pyclass(frozen, module = "regionc._native")]
pub(crate) struct Deck {
    inner: regionc::Deck,
    threads: usize,
}

/// The fields of `regionc.Count`.
type CountRow = (u32, String, f64, u64, Option<f64>, f64, f64, f64, f64, f64, f64);

fn count_row(count: &Count) -> CountRow {
    (
        count.number(),
        count.name().into(),
        count.counts(),
        count.pixels(),
        count.area(),
        count.background(),
        count.background_error(),
        count.net_counts(),
        count.error(),
        count.surface_brightness(),
        count.surface_error(),
    )
}

#[pymethods]
impl Deck {
    #[staticmethod]
    fn open(py: Python, path: PathBuf, reading: Reading) -> PyResult<Self> {
        let options = reading.options()?;
        let threads = reading.threads;
        Ok(Self { inner: interruptibly(py, threads, || options.open(path))?, threads })
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, reading: Reading) -> PyResult<Self> {
        let options = reading.options()?;
        let threads = reading.threads;
        Ok(Self { inner: interruptibly(py, threads, || options.parse(text))?, threads })
    }

    fn to_ron(&self, py: Python) -> String {
        py.detach(|| self.inner.to_ron())
    }

    fn warnings(&self) -> Vec<Finding> {
        converted(self.inner.warnings())
    }

    fn regions(&self) -> Vec<(u32, &str)> {
        self.inner.region_numbers().into_iter().zip(self.inner.regions()).collect()
    }

    fn materials(&self) -> Vec<(u32, &str)> {
        self.inner.material_numbers().into_iter().zip(self.inner.materials()).collect()
    }

    /// Labels points whose coordinates are given in one flat array, three for each.
    fn labels<'py>(
        &self,
        py: Python<'py>,
        coordinates: PyReadonlyArray1<f64>,
        of_materials: bool,
    ) -> PyResult<Labels<'py>> {
        let (points, _) = coordinates.as_slice()?.as_chunks();
        let label = if of_materials {
            regionc::Deck::material_labels
        } else {
            regionc::Deck::region_labels
        };
        Ok(interruptibly(py, self.threads, || Ok(label(&self.inner, points)))?.into_pyarray(py))
    }

    fn check(&self, py: Python) -> PyResult<Report> {
        Ok(Report {
            inner: interruptibly(py, self.threads, || self.inner.check())?,
            threads: self.threads,
        })
    }

    fn explain(&self, py: Python, point: Vec<f64>) -> PyResult<String> {
        interruptibly(py, self.threads, || self.inner.explain(&point))
    }

    fn label_file(
        &self,
        py: Python,
        input: PathBuf,
        output: PathBuf,
        inside: bool,
    ) -> PyResult<Summary> {
        let label = if inside { regionc::Deck::label_inside } else { regionc::Deck::label_file };
        interruptibly(py, self.threads, || label(&self.inner, input, output).map(summary))
    }

    fn view(
        &self,
        py: Python,
        path: PathBuf,
        slice: Option<&str>,
        stretch: Option<f64>,
    ) -> PyResult<Summary> {
        interruptibly(py, self.threads, || match stretch {
            Some(stretch) => self.inner.view_stretched(path, slice, stretch),
            None => self.inner.view(path, slice),
        })
        .map(summary)
    }

    fn compile(&self, py: Python, path: PathBuf) -> PyResult<Summary> {
        interruptibly(py, self.threads, || self.inner.compile(path).map(summary))
    }

    /// The labels row by row, and the width.
    fn mask<'py>(&self, py: Python<'py>) -> PyResult<(Labels<'py>, usize)> {
        let (labels, width) = interruptibly(py, self.threads, || {
            self.inner.mask().map(|mask| (mask.labels(), mask.size()[0]))
        })?;
        Ok((labels.into_pyarray(py), width))
    }

    fn write_mask(&self, py: Python, path: PathBuf) -> PyResult<()> {
        interruptibly(py, self.threads, || self.inner.mask()?.write(path))
    }

    fn count(
        &self,
        py: Python,
        background: Option<&Self>,
    ) -> PyResult<(Vec<CountRow>, Vec<Finding>)> {
        let counts = interruptibly(py, self.threads, || {
            self.inner.count(background.map(|deck| &deck.inner))
        })?;
        Ok((counts.regions().iter().map(count_row).collect(), converted(counts.warnings())))
    }
}

/// Returns what the deck's commands print, and the findings.
#[pyfunction]
pub(crate) fn run(
    py: Python,
    path: PathBuf,
    reading: Reading,
    strict: bool,
    keep_going: bool,
) -> PyResult<Summary> {
    let options = reading.options()?;
    let mut text = String::new();
    let mut findings = Vec::new();
    let observe = |event: Event| match event {
        Event::Text(more) => text += more,
        Event::Findings(more) => findings.extend(converted(more.iter().copied())),
        _ => {}
    };
    interruptibly(py, reading.threads, || {
        options.run(path, RunOptions::new().strict(strict).keep_going(keep_going), observe)
    })?;
    Ok((text, findings))
}
