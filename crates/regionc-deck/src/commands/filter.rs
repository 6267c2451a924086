//! `filter`: of points that coincide, all but one are marked for removal.

use regionc_csg::{Bounds, Point};
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::NodeIndex;
use rustc_hash::FxHashMap;

use crate::args::Args;
use crate::node_type::{DUD, PARENT};
use crate::object::MeshObject;
use crate::selection::Place;
use crate::session::Session;

pub(crate) fn keep_newest(session: &mut Session, args: &mut Args) -> Result<()> {
    filter(session.active(), args, true)
}

pub(crate) fn keep_oldest(session: &mut Session, args: &mut Args) -> Result<()> {
    filter(session.active(), args, false)
}

fn filter(object: &mut MeshObject, args: &mut Args, newest_stays: bool) -> Result<()> {
    let mut nodes = object.select(Place::Nodes, args)?;
    let tolerance = args.real_or("the tolerance", object.epsilon())?;
    if tolerance < 0.0 {
        return Err(Diagnostic::error("the tolerance must not be negative").at(args.last().span));
    }

    // The first in this order stays. Where an attribute decides, a tie goes to the oldest.
    if let Some(factor) = args.try_keyword(&[("min", 1.0), ("max", -1.0)]) {
        let attribute = object.attribute_on(args.name("an attribute")?, Place::Nodes)?;
        nodes.sort_by(|&a, &b| {
            (factor * object.value(attribute, a)).total_cmp(&(factor * object.value(attribute, b)))
        });
    } else if newest_stays {
        nodes.reverse();
    }
    args.eat(&["nocheck"]);
    merge(object, nodes, tolerance);
    Ok(())
}

/// Puts the earliest of `nodes` in the place of those that lie on it, and marks them for removal.
pub(super) fn merge(object: &mut MeshObject, mut nodes: Vec<NodeIndex>, tolerance: f64) {
    // A parent and its children coincide on purpose.
    let parents = object.parents();
    nodes.retain(|&node| parents[node as usize] == node && object.types()[node as usize] != PARENT);
    let keepers = keepers(&object.mesh.points, &nodes, tolerance);
    let columns = object.columns();
    for (node, _) in (0..).zip(&keepers).filter(|(node, keeper)| node != *keeper) {
        columns.types[node as usize] = DUD;
    }
    for node in columns.cells.nodes_mut().iter_mut() {
        *node = keepers[*node as usize];
    }
}

/// For each point, the earliest of `nodes` within `tolerance` that is itself kept, or itself.
fn keepers(points: &[Point], nodes: &[NodeIndex], tolerance: f64) -> Vec<NodeIndex> {
    let bounds = Bounds::around(nodes.iter().map(|&node| points[node as usize]));
    // Buckets are so much wider than the tolerance that a search seldom needs more than one.
    let width = (7.3 * tolerance).max(1.37e-9 * bounds.size().max()).max(f64::MIN_POSITIVE);
    let bucket = |point: &Point, shift: f64| {
        (point - bounds.min).map(|x| ((x + shift) / width + 0.5).floor() as i64)
    };
    let mut keepers: Vec<_> = (0..points.len() as NodeIndex).collect();
    let mut first_in_bucket =
        FxHashMap::<[i64; 3], NodeIndex>::with_capacity_and_hasher(nodes.len(), Default::default());
    let mut next_in_bucket: Vec<Option<NodeIndex>> = vec![None; points.len()];
    for &node in nodes {
        let point = &points[node as usize];
        let low = bucket(point, -tolerance);
        let high = bucket(point, tolerance);
        let keys = (low.x..=high.x).flat_map(|x| {
            (low.y..=high.y).flat_map(move |y| (low.z..=high.z).map(move |z| [x, y, z]))
        });
        let members = |key| {
            std::iter::successors(first_in_bucket.get(&key).copied(), |&member: &NodeIndex| {
                next_in_bucket[member as usize]
            })
        };
        let twin = keys
            .flat_map(members)
            .find(|&other| (points[other as usize] - point).norm() <= tolerance);
        match twin {
            Some(keeper) => keepers[node as usize] = keeper,
            None => {
                next_in_bucket[node as usize] =
                    first_in_bucket.insert(bucket(point, 0.0).into(), node)
            }
        }
    }
    keepers
}
