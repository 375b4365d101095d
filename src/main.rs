//! The `conjoin` command. It uses the library as any other program would.

mod cli;
mod protocol;
mod server;

fn main() -> std::process::ExitCode {
    cli::run()
}
