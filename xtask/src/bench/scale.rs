//! The prover's times, and how time and memory grow with ten times the input.

use super::{Bench, cases, decks};
use crate::Result;
use crate::process::Cost;

pub(super) fn check(bench: &Bench) -> Result {
    println!("\ncheck");
    cases::slowest_check(bench)?;
    let proved = |deck: String| {
        bench.write("deck.lgi", deck).and_then(|_| bench.regionc(&["check", "deck.lgi"]))
    };
    println!("  17 by 17 fuel pins: {}", proved(decks::pins(17))?);
    for count in [200, 1000] {
        println!("  a polycrystal of {count} grains: {}", proved(decks::polycrystal(count)?)?);
    }
    compare("1,000 and 10,000 spheres", |count| proved(decks::grains(1000 * count)))?;
    compare("200 and 2,000 level beds", |count| proved(decks::beds(200 * count, 0.0)))?;
    compare("200 and 2,000 dipping beds", |count| proved(decks::beds(200 * count, 0.2)))?;
    compare("four sheets of 20,000 and 200,000 triangles", |count| {
        proved(decks::strata(bench, 20_000 * count, false)?)
    })?;
    compare("the same, with a pinch-out over half the model", |count| {
        proved(decks::strata(bench, 20_000 * count, true)?)
    })
}

pub(super) fn growth(bench: &Bench) -> Result {
    println!("\nten times the input");
    bench.write("grains1k.lgi", decks::grains(1000))?;
    compare("label, 200,000 and 2M rows of CSV", |count| {
        let mut random = fastrand::Rng::with_seed(1);
        let rows = (0..200_000 * count).map(|id| {
            format!("{id},{:.9},{:.9},{:.9}\n", random.f64(), random.f64(), random.f64())
        });
        bench.write(
            "table.csv",
            ["id,x,y,z\n".into()].into_iter().chain(rows).collect::<String>(),
        )?;
        bench.regionc(&["label", "grains1k.lgi", "table.csv", "-o", "out.csv"])
    })?;
    for format in ["inp", "vtu", "msh"] {
        compare(&format!("label, 125,000 and 1.26M hexahedra of .{format}"), |count| {
            let name = format!("grid.{format}");
            let size = if count == 1 { "0.02" } else { "0.00926" };
            crate::succeed(
                bench
                    .command(
                        &bench.program,
                        &["mesh", "layers.lgi", "--grid", "hex", "--size", size, "-o", &name],
                    )
                    .stdout(std::process::Stdio::null()),
            )?;
            bench.regionc(&["label", "grains1k.lgi", &name, "-o", &format!("out.{format}")])
        })?;
    }
    for format in ["fehmn", "exo"] {
        compare(&format!("mesh, such grids to .{format}"), |count| {
            let size = if count == 1 { "0.02" } else { "0.00926" };
            bench.regionc(&[
                "mesh",
                "layers.lgi",
                "--grid",
                "hex",
                "--size",
                size,
                "-o",
                &format!("out.{format}"),
            ])
        })?;
    }
    compare("run, a loop of 20,000 and 200,000 commands", |count| {
        bench.write(
            "loop.lgi",
            format!(
                "cmo/create/a\nloop/do/X/1,{},1/loop_end/createpts/xyz/1,1,1/X,0,0/X,0,0\n",
                20_000 * count
            ),
        )?;
        bench.regionc(&["run", "loop.lgi"])
    })?;
    compare("mask, 1,000 and 10,000 circles on 4096 x 4096", |count| {
        let mut random = fastrand::Rng::with_seed(1);
        bench.write(
            "many.reg",
            (0..1000 * count)
                .map(|_| format!("circle({},{},12)\n", random.u32(..4096), random.u32(..4096)))
                .collect::<String>(),
        )?;
        bench.regionc(&["mask", "--size", "4096x4096", "many.reg", "-o", "many.fits"])
    })
}

/// Prints the costs at one and ten times some size.
fn compare(title: &str, cost_at: impl Fn(usize) -> Result<Cost>) -> Result {
    let (small, large) = (cost_at(1)?, cost_at(10)?);
    println!("  {title}: {small}; {large}; {:.1} times the time", large.seconds / small.seconds);
    Ok(())
}
