//! The `conjoin` command. It uses the library as any other program would.

mod cli;
mod server;

/// Graphs and events are many small allocations, which this serves faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
