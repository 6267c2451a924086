//! Figures from the cases in `tests/cases`.

use regionc_tests::cases::Case;

use super::Bench;
use crate::Result;
use crate::process::measure;

const GMSH_SECONDS: &str = "40";

pub(super) fn slowest_check(bench: &Bench) -> Result {
    let mut times = Vec::new();
    for case in Case::all("check") {
        let command = || Ok(case.command(&bench.program, "check"));
        times.push((measure(3, &[0, 1], command)?.seconds, case.name));
    }
    let (seconds, name) = times.iter().max_by(|(a, _), (b, _)| a.total_cmp(b)).ok_or("no cases")?;
    println!("  the slowest of {} cases, {name}: {seconds:.3} s", times.len());
    Ok(())
}

pub(super) fn shapes(bench: &Bench) -> Result {
    println!("\nmesh, thin, long and fine parts");
    let script = bench.write("gmsh_shapes.py", include_str!("gmsh_shapes.py"))?;
    for case in Case::all("shapes") {
        let command = || {
            let mut command = case.command(&bench.program, "mesh");
            command.arg("-o").arg(bench.path("out.vtu"));
            command
        };
        let cost = measure(3, &[0], || Ok(command()))?;
        let unaudited = measure(3, &[0], || {
            let mut command = command();
            command.args(["--allow", "unfaithful"]);
            Ok(command)
        })?;
        let summary = String::from_utf8(command().output()?.stdout)?;
        let errors = summary.lines().filter_map(|line| {
            line.strip_suffix('%')?.rsplit([' ', '<', '+', '-']).next()?.parse().ok()
        });
        let error = errors.fold(0.0, f64::max);
        let cells = summary.split(": ").nth(1).and_then(|rest| rest.split(" and").next());
        let mut peer = bench.command("timeout", &[GMSH_SECONDS, "python3"]);
        peer.arg(&script)
            .arg(case.folder.join(format!("{}.lgi", case.name)))
            .args(case.words("options"));
        let peer = peer.output()?;
        let peer = match peer.status.code() {
            Some(0) => String::from_utf8(peer.stdout)?,
            Some(124) => format!("not done in {GMSH_SECONDS} s"),
            _ => String::from_utf8(peer.stderr)?.lines().last().unwrap_or("it failed").into(),
        };
        println!(
            "  {}: {}, error {error}%, {cost}, of which the audit {:.3} s; Gmsh: {}",
            case.name,
            cells.ok_or("`mesh` printed no count")?,
            cost.seconds - unaudited.seconds,
            peer.trim()
        );
    }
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
