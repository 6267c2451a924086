//! Looking for faults as the peers do, but harder: along random lines, at every crossing of a
//! surface and between each two, so that no layer is too thin to be seen.

use fastrand::Rng;
use regionc::{Deck, Report, Verdict};
use regionc_csg::{Geometry, Kind, PlainEvaluator, Point, Sign, Vector};

use crate::Placement;
use crate::random::RandomDeck;

/// Each crossing of a random line with any atom, and the middle between each two, in order.
pub fn points_on_a_line(geometry: &Geometry, random: &mut Rng) -> Vec<Point> {
    let surfaces: Vec<_> =
        geometry.model().surfaces().map(|(id, _)| geometry.sides(id).le).collect();
    let frame = geometry.frame();
    let mut draw = || Vector::from([0; 3].map(|_| random.f64()));
    let way = draw().add_scalar(-0.5).normalize();
    let length = 2.0 * frame.size().norm();
    let start = frame.lerp(draw()) - way * (length / 2.0);
    let mut stops = geometry.crossings(&geometry.tape(surfaces.iter().copied()), &start, &way);
    stops.retain(|&distance| distance < length);
    stops
        .windows(2)
        .flat_map(|pair| [pair[0].midpoint(pair[1]), pair[1]])
        .map(|distance| start + way * distance)
        .collect()
}

fn owners(geometry: &Geometry, plain: &PlainEvaluator) -> usize {
    geometry.zones(Kind::Region).iter().filter(|zone| plain.holds(zone.formula)).count()
}

/// Whether the point is on an exterior surface, and whether on an interior one.
fn contacts(geometry: &Geometry, plain: &PlainEvaluator) -> [bool; 2] {
    [true, false].map(|exterior| {
        geometry.model().surfaces().any(|(id, surface)| {
            surface.boundary.is_exterior() == exterior && plain.side(id) == Sign::On
        })
    })
}

/// A point at fault on one of so many lines, by the plain evaluator.
pub fn find_fault(geometry: &Geometry, lines: usize, random: &mut Rng) -> Option<Point> {
    let mut plain = PlainEvaluator::new(geometry, &Point::origin());
    (0..lines).find_map(|_| {
        let points = points_on_a_line(geometry, random);
        let seen: Vec<_> = points
            .iter()
            .map(|point| (owners(geometry, plain.move_to(point)), contacts(geometry, &plain)))
            .collect();
        let is_fault =
            |&index: &usize| match (seen[index], index % 2 == 1 && index + 1 < seen.len()) {
                ((2.., _), _) => true,
                ((own, [false, on_interior]), true) => {
                    let before = seen[index - 1].0 > 0;
                    let after = seen[index + 1].0 > 0;
                    on_interior && ((own == 0 && before && after) || before != after)
                }
                _ => false,
            };
        (0..seen.len()).find(is_fault).map(|index| points[index])
    })
}

/// Whether the plain evaluator agrees with each witness of an error.
fn witnesses_hold(geometry: &Geometry, report: &Report) -> bool {
    report.findings().filter(|finding| finding.is_error()).all(|finding| {
        let plain =
            PlainEvaluator::new(geometry, &finding.witness().unwrap_or([f64::NAN; 3]).into());
        let is_on = geometry.atoms().any(|(atom, _)| plain.sign(atom) == Sign::On);
        match (finding.rule(), owners(geometry, &plain)) {
            ("overlap", 2..) | ("void", 0) | ("disconnected", 1..) => !is_on,
            ("interface-shared", 2..) | ("interface-unowned", 0) => is_on,
            _ => false,
        }
    })
}

/// The verdict on a random deck, or why it is wrong. Even seeds are sound, and odd ones mutated.
pub fn trial(seed: u64, lines: usize, folder: &std::path::Path) -> Result<Verdict, String> {
    let is_sound = seed.is_multiple_of(2);
    let deck = if is_sound {
        RandomDeck::sound(seed / 2)
    } else {
        RandomDeck::sound(seed / 2).mutated(seed)
    };
    let path = deck.write(Placement::ALL[(seed / 2 % 4) as usize], folder);
    let report =
        Deck::open(&path).and_then(|deck| deck.check()).map_err(|error| error.to_string())?;
    let geometry = crate::geometry(&path);
    match report.verdict() {
        Verdict::Violated if is_sound => Err(format!("a false alarm:\n{report}")),
        Verdict::Violated if !witnesses_hold(&geometry, &report) => {
            Err(format!("a false witness:\n{report}"))
        }
        Verdict::Proved => find_fault(&geometry, lines, &mut Rng::with_seed(seed))
            .map_or(Ok(Verdict::Proved), |point| Err(format!("wrongly proved, at {point}"))),
        verdict => Ok(verdict),
    }
}
