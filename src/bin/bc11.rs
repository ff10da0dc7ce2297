//! The `bc11` command.

fn main() -> std::process::ExitCode {
    bc11_cli::main()
}
