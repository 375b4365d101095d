//! `conjoin playground`: the daemon on loopback, set up for writing a grammar in the page.

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use clap::{Args, Parser};
use conjoin::Grammar;

use super::args::ServeArgs;
use super::exit::{Exit, tell};
use super::{names, serve};
use crate::server::Desk;

const USUAL_PORT: u16 = 7461;

pub const EXAMPLES: &str = "\
Examples:
  conjoin playground                  edit the tutorial's grammar
  conjoin playground mine.ctag        follow a file as you save it
  conjoin playground sentences.yaml --define names.json";

#[derive(Args)]
pub struct PlaygroundArgs {
    /// A native grammar or Home Assistant's templates; the page follows it, and never writes to it
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,
    /// The port on loopback [default: 7461, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Names for open classes, as JSON entries of `define`, in place of the demo house
    #[arg(long, value_name = "FILE")]
    define: Option<PathBuf>,
    /// Bytes of grammar text that the page may send
    #[arg(long, value_name = "N", default_value_t = 16 << 20)]
    max_grammar_bytes: u32,
}

#[derive(Parser)]
struct Daemon {
    #[command(flatten)]
    args: ServeArgs,
}

pub fn run(args: PlaygroundArgs) -> Result<(), Exit> {
    args.file.as_ref().map(Grammar::files_at).transpose().map_err(Exit::Grammar)?;
    let names = args.define.as_deref().map(names::read).transpose()?;
    let is_free = || TcpListener::bind((Ipv4Addr::LOCALHOST, USUAL_PORT)).is_ok();
    let port = args.port.unwrap_or_else(|| if is_free() { USUAL_PORT } else { 0 });
    let bytes = args.max_grammar_bytes;
    let flags = format!(
        "serve --http 127.0.0.1:{port} --no-secret --log-level warn --max-grammar-bytes {bytes}"
    );
    let mut daemon = Daemon::parse_from(flags.split(' ')).args;
    // The text comes in one message, where JSON's escapes make it longer.
    let line_bytes = &mut daemon.common.limits.max_line_bytes;
    *line_bytes = (bytes as usize).saturating_mul(2).max(*line_bytes);
    daemon.desk = Some(Desk { file: args.file, names: names.map(|it| it.definitions) });
    tell("Open the address below in a browser. Ctrl-C stops the playground.");
    serve::run(&daemon)
}
