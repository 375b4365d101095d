//! The list of commands, with their examples.

use clap::{Parser, Subcommand, ValueEnum};

use super::args::{ParseArgs, ServeArgs};
use super::{playground, train, workbench};

const EXAMPLES: &str = "\
Examples:
  conjoin parse                        type, and watch the graph grow
  conjoin parse -g home --define demo  the same with voice commands
  conjoin playground                   the same in a browser, with a grammar to edit
  conjoin help parse                   every option, and more examples";

const PARSE_EXAMPLES: &str = "\
Examples:
  echo 'Kim ate pears and Lee plums' | conjoin parse --output pretty --emit final
  echo 'Kim ate pears and Lee plums' | conjoin parse --output svg > gapping.svg
  echo 'turn off the hallway and kitchen lights' | conjoin parse -g home --define demo -o meaning
  conjoin parse --emit final corpus.txt > parses.jsonl
  recogniser | conjoin parse --input vosk --grammar home --define names.json";

const SERVE_EXAMPLES: &str = "\
Examples:
  conjoin serve --listen unix:conjoin.sock --http 7461
  conjoin serve --listen 7460 --grammar home --define names.json --input vosk
  conjoin serve --listen 0.0.0.0:7460 --secret-file secret.txt";

/// Parses word by word with a tree-adjoining grammar, and streams the derivation graphs.
#[derive(Parser)]
#[command(name = "conjoin", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Parse standard input or files to standard output
    #[command(args_override_self = true, after_help = PARSE_EXAMPLES)]
    Parse(Box<ParseArgs>),
    /// Parse for clients on TCP, Unix sockets and WebSocket
    #[command(args_override_self = true, after_help = SERVE_EXAMPLES)]
    Serve(Box<ServeArgs>),
    /// Try sentences and write a grammar in a web page
    #[command(after_help = playground::EXAMPLES)]
    Playground(playground::PlaygroundArgs),
    /// Train a model on a treebank, or weights on sentences or chosen derivations
    #[command(after_help = train::EXAMPLES)]
    Train(Box<train::TrainArgs>),
    #[command(flatten)]
    Workbench(workbench::Command),
    /// Print the JSON Schema of requests or of events
    Schema { side: Side },
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(conjoin completions bash)")]
    Completions { shell: clap_complete::Shell },
    /// Print the man page, or that of one command
    #[command(after_help = "Example:\n  conjoin man parse | man -l -")]
    Man { command: Option<String> },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Side {
    Request,
    Event,
}
