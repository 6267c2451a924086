//! The public [`Counts`], and their table. `regionc-image` does the counting.

use std::fmt;
use std::path::Path;

use regionc_diagnostic::{Diagnostic, Exact, Rounded};
use regionc_image::{Counter, Photometry, PixelGrid, Sum};
use regionc_io::{extension, table, write_file};

use super::finding::Warnings;
use super::inputs::Inputs;
use super::tables::aligned;
use crate::{Deck, Error, Finding};

impl Deck {
    /// Counts what each region holds of the image or the events that the deck was read for with
    /// [`image_like`](crate::Options::image_like), as `regionc count` does. The regions of a
    /// `background`, which must have been read for the same file, are pooled.
    ///
    /// An event counts for the region that holds the centre of its pixel, so that counts and areas
    /// are of the same pixels.
    pub fn count(&self, background: Option<&Deck>) -> Result<Counts, Error> {
        let (grid, path) = self.data_file()?;
        let counter = Counter::open(grid, path)?;
        let mut geometries = Vec::new();
        for deck in [self].into_iter().chain(background) {
            let (grid, path) = deck.data_file()?;
            counter.check_matches(grid, path)?;
            geometries.push(deck.labelled_geometry()?);
        }
        let mut warnings = Vec::new();
        let measured = counter.count(geometries[0], geometries.get(1).copied(), &mut warnings)?;
        debug_assert_eq!(measured.len(), self.regions().len());
        let regions = self
            .region_numbers()
            .into_iter()
            .zip(self.regions())
            .zip(measured)
            .map(|((number, name), photometry)| Count { number, name: name.into(), photometry })
            .collect();
        let inputs = self.inputs.with(background.into_iter().flat_map(|deck| deck.inputs.paths()));
        Ok(Counts { regions, warnings: Warnings::unlocated(warnings), inputs })
    }

    /// The grid that the deck was read for, and the FITS file that gave it.
    fn data_file(&self) -> Result<(&PixelGrid, &Path), Diagnostic> {
        self.grid.as_deref().and_then(|grid| Some((grid, grid.path()?))).ok_or_else(|| {
            Diagnostic::error("counting needs data")
                .hint("read the regions with `image_like`; in Python, `like`")
        })
    }
}

/// What one region holds. Errors are those of Poisson counts, and are NaN where a sum is negative.
#[derive(Clone, Debug)]
pub struct Count {
    number: u32,
    name: String,
    photometry: Photometry,
}

impl Count {
    /// The region's number: that in its file, or else from 1.
    pub fn number(&self) -> u32 {
        self.number
    }

    /// The region's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of its events, or the sum of its pixels.
    pub fn counts(&self) -> f64 {
        self.photometry.gross.counts
    }

    /// The number of its pixels.
    pub fn pixels(&self) -> u64 {
        self.photometry.gross.pixels
    }

    /// Its area in square arcseconds, if the data have sky coordinates. Each pixel counts as large
    /// as that at the projection's reference point.
    pub fn area(&self) -> Option<f64> {
        self.photometry.area()
    }

    /// The background's counts, scaled to this region's pixels; 0 without a background.
    pub fn background(&self) -> f64 {
        self.photometry.background_counts()
    }

    /// The error of [`background`](Self::background).
    pub fn background_error(&self) -> f64 {
        self.photometry.background_error()
    }

    /// The counts less the background.
    pub fn net_counts(&self) -> f64 {
        self.photometry.net_counts()
    }

    /// The error of [`net_counts`](Self::net_counts).
    pub fn error(&self) -> f64 {
        self.photometry.net_error()
    }

    /// The net counts in a square arcsecond, or in a pixel if there is no [`area`](Self::area).
    /// It is NaN for a region without pixels.
    pub fn surface_brightness(&self) -> f64 {
        self.photometry.surface_brightness()
    }

    /// The error of [`surface_brightness`](Self::surface_brightness).
    pub fn surface_error(&self) -> f64 {
        self.photometry.surface_error()
    }

    /// The title and the value of each column of the table after `pixels`.
    fn measures(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let net = [
            ("background", self.background()),
            ("background_error", self.background_error()),
            ("net_counts", self.net_counts()),
            ("error", self.error()),
            ("surface_brightness", self.surface_brightness()),
            ("surface_error", self.surface_error()),
        ];
        let area = self.area().map(|area| ("area", area));
        area.into_iter().chain(self.photometry.background.map(|_| net).into_iter().flatten())
    }
}

/// The counts of all regions. They display as `regionc count` shows them.
#[derive(Clone, Debug)]
pub struct Counts {
    regions: Vec<Count>,
    warnings: Warnings,
    inputs: Inputs,
}

impl Counts {
    /// The count of each region, in the order of their numbers.
    pub fn regions(&self) -> &[Count] {
        &self.regions
    }

    /// What may make the figures mislead.
    pub fn warnings(&self) -> impl Iterator<Item = Finding<'_>> {
        self.warnings.iter()
    }

    /// Writes a `.csv` table with every digit, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        // Devices such as /dev/stdout have no extension.
        if !matches!(extension(path).as_str(), "csv" | "") {
            let message = format!("`{}` should end in `.csv`", path.display());
            return Err(Diagnostic::error(message).into());
        }
        self.inputs.check_output(path)?;
        let mut rows = self.rows(|value| Exact(value).to_string());
        // A spreadsheet would run such a name as a formula. After an apostrophe it stays text.
        for name in rows
            .iter_mut()
            .map(|row| &mut row[1])
            .filter(|name| name.trim_start().starts_with(['=', '+', '-', '@']))
        {
            name.insert(0, '\'');
        }
        Ok(write_file(path, |out| table::write_cells(out, &rows))?)
    }

    /// The cells of the table, with the titles in the first row. A NaN becomes an empty cell.
    fn rows(&self, show: impl Fn(f64) -> String) -> Vec<Vec<String>> {
        let more =
            self.regions.first().into_iter().flat_map(Count::measures).map(|(title, _)| title);
        let titles = ["region", "name", "counts", "pixels"].into_iter().chain(more);
        let cell = |value: f64| if value.is_nan() { String::new() } else { show(value) };
        let row = |region: &Count| {
            let is_whole = region.counts().fract() == 0.0 && region.counts().abs() < 1e15;
            let counts =
                if is_whole { (region.counts() as i64).to_string() } else { cell(region.counts()) };
            let first = [
                region.number.to_string(),
                region.name.clone(),
                counts,
                region.pixels().to_string(),
            ];
            first.into_iter().chain(region.measures().map(|(_, value)| cell(value))).collect()
        };
        [titles.map(String::from).collect()]
            .into_iter()
            .chain(self.regions.iter().map(row))
            .collect()
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(aligned(&self.rows(|value| Rounded(value, 7).to_string()), 2).trim_end())?;
        let Some(first) = self.regions.first().map(|region| region.photometry) else {
            return Ok(());
        };
        if first.background.is_some() || first.pixel_area.is_some() {
            f.write_str("\n")?;
        }
        if let Some(Sum { counts, pixels }) = first.background {
            write!(f, "\nthe background has {} counts in {pixels} pixels", Rounded(counts, 12))?;
        }
        match first.pixel_area {
            Some(_) => f.write_str("\nareas are in square arcseconds"),
            None => Ok(()),
        }
    }
}
