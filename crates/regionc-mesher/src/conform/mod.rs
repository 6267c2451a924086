//! Tetrahedra that follow the surfaces.
//!
//! 1. `lattice` fills the domain with a body-centred cubic lattice, `refine` bisects it where the
//!    size is smaller, and `sleeves` puts long cells round narrow cylinders.
//! 2. `guides` and `order` take one atom at a time, and `cut` makes the mesh follow it. Each cell
//!    carries the tape of what is still undecided about it, so that in the end it has a label.
//! 3. `improve` collapses, flips and smooths, with each node held to its surfaces.
//! 4. An atom that runs close beside an earlier one has waited. Now `layers` carries that one's
//!    finished triangles across to it, and the cells round them are improved again.
//!
//! Every step keeps the mesh conforming and its cells positive, so it cannot crack.

mod cut;
mod features;
mod finish;
mod guides;
mod improve;
mod lattice;
mod layers;
mod lenses;
mod order;
mod patches;
mod planes;
mod quality;
mod refine;
mod sizer;
mod sleeves;
mod tets;

use regionc_diagnostic::Result;

pub(crate) use self::lattice::plain_cells;
use self::sizer::Sizer;
use crate::Job;
use crate::draft::Draft;
use crate::size::SizeField;
use crate::states::States;

pub(crate) fn build(job: &Job, field: &SizeField) -> Result<Draft> {
    (job.progress)("building the lattice");
    let mut states = States::new(job.subject, &field.formulas());
    let mut tets = lattice::fill(job, field.overall, &mut states)?;

    (job.progress)("refining");
    let sleeves = sleeves::find(job, field, &states);
    let sizer = Sizer::new(field, sleeves::spots(&sleeves, field), sleeves::atoms(&sleeves));
    refine::refine(&mut tets, &mut states, &sizer)?;
    let waiting = if sleeves.is_empty() {
        tets.regular_nodes = tets.points.len();
        Default::default()
    } else {
        sleeves::insert(&sleeves, &mut tets, &mut states, field.overall)?
    };
    let plain: Vec<_> =
        states.all().map(|state| states.number(states.plain(states.tape(state)))).collect();
    tets.retag(&plain);

    (job.progress)("cutting along the surfaces");
    let patches = guides::prepare(job, &mut tets, &states);
    let lenses = lenses::halve(field, &mut tets, &states);
    if order::cut_all(&mut tets, &mut states, &patches, order::Layers::Wait, waiting) {
        (job.progress)("building the thin layers");
        lenses::part_halves(&lenses, &mut tets, &mut states);
        improve::improve_undecided(&mut tets, &states, &patches);
        tets.kept_guides.clear();
        order::cut_all(&mut tets, &mut states, &patches, order::Layers::Build, Default::default());
    }

    (job.progress)("improving the cells");
    let labels = finish::settle(&mut tets, &states);
    improve::improve(&mut tets, &patches);
    finish::finish(tets, &labels)
}
