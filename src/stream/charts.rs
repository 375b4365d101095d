//! The charts of one utterance.
//!
//! Where lists may go without separators, any boundary may lie between conjuncts, which is costly.
//! So a second chart allows them, and it is filled only once a conjunction has been heard or the
//! first chart has died. Each chart catches up with the tokens when it is asked.

use super::{Limit, Parser, Statistics};
use crate::chart::{Aim, Bounds, Chart, Connection, ItemId, Memory, Token, Wanted};

/// Tries that share one chart and an allowance of work.
pub(super) struct Sample {
    bare: bool,
    pub work: usize,
}

pub(super) struct Charts {
    pub memory: Memory,
    bounds: Bounds,
    tokens: Vec<Token>,
    /// Without bare lists, and with them.
    charts: [Option<Chart>; 2],
    has_bare_lists: bool,
    /// The index of the first token that may link two conjuncts.
    first_link: Option<usize>,
    parser: Parser,
}

impl Charts {
    pub fn new(parser: &Parser) -> Self {
        let (tables, limits) = (parser.tables(), parser.options().limits);
        Self {
            memory: Memory::new(tables.clone(), parser.commons()),
            bounds: Bounds {
                work: limits.work,
                bytes: limits.chart_bytes,
                gap_depth: limits.gap_depth,
                remnants: limits.remnants,
            },
            tokens: Vec::new(),
            charts: [None, None],
            has_bare_lists: tables.joins.iter().next().is_some()
                && !tables.grammar.coordination.bare_lists.is_empty(),
            first_link: None,
            parser: parser.clone(),
        }
    }

    /// Adds a token. With `now` it is parsed at once, while the speaker is still talking.
    pub fn push(&mut self, token: Token, now: bool) {
        if self.first_link.is_none()
            && self.has_bare_lists
            && self.memory.tables.joins.may_end_a_list(&token.word.spellings)
        {
            self.first_link = Some(self.tokens.len());
        }
        self.tokens.push(token);
        if now {
            self.at_least(self.is_linked(), self.tokens.len());
        }
    }

    pub fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
        self.first_link.take_if(|link| *link >= len);
        if len == 0 && self.memory.clear_utterance(self.parser.commons()) {
            self.restart();
        }
        self.charts.iter_mut().flatten().for_each(|chart| chart.truncate(len));
    }

    pub fn shrink(&mut self) {
        self.charts.iter_mut().flatten().for_each(Chart::shrink);
    }

    /// Drops the charts, whose first rows outlast utterances.
    pub fn restart(&mut self) {
        self.charts = [None, None];
    }

    /// The chart that has every derivation of the tokens as a sentence.
    pub fn main(&mut self) -> (&Chart, &Memory) {
        let (chart, memory) = self.exactly(self.is_linked(), self.tokens.len());
        (chart, memory)
    }

    /// The length of the longest prefix that is known to be a sentence, or 0.
    pub fn longest_sentence(&self) -> usize {
        self.charts.iter().flatten().map(Chart::longest_sentence).max().unwrap_or(0)
    }

    /// What the main chart ran into, if anything.
    pub fn limit(&self) -> Option<Limit> {
        let chart = self.charts[usize::from(self.is_linked())].as_ref()?;
        (!chart.is_exact()).then(|| limit_of(chart, &self.memory))
    }

    /// Reads the partial derivations of the first `len` tokens, unless there certainly are none.
    pub fn connect<T>(
        &mut self,
        len: usize,
        aim: Aim,
        read: impl Fn(&Chart, ItemId) -> Vec<T>,
    ) -> Option<(Vec<T>, Option<Limit>)> {
        self.kinds().find_map(|bare| {
            let (chart, memory) = self.at_least(bare, len);
            let (found, exact) =
                chart.connect(memory, len, aim, |chart, Connection { root, exact }| {
                    (root.map(|root| read(chart, root)), exact)
                });
            (found.is_some() || !exact)
                .then(|| (found.unwrap_or_default(), (!exact).then(|| limit_of(chart, memory))))
        })
    }

    /// Whether the first `len` tokens and one more are alive. For a `sample`, whether they are soon
    /// found to be.
    pub fn allows(&mut self, len: usize, token: &Token, sample: Option<&mut Sample>) -> bool {
        let kinds = self.kinds();
        let mut try_in = |bare, work| {
            let (chart, memory) = self.at_least(bare, len);
            chart.truncate(len);
            chart.try_token(memory, token, work)
        };
        match sample {
            Some(Sample { bare, work }) => try_in(*bare, Some(work)),
            None => kinds.into_iter().any(|bare| try_in(bare, None)),
        }
    }

    pub fn is_sentence(&mut self, len: usize) -> bool {
        self.exactly(self.is_linked(), len).0.accepted().is_some()
    }

    /// Starts a sample in the first chart that holds the prefix, and gives what that chart waits for.
    pub fn sample(&mut self, len: usize, work: usize) -> (Sample, Vec<Wanted>) {
        let (has_bare_lists, is_linked) = (self.has_bare_lists, self.is_linked());
        let mut dies_in_plain = || {
            let (chart, memory) = self.at_least(false, len);
            len > 0 && chart.connect(memory, len, Aim::Life, |_, found| found.root.is_none())
        };
        let bare = has_bare_lists && (is_linked || dies_in_plain());
        let (chart, memory) = self.exactly(bare, len);
        (Sample { bare, work }, chart.wanted(memory))
    }

    /// The chart that holds every continuation of the first `len` tokens.
    pub fn widest(&mut self, len: usize) -> (&mut Chart, &mut Memory) {
        self.at_least(self.has_bare_lists, len)
    }

    pub fn statistics(&self) -> Statistics {
        let (items, unifications) = self.memory.statistics();
        Statistics { items, unifications }
    }

    /// Whether a conjunction has been heard, so that only the chart with bare lists is whole.
    fn is_linked(&self) -> bool {
        self.first_link.is_some()
    }

    /// The charts in which a prefix may be alive, by whether they have bare lists.
    fn kinds(&self) -> impl Iterator<Item = bool> + use<> {
        (!self.is_linked()).then_some(false).into_iter().chain(self.has_bare_lists.then_some(true))
    }

    fn exactly(&mut self, bare: bool, len: usize) -> (&mut Chart, &mut Memory) {
        let (chart, memory) = self.at_least(bare, len);
        chart.truncate(len);
        chart.settle(memory);
        (chart, memory)
    }

    fn at_least(&mut self, bare: bool, len: usize) -> (&mut Chart, &mut Memory) {
        let memory = &mut self.memory;
        let chart = self.charts[usize::from(bare)]
            .get_or_insert_with(|| Chart::new(memory, self.bounds, bare));
        while chart.len() < len {
            chart.push(memory, self.tokens[chart.len()].clone());
        }
        (chart, memory)
    }
}

fn limit_of(chart: &Chart, memory: &Memory) -> Limit {
    if chart.is_full(memory) { Limit::Chart } else { Limit::Work }
}
