//! Whole processes beside LaGriT, Gmsh and funtools. A peer that is not at hand is left out.

use std::path::Path;

use super::{Bench, RUNS};
use crate::Result;
use crate::process::measure;

const INCLUSIONS: &str = "\
surface/outer/reflect/box/0,0,0/1,1,1
surface/a/intrface/sphere/0.3,0.3,0.4/0.2
surface/b/intrface/sphere/0.7,0.7,0.6/0.22
region/a/le a
region/b/le b
region/matrix/le outer and gt a and gt b
";

const MASK: &str = "circle(4000,4000,3000)&!pie(4000,4000,60,120); ellipse(2000,6000,1500,700,30)|box(6000,2000,1800,900,20); \
    annulus(4096,4096,3100,4000,n=8); -circle(4000,3000,300)";
const MASK_REORDERED: &str = "-circle(4000,3000,300); !pie(4000,4000,60,120)&circle(4000,4000,3000); \
    box(6000,2000,1800,900,20)|ellipse(2000,6000,1500,700,30); annulus(4096,4096,3100,4000,n=8)";

/// 1,053,696 tetrahedra, whose nodes are not on a lattice.
const TETRAHEDRA: &str = "\
cmo/create/hex///hex
createpts/brick/xyz/57,57,57/0,0,0/1,1,1/1,1,1
cmo/addatt/hex/wave
math/sin/hex/wave/1,0,0/hex/xic
math/multiply/hex/wave/1,0,0/hex/wave/0.05
math/add/hex/zic/1,0,0/hex/zic/hex/wave
hextotet/6/tet/hex
";

/// Each is timed as the difference that its last line makes.
const COMMANDS: [(&str, &str); 2] = [
    ("stor", "dump/stor/out/tet"),
    (
        "interpolate",
        "cmo/create/cloud\ncreatepts/xyz/100,100,100/0,0,0.05/1,1,1/0,0,0\ncmo/addatt/cloud/wave\n\
         interpolate/continuous/cloud/wave/1,0,0/tet/wave",
    ),
];

pub(super) fn lagrit(bench: &Bench, lagrit: Option<&Path>) -> Result {
    println!("\nrun");
    let both = |deck: &str| -> Result<_> {
        let peer = |lagrit: &Path| {
            measure(1, &[0], || {
                let mut command = bench.command(lagrit.canonicalize()?, &[]);
                command.stdin(std::fs::File::open(bench.path(deck))?);
                Ok(command)
            })
        };
        Ok((bench.regionc(&["run", deck])?, lagrit.map(peer).transpose()?))
    };
    for name in ["layers", "grains", "strata", "delaunay"] {
        match both(&format!("{name}.lgi"))? {
            (ours, Some(peer)) => {
                println!(
                    "  {name}: {ours}; LaGriT {peer}; {:.0} times",
                    peer.seconds / ours.seconds
                )
            }
            (ours, None) => println!("  {name}: {ours}"),
        }
    }
    for (name, lines) in COMMANDS {
        let timed = |lines: &str| {
            bench.write("command.lgi", format!("{TETRAHEDRA}{lines}\nfinish\n"))?;
            both("command.lgi")
        };
        let (preparation, _) = lines.rsplit_once('\n').unwrap_or_default();
        let (before, peer_before) = timed(preparation)?;
        let (after, peer_after) = timed(lines)?;
        let ours = after.seconds - before.seconds;
        print!("  {name}: {ours:.2} s of {after}");
        if let Some((before, after)) = peer_before.zip(peer_after) {
            let peer = after.seconds - before.seconds;
            print!("; LaGriT {peer:.1} s of {after}; {:.0} times", peer / ours);
        }
        println!();
    }
    Ok(())
}

pub(super) fn gmsh(bench: &Bench) -> Result {
    bench.write("inclusions.lgi", INCLUSIONS)?;
    println!(
        "\nmesh, a cube with two inclusions; regionc's time includes checking and writing .vtu"
    );
    let cells_and_seconds = |size: &str| -> Result<_> {
        let arguments = ["mesh", "inclusions.lgi", "--size", size, "-o", "out.vtu"];
        let summary =
            String::from_utf8(bench.command(&bench.program, &arguments).output()?.stdout)?;
        let cells: f64 =
            summary.split_whitespace().nth(2).ok_or("`mesh` printed no summary")?.parse()?;
        let cost = bench.regionc(&arguments)?;
        println!("  {cells} cells: {cost}; {:.0} bytes a cell", 1e6 * cost.megabytes / cells);
        let unaudited = bench.regionc(&[&arguments[..], &["--allow", "unfaithful"]].concat())?;
        println!(
            "    the audit adds {:.0}% to {unaudited}",
            100.0 * (cost.seconds / unaudited.seconds - 1.0)
        );
        Ok((cells, cost.seconds))
    };
    let (coarse_cells, coarse_seconds) = cells_and_seconds("0.021")?;
    let (fine_cells, fine_seconds) = cells_and_seconds("0.00975")?;
    println!(
        "  {:.1} times the cells in {:.1} times the time",
        fine_cells / coarse_cells,
        fine_seconds / coarse_seconds
    );
    let script = bench.write("gmsh_peer.py", include_str!("gmsh_peer.py"))?;
    for (algorithm, number) in [("its default", "1"), ("HXT", "10")] {
        let output =
            bench.command("python3", &[]).arg(&script).args(["0.0165", number]).output()?;
        let numbers: Vec<f64> = String::from_utf8(output.stdout)?
            .split_whitespace()
            .filter_map(|word| word.parse().ok())
            .collect();
        match numbers[..] {
            [cells, seconds] => {
                let ratio = (seconds / cells) / (coarse_seconds / coarse_cells);
                println!(
                    "  Gmsh with {algorithm}, meshing alone: {cells} cells in {seconds:.2} s; {ratio:.1} times for each cell"
                );
            }
            _ => println!("  Gmsh's Python module is not installed"),
        }
    }
    Ok(())
}

pub(super) fn voronoi(bench: &Bench) -> Result {
    bench.write("inclusions.lgi", INCLUSIONS)?;
    println!("\nvoronoi, the cube with two inclusions, checked and written as .uge");
    let arguments = ["mesh", "inclusions.lgi", "--size", "0.0115", "--voronoi", "-o", "out.uge"];
    let summary = String::from_utf8(bench.command(&bench.program, &arguments).output()?.stdout)?;
    let cost = measure(1, &[0], || Ok(bench.command(&bench.program, &arguments)))?;
    println!("  {}: {cost}", summary.lines().next().unwrap_or_default());
    Ok(())
}

pub(super) fn funtools(bench: &Bench) -> Result {
    println!("\nmask, 8192 x 8192 to FITS");
    let fresh = |program: &std::ffi::OsStr, arguments: &[&str]| {
        let _absent = std::fs::remove_file(bench.path("mask.fits"));
        Ok(bench.command(program, arguments))
    };
    let cost_of = |regions| {
        measure(3 * RUNS, &[0], || {
            fresh(
                bench.program.as_ref(),
                &[
                    "mask",
                    "--size",
                    "8192x8192",
                    "--pie-zero",
                    "x",
                    "-o",
                    "mask.fits",
                    "--",
                    regions,
                ],
            )
        })
    };
    let cost = cost_of(MASK)?;
    let reordered = cost_of(MASK_REORDERED)?;
    println!("  {cost}; with the operands in another order {reordered}");
    std::fs::rename(bench.path("mask.fits"), bench.path("image.fits"))?;
    match measure(3, &[0], || {
        fresh("funimage".as_ref(), &[&format!("image.fits[{MASK}]"), "mask.fits", "mask=all"])
    }) {
        Ok(peer) => println!("  funimage {peer}; {:.0} times", peer.seconds / cost.seconds),
        Err(cause) => println!("  {cause}"),
    }
    Ok(())
}
