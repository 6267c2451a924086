//! The `regionc` program.

fn main() -> std::process::ExitCode {
    regionc::command_line()
}
