//! Triangles for a domain that has no thickness.

use regionc_diagnostic::Result;
use regionc_mesh::Side;

use crate::Job;
use crate::draft::{Border, Draft};
use crate::plan::{Canvas, Plan};
use crate::size::SizeField;
use crate::states::States;

pub(crate) fn build(job: &Job, axis: usize, field: &SizeField) -> Result<Draft> {
    let mut states = States::new(job.subject, &[]);
    let plan = Plan::new(&Canvas::new(job, axis, Vec::new()), field, &mut states)?;
    let labels: Vec<_> =
        plan.triangles.iter().map(|own| states.labels(states.tape(own.state))).collect();
    let mut borders = Vec::new();
    for (cell, across) in plan.across().into_iter().enumerate() {
        for (side, other) in across.into_iter().enumerate() {
            let beyond = other.map(|other| labels[other]);
            let atom = plan.curve(plan.triangles[cell].edge(side));
            let atom = atom.filter(|_| beyond.is_none_or(|beyond| beyond > labels[cell]));
            borders.extend(atom.map(|atom| Border { side: Side::new(cell, side), atom, beyond }));
        }
    }
    let cells = plan.cells();
    Ok(Draft::new(plan.points, cells, labels.iter().copied(), borders))
}
