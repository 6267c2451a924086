//! The `regionc` program, built here so that the tests can find it.

fn main() -> std::process::ExitCode {
    regionc::command_line()
}
