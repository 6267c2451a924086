//! The fast classifier against the plain evaluator, on random decks.

use fastrand::Rng;
use regionc::Deck;
use regionc_csg::{Geometry, PlainEvaluator};
use regionc_math::{Point, Vector};
use regionc_model::Kind;
use regionc_tests::geometry;
use regionc_tests::trial::{Dice, Placement, cuts};

use crate::workspace::Workspace;

fn plain_labels(geometry: &Geometry, points: &[Point]) -> Vec<u32> {
    let mut plain = PlainEvaluator::new(geometry, &Point::origin());
    points.iter().map(|point| plain.move_to(point).winner(geometry.zones(Kind::Region))).collect()
}

/// Fractions of a box: a lattice that takes in its walls, and scattered points.
fn fractions(random: &mut Rng) -> Vec<Vector> {
    let node =
        |k: u32| Vector::from([k % 17, k / 17 % 17, k / 289].map(|step| f64::from(step) / 16.0));
    let scattered = (0..2000).map(|_| Vector::from_fn(|_, _| 1.2 * random.f64() - 0.1));
    (0..17 * 289).map(node).chain(scattered).collect()
}

/// Each crossing of a random line with any atom, and the middle between each two, in order.
fn points_on_a_line(geometry: &Geometry, random: &mut Rng) -> Vec<Point> {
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

fn fast_labels(deck: &std::path::Path, points: &[Point]) -> Vec<u32> {
    let points: Vec<[f64; 3]> = points.iter().map(|&point| point.into()).collect();
    Deck::open(deck).unwrap().region_labels(&points)
}

#[test]
fn equals_the_plain_evaluator_on_and_off_surfaces() {
    for seed in 0..60 {
        let workspace = Workspace::new();
        let mut random = Rng::with_seed(seed);
        let mut dice = Dice::new(seed);
        let deck = cuts::with_slip(cuts::sound(&mut dice), &mut dice);
        let path = deck.placed(Placement::ALL[seed as usize % 4]).write(&workspace.path(""));
        let geometry = geometry(&path);
        let mut points: Vec<_> =
            fractions(&mut random).into_iter().map(|at| geometry.frame().lerp(at)).collect();
        for _ in 0..100 {
            points.extend(points_on_a_line(&geometry, &mut random));
        }
        assert!(fast_labels(&path, &points) == plain_labels(&geometry, &points), "seed {seed}");
    }
}

#[test]
fn labels_survive_map_coordinates_turning_and_scaling() {
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let points: Vec<_> = (0..3000)
            .map(|_| Point::from(Vector::from_fn(|_, _| 2.4 * random.f64() - 1.2)))
            .collect();
        let labels = Placement::ALL.map(|placement| {
            let workspace = Workspace::new();
            let placed: Vec<_> = points.iter().map(|&point| placement.apply(point)).collect();
            fast_labels(
                &cuts::sound(&mut Dice::new(seed)).placed(placement).write(&workspace.path("")),
                &placed,
            )
        });
        assert!(labels[0].iter().any(|&label| label > 0));
        assert!(labels.iter().all(|other| *other == labels[0]), "seed {seed}");
    }
}
