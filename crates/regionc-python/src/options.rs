//! Options, from the dictionaries that the package has filled in.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use regionc::{Axis, Dialect, MeshOptions, Options, Sweep};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Reading {
    define: Vec<(String, String)>,
    bounds: Option<[f64; 6]>,
    tolerance: Option<f64>,
    geometry: Option<String>,
    allow: Vec<String>,
    deny: Vec<String>,
    partition: Option<Vec<String>>,
    budget: Option<f64>,
    pie_zero: Option<String>,
    dialect: Option<String>,
    size: Option<[usize; 2]>,
    like: Option<PathBuf>,
    pub threads: usize,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Meshing {
    size: Option<f64>,
    sizes: Vec<(String, f64)>,
    accuracy: Option<f64>,
    sweep: Option<String>,
    prisms: bool,
    voronoi: bool,
    grid: Option<String>,
}

/// The value among `choices` that `word` stands for, if the option `name` was given.
fn chosen<T: Copy>(
    name: &str,
    word: &Option<String>,
    choices: &[(&str, T)],
) -> PyResult<Option<T>> {
    let words: Vec<_> = choices.iter().map(|&(word, _)| word).collect();
    let value = |word: &String| {
        let choice = choices.iter().find(|(known, _)| known == word);
        choice.map(|&(_, value)| value).ok_or_else(|| {
            PyValueError::new_err(format!("{name} must be one of {words:?}, not {word:?}"))
        })
    };
    word.as_ref().map(value).transpose()
}

impl Reading {
    pub(crate) fn options(&self) -> PyResult<Options> {
        let dialects =
            [("funtools", Dialect::Funtools), ("ds9", Dialect::Ds9), ("ciao", Dialect::Ciao)];
        let mut options = self
            .define
            .iter()
            .fold(Options::new(), |options, (name, value)| options.define(name, value));
        options = self.bounds.into_iter().fold(options, |options, [x0, y0, z0, x1, y1, z1]| {
            options.bounds([x0, y0, z0], [x1, y1, z1])
        });
        options = self.tolerance.into_iter().fold(options, Options::tolerance);
        options = self.geometry.as_deref().into_iter().fold(options, Options::geometry);
        options = self.allow.iter().map(String::as_str).fold(options, Options::allow);
        options = self.deny.iter().map(String::as_str).fold(options, Options::deny);
        options = self.partition.iter().fold(options, Options::partition);
        options = self.budget.into_iter().fold(options, Options::budget);
        options = chosen("pie_zero", &self.pie_zero, &[("x", Axis::X), ("y", Axis::Y)])?
            .into_iter()
            .fold(options, Options::pie_zero);
        options = chosen("dialect", &self.dialect, &dialects)?
            .into_iter()
            .fold(options, Options::dialect);
        options = self
            .size
            .into_iter()
            .fold(options, |options, [width, height]| options.image_size(width, height));
        Ok(self.like.iter().fold(options, Options::image_like))
    }
}

impl Meshing {
    pub(crate) fn options(&self) -> PyResult<MeshOptions> {
        type Switch = fn(MeshOptions) -> MeshOptions;
        let grid = chosen::<Switch>(
            "grid",
            &self.grid,
            &[("hex", MeshOptions::hex_grid), ("tet", MeshOptions::tet_grid)],
        )?;
        let switches: [Option<Switch>; 3] = [
            grid,
            self.prisms.then_some(MeshOptions::prisms),
            self.voronoi.then_some(MeshOptions::voronoi),
        ];
        let mut options = switches
            .into_iter()
            .flatten()
            .fold(MeshOptions::new(), |options, switch| switch(options));
        options = self.size.into_iter().fold(options, MeshOptions::size);
        options =
            self.sizes.iter().fold(options, |options, (name, size)| options.size_of(name, *size));
        options = self.accuracy.into_iter().fold(options, MeshOptions::accuracy);
        Ok(chosen("sweep", &self.sweep, &[("x", Sweep::X), ("y", Sweep::Y), ("z", Sweep::Z)])?
            .into_iter()
            .fold(options, MeshOptions::sweep))
    }
}
