//! A geometry that has been read, and running a deck.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use regionc::{Count, Event, RunOptions};

use crate::findings::{Account, Finding, account, listed};
use crate::options::Reading;
use crate::report::Report;
use crate::work::perform;

type Labels<'py> = Bound<'py, PyArray1<u32>>;

#[pyclass(frozen, module = "regionc._native")]
pub(crate) struct Deck {
    inner: regionc::Deck,
    threads: usize,
}

/// The fields of `regionc.Count`.
type CountRow = (u32, String, f64, u64, Option<f64>, f64, f64, f64, f64, f64, f64);

fn count_row(own: &Count) -> CountRow {
    let (net, error, brightness) = (own.net_counts(), own.error(), own.surface_brightness());
    (
        own.number(),
        own.name().into(),
        own.counts(),
        own.pixels(),
        own.area(),
        own.background(),
        own.background_error(),
        net,
        error,
        brightness,
        own.surface_error(),
    )
}

#[pymethods]
impl Deck {
    #[staticmethod]
    fn open(py: Python, path: PathBuf, reading: Reading) -> PyResult<Self> {
        let (options, threads) = (reading.options()?, reading.threads);
        Ok(Self { inner: perform(py, threads, || options.open(path))?, threads })
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, reading: Reading) -> PyResult<Self> {
        let (options, threads) = (reading.options()?, reading.threads);
        Ok(Self { inner: perform(py, threads, || options.parse(text))?, threads })
    }

    fn to_ron(&self, py: Python) -> String {
        py.detach(|| self.inner.to_ron())
    }

    fn warnings(&self) -> Vec<Finding> {
        listed(self.inner.warnings())
    }

    fn regions(&self) -> Vec<(u32, &str)> {
        self.inner.region_numbers().into_iter().zip(self.inner.regions()).collect()
    }

    fn materials(&self) -> Vec<(u32, &str)> {
        self.inner.material_numbers().into_iter().zip(self.inner.materials()).collect()
    }

    /// For points whose coordinates lie one after another.
    fn labels<'py>(
        &self,
        py: Python<'py>,
        coordinates: PyReadonlyArray1<f64>,
        of_materials: bool,
    ) -> PyResult<Labels<'py>> {
        let points = coordinates.as_slice()?.as_chunks().0;
        let label = if of_materials {
            regionc::Deck::material_labels
        } else {
            regionc::Deck::region_labels
        };
        Ok(perform(py, self.threads, || Ok(label(&self.inner, points)))?.into_pyarray(py))
    }

    fn check(&self, py: Python) -> PyResult<Report> {
        Ok(Report {
            inner: perform(py, self.threads, || self.inner.check())?,
            threads: self.threads,
        })
    }

    fn explain(&self, py: Python, point: Vec<f64>) -> PyResult<String> {
        perform(py, self.threads, || self.inner.explain(&point))
    }

    fn label_file(
        &self,
        py: Python,
        input: PathBuf,
        output: PathBuf,
        inside: bool,
    ) -> PyResult<Account> {
        let label = if inside { regionc::Deck::label_inside } else { regionc::Deck::label_file };
        perform(py, self.threads, || label(&self.inner, input, output).map(account))
    }

    fn view(
        &self,
        py: Python,
        path: PathBuf,
        slice: Option<&str>,
        stretch: Option<f64>,
    ) -> PyResult<Account> {
        perform(py, self.threads, || match stretch {
            Some(stretch) => self.inner.view_stretched(path, slice, stretch),
            None => self.inner.view(path, slice),
        })
        .map(account)
    }

    fn compile(&self, py: Python, path: PathBuf) -> PyResult<Account> {
        perform(py, self.threads, || self.inner.compile(path).map(account))
    }

    /// The labels row by row, and the width.
    fn mask<'py>(&self, py: Python<'py>) -> PyResult<(Labels<'py>, usize)> {
        let (labels, width) = perform(py, self.threads, || {
            self.inner.mask().map(|own| (own.labels(), own.size()[0]))
        })?;
        Ok((labels.into_pyarray(py), width))
    }

    fn write_mask(&self, py: Python, path: PathBuf) -> PyResult<()> {
        perform(py, self.threads, || self.inner.mask()?.write(path))
    }

    fn count(
        &self,
        py: Python,
        background: Option<&Self>,
    ) -> PyResult<(Vec<CountRow>, Vec<Finding>)> {
        let counts =
            perform(py, self.threads, || self.inner.count(background.map(|own| &own.inner)))?;
        Ok((counts.regions().iter().map(count_row).collect(), listed(counts.warnings())))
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
) -> PyResult<Account> {
    let (options, (mut text, mut findings)) = (reading.options()?, Account::default());
    let observe = |event: Event| match event {
        Event::Text(more) => text += more,
        Event::Findings(more) => findings.extend(listed(more.iter().copied())),
        _ => {}
    };
    perform(py, reading.threads, || {
        options.run(path, RunOptions::new().strict(strict).keep_going(keep_going), observe)
    })?;
    Ok((text, findings))
}
