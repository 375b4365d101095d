//! The grammar writer's commands.

use clap::Subcommand;

use super::exit::Exit;

#[derive(Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Result<(), Exit> {
    match command {}
}
