//! Figures from the cases in `tests/cases`.

use regionc_tests::cases::Case;

use super::Bench;
use crate::Result;
use crate::process::measure;

pub(super) fn slowest_check(bench: &Bench) -> Result {
    let mut times = Vec::new();
    for case in Case::all("check") {
        let command = || Ok(case.command(&bench.program, "check"));
        times.push((measure(3, &[0, 1], command)?.seconds, case.name));
    }
    let (seconds, name) = times.iter().max_by(|a, b| a.0.total_cmp(&b.0)).ok_or("no cases")?;
    println!("  the slowest of {} cases, {name}: {seconds:.3} s", times.len());
    Ok(())
}

pub(super) fn angles(bench: &Bench) -> Result {
    println!("\nmesh, the cases");
    for case in Case::all("mesh") {
        let mut command = case.command(&bench.program, "mesh");
        let summary =
            String::from_utf8(command.arg("-o").arg(bench.path("out.vtu")).output()?.stdout)?;
        let line = summary.lines().find(|line| line.starts_with("dihedral"));
        let angles = line.and_then(|line| line.split(';').next());
        println!("  {}: {}", case.name, angles.ok_or("`mesh` printed no angles")?);
    }
    Ok(())
}
