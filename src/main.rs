//! The `rulebench` command.

fn main() -> std::process::ExitCode {
    rulebench::run()
}
