//! Tetrahedra that follow the surfaces.
//!
//! 1. `lattice` fills the domain with a body-centred cubic lattice, and `refine` bisects it where
//!    a name or a curvature asks for a smaller size.
//! 2. `guides` and `cut` take one atom at a time: they move nearby nodes onto it, and split each
//!    edge that still crosses it. Each cell carries the tape of what is still undecided about it,
//!    and loses an atom with each cut, so that in the end it has a label.
//! 3. `improve` collapses, flips and smooths, with each node held to its surfaces.
//!
//! Every step keeps the mesh conforming and its cells positive, so it cannot crack.

mod cut;
mod features;
mod finish;
mod guides;
mod improve;
mod lattice;
mod quality;
mod refine;
mod states;
mod tets;

use regionc_csg::{Kind, PlainEvaluator, Point, Zone};
use regionc_diagnostic::{Diagnostic, Result, listed};

use self::refine::SizeField;
use self::states::States;
use crate::Domain;
use regionc_mesh::{Mesh, Subject};

/// Without a size, the lattice has about this many cubes or more.
const USUAL_CUBES: f64 = 5000.0;
/// How often the mesh is made again, finer round a region that got no cell.
const RETRIES: i32 = 4;

/// Told the name of each stage as it starts.
pub type Progress<'a> = &'a (dyn Fn(&str) + Sync);

/// The wanted lengths of edges.
#[derive(Clone, Debug, Default)]
pub struct Sizing {
    /// The usual length. Without it, one is picked.
    pub overall: Option<f64>,
    /// Shorter lengths in regions or materials, or on surfaces, by name.
    pub local: Vec<(String, f64)>,
}

/// The mesh, and the overall size that was used. Each zone in `solids` has a volume at the given
/// point, and gets cells unless another wins there.
pub fn conform(
    subject: Subject,
    domain: Domain,
    sizing: &Sizing,
    solids: &[(Zone, Point)],
    progress: Progress,
) -> Result<(Mesh, f64)> {
    let named = sizing.local.iter().map(|&(_, size)| size);
    let size = sizing.overall.unwrap_or_else(|| named.fold(domain.size_for(USUAL_CUBES), f64::max));
    let mut field = SizeField::new(subject, size, &sizing.local)?;
    let mut lost = Vec::new();
    for retry in 0..=RETRIES {
        let mesh = build(subject, domain, &field, progress)?;
        lost = lost_zones(&mesh, subject, domain, solids);
        if lost.is_empty() && mesh.cells.is_empty() {
            return Err(Diagnostic::error("there is no volume to mesh"));
        }
        if lost.is_empty() {
            return Ok((mesh, size));
        }
        field.spots.extend(lost.iter().map(|&(_, point)| (point, size / 8f64.powi(retry + 1))));
    }
    let model = subject.geometry.model();
    let names = listed(lost.iter().map(|(zone, _)| subject.geometry.name(zone)), "and");
    let error = Diagnostic::error(format!("no cell fits in {names}, even at a much smaller size"))
        .hint("give a size by name, as in `--size NAME=H`");
    Err(lost.iter().take(5).fold(error, |error, (zone, _)| error.at(model[zone.id].span)))
}

fn build(subject: Subject, domain: Domain, field: &SizeField, progress: Progress) -> Result<Mesh> {
    progress("building the lattice");
    let mut states = States::new(subject, &field.formulas());
    let mut tets = lattice::fill(domain, field.overall, &mut states)?;
    progress("refining");
    refine::refine(&mut tets, &mut states, field)?;
    progress("cutting along the surfaces");
    let patches = guides::prepare(&mut tets, &mut states, domain);
    cut::cut_all(&mut tets, &mut states);
    progress("improving the cells");
    let labels = states.settle(&mut tets);
    improve::improve(&mut tets, &patches);
    progress("tagging the surfaces");
    finish::finish(tets, subject, &labels, &patches)
}

fn lost_zones(
    mesh: &Mesh,
    subject: Subject,
    domain: Domain,
    solids: &[(Zone, Point)],
) -> Vec<(Zone, Point)> {
    let present = [Kind::Region, Kind::Material].map(|kind| {
        let mut present = vec![false; subject.geometry.zones(kind).len() + 1];
        for &label in mesh.cell_ints(kind.noun()).unwrap_or_default() {
            present[label as usize] = true;
        }
        present
    });
    let is_lost = |(zone, point): &&(Zone, Point)| {
        let kind = subject.geometry.model()[zone.id].kind;
        !present[kind as usize][zone.label as usize]
            && domain.bounds.contains(point)
            && PlainEvaluator::new(subject.geometry, point).winner(subject.zones(kind))
                == zone.label
    };
    solids.iter().filter(is_lost).copied().collect()
}
