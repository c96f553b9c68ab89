//! The `leuvenshtein` command. Its code is in the library, so that the Python package has it too.

fn main() -> std::process::ExitCode {
    leuvenshtein::command::main(std::env::args_os()).into()
}
