//! A zone's volume within one box, from the exact lengths that it cuts out of random lines.

use crate::{Bounds, Geometry, Point, Tape, Truth, Valuation, Vector};

/// Each pair of lines is mirrored in the box's middle, which cancels the slope of a surface.
const PAIRS: usize = 3;

/// What the lines through a box show.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    /// Without bias, whatever lies in the box.
    pub volume: f64,
    pub variance: f64,
    /// The lines ran along it.
    pub axis: usize,
    /// Whether some atom may bound the zone here, and no line met it doing so.
    pub is_blind: bool,
}

/// A box's side for the choice of an axis, which must not fall on one that it is flat along.
pub(super) fn weighed(weight: f64, length: f64) -> f64 {
    if length > 0.0 { weight * length } else { -1.0 }
}

/// The zone is where the output 0 of `tape` holds, and no other does.
pub(super) fn sample(geometry: &Geometry, tape: &Tape, bounds: &Bounds, seed: u64) -> Sample {
    let (size, centre) = (bounds.size(), bounds.centre());
    let normals: Vector =
        tape.atoms().iter().map(|&atom| geometry[atom].measure(&centre).1.abs()).sum();
    let mut tracer = Tracer {
        geometry,
        tape,
        axis: normals.zip_map(&size, weighed).imax(),
        bounds,
        random: fastrand::Rng::with_seed(seed),
        seen: vec![false; tape.atoms().len()],
        crossings: Vec::new(),
        distances: Vec::new(),
        valuation: Valuation::default(),
    };
    let volumes = [(); PAIRS].map(|()| {
        let place = Vector::from_fn(|_, _| tracer.random.f64());
        bounds.content() * (tracer.share(place) + tracer.share(place.map(|x| 1.0 - x))) / 2.0
    });
    let volume = volumes.iter().sum::<f64>() / PAIRS as f64;
    let squares: f64 = volumes.iter().map(|own| (own - volume) * (own - volume)).sum();
    let variance = squares / (PAIRS * (PAIRS - 1)) as f64;
    Sample { volume, variance, axis: tracer.axis, is_blind: tracer.seen.contains(&false) }
}

struct Tracer<'a> {
    geometry: &'a Geometry,
    tape: &'a Tape,
    bounds: &'a Bounds,
    /// The lines run along it.
    axis: usize,
    random: fastrand::Rng,
    /// By slot: whether a line has entered or left the zone at the atom.
    seen: Vec<bool>,
    crossings: Vec<(f64, usize)>,
    distances: Vec<f64>,
    valuation: Valuation,
}

impl Tracer<'_> {
    /// The share that the zone has of the line through `place`, which is in fractions of the box.
    fn share(&mut self, mut place: Vector) -> f64 {
        place[self.axis] = 0.0;
        let (origin, direction) = (self.bounds.lerp(place), Vector::ith(self.axis, 1.0));
        let (length, tolerance) = (self.bounds.size()[self.axis], self.geometry.tolerance());
        let mut crossings = std::mem::take(&mut self.crossings);
        crossings.clear();
        for (slot, &atom) in self.tape.atoms().iter().enumerate() {
            self.geometry[atom].crossings(&origin, &direction, tolerance, &mut self.distances);
            crossings.extend(
                self.distances.drain(..).filter(|&own| own < length).map(|own| (own, slot)),
            );
        }
        crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let (mut start, mut total, mut before) = (0.0, 0.0, None);
        let together = crossings.chunk_by(|a, b| b.0 - a.0 <= 2.0 * tolerance);
        for next in together.chain([&[][..]]) {
            let end = next.first().map_or(length, |own| own.0);
            // Not the middle: an open sheet's side can change where no triangle is crossed.
            let probe = origin + direction * (start + (end - start) * self.random.f64());
            let is_in = self.holds(&probe);
            total += if is_in { end - start } else { 0.0 };
            if let Some((was_in, last)) = before.replace((is_in, next))
                && was_in != is_in
            {
                last.iter().for_each(|&(_, slot)| self.seen[slot] = true);
            }
            start = end;
        }
        self.crossings = crossings;
        total / length
    }

    fn holds(&mut self, point: &Point) -> bool {
        let signs =
            self.tape.atoms().iter().map(|&atom| self.geometry[atom].sign(point, 0.0).into());
        self.tape.evaluate(signs, &mut self.valuation);
        self.tape.results(&self.valuation).all(|(key, truth)| (truth == Truth::Yes) == (key == 0))
    }
}
