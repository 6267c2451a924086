//! The volumes of regions and materials, from the geometry.

use std::fmt;

use regionc_csg::Zone;
use regionc_diagnostic::{Rounded, Span};
use regionc_model::Kind;
use regionc_volume::Estimate;

use super::finding::Warnings;
use super::tables::aligned;
use crate::Finding;

/// The volume of one region or material.
#[derive(Clone, Debug)]
pub struct Volume {
    pub(super) zone: Zone,
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) estimate: Estimate,
}

impl Volume {
    /// The name of the region or material.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its number: that in its file, or else in order of definition from 1.
    pub fn number(&self) -> u32 {
        self.zone.label
    }

    /// The volume.
    pub fn value(&self) -> f64 {
        self.estimate.volume
    }

    /// How far the volume may be from the truth. Unless it [`is_estimate`](Self::is_estimate), this is a bound.
    pub fn error(&self) -> f64 {
        self.estimate.error
    }

    /// Whether a part of it comes from random samples. Its error is then five standard deviations.
    pub fn is_estimate(&self) -> bool {
        self.estimate.is_sampled
    }
}

/// The volumes of a deck. They display as `regionc volume` shows them.
#[derive(Clone, Debug, Default)]
pub struct Volumes {
    /// The volumes of the regions and of the materials, indexed by `Kind`.
    pub(super) all: [Vec<Volume>; 2],
    /// Whether the domain is flat, so that they are areas.
    pub(super) are_areas: bool,
    pub(super) warnings: Warnings,
}

impl Volumes {
    /// The volumes of the regions that a mesh would have.
    pub fn regions(&self) -> &[Volume] {
        self.of(Kind::Region)
    }

    /// The volumes of the materials.
    pub fn materials(&self) -> &[Volume] {
        self.of(Kind::Material)
    }

    /// A warning that names the regions and materials that could not be measured as closely as was asked.
    pub fn warnings(&self) -> impl Iterator<Item = Finding<'_>> {
        self.warnings.iter()
    }

    /// How far `volume` is from that of a region or material, in words for a table.
    pub(super) fn error_of(&self, kind: Kind, label: i32, volume: f64) -> Option<String> {
        let reference = self.of(kind).iter().find(|known| known.number().cast_signed() == label)?;
        let [excess, doubt] =
            [volume - reference.value(), reference.error()].map(|x| 100.0 * x / reference.value());
        excess.is_finite().then(|| match doubt.max(0.1) {
            doubt if excess.abs() <= doubt => format!("<{doubt:.1}%"),
            _ => format!("{excess:+.1}%"),
        })
    }

    pub(super) fn of(&self, kind: Kind) -> &[Volume] {
        &self.all[kind as usize]
    }
}

impl fmt::Display for Volumes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |volume: &Volume| {
            let error = format!(
                "{}{}",
                if volume.is_estimate() { "~" } else { "" },
                Rounded(shown_error(volume), 2)
            );
            vec![
                format!("{} {}", volume.number(), volume.name),
                Rounded(volume.value(), digits(volume)).to_string(),
                error,
            ]
        };
        let table = |kind: Kind| {
            let mut rows = vec![
                [kind.noun(), if self.are_areas { "area" } else { "volume" }, "±"]
                    .map(String::from)
                    .to_vec(),
            ];
            rows.extend(self.of(kind).iter().map(row));
            (rows.len() > 1).then(|| aligned(&rows, 1))
        };
        let tables: Vec<_> = [Kind::Region, Kind::Material].into_iter().filter_map(table).collect();
        f.write_str(tables.join("\n").trim_end())?;
        if self.all.iter().flatten().any(Volume::is_estimate) {
            f.write_str("\n\n~ marks an estimate from samples, and is five standard deviations")?;
        }
        Ok(())
    }
}

/// How many significant digits to show, from 6 to 12, so that the last is finer than the error.
fn digits(volume: &Volume) -> usize {
    (((volume.value() / volume.error()) as u64).checked_ilog10().unwrap_or(0) as usize + 2)
        .clamp(6, 12)
}

/// The error to show. It includes that of rounding the volume, and is raised by 5% so that it is still
/// a bound when it is rounded to two digits.
fn shown_error(volume: &Volume) -> f64 {
    1.05 * (volume.error()
        + (Rounded(volume.value(), digits(volume)).value() - volume.value()).abs())
}
