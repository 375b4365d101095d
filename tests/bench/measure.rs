//! Timing a stream, and the table of results.

use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use conjoin::meaning::Interpreter;
use conjoin::{Definition, FinalStatus, Grammar, Options, Parser, Stream};
use serde_json::{Value, json};

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// What is done and timed for each token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Adding it.
    Finals,
    /// The same, and each final is interpreted.
    Meanings,
    /// Adding it and drawing one partial graph.
    Partials,
    /// The same, after adding all the tokens before it anew, as a batch parser would.
    Prefixes,
    /// Revoking it.
    Revoke,
}

#[derive(Default)]
pub struct Utterance {
    pub text: String,
    /// The text is as typed, for the parser to tokenise.
    pub raw: bool,
    pub definitions: Vec<Definition>,
}

/// One pass over the input in a fresh process, so caches start cold as they do for a user.
#[derive(Default)]
pub struct Measurement {
    /// Reading the grammar's files.
    load: Duration,
    compile: Duration,
    tokens: Vec<Duration>,
    /// The processor time for the tokens and the final of each utterance.
    utterances: Vec<Duration>,
    counts: Vec<String>,
    parsed: usize,
    inexact: usize,
    items: u64,
    unifications: u64,
}

impl Measurement {
    pub fn take(
        source: &Path,
        options: &Options,
        mode: Mode,
        utterances: &[Utterance],
    ) -> Outcome<Self> {
        let began = Instant::now();
        let grammar = Arc::new(Grammar::load(source)?);
        let load = began.elapsed();
        let parser = Parser::new(grammar.clone(), options)?;
        let mut this = Self { load, compile: began.elapsed() - load, ..Self::default() };
        let interpreter = match mode {
            Mode::Meanings => Some(Interpreter::new(grammar).ok_or("the grammar has no meanings")?),
            _ => None,
        };
        let (mut stream, mut defined) = (parser.stream(), &[][..]);
        for Utterance { text, raw, definitions } in utterances {
            if defined != &definitions[..] {
                stream.define(definitions, true)?;
                defined = definitions;
            }
            let began = processor_time();
            let tokens = match raw {
                true => parser.tokenize(text),
                false => text.split_whitespace().map(str::to_owned).collect(),
            };
            for length in 1..=tokens.len() {
                this.tokens.push(step(&mut stream, &tokens[..length], mode)?);
            }
            let result = stream.end(1);
            if let Some((interpreter, best)) = interpreter.as_ref().zip(result.derivations.first())
            {
                black_box(interpreter.meaning(best, &result.tokens)?.to_json());
            }
            this.utterances.push(processor_time() - began);
            this.parsed += usize::from(result.status == FinalStatus::Complete);
            this.inexact += usize::from(!result.exact);
            this.counts.push(result.count);
        }
        let work = stream.statistics();
        Ok(Self { items: work.items, unifications: work.unifications, ..this })
    }

    pub fn to_json(&self) -> Value {
        let seconds =
            |times: &[Duration]| times.iter().map(Duration::as_secs_f64).collect::<Value>();
        json!({
            "tokens": seconds(&self.tokens),
            "utterances": seconds(&self.utterances),
            "counts": self.counts,
            "parsed": self.parsed,
            "inexact": self.inexact,
            "items": self.items,
            "unifications": self.unifications,
            "peak_bytes": peak_bytes(),
        })
    }

    pub fn row(mut self, name: &str) -> String {
        self.tokens.sort();
        let milliseconds = |time: Duration| format!("{:.2}", time.as_secs_f64() * 1000.0);
        let percentile = |percent: usize| {
            let rank = (self.tokens.len() * percent).div_ceil(100);
            rank.checked_sub(1).map_or("-".to_owned(), |index| milliseconds(self.tokens[index]))
        };
        let cells = [
            milliseconds(self.load),
            milliseconds(self.compile),
            self.tokens.len().to_string(),
            percentile(50),
            percentile(99),
            percentile(100),
            milliseconds(self.utterances.iter().sum()),
            peak_bytes().map_or("-".to_owned(), |bytes| (bytes / 1_000_000).to_string()),
            format!("{}/{}", self.parsed, self.utterances.len()),
            self.inexact.to_string(),
        ];
        line(name, cells)
    }
}

/// Brings the stream to the end of `prefix` from one token before, and returns the time that counts.
fn step(stream: &mut Stream, prefix: &[String], mode: Mode) -> Outcome<Duration> {
    let token = &prefix[prefix.len() - 1];
    match mode {
        Mode::Prefixes => stream.revoke(prefix.len() - 1)?,
        Mode::Revoke => stream.push(token)?,
        _ => {}
    }
    let began = Instant::now();
    match mode {
        Mode::Prefixes => stream.replace(prefix)?,
        Mode::Revoke => stream.revoke(1)?,
        _ => stream.push(token)?,
    }
    if matches!(mode, Mode::Partials | Mode::Prefixes) {
        black_box(stream.partial(1));
    }
    let time = began.elapsed();
    if mode == Mode::Revoke {
        stream.push(token)?;
    }
    Ok(time)
}

pub fn heading() -> String {
    let titles = [
        "load", "compile", "tokens", "median", "99%", "worst", "total", "peak MB", "parsed",
        "inexact",
    ];
    line("case (times in ms)", titles.map(str::to_owned))
}

fn line(name: &str, cells: [String; 10]) -> String {
    format!("{name:<28}{}", cells.map(|cell| format!(" {cell:>8}")).concat())
}

/// Reading it takes a system call, which is too slow for single tokens.
#[cfg(all(feature = "cli", unix))]
fn processor_time() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    Duration::try_from(time).unwrap_or_default()
}

/// The wall's time must stand for it.
#[cfg(not(all(feature = "cli", unix)))]
fn processor_time() -> Duration {
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed()
}

/// The process's peak resident memory, where the system reports it as Linux does.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
