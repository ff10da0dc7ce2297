//! The `bc-native` command.

fn main() -> std::process::ExitCode {
    bc_native::BcCommand::main()
}
