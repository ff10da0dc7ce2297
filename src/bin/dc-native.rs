//! The `dc-native` command.

fn main() -> std::process::ExitCode {
    bc_native::DcCommand::main()
}
