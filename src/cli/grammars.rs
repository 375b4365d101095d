//! From the command line's grammars and choices to a service that clients can use.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use conjoin::protocol::session::{Catalogue, Edition, Service};
use conjoin::protocol::settings::{Emit, Limits, Settings};
use conjoin::{Grammar, GrammarError, Options, Weights};

use super::args::{Common, GrammarArgs, LimitArgs, Switch};
use super::exit::{Exit, tell};
use super::names;
use super::view::Style;

/// More warnings than this are only counted, unless they are asked for.
const WARNINGS_SHOWN: usize = 3;

/// An utterance's charts may take one part in this many of the daemon's memory.
const UTTERANCES_IN_MEMORY: usize = 3;
/// The same for an event's JSON, which takes some fifteen times its size to build.
const EVENTS_IN_MEMORY: usize = 64;

/// Where a named grammar comes from.
pub struct Origin {
    pub name: String,
    source: PathBuf,
    side_file: Option<PathBuf>,
    weights: Option<PathBuf>,
}

impl Origin {
    pub fn read(&self) -> Result<Grammar, GrammarError> {
        match &self.side_file {
            Some(side_file) => Grammar::load_with(&self.source, side_file),
            None => Grammar::load(&self.source),
        }
    }

    pub fn weights(&self) -> Result<Option<Arc<Weights>>, String> {
        self.weights.as_deref().map(read_weights).transpose()
    }

    /// Reads it, and tells its warnings.
    fn load(&self, all_warnings: bool) -> Result<Grammar, GrammarError> {
        let grammar = self.read()?;
        match grammar.warnings() {
            warnings if all_warnings || warnings.len() <= WARNINGS_SHOWN => {
                warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
            }
            warnings => {
                tell(&format!("{}: {} warnings; --warnings lists them", self.name, warnings.len()));
            }
        }
        Ok(grammar)
    }
}

impl GrammarArgs {
    /// Loads the grammar of a command that takes only one.
    pub fn load(&self) -> Result<Grammar, Exit> {
        match &origins(self)?[..] {
            [origin] => origin.load(self.warnings).map_err(Exit::Grammar),
            _ => Err(Exit::Usage("this command takes one --grammar".to_owned())),
        }
    }

    /// The options that were chosen, with the library's own limits.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.adjunction = self.adjunction.map(Into::into);
        options.coordination = self.coordination == Switch::On;
        options.features = self.features == Switch::On;
        // The tools for grammar writers read only what the grammar derives.
        options.approximate = false;
        options.start.clone_from(&self.start);
        options
    }
}

pub fn read_weights(path: &Path) -> Result<Arc<Weights>, String> {
    Weights::load(path).map(Arc::new).map_err(|error| error.to_string())
}

/// Loads every grammar.
pub fn service(args: &Common, style: Style) -> Result<(Service, Vec<Origin>), Exit> {
    service_within(args, style, usize::MAX)
}

/// The same, with limits that fit into `memory` bytes.
pub fn service_within(
    args: &Common,
    style: Style,
    memory: usize,
) -> Result<(Service, Vec<Origin>), Exit> {
    let mut origins = origins(&args.grammar)?;
    attach(&mut origins, "--weights", &args.weights, |origin| &mut origin.weights)?;
    let (defaults, mut limits) = (settings(args, style, &origins[0].name)?, limits(&args.limits));
    limits.chart_bytes = limits.chart_bytes.min(memory / UTTERANCES_IN_MEMORY);
    limits.event_bytes = limits.event_bytes.min(memory / EVENTS_IN_MEMORY);
    let catalogue = Catalogue::default();
    let offers_all = args.grammar.grammars.iter().eq(Grammar::built_in_names().map(Path::new));
    for (index, origin) in origins.iter().enumerate() {
        let weights = origin.weights().map_err(Exit::Io)?;
        let grammar = origin.load(args.grammar.warnings);
        let edition =
            grammar.and_then(|grammar| Edition::new(grammar, weights, defaults.recipe(&limits)));
        // An option such as --start need not suit the grammars that nobody asked for.
        if edition.is_ok() || index == 0 || !offers_all {
            catalogue.publish(&origin.name, edition.map_err(Exit::Grammar)?);
        }
    }
    let (input, names) = (args.input.format, BTreeMap::new());
    let mut service = Service { catalogue, defaults, input, limits, names, secret: None };
    args.define.iter().try_for_each(|argument| define(&mut service, argument))?;
    Ok((service, origins))
}

/// Gives the names in a file to each grammar that takes them.
fn define(service: &mut Service, argument: &Path) -> Result<(), Exit> {
    let (name, file) = split_name(argument);
    let definitions = names::read(file)?;
    let grammars = name.map_or_else(|| service.catalogue.names(), |name| vec![name.to_owned()]);
    let results: Vec<_> = grammars.iter().map(|it| service.define(it, &definitions)).collect();
    for warning in results.iter().flatten().flatten() {
        tell(&format!("warning: {}: {warning}", file.display()));
    }
    match results.into_iter().reduce(|first, other| other.or(first)) {
        Some(Err(fault)) => Err(Exit::Io(format!("{}: {}", file.display(), fault.message))),
        _ => Ok(()),
    }
}

fn origins(args: &GrammarArgs) -> Result<Vec<Origin>, Exit> {
    let mut origins: Vec<Origin> = Vec::new();
    for argument in &args.grammars {
        let (name, source) = split_name(argument);
        let stem = || source.file_stem().map_or("grammar".into(), |stem| stem.to_string_lossy());
        let name = name.map_or_else(|| stem().into_owned(), str::to_owned);
        if origins.iter().any(|origin| origin.name == name) {
            let message =
                format!("two grammars are named `{name}`; name one with --grammar NAME=G");
            return Err(Exit::Usage(message));
        }
        origins.push(Origin { name, source: source.to_owned(), side_file: None, weights: None });
    }
    attach(&mut origins, "--side-file", &args.side_files, |origin| &mut origin.side_file)?;
    Ok(origins)
}

/// Gives each file of an option to the grammar that it names, or else to the first.
fn attach(
    origins: &mut [Origin],
    option: &str,
    arguments: &[PathBuf],
    field: fn(&mut Origin) -> &mut Option<PathBuf>,
) -> Result<(), Exit> {
    for (name, file) in arguments.iter().map(|argument| split_name(argument)) {
        let origin = origins.iter_mut().find(|origin| name.is_none_or(|name| name == origin.name));
        let origin = origin.ok_or_else(|| {
            Exit::Usage(format!("{option}: no grammar is named `{}`", name.unwrap_or_default()))
        })?;
        if field(origin).replace(file.to_owned()).is_some() {
            return Err(Exit::Usage(format!("`{}` can have only one {option}", origin.name)));
        }
    }
    Ok(())
}

/// Splits `NAME=PATH`, unless the whole is the name of a file.
fn split_name(argument: &Path) -> (Option<&str>, &Path) {
    match argument.to_str().and_then(|text| text.split_once('=')) {
        Some((name, path)) if !name.is_empty() && !name.contains('/') && !argument.exists() => {
            (Some(name), Path::new(path))
        }
        _ => (None, argument),
    }
}

fn settings(args: &Common, style: Style, name: &str) -> Result<Settings, Exit> {
    let Common { grammar, input, output, limits, .. } = args;
    if output.best > limits.max_best {
        let message = format!("--best can be at most {}; see --max-best", limits.max_best);
        return Err(Exit::Usage(message));
    }
    if output.emit == Some(Emit::Delta) && style != Style::Json {
        return Err(Exit::Usage("--emit delta goes only with --output json".to_owned()));
    }
    let usual =
        if matches!(style, Style::Json | Style::Pretty) { Emit::Partial } else { Emit::Final };
    Ok(Settings {
        grammar: name.to_owned(),
        emit: output.emit.unwrap_or(usual),
        best: output.best,
        readings: output.readings,
        derived: output.subject().has_tree() || output.derived || style == Style::Brackets,
        details: output.details,
        clauses: output.clauses || style == Style::Clauses,
        arcs: output.arcs,
        dependencies: style == Style::Conllu,
        meanings: !matches!(style, Style::Conllu | Style::Clauses | Style::Brackets),
        // An approximate analysis gives CoNLL-U all its dependencies, and says what is amiss.
        explain: style != Style::Conllu || output.approximate == Switch::Off,
        context: conjoin::protocol::request::context(input.here.clone(), None),
        merge: output.merge,
        approximate: output.approximate == Switch::On,
        model: args.model == Switch::On,
        beam: args.beam,
        surprisal: output.surprisal,
        adjunction: grammar.adjunction,
        coordination: grammar.coordination == Switch::On,
        features: grammar.features == Switch::On,
        start: grammar.start.clone(),
        punctuation: input.punctuation,
        cut: input.cut.map(|cut| cut == Switch::On),
        robust: input.robust.map(|robust| robust == Switch::On),
        silence_ms: input.silence_ms,
        stabilise: input.stabilise,
    })
}

fn limits(args: &LimitArgs) -> Limits {
    Limits {
        tokens: args.max_tokens,
        token_bytes: args.max_token_bytes,
        work: args.max_work,
        chart_bytes: args.max_chart_bytes,
        gap_depth: args.max_gap_depth,
        remnants: args.max_remnants,
        clauses: args.max_clauses,
        definitions: args.max_definitions,
        meaning_steps: args.max_meaning_steps,
        meaning_depth: args.max_meaning_depth,
        readings: args.max_readings,
        event_bytes: args.max_event_bytes,
        line_bytes: args.max_line_bytes,
        json_depth: args.max_json_depth,
        best: args.max_best,
        alternatives: args.max_alternatives,
        streams: args.max_streams,
        variants: args.max_variants,
        grammar_bytes: args.max_grammar_bytes,
        connections: None,
        idle_seconds: None,
    }
}
