//! The `farfield` binary.

fn main() -> std::process::ExitCode {
    farfield::main()
}
