//! Traces faults to their causes, so that one mistake gives one finding.

mod reversal;
mod slivers;
mod voids;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use regionc_csg::Zone;
use regionc_diagnostic::Rule;
use regionc_model::SurfaceId;

pub(crate) use self::slivers::{Remedy, tolerances_for};
use crate::Roster;
use crate::context::Context;
use crate::fault::Fault;
use crate::survey::Survey;

type Faults = Vec<(Rule, Fault)>;

/// Faults of one rule that have one cause.
pub(crate) struct Cluster {
    pub rule: Rule,
    pub cause: Cause,
    /// The faults, from the thickest. There is at least one.
    pub faults: Vec<Fault>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cause {
    /// The cluster has just one fault.
    Single,
    /// All the faults involve this region or material.
    Zone(Zone),
    /// All the faults vanish, and no others appear, if the sides of these surfaces are swapped.
    Reversed(Vec<SurfaceId>),
    /// A lone overlap vanishes if the sides of these surfaces are swapped, but a forgotten
    /// subtraction explains it as well.
    PerhapsReversed(Vec<SurfaceId>),
    /// All the faults are as thin as rounded digits make them.
    Slivers,
    /// Several regions lack a material, as when one `mregion` is missing.
    Unfilled,
}

/// A finished survey, against which variants of the geometry are compared to confirm a cause.
#[derive(Clone, Copy)]
pub(crate) struct Baseline<'a> {
    pub context: &'a Context<'a>,
    pub roster: &'a Roster,
    pub survey: &'a Survey,
    /// The work that each search of a variant may take.
    pub budget: u64,
}

impl Baseline<'_> {
    /// Groups faults by their causes. If there are slivers or doubts, also looks for a tolerance
    /// that settles them.
    pub(crate) fn trace(&self, faults: Faults, has_doubts: bool) -> (Vec<Cluster>, Option<Remedy>) {
        let (mut slivers, mut faults) = slivers::sift(self.context, self.roster, faults);
        let remedy = ((has_doubts && faults.is_empty()) || !slivers.is_empty())
            .then(|| slivers::remedy(self, &mut slivers, &mut faults))
            .flatten();
        let (surfaces, reversed, faults) = reversal::sift(self, faults);

        let turned = match reversed[..] {
            [(Rule::Overlap, _)] => Cause::PerhapsReversed(surfaces),
            _ => Cause::Reversed(surfaces),
        };
        (
            clusters(
                self.context,
                self.roster,
                [(turned, reversed), (Cause::Slivers, slivers)],
                faults,
            ),
            remedy,
        )
    }
}

/// Groups faults by their causes, without checking any variant.
pub(crate) fn plain_clusters(context: &Context, roster: &Roster, faults: Faults) -> Vec<Cluster> {
    let (slivers, others) = slivers::sift(context, roster, faults);
    clusters(context, roster, [(Cause::Slivers, slivers)], others)
}

/// Makes clusters of the faults whose causes are `known`, and groups the `others` by what they
/// share.
fn clusters(
    context: &Context,
    roster: &Roster,
    known: impl IntoIterator<Item = (Cause, Faults)>,
    others: Faults,
) -> Vec<Cluster> {
    let mut clusters = Vec::new();
    for (cause, faults) in known {
        let cluster = |(rule, faults)| Cluster::new(rule, cause.clone(), faults);
        clusters.extend(by_rule(faults).into_iter().map(cluster));
    }
    for (rule, faults) in by_rule(others) {
        match rule {
            Rule::Void => {
                let voids = voids::merge(context, roster, faults).into_iter();
                clusters.extend(voids.map(|void| Cluster::new(rule, Cause::Single, vec![void])));
            }
            Rule::MaterialGap if faults.len() > 2 => {
                clusters.push(Cluster::new(rule, Cause::Unfilled, faults))
            }
            _ => clusters.extend(clusters_by_zone(rule, faults)),
        }
    }
    clusters
}

impl Cluster {
    fn new(rule: Rule, cause: Cause, mut faults: Vec<Fault>) -> Self {
        debug_assert!(!faults.is_empty(), "a cluster has a fault");
        faults.sort_by(|a, b| b.size.thickness.total_cmp(&a.size.thickness));
        Self { rule, cause, faults }
    }
}

fn by_rule(faults: Faults) -> BTreeMap<Rule, Vec<Fault>> {
    let mut sorted = BTreeMap::<_, Vec<_>>::new();
    for (rule, fault) in faults {
        sorted.entry(rule).or_default().push(fault);
    }
    sorted
}

/// Groups faults greedily: the zone with the most faults left takes them all, as long as it has
/// several. Each fault that remains is a cluster by itself.
pub(crate) fn clusters_by_zone(rule: Rule, faults: Vec<Fault>) -> Vec<Cluster> {
    // Each bed of a stack has two interfaces, and each of those can be wrong by itself.
    let least = if rule == Rule::Overlap { 2 } else { 3 };
    let mut involving = BTreeMap::<_, (Zone, Vec<usize>)>::new();
    for (index, fault) in faults.iter().enumerate() {
        for zone in &fault.zones {
            let (_, indices) = involving.entry(zone.id).or_insert((*zone, Vec::new()));
            indices.push(index);
        }
    }
    let mut queue: BinaryHeap<_> =
        involving.iter().map(|(&id, (_, indices))| (indices.len(), Reverse(id))).collect();
    let mut left: Vec<_> = faults.into_iter().map(Some).collect();
    let mut clusters = Vec::new();
    while let Some((count, Reverse(id))) = queue.pop().filter(|&(count, _)| count >= least) {
        let (zone, indices) = &involving[&id];
        let unclaimed = indices.iter().filter(|&&index| left[index].is_some()).count();
        if unclaimed < count {
            queue.push((unclaimed, Reverse(id)));
        } else {
            let faults = indices.iter().filter_map(|&index| left[index].take()).collect();
            clusters.push(Cluster::new(rule, Cause::Zone(*zone), faults));
        }
    }
    let single = |fault| Cluster::new(rule, Cause::Single, vec![fault]);
    clusters.into_iter().chain(left.into_iter().flatten().map(single)).collect()
}
