//! Copying a FITS event list with the region of each row.

use std::path::Path;

use rayon::prelude::*;
use regionc_algebra::PhysicalMap;
use regionc_csg::Labeller;
use regionc_diagnostic::{Diagnostic, Rounded, counted};
use regionc_io::fits::{Binning, Events, Hdu, HduChoice, KeptRows};
use regionc_math::Point;
use regionc_model::Label;
use rustc_hash::FxHashMap;

use crate::grid::{PixelGrid, frame_of};

/// A thread decodes this many rows at a time.
const CHUNK: usize = 1 << 13;

/// How a row's columns give a point of the model.
#[derive(Clone, Copy, Debug)]
pub enum Coordinates<'a> {
    /// The point is `X`, `Y` and `Z` as they stand.
    Spatial,
    /// The point is `X` and `Y`, in the plane z = 0. If the regions were read for an image, these
    /// physical coordinates are converted to its pixels.
    Planar(Option<&'a PixelGrid>),
}

/// A FITS event list that is open for labelling.
pub struct EventList<'a> {
    path: &'a Path,
    events: Events,
    locator: Locator,
}

impl<'a> EventList<'a> {
    /// Opens the table. It fails if the table and the regions' image disagree about the sky by more
    /// than a pixel, and warns of a smaller offset.
    pub fn open(
        path: &'a Path,
        coordinates: Coordinates,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let hdu = Hdu::open(path, HduChoice::Table)?;
        let PhysicalMap { scale, origin } = match coordinates {
            Coordinates::Planar(Some(image)) => {
                warnings.extend(check_alignment(image, &hdu, path)?);
                image.frame().physical()?
            }
            Coordinates::Planar(None) | Coordinates::Spatial => PhysicalMap::IDENTITY,
        };
        let events = events_of(hdu, path)?;
        let uses_z = matches!(coordinates, Coordinates::Spatial);
        let locator = Locator { binning: events.binning(), scale, origin, uses_z };
        Ok(Self { path, events, locator })
    }

    /// Whether the table has a column `Z`. With [`Coordinates::Spatial`], it can be labelled only if so.
    pub fn has_z(&self) -> bool {
        self.locator.binning.has_z()
    }

    /// Copies the file to `output` with a column `region`, and returns how many rows have each label
    /// that occurs. With `inside_only`, rows in no region are counted but not copied.
    pub fn write_labelled(
        self,
        output: &Path,
        labeller: &Labeller,

        inside_only: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<FxHashMap<Label, usize>, Diagnostic> {
        debug_assert!(self.has_z() || !self.locator.uses_z);
        let Self { path, events, locator } = self;
        // The header gives the number of rows ahead of them, and the output may be a pipe. So the
        // rows that are kept are counted in a first pass.
        let mut kept_rows = KeptRows::All;
        if inside_only {
            let mut kept = 0;
            events_of(Hdu::open(path, HduChoice::Table)?, path)?.each_batch(|rows| {
                let (labels, _) = locator.labels(labeller, rows);
                kept += labels.iter().filter(|&&label| label > 0).count() as u64;
                Ok(())
            })?;
            kept_rows = KeptRows::Inside(kept);
        }
        let mut counts = FxHashMap::default();
        let mut unplaced = 0;
        events.write_labelled(output, kept_rows, |rows| {
            let (labels, without_position) = locator.labels(labeller, rows);
            labels.iter().for_each(|&label| *counts.entry(label).or_default() += 1);
            unplaced += without_position;
            labels
        })?;
        if unplaced > 0 {
            let message =
                format!("region 0 is given to {} without a position", counted(unplaced, "row"));
            warnings.push(Diagnostic::warning(message));
        }
        if counts.keys().eq([&0]) {
            warnings.push(Diagnostic::warning("no row is in any region"));
        }
        Ok(counts)
    }
}

/// Turns the rows of a table into points of the model.
struct Locator {
    binning: Binning,
    /// The model's units for each physical pixel.
    scale: f64,
    /// The physical origin, in the model's coordinates.
    origin: [f64; 2],
    uses_z: bool,
}

impl Locator {
    /// The point of each row. It is not finite if the row has no position.
    fn points(&self, rows: &[u8]) -> Vec<Point> {
        let Self { scale, origin: [x0, y0], .. } = *self;
        let width = self.binning.row_width();
        let mut points = vec![Point::origin(); rows.len() / width];
        points.par_chunks_mut(CHUNK).zip(rows.par_chunks(CHUNK * width)).for_each(
            |(points, rows)| {
                let [x, y, z] = self.binning.positions(rows);
                for (k, point) in points.iter_mut().enumerate() {
                    let z = if self.uses_z { z[k] } else { 0.0 };
                    *point = Point::new(scale * x[k] + x0, scale * y[k] + y0, z);
                }
            },
        );
        points
    }

    /// The label of each row, and the number of rows without a position, whose label is 0.
    fn labels(&self, labeller: &Labeller, rows: &[u8]) -> (Vec<Label>, usize) {
        let points = self.points(rows);
        let is_placed = |point: &&Point| point.iter().all(|x| x.abs() < 1e30);
        let placed: Vec<_> = points.iter().filter(is_placed).copied().collect();
        let mut labels = labeller.labels(&placed).into_iter();
        debug_assert_eq!(labels.len(), placed.len());
        let label = |point| is_placed(&point).then(|| labels.next()).flatten().unwrap_or(0);
        (points.iter().map(label).collect(), points.len() - placed.len())
    }
}

/// Regions that were read for an image also serve for the events that it was binned from, if both
/// put their physical pixels at the same place on the sky. Returns a warning if they nearly do.
fn check_alignment(
    image: &PixelGrid,
    events: &Hdu,
    path: &Path,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let corner = image.header.size().unwrap_or([1; 2]).map(|side| side as f64);
    let offset = image.frame().offset_from(&frame_of(events.image_header()), corner);
    let message = || {
        let [like, input] = [image.path().unwrap_or(Path::new("")), path].map(Path::display);
        format!(
            "`{like}` and `{input}` have their physical pixels at different places on the sky, {} pixels apart",
            Rounded(offset, 2)
        )
    };
    // Programs that bin events disagree by half a pixel along each axis.
    if offset > 1.0 {
        return Err(Diagnostic::error(message()).hint("regions on the sky need no `--like`"));
    }
    Ok((offset > 0.1).then(|| Diagnostic::warning(message())))
}

fn events_of(hdu: Hdu, path: &Path) -> Result<Events, Diagnostic> {
    match hdu {
        Hdu::Events(events) => Ok(*events),
        Hdu::Image(_) => {
            Err(Diagnostic::error(format!("`{}` is an image, not a table", path.display()))
                .hint("`regionc mask --like` gives the region of each pixel"))
        }
    }
}
