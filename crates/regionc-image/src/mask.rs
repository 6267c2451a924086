//! Images of region numbers, and the ways to write them.

use std::collections::BTreeMap;
use std::convert::identity;
use std::io::{self, Write};
use std::path::Path;

use regionc_csg::{Csg, Labeller, Labelling};
use regionc_diagnostic::Diagnostic;
use regionc_io::mask::MaskWriter;
use regionc_io::{extension, write_file};
use regionc_model::{Kind, Label};

use crate::grid::{PixelGrid, nothing_inside};
use crate::window::is_blank;

/// The character for each label in a picture. Higher labels are all shown as `#`.
const SYMBOLS: &[u8] = b".123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// An image of region numbers. Its pixels are never stored, but labelled band by band when needed.
pub struct Mask<'a> {
    geometry: &'a Csg,
    labeller: Labeller<'a>,
    grid: &'a PixelGrid,
    size: [usize; 2],
}

impl<'a> Mask<'a> {
    /// The regions of `geometry` on `grid`. It fails if the grid has no usable size.
    pub fn new(geometry: &'a Csg, grid: &'a PixelGrid) -> Result<Self, Diagnostic> {
        let labeller = geometry.labeller(Kind::Region, geometry.zones(Kind::Region));
        Ok(Self { geometry, labeller, grid, size: grid.size()? })
    }

    /// The width and the height.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// A warning if no pixel is in any region.
    pub fn blank_warning(&self) -> Option<Diagnostic> {
        is_blank(self.geometry, &self.labeller, self.size).then(nothing_inside)
    }

    /// The region number of each pixel, or 0, row by row from pixel (1, 1).
    pub fn labels(&self) -> Vec<u32> {
        let mut labels = Vec::new();
        self.each_band(&mut |band| labels.extend_from_slice(band));
        debug_assert_eq!(labels.len(), self.size[0] * self.size[1]);
        labels
    }

    /// Writes a `.fits`, `.png` or `.npy` image, or the list as `.csv`, whole or not at all.
    /// `colour` gives the palette of a PNG.
    pub fn write(&self, path: &Path, colour: fn(Label) -> [u8; 3]) -> Result<(), Diagnostic> {
        let bands = self.bands();
        match extension(path).as_str() {
            "fits" | "fit" | "fts" => {
                write_file(path, |out| bands.write_fits(out, &self.grid.header))
            }
            "npy" => write_file(path, |out| bands.write_npy(out)),
            "png" => write_file(path, |out| bands.write_png(out, colour)),
            "csv" => write_file(path, |out| self.print_list(out)),
            _ => Err(Diagnostic::error(format!(
                "`{}` should end in `.fits`, `.png`, `.npy` or `.csv`",
                path.display()
            ))),
        }
    }

    /// Prints one character a pixel, the top row first.
    pub fn print_picture(&self, out: &mut dyn Write) -> io::Result<()> {
        let [width, mut row] = self.size();
        let digits = row.to_string().len();
        let symbol = |label: Label| SYMBOLS.get(label as usize).copied().unwrap_or(b'#');
        self.bands().each_band(true, symbol, |band| {
            band.chunks(width).try_for_each(|pixels| {
                row -= 1;
                writeln!(out, "{:digits$}:{}", row + 1, String::from_utf8_lossy(pixels))
            })
        })
    }

    /// Prints each pixel that is in a region, as `region,x,y`.
    pub fn print_list(&self, out: &mut dyn Write) -> io::Result<()> {
        let [width, _] = self.size;
        let mut first = 0;
        writeln!(out, "region,x,y")?;
        self.bands().each_band(false, identity, |band| {
            let mut inside = (first..).zip(band).filter(|(_, label)| **label > 0);
            first += band.len();
            inside.try_for_each(|(pixel, label)| {
                writeln!(out, "{label},{},{}", pixel % width + 1, pixel / width + 1)
            })
        })
    }

    /// How many pixels have each label. A label that no pixel has is left out.
    pub fn areas(&self) -> BTreeMap<Label, usize> {
        let mut areas = BTreeMap::new();
        self.each_band(&mut |band| {
            for run in band.chunk_by(|a, b| a == b) {
                *areas.entry(run[0]).or_default() += run.len();
            }
        });
        areas
    }

    /// Gives `visit` the labels of whole rows, from the bottom.
    fn each_band(&self, visit: &mut dyn FnMut(&[Label])) {
        let done = self.bands().each_band(false, identity, |band| {
            visit(band);
            Ok(())
        });
        done.expect("only the visitor can fail");
    }

    fn bands(&self) -> MaskWriter<'_> {
        let highest =
            self.geometry.zones(Kind::Region).iter().map(|zone| zone.label).max().unwrap_or(0);
        MaskWriter { labeller: &self.labeller, size: self.size(), highest }
    }
}
