//! Refuses work that would not fit in memory or in the index types, before it starts.

use regionc_diagnostic::{Diagnostic, Result, Rounded};

/// Node and cell indices, with the bits that sides take, must fit 32 bits.
const MAX_ITEMS: f64 = 500e6;

/// Makes sure that `count` of `what`, at `bytes_each`, fit the index types and the memory.
pub fn check_fits(count: f64, bytes_each: f64, what: &str) -> Result<()> {
    if !count.is_finite() {
        return Err(Diagnostic::error(format!(
            "this needs far more than the limit of {MAX_ITEMS} {what}"
        )));
    }
    let gigabytes = |bytes: f64| Rounded(bytes / 1e9, 2);
    let need = count * bytes_each;
    let limit = match available_memory() {
        Some(memory) if need > memory => format!("only {} GB are available", gigabytes(memory)),
        _ if count > MAX_ITEMS => format!("the limit is {MAX_ITEMS} {what}"),
        _ => return Ok(()),
    };
    Err(Diagnostic::error(format!(
        "about {} {what} would need {} GB of memory, and {limit}",
        Rounded(count, 2),
        gigabytes(need)
    )))
}

/// The least of the free memory, the control group's limit and the process's, where the system
/// tells them.
fn available_memory() -> Option<f64> {
    let number_after = |path: &str, key: &str| {
        let text = std::fs::read_to_string(path).ok()?;
        text.split_once(key)?.1.split_whitespace().next()?.parse::<f64>().ok()
    };
    let limits = [
        number_after("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes * 1024.0),
        number_after("/sys/fs/cgroup/memory.max", ""),
        number_after("/proc/self/limits", "Max address space"),
    ];
    limits.into_iter().flatten().reduce(f64::min)
}
