//! Timing whole processes and pieces of work.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::Result;

/// What a process took.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.3} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

/// The median by time of `runs` runs of the command that `make` gives. It must end with one of
/// the `expected` statuses.
pub(crate) fn measure(
    runs: usize,
    expected: &[i32],
    make: impl Fn() -> Result<Command>,
) -> Result<Cost> {
    let once = |_| {
        // On Linux a child's peak memory starts at its parent's, so that is first reset.
        let _ = std::fs::write("/proc/self/clear_refs", "5");
        let mut command = make()?;
        let start = Instant::now();
        let used = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .map_err(|cause| format!("cannot run {command:?}: {cause}"))?
            .wait4()?;
        if !used.status.code().is_some_and(|code| expected.contains(&code)) {
            return Err(format!("{command:?} ended with {}", used.status).into());
        }
        Ok(Cost {
            seconds: start.elapsed().as_secs_f64(),
            megabytes: used.rusage.maxrss as f64 / 1e6,
        })
    };
    let mut costs = (0..runs).map(once).collect::<Result<Vec<_>>>()?;
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(costs[runs / 2])
}

/// The median seconds of `runs` runs of some work, and its last result.
pub(crate) fn time<T>(runs: usize, mut work: impl FnMut() -> T) -> (f64, T) {
    let mut once = || {
        let start = Instant::now();
        let result = work();
        (start.elapsed().as_secs_f64(), result)
    };
    let mut seconds: Vec<_> = (1..runs).map(|_| once().0).collect();
    let (last, result) = once();
    seconds.push(last);
    seconds.sort_by(f64::total_cmp);
    (seconds[runs / 2], result)
}
