//! Timing a stream, and the table of results.

use std::hint::black_box;
use std::time::{Duration, Instant};

use conjoin::{FinalStatus, Parser, StreamError};

/// One pass over the input in a fresh process, so caches start cold as they do for a user.
#[derive(Default)]
pub struct Measurement {
    /// Reading the grammar's files.
    pub load: Duration,
    pub compile: Duration,
    /// For each token, adding it and drawing one partial graph.
    tokens: Vec<Duration>,
    /// The tokens and the final of each utterance.
    total: Duration,
    utterances: usize,
    parsed: usize,
    inexact: usize,
}

impl Measurement {
    pub fn parse(&mut self, parser: &Parser, utterances: &[String]) -> Result<(), StreamError> {
        let mut stream = parser.stream();
        let began = Instant::now();
        for utterance in utterances {
            for token in utterance.split_whitespace() {
                let began = Instant::now();
                stream.push(token)?;
                black_box(stream.partial(1));
                self.tokens.push(began.elapsed());
            }
            let result = stream.end(1);
            self.utterances += 1;
            self.parsed += usize::from(result.status == FinalStatus::Complete);
            self.inexact += usize::from(!result.exact);
        }
        self.total += began.elapsed();
        Ok(())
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
            milliseconds(self.total),
            peak_bytes().map_or("-".to_owned(), |bytes| (bytes / 1_000_000).to_string()),
            format!("{}/{}", self.parsed, self.utterances),
            self.inexact.to_string(),
        ];
        line(name, cells)
    }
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

/// The process's peak resident memory, where the system reports it as Linux does.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
