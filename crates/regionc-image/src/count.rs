//! Summing an image's pixels, or counting a table's events, in each region.

use std::path::Path;

use rayon::prelude::*;
use regionc_csg::Csg;
use regionc_diagnostic::{Diagnostic, counted};
use regionc_io::fits::{Events, Hdu, HduChoice, Image};
use regionc_model::Kind;

use crate::grid::{PixelGrid, nothing_inside};
use crate::photometry::{Photometry, Sum};
use crate::run_length::RunLengthMask;

/// A thread decodes this many events at a time.
const CHUNK: usize = 1 << 11;
const SQUARE_ARCSECONDS_PER_SQUARE_DEGREE: f64 = 3600.0 * 3600.0;

/// A FITS image or event list that is open for counting.
pub struct Counter<'a> {
    grid: &'a PixelGrid,
    path: &'a Path,
    hdu: Hdu,
    size: [usize; 2],
}

impl<'a> Counter<'a> {
    /// Opens the file at `path`, which `grid` was read from.
    pub fn open(grid: &'a PixelGrid, path: &'a Path) -> Result<Self, Diagnostic> {
        let hdu = Hdu::open(path, HduChoice::Any)?;
        Ok(Self { grid, path, hdu, size: grid.size()? })
    }

    /// Fails unless `grid`, which was read from `path`, has the header that the data have now.
    pub fn check_matches(&self, grid: &PixelGrid, path: &Path) -> Result<(), Diagnostic> {
        if grid.header == *self.hdu.image_header() {
            return Ok(());
        }
        let [read_for, data] = [path, self.path].map(Path::display);
        Err(Diagnostic::error(format!(
            "regions that were read for `{read_for}` do not fit `{data}` as it is now"
        )))
    }

    /// Measures each region of `source`, in order. The regions of `background` are pooled.
    ///
    /// An event counts for the region that holds the centre of its pixel, so that counts and areas
    /// are of the same pixels.
    pub fn count(
        self,
        source: &Csg,
        background: Option<&Csg>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Photometry>, Diagnostic> {
        let geometries = [source].into_iter().chain(background);
        let mut tallies: Vec<_> =
            geometries.map(|geometry| Tally::new(geometry, self.size)).collect();
        if tallies.get(1).is_some_and(|background| background.total().pixels == 0) {
            return Err(Diagnostic::error("no pixel of the data is in the background"));
        }
        warnings.extend(empty_regions(source, &tallies[0]));
        match self.hdu {
            Hdu::Image(image) => warnings.extend(sum_pixels(image, &mut tallies)?),
            Hdu::Events(events) => count_events(*events, &mut tallies)?,
        }
        let background = tallies.get(1).map(Tally::total);
        let pixel_area =
            self.grid.frame().pixel_area().map(|area| area * SQUARE_ARCSECONDS_PER_SQUARE_DEGREE);
        let Tally { sums, areas, .. } = &tallies[0];
        let photometry = |(&counts, &pixels)| Photometry {
            gross: Sum { counts, pixels },
            background,
            pixel_area,
        };
        Ok(sums.iter().zip(areas).skip(1).map(photometry).collect())
    }
}

/// A warning if some regions hold no pixel.
fn empty_regions(geometry: &Csg, tally: &Tally) -> Option<Diagnostic> {
    if tally.total().pixels == 0 {
        return Some(nothing_inside());
    }
    let regions = geometry.zones(Kind::Region).iter().zip(&tally.areas[1..]);
    let mut empty = regions.filter(|&(_, &area)| area == 0).map(|(zone, _)| geometry.name(zone));
    let first = empty.next()?;
    let others = match empty.count() {
        0 => String::new(),
        count => format!(", nor in {count} more"),
    };
    let warning = Diagnostic::warning(format!("no pixel is in `{first}`{others}"));
    Some(
        warning.hint("the first region wins an overlap, and what lies off the data does not count"),
    )
}

/// A mask, with the number of pixels and the counts so far for each of its labels.
struct Tally {
    mask: RunLengthMask,
    areas: Vec<u64>,
    sums: Vec<f64>,
}

impl Tally {
    fn new(geometry: &Csg, size: [usize; 2]) -> Self {
        let mask = RunLengthMask::new(geometry, size);
        let areas = mask.areas(geometry.zones(Kind::Region).len());
        Self { mask, sums: vec![0.0; areas.len()], areas }
    }

    /// The sum over all regions, which leaves out the label 0.
    fn total(&self) -> Sum {
        Sum { counts: self.sums[1..].iter().sum(), pixels: self.areas[1..].iter().sum() }
    }
}

/// Adds each pixel's value to its region's sum. Returns a warning if regions have blank pixels.
fn sum_pixels(image: Image, tallies: &mut [Tally]) -> Result<Option<Diagnostic>, Diagnostic> {
    let mut blanks = 0;
    image.each_row(|row, values| {
        for Tally { mask, sums, .. } in &mut *tallies {
            for (label, columns) in mask.in_row(row) {
                let values = values[columns].iter();
                sums[label as usize] += values.clone().filter(|value| !value.is_nan()).sum::<f64>();
                blanks += values.filter(|value| value.is_nan()).count();
            }
        }
    })?;
    let message = format!("the regions hold {}, taken as 0", counted(blanks, "blank pixel"));
    Ok((blanks > 0)
        .then(|| Diagnostic::warning(message).hint("exclude them, to keep them out of the area")))
}

/// Adds each event to its region's sum.
fn count_events(mut events: Events, tallies: &mut [Tally]) -> Result<(), Diagnostic> {
    let binning = events.binning();
    events.each_batch(|rows| {
        for Tally { mask, sums, .. } in &mut *tallies {
            let count = |mut counts: Vec<u32>, rows: &[u8]| {
                let [xs, ys, _] = binning.positions(rows);
                for label in mask.labels(xs.iter().zip(&ys).map(|(&x, &y)| binning.pixel(x, y))) {
                    counts[label as usize] += 1;
                }
                counts
            };
            let chunks = rows.par_chunks(CHUNK * binning.row_width()).with_min_len(8);
            // These are whole numbers, so their order does not matter.
            for counts in chunks.fold(|| vec![0; sums.len()], count).collect::<Vec<_>>() {
                sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += f64::from(count));
            }
        }
        Ok(())
    })
}
