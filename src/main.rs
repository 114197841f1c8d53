//! The `jumpwise` command.

fn main() -> std::process::ExitCode {
    jumpwise::command_line()
}
