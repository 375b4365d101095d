//! What the command says about itself: schemas, completions and man pages.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use conjoin::protocol::json;

use super::commands::{Cli, Side};
use super::exit::Exit;

pub fn schema(side: Side) -> Result<(), Exit> {
    let schema = match side {
        Side::Request => json::request_schema(),
        Side::Event => json::event_schema(),
    };
    io::stdout().write_all(schema.as_bytes()).map_err(Exit::writing)
}

pub fn completions(shell: Shell) -> Result<(), Exit> {
    // The generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "conjoin", &mut script);
    io::stdout().write_all(&script).map_err(Exit::writing)
}

pub fn man(name: Option<&str>) -> Result<(), Exit> {
    let mut all = Cli::command().disable_help_subcommand(true);
    all.build();
    let command = name.map_or(Ok(&all), |name| {
        all.find_subcommand(name)
            .ok_or_else(|| Exit::Usage(format!("there is no command `{name}`")))
    })?;
    let page = Man::new(command.clone()).source(concat!("conjoin ", env!("CARGO_PKG_VERSION")));
    page.render(&mut io::stdout().lock()).map_err(Exit::writing)
}
