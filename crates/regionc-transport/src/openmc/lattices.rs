//! Reads OpenMC's lattices. A tile's universe has its origin at the tile's middle.

use regionc_diagnostic::Result;
use regionc_math::{Placement, Point, Vector};
use regionc_model::{Lattice, TileIndex, Tiling};
use regionc_syntax::openmc::Element;

use crate::assembly::{Assembly, FillTable, UniverseKey, tile_count};

/// How a lattice's tiles are laid out.
struct TileGrid {
    /// The centre of the tile whose indices are all 0.
    centre: Point,
    /// The vectors from a tile to those across its sides.
    steps: Vec<Vector>,
    /// The lowest index along each step.
    first: TileIndex,
    counts: [u32; 3],
    /// The tiles of one layer, as the file lists them.
    layer: Vec<[i32; 2]>,
}

/// Adds a `<lattice>` or a `<hex_lattice>`.
pub(super) fn add(element: &Element, assembly: &mut Assembly) -> Result<()> {
    let is_hexagonal = element.name == "hex_lattice";
    let pitch = element.reals("pitch")?;
    let TileGrid { centre, steps, first, counts, layer } =
        if is_hexagonal { hexagonal } else { rectangular }(element, &pitch)?;
    let sides = steps.iter().map(|step| step * (2.0 / step.norm_squared())).collect();
    let tiling = Tiling::new(centre, sides, is_hexagonal)
        .filter(|_| pitch.iter().all(|&length| length > 0.0));
    let tiling = tiling.ok_or_else(|| {
        element.fault("pitch", "must be positive, and give tiles of a usable size")
    })?;

    let universes = element.counts("universes")?;
    let wanted = layer.len() * counts[2] as usize;
    if universes.len() != wanted {
        return Err(element.fault(
            "universes",
            &format!("has {}, but the lattice has {wanted} tiles", universes.len()),
        ));
    }
    let mut fills = FillTable::default();
    let mut fill_index = |number: u32| {
        assembly
            .fill(UniverseKey::Numbered(number), Placement::at(centre), element.span)
            .map(|fill| fills.intern(fill))
    };
    let outer = element.count("outer")?.map(&mut fill_index).transpose()?;
    let mut listed = vec![outer; tile_count(counts, element.span)?];
    for (index, number) in universes.into_iter().enumerate() {
        let [i, j] = [0, 1].map(|axis| (layer[index % layer.len()][axis] - first[axis]) as usize);
        listed[(index / layer.len() * counts[1] as usize + j) * counts[0] as usize + i] =
            Some(fill_index(number)?);
    }
    assembly.add_lattice(
        element.id()?,
        element.span,
        Lattice { tiling, fills: fills.list, first, counts, listed, outer },
    )
}

/// A point with as many coordinates as the lattice has directions.
fn point(element: &Element, name: &str, directions: usize) -> Result<Point> {
    let given = element.reals(name)?;
    if given.len() != directions {
        return Err(element.fault(name, &format!("must be {directions} numbers here")));
    }
    Ok(Vector::from_fn(|axis, _| given.get(axis).copied().unwrap_or(0.0)).into())
}

/// The grid of a `<lattice>`. Rows are listed from the top down.
fn rectangular(element: &Element, pitch: &[f64]) -> Result<TileGrid> {
    let given = element.counts("dimension")?;
    if !(2..=3).contains(&given.len()) || given.contains(&0) {
        return Err(element.fault("dimension", "must be two or three counts"));
    }
    let size = point(element, "pitch", given.len())?;
    let counts = [0, 1, 2].map(|axis| given.get(axis).copied().unwrap_or(1));
    tile_count(counts, element.span)?;
    let rows = (0..counts[1] as i32).rev();
    Ok(TileGrid {
        centre: point(element, "lower_left", given.len())? + size.coords / 2.0,
        steps: pitch.iter().enumerate().map(|(axis, &length)| Vector::ith(axis, length)).collect(),
        first: [0; 3],
        counts,
        layer: rows.flat_map(|j| (0..counts[0] as i32).map(move |i| [i, j])).collect(),
    })
}

/// The grid of a `<hex_lattice>`. Tiles are listed as a picture of them reads: from the top down, and
/// then from the left.
fn hexagonal(element: &Element, pitch: &[f64]) -> Result<TileGrid> {
    let rings = element
        .count("n_rings")?
        .filter(|&rings| rings > 0)
        .ok_or_else(|| element.fault("n_rings", "must be a count"))?;
    let layers = element.count("n_axial")?;
    if layers == Some(0) {
        return Err(element.fault("n_axial", "must be a count"));
    }
    let directions = 2 + usize::from(layers.is_some());
    let counts = [2 * rings - 1, 2 * rings - 1, layers.unwrap_or(1)];
    tile_count(counts, element.span)?;
    if pitch.len() != directions - 1 {
        return Err(element.fault("pitch", "must be one number, or two with `n_axial`"));
    }
    let slant = pitch[0] * 0.75f64.sqrt();
    let half = pitch[0] / 2.0;
    let (step_i, step_j, lift) = match &*element.field("orientation").unwrap_or("y").to_lowercase()
    {
        "x" => (Vector::new(pitch[0], 0.0, 0.0), Vector::new(half, slant, 0.0), 0),
        "y" => (Vector::new(slant, half, 0.0), Vector::new(0.0, pitch[0], 0.0), 1),
        _ => return Err(element.fault("orientation", "must be `x` or `y`")),
    };
    let up = pitch.get(1).map(|&height| Vector::ith(2, height));
    let last = rings as i32 - 1;
    let all = (-last..=last).flat_map(|i| (-last..=last).map(move |j| [i, j]));
    let mut layer: Vec<_> = all.filter(|[i, j]| (i + j).abs() <= last).collect();
    layer.sort_by_key(|&[i, j]| (-(lift * i + 2 * j), i));
    Ok(TileGrid {
        centre: point(element, "center", directions)?
            - up.unwrap_or_default() * (f64::from(counts[2]) - 1.0) / 2.0,
        steps: [step_i, step_j, step_j - step_i].into_iter().chain(up).collect(),
        first: [-last, -last, 0],
        counts,
        layer,
    })
}
