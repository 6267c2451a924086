//! Pictures of a deck and its faults.

use std::path::Path;

use regionc_check::DomainSource;
use regionc_csg::{Csg, rough_bounds};
use regionc_diagnostic::Diagnostic;
use regionc_io::{extension, write_file};
use regionc_math::Bounds;
use regionc_model::Kind;
use regionc_render::{Scene, Slice, draw, page};

use super::measuring::unrolled;
use crate::{Deck, Error, Report, Written};

/// With more copies of cells than this, faults are ringed but not hatched.
const MAX_DRAWN_COPIES: usize = 4000;

impl Deck {
    /// Checks the deck, and draws its regions and faults: a section as `.png` or `.svg`, or a page
    /// as `.html`. `slice` is the section's plane, such as `z=0.5`.
    pub fn view(&self, path: impl AsRef<Path>, slice: Option<&str>) -> Result<Written, Error> {
        self.draw(path.as_ref(), slice, None)
    }

    /// Like [`view`](Self::view), with heights drawn `stretch` times as large.
    pub fn view_stretched(
        &self,
        path: impl AsRef<Path>,
        slice: Option<&str>,
        stretch: f64,
    ) -> Result<Written, Error> {
        if !(1e-6..=1e6).contains(&stretch) {
            return Err(Diagnostic::error("the stretch must be from 1e-6 to 1e6").into());
        }
        self.draw(path.as_ref(), slice, Some(stretch))
    }

    fn draw(
        &self,
        path: &Path,
        slice: Option<&str>,
        stretch: Option<f64>,
    ) -> Result<Written, Error> {
        let picture = Picture::of(path, slice)?;
        let geometry = self.labelled_geometry()?;
        self.inputs.check_output(path)?;
        let report = self.check()?;
        let domain = domain(&report);
        let regions = report.outcomes[self.chosen].roster.meshed(geometry);
        let flat = unrolled(geometry, domain, MAX_DRAWN_COPIES, false)
            .filter(|(_, cells)| !cells.is_empty());
        let (geometry, regions) =
            flat.as_ref().map_or((geometry, &regions), |(geometry, cells)| (geometry, cells));
        let shown = [&regions[..], geometry.zones(Kind::Material), geometry.zones(Kind::Region)];
        let name = self.path.file_name().unwrap_or_default().display();
        let scene = Scene {
            geometry,
            zones: shown.into_iter().find(|zones| !zones.is_empty()).unwrap_or_default(),
            domain,
            stretch,
            findings: &report.findings,
            title: &format!("{name}: {}", report.qualified_verdict()),
        };
        let (bytes, place) = match picture {
            Picture::Page => (page(&scene, &self.sources).into_bytes(), String::new()),
            Picture::Section { slice, is_png } => {
                let slice = slice.unwrap_or_else(|| Slice::for_scene(&scene));
                let drawing = draw(&scene, &slice)?;
                let bytes = if is_png { drawing.png() } else { drawing.svg().into_bytes() };
                (bytes, format!(", on {slice}"))
            }
        };
        write_file(path, |out| out.write_all(&bytes))?;
        Ok(Written::new(
            path,
            &format!("the deck is {}{place}", report.qualified_verdict()),
            Default::default(),
        ))
    }
}

enum Picture {
    Page,
    Section { slice: Option<Slice>, is_png: bool },
}

impl Picture {
    fn of(path: &Path, slice: Option<&str>) -> Result<Self, Diagnostic> {
        let parse = |text: &str| {
            text.parse().map_err(|cause| {
                Diagnostic::error(format!("`{text}` is no plane for `--slice`: {cause}"))
            })
        };
        match (extension(path).as_str(), slice.map(parse).transpose()?) {
            (kind @ ("png" | "svg"), slice) => Ok(Self::Section { slice, is_png: kind == "png" }),
            ("html" | "htm", None) => Ok(Self::Page),
            ("html" | "htm", Some(_)) => Err(Diagnostic::error(
                "`--slice` is for `.png` and `.svg`; the page has a cut of its own",
            )),
            _ => Err(Diagnostic::error(format!(
                "`{}` should end in `.png`, `.svg` or `.html`",
                path.display()
            ))),
        }
    }
}

/// The box that was checked, unless that is only a wide guess and a closer one holds the faults.
fn domain(report: &Report) -> Bounds {
    let outcome = &report.outcomes[report.deck.chosen];
    let geometry = report.deck.geometry();
    if outcome.domain_source != DomainSource::Surroundings {
        return outcome.domain;
    }
    let shapes = geometry.model().surfaces().map(|(_, surface)| rough_bounds(&surface.shape));
    let witnesses = report
        .findings
        .iter()
        .flat_map(|finding| &finding.witnesses)
        .map(|&point| Bounds::at(point.into()));
    let shapes = shapes.chain(matches!(geometry, Csg::Nested(_)).then(|| geometry.frame()));
    let near = shapes.chain(witnesses).fold(Bounds::EMPTY, |all, part| all.union(&part));
    let margin = near.size().max() * if geometry.model().rules.is_planar { 0.1 } else { 0.25 };
    Some(near.padded(margin).intersection(&outcome.domain))
        .filter(|_| margin > 0.0)
        .unwrap_or(outcome.domain)
}
