//! The public [`Mask`], which wraps that of `regionc-image`.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use regionc_csg::Csg;
use regionc_diagnostic::Diagnostic;
use regionc_model::Kind;

use super::finding::Warnings;
use super::inputs::Inputs;
use super::tables::aligned;
use crate::{Deck, Error, Finding};

/// An image of region numbers. Its pixels are worked out band by band as they are written.
pub struct Mask<'a> {
    inner: regionc_image::Mask<'a>,
    geometry: &'a Csg,
    warnings: Warnings,
    inputs: &'a Inputs,
}

impl Deck {
    /// The regions on the image that the deck's [`Options`](crate::Options) describe.
    pub fn mask(&self) -> Result<Mask<'_>, Error> {
        let grid = self.grid.as_deref().ok_or_else(|| {
            Diagnostic::error("a mask needs an image").hint(
                "read the regions with `image_size` or `image_like`; in Python, `size` or `like`",
            )
        })?;
        let geometry = self.labelled_geometry()?;
        let inner = regionc_image::Mask::new(geometry, grid)?;
        let warnings = Warnings::unlocated(Vec::from_iter(inner.blank_warning()));
        Ok(Mask { inner, geometry, warnings, inputs: &self.inputs })
    }
}

impl Mask<'_> {
    /// The width and the height.
    pub fn size(&self) -> [usize; 2] {
        self.inner.size()
    }

    /// A warning if no pixel is in any region.
    pub fn warnings(&self) -> impl Iterator<Item = Finding<'_>> {
        self.warnings.iter()
    }

    /// The region number of each pixel, or 0, row by row from pixel (1, 1).
    pub fn labels(&self) -> Vec<u32> {
        self.inner.labels()
    }

    /// Writes a `.fits`, `.png` or `.npy` image, or the list as `.csv`, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.inputs.check_output(path.as_ref())?;
        Ok(self.inner.write(path.as_ref(), regionc_render::colour)?)
    }

    /// Prints one character a pixel, the top row first.
    pub fn print_picture(&self, out: &mut dyn Write) -> io::Result<()> {
        self.inner.print_picture(out)
    }

    /// Prints each pixel that is in a region, as `region,x,y`.
    pub fn print_list(&self, out: &mut dyn Write) -> io::Result<()> {
        self.inner.print_list(out)
    }

    /// Prints how many pixels each region has.
    pub fn print_counts(&self, out: &mut dyn Write) -> io::Result<()> {
        let regions = self.geometry.zones(Kind::Region);
        let areas = self.inner.areas();
        let mut rows = vec![vec!["region".into(), "pixels".into()]];
        rows.extend(regions.iter().map(|zone| {
            let name = format!("{} {}", zone.label, self.geometry.name(zone));
            vec![name, areas.get(&zone.label).unwrap_or(&0).to_string()]
        }));
        out.write_all(aligned(&rows, 1).as_bytes())
    }
}

impl fmt::Debug for Mask<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mask").field("size", &self.size()).finish_non_exhaustive()
    }
}
