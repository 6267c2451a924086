//! The public [`Deck`]: a geometry that has been read, and the labels that it gives to points.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use regionc_csg::{Csg, Labelling, Loaded};
use regionc_math::Point;
use regionc_model::Kind;

use regionc_diagnostic::{Diagnostic, Rounded, Sources};
use regionc_image::PixelGrid;

use super::finding::Warnings;
use super::inputs::Inputs;
use super::policy::Policy;
use crate::{Error, Finding, Options};

/// The geometry of a deck, read but not yet checked. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Deck {
    pub(super) path: PathBuf,
    pub(super) sources: Arc<Sources>,
    pub(super) loaded: Arc<Loaded>,
    /// The index in `loaded` of the geometry that is labelled and meshed.
    pub(super) chosen: usize,
    pub(super) options: Options,
    pub(super) policy: Policy,
    /// The image that a region file was read for.
    pub(super) grid: Option<Arc<PixelGrid>>,
    pub(super) inputs: Inputs,
}

impl Deck {
    pub(super) fn new(
        path: PathBuf,
        mut loaded: Loaded,
        sources: Arc<Sources>,
        options: &Options,
    ) -> Result<Self, Error> {
        loaded.diagnostics.sort_by_key(Diagnostic::span);
        if loaded.diagnostics.iter().any(Diagnostic::stops_reading) {
            return Err(Error::new(loaded.diagnostics, sources));
        }
        let names = || loaded.geometries.iter().map(|geometry| geometry.model().name.as_str());
        let chosen = match &options.geometry {
            None => loaded.geometries.len() - 1,
            Some(name) => names().rposition(|known| known == name).ok_or_else(|| {
                Diagnostic::error(format!(
                    "the deck has no geometry `{name}` with regions or materials"
                ))
                .suggest(name, names().filter(|known| !known.is_empty()))
            })?,
        };
        let geometry = &loaded.geometries[chosen];
        let size = geometry.frame().size().max();
        if geometry.is_bounded() && options.settings.tolerance.unwrap_or(0.0) > size / 16.0 {
            let message =
                format!("the tolerance is too large for a model {} across", Rounded(size, 3));
            return Err(Diagnostic::error(message).hint("give a smaller `--tolerance`").into());
        }
        let policy = options.policy()?;
        let loaded = Arc::new(loaded);
        let on_disk = sources
            .iter()
            .filter(|(_, file)| file.encoding.is_some())
            .map(|(_, file)| file.path.clone());
        let inputs = Inputs::default().with(on_disk.chain(loaded.files.iter().cloned()));
        Ok(Self {
            inputs,
            path,
            sources,
            loaded,
            chosen,
            options: options.clone(),
            policy,
            grid: None,
        })
    }

    /// What is amiss in the text. A [`Report`](crate::Report) has these among its findings.
    pub fn warnings(&self) -> impl Iterator<Item = Finding<'_>> {
        Finding::all(&self.loaded.diagnostics, &self.sources)
            .filter(|finding| !self.policy.allows(finding.diagnostic))
    }

    /// The names of the regions. Unless their file [numbers](Self::region_numbers) them, the first is
    /// number 1.
    pub fn regions(&self) -> Vec<&str> {
        self.names(Kind::Region)
    }

    /// The names of the materials. Unless their file [numbers](Self::material_numbers) them, the first is
    /// number 1.
    pub fn materials(&self) -> Vec<&str> {
        self.names(Kind::Material)
    }

    /// The number of each of the [`regions`](Self::regions). OpenMC and MCNP give their own.
    pub fn region_numbers(&self) -> Vec<u32> {
        self.geometry().zones(Kind::Region).iter().map(|zone| zone.label).collect()
    }

    /// The number of each of the [`materials`](Self::materials).
    pub fn material_numbers(&self) -> Vec<u32> {
        self.geometry().zones(Kind::Material).iter().map(|zone| zone.label).collect()
    }

    /// The number of the region that wins each point, or 0 for none.
    pub fn region_labels(&self, points: &[[f64; 3]]) -> Vec<u32> {
        self.labels(Kind::Region, points)
    }

    /// The number of the material that wins each point, or 0 for none.
    pub fn material_labels(&self, points: &[[f64; 3]]) -> Vec<u32> {
        self.labels(Kind::Material, points)
    }

    fn names(&self, kind: Kind) -> Vec<&str> {
        self.geometry().zones(kind).iter().map(|zone| self.geometry().name(zone)).collect()
    }

    /// A point that is not finite gets the label 0.
    fn labels(&self, kind: Kind, points: &[[f64; 3]]) -> Vec<u32> {
        let labeller = self.geometry().labeller(kind, self.geometry().zones(kind));
        let is_finite = |point: &&[f64; 3]| point.iter().all(|x| x.is_finite());
        if points.par_iter().all(|point| is_finite(&point)) {
            return labeller.labels(bytemuck::cast_slice(points));
        }
        let finite: Vec<_> =
            points.iter().filter(is_finite).map(|&point| Point::from(point)).collect();
        let mut labels = labeller.labels(&finite).into_iter();
        points
            .iter()
            .map(|point| is_finite(&point).then(|| labels.next()).flatten().unwrap_or(0))
            .collect()
    }

    /// Drops the warnings whose rules are allowed, and makes errors of those whose rules are denied.
    pub(super) fn apply_policy(&self, mut list: Vec<Diagnostic>) -> Warnings {
        self.policy.apply(&mut list);
        Warnings { list, sources: self.sources.clone() }
    }

    pub(super) fn geometry(&self) -> &Csg {
        &self.loaded.geometries[self.chosen]
    }

    /// The chosen geometry. It fails if that has neither regions nor materials.
    pub(super) fn labelled_geometry(&self) -> Result<&Csg, Error> {
        if [Kind::Region, Kind::Material].iter().all(|&kind| self.geometry().zones(kind).is_empty())
        {
            return Err(Diagnostic::error(format!(
                "`{}` defines no regions or materials",
                self.path.display()
            ))
            .into());
        }
        Ok(self.geometry())
    }
}
