//! The few lines that say what a check proved of a geometry.

use regionc_check::{Answer, DomainSource, Outcome, Outskirts};
use regionc_csg::Csg;
use regionc_diagnostic::{Rounded, Rule, counted};
use regionc_math::Point;
use regionc_model::Kind;

pub(super) fn of(geometry: &Csg, outcome: &Outcome) -> String {
    let model = geometry.model();
    let materials = geometry.zones(Kind::Material).len();
    let name =
        if model.name.is_empty() { String::new() } else { format!("geometry `{}`: ", model.name) };
    if outcome.answers.is_empty() {
        let reason = if geometry.zones(Kind::Region).is_empty() {
            "there are no regions or materials"
        } else {
            "every region is set aside"
        };
        return format!("  {name}{reason}, so nothing was left to prove\n");
    }
    let materials = if materials > 0 {
        format!(" and {}", counted(materials, "material"))
    } else {
        String::new()
    };
    let regions = match geometry {
        Csg::Flat(_) => counted(outcome.roster.members.len(), "region"),
        Csg::Nested(hierarchy) => {
            let count = hierarchy.universes().len();
            let cells = counted(
                hierarchy.universes().iter().map(|universe| universe.cells().len()).sum(),
                "cell",
            );
            if count > 1 { format!("{count} universes and lattices with {cells}") } else { cells }
        }
    };
    let mut text = format!(
        "  {name}{regions}{materials}, to a tolerance of {}\n",
        Rounded(geometry.tolerance(), 2)
    );

    let corner = |point: Point| {
        point.iter().map(|&x| Rounded(x, 10).to_string()).collect::<Vec<_>>().join(",")
    };
    let reason = match outcome.domain_source {
        DomainSource::Model => None,
        DomainSource::Given => Some("as given"),
        DomainSource::Points => Some("the extent of the deck's points"),
        DomainSource::Surroundings => Some("as the model has no end; `--bounds` gives another"),
    };
    if let Some(reason) = reason {
        text += &format!(
            "  within the box from {} to {}, {reason}\n",
            corner(outcome.domain.min),
            corner(outcome.domain.max)
        );
    }
    if let Some(Outskirts { core, reach }) = outcome.outskirts {
        text += &format!(
            "  overlaps and voids were also looked for from {} out to {} away, to {} of their distance\n",
            Rounded(core.size().max() / 2.0, 2),
            Rounded(reach.size().max() / 2.0, 2),
            Rounded(Outskirts::RELATIVE_TOLERANCE, 2)
        );
    } else if outcome.domain_source == DomainSource::Surroundings
        && !model.rules.is_planar
        && geometry.is_box_conclusive()
    {
        text += "  and beyond it, where nothing changes\n";
    }
    let headings = [
        (Answer::Proved, "proved"),
        (Answer::Waived, "proved apart from waivers"),
        (Answer::ProvedElsewhere, "proved apart from overlaps"),
        (Answer::ProvedByObject, "proved for each mesh object"),
        (Answer::ProvedCoarsely, "proved to a coarser tolerance"),
        (Answer::Allowed, "allowed"),
        (Answer::Skipped, "left until the void is mended"),
        (Answer::Undecided, "undecided"),
        (Answer::Violated, if model.rules.allows_overlap { "found" } else { "violated" }),
    ];
    for (answer, heading) in headings {
        let rules = outcome.answers.iter().filter(|&&(_, given)| given == answer);
        let rules: Vec<_> = rules
            .map(
                |&(rule, _)| {
                    if answer <= Answer::ProvedCoarsely { claim(rule) } else { rule.name() }
                },
            )
            .collect();
        if !rules.is_empty() {
            text += &format!("  {heading}: {}\n", rules.join(", "));
        }
    }
    text
}

/// What holds if `rule` is proved.
fn claim(rule: Rule) -> &'static str {
    match rule {
        Rule::Overlap => "no overlap",
        Rule::Void => "no void",
        Rule::InterfaceShared => "no interface shared",
        Rule::InterfaceUnowned => "no interface unowned",
        Rule::Boundary => "sound boundaries",
        Rule::Disconnected => "connected",
        Rule::MaterialGap => "a material everywhere",
        _ => rule.name(),
    }
}
