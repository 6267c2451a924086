//! Expands MCNP's macrobodies into their facets, in the order in which MCNP numbers them.

use regionc_math::{Degrees, Placement, Point, Vector, written_normal};
use regionc_model::{Placed, Primitive};

/// An `RHP` of this height has no ends.
const ENDLESS_PRISM: f64 = 1e6;
/// The [skew](Placement::skew) that rounded digits may give the axes of a body.
const MAX_ROUNDING_SKEW: f64 = 4e-3;

/// The side of a cone or cylinder whose radius is `radius + slope z`.
pub(super) fn flank(radius: f64, slope: f64) -> Primitive {
    if slope == 0.0 {
        Primitive::Cylinder([radius; 2])
    } else {
        Primitive::Cone { radius, slope, is_double: false }
    }
}

/// The planes perpendicular to an edge, at its end and at its start. An edge of no length has none.
fn end_planes(start: Point, edge: Vector) -> [Option<Placed>; 2] {
    [(start + edge, edge), (start, -edge)].map(|(point, direction)| {
        (edge != Vector::zeros()).then(|| Placed::plane(point, direction))
    })
}

/// A box that is endless one way has only four facets, which take the numbers from 1.
fn renumbered(mut facets: Vec<Option<Placed>>) -> Vec<Option<Placed>> {
    facets.retain(Option::is_some);
    facets
}

/// The plane through three points that has `inside` on its negative side.
fn facing_from([a, b, c]: [Point; 3], inside: Point) -> Option<Placed> {
    let normal = written_normal(&[a, b, c]);
    Some(Placed::plane(a, normal * normal.dot(&(a - inside)).signum()))
}

/// The facets of a macrobody, which lies on the negative side of each. Returns `None` if `kind` is no
/// macrobody, or the numbers do not fit it.
pub(super) fn facets(kind: &str, numbers: &[f64]) -> Option<Vec<Option<Placed>>> {
    // Zeros at the end of a card may be left off.
    if matches!((kind, numbers.len()), ("rhp" | "hex", 7 | 8 | 13 | 14) | ("rec", 11)) {
        return facets(kind, &[numbers, &[0.0]].concat());
    }
    let (vectors, rest) = numbers.as_chunks::<3>();
    let vectors: Vec<_> = vectors.iter().copied().map(Vector::from).collect();
    let (&first, vectors) = vectors.split_first()?;
    let base = Point::from(first);
    let capped =
        |side: Placed, height: Vector| [&[Some(side)][..], &end_planes(base, height)].concat();
    let elliptic = |height: Vector, major: Vector, minor: f64| {
        let axes = [major, height.cross(&major), height].map(|axis| axis.normalize());
        let frame = Some(Placement { origin: base, axes })
            .filter(|frame| frame.skew() < MAX_ROUNDING_SKEW)?;
        Some(capped(Primitive::Cylinder([major.norm(), minor]).at(frame.squared_up()), height))
    };
    let prism = |height: Vector, sides: &[Vector]| {
        let sides = sides
            .iter()
            .flat_map(|&apothem| [apothem, -apothem])
            .map(|apothem| Some(Placed::plane(base + apothem, apothem)));
        sides
            .chain(end_planes(base, height).into_iter().filter(|_| height.norm() < ENDLESS_PRISM))
            .collect()
    };
    Some(match (kind, vectors, rest) {
        ("box", [_, _] | [_, _, _], []) => {
            renumbered(vectors.iter().flat_map(|&edge| end_planes(base, edge)).collect())
        }
        ("rpp", [_], []) => {
            // A length would lose the last digits of the high end.
            let pair = |(axis, &[low, high]): (usize, &[f64; 2])| {
                let plane = |place, direction| {
                    (low != high).then(|| {
                        Placed::plane(Vector::ith(axis, place).into(), Vector::ith(axis, direction))
                    })
                };
                (low <= high).then(|| [plane(high, 1.0), plane(low, -1.0)])
            };
            let pairs = numbers.as_chunks().0.iter().enumerate().map(pair);
            renumbered(pairs.collect::<Option<Vec<_>>>()?.concat())
        }
        ("rcc", &[height], &[radius]) => {
            capped(flank(radius, 0.0).at(Placement::along(base, height)), height)
        }
        ("trc", &[height], &[low, high]) => capped(
            flank(low, (high - low) / height.norm()).at(Placement::along(base, height)),
            height,
        ),
        ("rec", &[height, major, minor], []) => elliptic(height, major, minor.norm())?,
        ("rec", &[height, major], &[minor]) => elliptic(height, major, minor)?,
        ("rhp" | "hex", &[height, a, b, c], []) => prism(height, &[a, b, c]),
        ("rhp" | "hex", &[height, side], []) => {
            let (sin, cos) = Degrees(60.0).sin_cos();
            let aside = height.normalize().cross(&side);
            prism(height, &[side, side * cos + aside * sin, aside * sin - side * cos])
        }
        ("ell", &[second], &[radius]) => {
            // A negative radius is the short one, after the centre and the long half-axis. A positive one is
            // the long one, after two points that the manual calls the foci. MCNP is reported to put those at
            // the foci's distance from the ends instead.
            let (centre, direction) = if radius > 0.0 {
                (base + (second - first) / 2.0, (second - first) / 2.0)
            } else {
                (base, second)
            };
            let [long, short] = if radius > 0.0 {
                [radius, (direction.norm() * (2.0 * radius - direction.norm())).sqrt()]
            } else {
                [direction.norm(), -radius]
            };
            vec![Some(
                Primitive::Ellipsoid([short, short, long]).at(Placement::along(
                    centre,
                    direction.try_normalize(0.0).unwrap_or(Vector::z()),
                )),
            )]
        }
        ("wed", &[a, b, height], []) => {
            let inside = base + (a + b) / 3.0 + height / 2.0;
            let sides = [[a, b], [b, Vector::zeros()], [a, Vector::zeros()]];
            let sides = sides.map(|[from, to]| {
                facing_from([base + from, base + to, base + to + height], inside)
            });
            [&sides[..], &end_planes(base, height)].concat()
        }
        ("arb", ..) if numbers.len() == 30 => {
            polyhedron(numbers[..24].as_chunks().0, &numbers[24..])?
        }
        _ => return None,
    })
}

/// The facets of an `ARB`. Each digit of a side's number names one of its corners.
fn polyhedron(corners: &[[f64; 3]], sides: &[f64]) -> Option<Vec<Option<Placed>>> {
    let corner = |digit: char| Some(Point::from(*corners.get(digit.to_digit(10)? as usize - 1)?));
    let ring =
        |side: &f64| side.to_string().chars().filter(|&digit| digit != '0').map(corner).collect();
    let rings: Vec<Vec<Point>> = sides.iter().map(ring).collect::<Option<_>>()?;
    let all = rings.concat();
    let inside =
        Point::from(all.iter().map(|vertex| vertex.coords).sum::<Vector>() / all.len() as f64);
    let facet = |ring: &Vec<Point>| {
        if ring.is_empty() { Some(None) } else { Some(facing_from(*ring.first_chunk()?, inside)) }
    };
    rings.iter().map(facet).collect()
}
