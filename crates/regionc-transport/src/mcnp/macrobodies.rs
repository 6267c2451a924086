//! MCNP's macrobodies, as their facets in the order in which MCNP numbers them.

use regionc_math::{Degrees, Placement, Point, Vector, written_normal};
use regionc_model::{Placed, Primitive};

/// An `RHP` of this height has no ends.
const ENDLESS_PRISM: f64 = 1e6;
/// The [skew](Placement::skew) that rounded digits may give the axes of a body.
const ROUNDED: f64 = 4e-3;

/// The side of a cone or cylinder whose radius is `radius + slope z`.
pub(super) fn flank(radius: f64, slope: f64) -> Primitive {
    if slope == 0.0 {
        Primitive::Cylinder([radius; 2])
    } else {
        Primitive::Cone { radius, slope, is_double: false }
    }
}

/// The planes square to an edge, at its end and at its start. An edge of no length has none.
fn ends(start: Point, edge: Vector) -> [Option<Placed>; 2] {
    [(start + edge, edge), (start, -edge)]
        .map(|(point, way)| (edge != Vector::zeros()).then(|| Placed::plane(point, way)))
}

/// A box that is endless one way has only four facets, which take the numbers from 1.
fn numbered_anew(mut facets: Vec<Option<Placed>>) -> Vec<Option<Placed>> {
    facets.retain(Option::is_some);
    facets
}

/// The plane through three points whose negative side has a fourth.
fn facing_from([a, b, c]: [Point; 3], inside: Point) -> Option<Placed> {
    let normal = written_normal(&[a, b, c]);
    Some(Placed::plane(a, normal * normal.dot(&(a - inside)).signum()))
}

/// `None` if `kind` is no macrobody, or has other numbers.
pub(super) fn facets(kind: &str, numbers: &[f64]) -> Option<Vec<Option<Placed>>> {
    // Zeros at the end of a card may be left off.
    if matches!((kind, numbers.len()), ("rhp" | "hex", 7 | 8 | 13 | 14) | ("rec", 11)) {
        return facets(kind, &[numbers, &[0.0]].concat());
    }
    let (vectors, rest) = numbers.as_chunks::<3>();
    let vectors: Vec<_> = vectors.iter().copied().map(Vector::from).collect();
    let (&first, vectors) = vectors.split_first()?;
    let base = Point::from(first);
    let capped = |side: Placed, height: Vector| [&[Some(side)][..], &ends(base, height)].concat();
    let elliptic = |height: Vector, major: Vector, minor: f64| {
        let axes = [major, height.cross(&major), height].map(|axis| axis.normalize());
        let frame =
            Some(Placement { origin: base, axes }).filter(|frame| frame.skew() < ROUNDED)?;
        Some(capped(Primitive::Cylinder([major.norm(), minor]).at(frame.squared_up()), height))
    };
    let prism = |height: Vector, sides: &[Vector]| {
        let sides = sides
            .iter()
            .flat_map(|&own| [own, -own])
            .map(|own| Some(Placed::plane(base + own, own)));
        sides
            .chain(ends(base, height).into_iter().filter(|_| height.norm() < ENDLESS_PRISM))
            .collect()
    };
    Some(match (kind, vectors, rest) {
        ("box", [_, _] | [_, _, _], []) => {
            numbered_anew(vectors.iter().flat_map(|&edge| ends(base, edge)).collect())
        }
        ("rpp", [_], []) => {
            // A length would lose the last digits of the high end.
            let pair = |(axis, &[low, high]): (usize, &[f64; 2])| {
                let plane = |place, way| {
                    (low != high).then(|| {
                        Placed::plane(Vector::ith(axis, place).into(), Vector::ith(axis, way))
                    })
                };
                (low <= high).then(|| [plane(high, 1.0), plane(low, -1.0)])
            };
            let pairs = numbers.as_chunks().0.iter().enumerate().map(pair);
            numbered_anew(pairs.collect::<Option<Vec<_>>>()?.concat())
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
            let ((sin, cos), aside) = (Degrees(60.0).sin_cos(), height.normalize().cross(&side));
            prism(height, &[side, side * cos + aside * sin, aside * sin - side * cos])
        }
        ("ell", &[second], &[radius]) => {
            // A negative radius is the short one, after the centre and the long half-axis. A positive one is
            // the long one, after two points that the manual calls the foci. MCNP is reported to put those at
            // the foci's distance from the ends instead.
            let (centre, way) = if radius > 0.0 {
                (base + (second - first) / 2.0, (second - first) / 2.0)
            } else {
                (base, second)
            };
            let [long, short] = if radius > 0.0 {
                [radius, (way.norm() * (2.0 * radius - way.norm())).sqrt()]
            } else {
                [way.norm(), -radius]
            };
            vec![Some(
                Primitive::Ellipsoid([short, short, long])
                    .at(Placement::along(centre, way.try_normalize(0.0).unwrap_or(Vector::z()))),
            )]
        }
        ("wed", &[a, b, height], []) => {
            let inside = base + (a + b) / 3.0 + height / 2.0;
            let sides = [[a, b], [b, Vector::zeros()], [a, Vector::zeros()]];
            let sides = sides.map(|[from, to]| {
                facing_from([base + from, base + to, base + to + height], inside)
            });
            [&sides[..], &ends(base, height)].concat()
        }
        ("arb", ..) if numbers.len() == 30 => {
            polyhedron(numbers[..24].as_chunks().0, &numbers[24..])?
        }
        _ => return None,
    })
}

/// Each digit of a side's number names one of its corners.
fn polyhedron(corners: &[[f64; 3]], sides: &[f64]) -> Option<Vec<Option<Placed>>> {
    let corner = |digit: char| Some(Point::from(*corners.get(digit.to_digit(10)? as usize - 1)?));
    let ring =
        |side: &f64| side.to_string().chars().filter(|&own| own != '0').map(corner).collect();
    let rings: Vec<Vec<Point>> = sides.iter().map(ring).collect::<Option<_>>()?;
    let all = rings.concat();
    let inside = Point::from(all.iter().map(|own| own.coords).sum::<Vector>() / all.len() as f64);
    let facet = |ring: &Vec<Point>| {
        if ring.is_empty() { Some(None) } else { Some(facing_from(*ring.first_chunk()?, inside)) }
    };
    rings.iter().map(facet).collect()
}
