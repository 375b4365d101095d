//! Time for each token and peak memory, through the public API on one core.
//!
//! `cargo bench` runs every case, and `cargo bench -- xtag load` those with `xtag` or `load` in
//! their names. Each case runs in a process of its own, so that its peak memory is its own.
//! scripts/benchmark gives it jobs of its own.

mod cases;
mod job;
mod measure;

use std::process::{Command, ExitCode};

use cases::CASES;
use measure::Outcome;

/// The command's own.
#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Tells a child process which case to run.
const CHILD_FLAG: &str = "--case";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match &arguments[..] {
        [flag, name] if flag == CHILD_FLAG => run_case(name),
        [flag, job] if flag == "--job" => job::run(job).map(|result| println!("{result}")),
        // `cargo test --all-targets` runs benchmarks too, unoptimised and without this flag.
        _ if !arguments.iter().any(|argument| argument == "--bench") => Ok(()),
        _ => run_all(&arguments),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run_all(arguments: &[String]) -> Outcome<()> {
    let filters: Vec<_> = arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    let names = CASES.map(|(name, _)| name);
    let wanted =
        |name: &&str| filters.is_empty() || filters.iter().any(|part| name.contains(*part));
    if !names.iter().any(wanted) {
        return Err(format!("no case matches; the cases are {}", names.join(", ")).into());
    }
    println!("{}", measure::heading());
    let mut failed = Vec::new();
    for name in names.into_iter().filter(wanted) {
        if !Command::new(std::env::current_exe()?).args([CHILD_FLAG, name]).status()?.success() {
            failed.push(name);
        }
    }
    if failed.is_empty() { Ok(()) } else { Err(format!("failed: {}", failed.join(", ")).into()) }
}

fn run_case(wanted: &str) -> Outcome<()> {
    let (name, run) = CASES.into_iter().find(|(name, _)| *name == wanted).ok_or("no such case")?;
    match run() {
        Ok(measurement) => println!("{}", measurement.row(name)),
        Err(error) if error.is::<cases::Missing>() && std::env::var_os("CI").is_none() => {
            println!("{name} skipped: {error}");
        }
        Err(error) => return Err(error),
    }
    Ok(())
}
