//! Labelling the rows of a FITS table.

use std::path::Path;

use rayon::prelude::*;
use regionc_csg::{Dialect, Kind, Label, Point};
use regionc_diagnostic::{Diagnostic, Rounded, counted};
use regionc_io::fits::{Choice, Data, Events, Grid, Rewrite};

use super::job::Job;
use crate::library::pixels::{Pixels, frame_of};

/// A thread decodes this many rows at a time.
const CHUNK: usize = 1 << 13;

/// Gives rows their places in the model.
struct Locator {
    grid: Grid,
    /// The model's units for each physical pixel, and where it has the physical origin.
    physical: (f64, [f64; 2]),
    uses_z: bool,
}

impl Locator {
    /// Those of rows without a position are not finite.
    fn points(&self, rows: &[u8]) -> Vec<Point> {
        let ((scale, [x0, y0]), width) = (self.physical, self.grid.row_width());
        let mut points = vec![Point::origin(); rows.len() / width];
        points.par_chunks_mut(CHUNK).zip(rows.par_chunks(CHUNK * width)).for_each(
            |(points, rows)| {
                let [x, y, z] = self.grid.positions(rows);
                for (k, point) in points.iter_mut().enumerate() {
                    let z = if self.uses_z { z[k] } else { 0.0 };
                    *point = Point::new(scale * x[k] + x0, scale * y[k] + y0, z);
                }
            },
        );
        points
    }
}

impl Job<'_> {
    /// `pixels` are those that the regions were read for.
    pub(super) fn events(&mut self, pixels: Option<&Pixels>) -> Result<String, Diagnostic> {
        let data = Data::open(self.input, Choice::Table)?;
        let uses_z = self.subject.geometry.model().dialect != Dialect::Algebra;
        let physical = match pixels.filter(|_| !uses_z) {
            Some(pixels) => self.physical(pixels, &data)?,
            None => (1.0, [0.0; 2]),
        };
        let events = table(data, self.input)?;
        self.check_heights(events.grid().has_z())?;
        let locator = Locator { grid: events.grid(), physical, uses_z };
        let classifier = self.subject.geometry.classifier(self.subject.zones(Kind::Region));
        // Also says how many rows have no position.
        let labels = |rows: &[u8]| -> (Vec<Label>, usize) {
            let points = locator.points(rows);
            let is_placed = |point: &&Point| point.iter().all(|x| x.abs() < 1e30);
            let placed: Vec<_> = points.iter().filter(is_placed).copied().collect();
            let mut labels = classifier.labels(&placed).into_iter();
            let label = |point| is_placed(&point).then(|| labels.next()).flatten().unwrap_or(0);
            (points.iter().map(label).collect(), points.len() - placed.len())
        };

        // The header gives the number of rows before them, and the output may be a pipe.
        let mut rewrite = Rewrite::All;
        if self.keeps_inside_only {
            let mut kept = 0;
            table(Data::open(self.input, Choice::Table)?, self.input)?.each_batch(|rows| {
                kept += labels(rows).0.iter().filter(|&&label| label > 0).count() as u64;
                Ok(())
            })?;
            rewrite = Rewrite::Inside(kept);
        }
        let (mut counts, mut unplaced) = (vec![0; self.subject.regions.len() + 1], 0);
        events.write_labelled(self.output, rewrite, |rows| {
            let (labels, without_place) = labels(rows);
            labels.iter().for_each(|&label| counts[label as usize] += 1);
            unplaced += without_place;
            labels
        })?;
        if unplaced > 0 {
            let message =
                format!("region 0 is given to {} without a position", counted(unplaced, "row"));
            self.warnings.push(Diagnostic::warning(message));
        }
        if counts[0] > 0 && counts[1..].iter().all(|&count| count == 0) {
            self.warnings.push(Diagnostic::warning("no row is in any region"));
        }
        self.counts = (0..).zip(counts).collect();
        Ok(self.summary())
    }

    /// Regions that were read for an image serve for the events that it was binned from.
    fn physical(&mut self, pixels: &Pixels, data: &Data) -> Result<(f64, [f64; 2]), Diagnostic> {
        let corner = pixels.header.size().unwrap_or([1; 2]).map(|side| side as f64);
        let offset = pixels.frame.offset_from(&frame_of(data.image_header()), corner);
        if offset > 0.1 {
            let like = pixels.path.clone().unwrap_or_default();
            let [like, input] = [&like, self.input].map(Path::display);
            let message = format!(
                "`{like}` and `{input}` have their physical pixels at different places on the sky, {} pixels apart",
                Rounded(offset, 2)
            );
            // Programs that bin events disagree by half a pixel along each axis.
            if offset > 1.0 {
                return Err(Diagnostic::error(message).hint("regions on the sky need no `--like`"));
            }
            self.warnings.push(Diagnostic::warning(message));
        }
        pixels.frame.physical()
    }
}

fn table(data: Data, path: &Path) -> Result<Events, Diagnostic> {
    match data {
        Data::Events(events) => Ok(*events),
        Data::Image(_) => {
            Err(Diagnostic::error(format!("`{}` is an image, not a table", path.display()))
                .hint("`regionc mask --like` gives the region of each pixel"))
        }
    }
}
