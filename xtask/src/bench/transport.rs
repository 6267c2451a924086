//! Checking, labelling and measuring published OpenMC and MCNP models, beside OpenMC.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use regionc_math::{Bounds, Point, Vector};

use super::{Bench, RUNS};
use crate::process::{Cost, measure, time};
use crate::{Result, shared};

const CORE: &str = "beavrs-openmc/geometry.xml";
const POINTS: usize = 4_000_000;
/// The box round the core's vessel.
const VESSEL: Bounds =
    Bounds { min: Point::new(-241.3, -241.3, 0.0), max: Point::new(241.3, 241.3, 460.0) };

pub(super) fn models(bench: &Bench, openmc: Option<&Path>, further: &[PathBuf]) -> Result {
    let folder = shared("cases/transport")?;
    let names: BTreeMap<String, serde_json::Value> =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json"))?)?;
    let mut times = Vec::new();
    for name in names.keys() {
        let check =
            || Ok(bench.command(&bench.program, &["check", &folder.join(name).to_string_lossy()]));
        times.push((measure(3, &[0, 1, 2, 3], check)?.seconds, name));
    }
    times.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let (slowest, name) = times.last().ok_or("no models")?;
    let (median, _) = times[times.len() / 2];
    println!("\ncheck, {} OpenMC and MCNP models", times.len());
    println!("  the median {median:.3} s; the slowest, {name}, {slowest:.3} s");
    for path in further {
        let path = path.canonicalize()?;
        let check = || Ok(bench.command(&bench.program, &["check", &path.to_string_lossy()]));
        println!("  {}: {}", path.display(), measure(RUNS, &[0, 1], check)?);
    }
    bench.write("core.xml", std::fs::read(folder.join(CORE))?)?;
    println!("  the full core: {}", bench.regionc(&["check", "core.xml"])?);
    core(bench, openmc)?;
    pin_volumes(bench, openmc)
}

/// OpenMC's run for the volumes of some cells. It finds the cell of each of its random points, and does little else.
fn sample(
    bench: &Bench,
    openmc: &Path,
    model: &str,
    bounds: &Bounds,
    cells: &str,
    extent: &str,
) -> Result<Cost> {
    let [low, high] =
        [bounds.min, bounds.max].map(|corner| format!("{} {} {}", corner.x, corner.y, corner.z));
    let geometry = without_materials(&std::fs::read_to_string(bench.path(model))?);
    let (start, end) =
        geometry.find("<geometry").zip(geometry.find("</geometry>")).ok_or("no geometry")?;
    bench.write(
        "data.xml",
        "<cross_sections><library materials='H1' path='none.h5' type='neutron'/></cross_sections>",
    )?;
    let whole = format!(
        "<model><materials><cross_sections>data.xml</cross_sections></materials>{}</geometry>
         <settings><run_mode>volume</run_mode><volume_calc><domain_type>cell</domain_type><domain_ids>{cells}</domain_ids>
         {extent}<lower_left>{low}</lower_left><upper_right>{high}</upper_right></volume_calc></settings></model>",
        &geometry[start..end]
    );
    bench.write("model.xml", whole)?;
    measure(RUNS, &[0], || Ok(bench.command(openmc, &["--threads", "1"])))
}

fn pin_volumes(bench: &Bench, openmc: Option<&Path>) -> Result {
    bench.write("pins.xml", include_str!("../../../decks/pin-lattice.xml"))?;
    println!(
        "  nine tiles, volumes to 1% on one thread: {}",
        bench.regionc(&["volume", "pins.xml", "--accuracy", "1", "--threads", "1"])?
    );
    let Some(openmc) = openmc else { return Ok(()) };
    // Its error is one standard deviation, so four of them stand beside our bound.
    let extent = "<samples>100000</samples><threshold type='rel_err' threshold='0.0025'/>";
    let bounds = Bounds { min: Point::new(-1.89, -1.89, 0.0), max: Point::new(1.89, 1.89, 2.0) };
    println!("  OpenMC: {}", sample(bench, openmc, "pins.xml", &bounds, "1 2 3 4", extent)?);
    Ok(())
}

/// Without materials, OpenMC needs no nuclear data.
fn without_materials(geometry: &str) -> String {
    let mut parts = geometry.split("material=\"");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| all + "material=\"void" + &part[part.find('"').unwrap_or(0)..])
}

fn core(bench: &Bench, openmc: Option<&Path>) -> Result {
    let deck = regionc::Deck::open(bench.path("core.xml"))?;
    let mut random = fastrand::Rng::with_seed(1);
    let points: Vec<[f64; 3]> =
        (0..POINTS).map(|_| VESSEL.lerp(Vector::from_fn(|_, _| random.f64())).into()).collect();
    let ours =
        regionc::with_threads(1, || time(RUNS, || deck.region_labels(&points)).0)? / POINTS as f64;
    println!("  labelling its random points, on one thread: {:.0} ns a point", ours * 1e9);
    let volumes = bench.regionc(&["volume", "core.xml", "--accuracy", "1", "--threads", "1"])?;
    println!("  its volumes to 1%, on one thread: {volumes}");
    let Some(openmc) = openmc else { return Ok(()) };
    let seconds = |points| {
        sample(bench, openmc, "core.xml", &VESSEL, "52", &format!("<samples>{points}</samples>"))
            .map(|cost| cost.seconds)
    };
    let peer = (seconds(POINTS)? - seconds(1)?) / POINTS as f64;
    println!("  OpenMC: {:.0} ns a point; {:.1} times", peer * 1e9, peer / ours);
    Ok(())
}
