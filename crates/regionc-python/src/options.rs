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

/// What a word stands for, if the option `name` has one.
fn chosen<T: Copy>(
    name: &str,
    word: &Option<String>,
    choices: &[(&str, T)],
) -> PyResult<Option<T>> {
    let words: Vec<_> = choices.iter().map(|own| own.0).collect();
    let value = |word: &String| {
        let found = choices.iter().find(|own| own.0 == word).map(|own| own.1);
        found.ok_or_else(|| {
            PyValueError::new_err(format!("{name} must be one of {words:?}, not {word:?}"))
        })
    };
    word.as_ref().map(value).transpose()
}

impl Reading {
    pub(crate) fn options(&self) -> PyResult<Options> {
        let dialects =
            [("funtools", Dialect::Funtools), ("ds9", Dialect::Ds9), ("ciao", Dialect::Ciao)];
        let mut all =
            self.define.iter().fold(Options::new(), |all, (name, value)| all.define(name, value));
        all = self
            .bounds
            .into_iter()
            .fold(all, |all, [a, b, c, x, y, z]| all.bounds([a, b, c], [x, y, z]));
        all = self.tolerance.into_iter().fold(all, Options::tolerance);
        all = self.geometry.as_deref().into_iter().fold(all, Options::geometry);
        all = self.allow.iter().map(String::as_str).fold(all, Options::allow);
        all = self.deny.iter().map(String::as_str).fold(all, Options::deny);
        all = self.partition.iter().fold(all, Options::partition);
        all = self.budget.into_iter().fold(all, Options::budget);
        all = chosen("pie_zero", &self.pie_zero, &[("x", Axis::X), ("y", Axis::Y)])?
            .into_iter()
            .fold(all, Options::pie_zero);
        all = chosen("dialect", &self.dialect, &dialects)?.into_iter().fold(all, Options::dialect);
        all = self.size.into_iter().fold(all, |all, [width, height]| all.image_size(width, height));
        Ok(self.like.iter().fold(all, Options::image_like))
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
        let mut all =
            switches.into_iter().flatten().fold(MeshOptions::new(), |all, switch| switch(all));
        all = self.size.into_iter().fold(all, MeshOptions::size);
        all = self.sizes.iter().fold(all, |all, (name, size)| all.size_of(name, *size));
        all = self.accuracy.into_iter().fold(all, MeshOptions::accuracy);
        Ok(chosen("sweep", &self.sweep, &[("x", Sweep::X), ("y", Sweep::Y), ("z", Sweep::Z)])?
            .into_iter()
            .fold(all, MeshOptions::sweep))
    }
}
