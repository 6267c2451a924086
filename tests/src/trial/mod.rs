//! Random decks whose truth is known, and the judging of regionc's verdicts on them.
//!
//! Nothing here uses regionc's own geometry: decks are written as text, and only the public
//! library reads them. The truth comes from construction or from exact arithmetic. Only for decks
//! that are changed at random is it sampled, and there it must not change with the deck's disguise.

pub mod beads;
mod dice;
mod draft;
mod families;
mod placement;
mod reference;
mod shape;
mod side;
mod universes;

use std::collections::BTreeSet;
use std::path::Path;

use regionc::{Deck, Options, Report, Verdict};

pub use self::dice::Dice;
pub use self::draft::Draft;
pub use self::families::{Family, cuts};
pub use self::placement::Placement;
use self::reference::Reference;

type Point = nalgebra::Point3<f64>;
type Vector = nalgebra::Vector3<f64>;

/// What is known of a deck.
#[derive(Clone, Debug)]
enum Truth {
    /// It breaks just these rules.
    Breaks(BTreeSet<&'static str>),
    /// It breaks this rule, within a distance of a place, and perhaps others.
    Planted { rule: &'static str, place: Point, reach: f64 },
    /// It was changed at random, so its faults can only be sampled for.
    Unknown,
}

impl Truth {
    const SOUND: Self = Self::Breaks(BTreeSet::new());
}

/// Makes the deck for `seed` in `folder`, and gives regionc's verdict or says why that is wrong.
pub fn run(family: Family, seed: u64, folder: &Path) -> Result<Verdict, String> {
    let mut dice = Dice::new(seed);
    let Some((draft, truth)) = family.draw(&mut dice) else { return universes::run(seed, folder) };
    let verdict = judge(&draft.disguised(&mut dice), &truth, &mut dice, folder)?;
    if matches!(truth, Truth::Unknown) && verdict != Verdict::Undecided {
        let plain = folder.join("plain");
        std::fs::create_dir_all(&plain).map_err(|cause| cause.to_string())?;
        match judge(&draft, &truth, &mut dice, &plain)? {
            Verdict::Undecided => return Ok(Verdict::Undecided),
            other if other != verdict => return Err(format!("{other}, but {verdict} in disguise")),
            _ => {}
        }
    }
    Ok(verdict)
}

/// Writes and checks a deck, and judges its labels and its report.
fn judge(draft: &Draft, truth: &Truth, dice: &mut Dice, folder: &Path) -> Result<Verdict, String> {
    let options = draft.tolerance().into_iter().fold(Options::new(), Options::tolerance);
    let deck = options.open(draft.write(folder)).map_err(|error| error.to_string())?;
    let report = deck.check().map_err(|error| error.to_string())?;
    let reference = Reference::new(draft);
    judge_labels(&deck, draft, &reference, dice)
        .and_then(|()| judge_report(&report, draft, truth, &reference, dice))
        .map_err(|fault| format!("{fault}\n{report}"))?;
    Ok(report.verdict())
}

/// Fails if a witness is false, or the errors disagree with the truth.
fn judge_report(
    report: &Report,
    draft: &Draft,
    truth: &Truth,
    reference: &Reference,
    dice: &mut Dice,
) -> Result<(), String> {
    let errors = || report.findings().filter(|finding| finding.is_error());
    for finding in errors() {
        if !finding
            .witness()
            .is_some_and(|witness| reference.confirms(finding.rule(), &witness.into()))
        {
            return Err(format!("a false witness of `{}`", finding.rule()));
        }
    }
    let reported: BTreeSet<_> = errors().map(|finding| finding.rule()).collect();
    match (report.verdict(), truth) {
        (Verdict::Undecided, _) => Ok(()),
        (Verdict::Proved, Truth::Unknown) => {
            reference.find_fault(dice).map_or(Ok(()), |at| Err(format!("a wrong proof, at {at}")))
        }
        (_, Truth::Unknown) => Ok(()),
        (_, Truth::Breaks(rules)) if reported == *rules => Ok(()),
        (Verdict::Proved, _) => Err(format!("a wrong proof, of {truth:?}")),
        (_, Truth::Breaks(rules)) if rules.is_empty() => Err("a false alarm".into()),
        (_, Truth::Breaks(rules)) => Err(format!("the wrong rules, for {rules:?}")),
        (_, Truth::Planted { rule, place, reach }) => {
            let place = draft.placement.apply(*place);
            let reach = reach * draft.placement.scale();
            // The first witness of separate parts may lie in either.
            let is_there = |witness: [f64; 3]| {
                *rule == "disconnected" || (Point::from(witness) - place).norm() <= reach
            };
            let is_found = errors()
                .any(|finding| finding.rule() == *rule && finding.witness().is_some_and(is_there));
            is_found.then_some(()).ok_or_else(|| format!("the `{rule}` at {place} is missed"))
        }
    }
}

/// How many points are labelled. There must be enough to make the classifier prune.
const LABELLED: usize = 1500;
/// How many of those labels are compared with the reference.
const COMPARED: usize = 40;

fn judge_labels(
    deck: &Deck,
    draft: &Draft,
    reference: &Reference,
    dice: &mut Dice,
) -> Result<(), String> {
    let points: Vec<[f64; 3]> =
        (0..LABELLED).map(|_| draft.placement.apply(dice.anywhere()).into()).collect();
    let mut labelled = points.iter().zip(deck.region_labels(&points)).take(COMPARED);
    match labelled.find(|&(&point, label)| !reference.allows_label(&point.into(), label)) {
        Some((point, label)) => Err(format!("a wrong label, {label} at {point:?}")),
        None => Ok(()),
    }
}
