//! The charts of one utterance.
//!
//! Where lists may go without separators, any boundary may lie between conjuncts, which is costly.
//! The main chart allows them only before the last conjunction, which is all that a whole sentence
//! needs. A second allows them anywhere, and is asked if a prefix has no future in the first. A third
//! relaxes the grammar for approximate analyses. A fourth, which a model prunes, stands for the first
//! two in a long utterance. Each catches up with the tokens when it is asked, and keeps its rows.

use super::{Limit, Parser, Statistics};
use crate::chart::{
    Aim, Bounds, Budget, Cache, Chart, Connection, ItemId, Kind, Steering, Token, Wanted, Workspace,
};

use crate::score::{Footprint, Guide};
use crate::tables::Cost;

/// The recovery chart and the pruned one are each sure of one part in this many of the bound on bytes.
const RECOVERY_SHARE: usize = 8;

/// The index of the pruned chart.
const PRUNED: usize = 3;

/// The tries for one failure's suggestions, which share a chart and a part of the token's budget.
pub(super) struct Sample {
    kind: Kind,
    /// What the next tries may take.
    pub work: usize,
    /// What is left of the budget beyond that.
    reserve: usize,
}

impl Sample {
    /// Lets the next tries take this much work, as far as the budget goes.
    pub fn renew(&mut self, work: usize) {
        let left = self.work + self.reserve;
        self.work = work.min(left);
        self.reserve = left - self.work;
    }
}

pub(super) struct Charts {
    pub workspace: Workspace,
    bounds: Bounds,
    tokens: Vec<Token>,
    /// By [`Kind`], and then the [pruned](PRUNED) one.
    charts: [Option<Chart>; 4],
    /// For each chart, what its rows took from a guide, if anything.
    footprints: [Vec<Footprint>; 4],
    /// The chart that holds every continuation of the tokens.
    widest: Kind,
    /// The indices of the tokens that may link two conjuncts.
    links: Vec<usize>,
    parser: Parser,
}

impl Charts {
    pub fn new(parser: &Parser) -> Self {
        let (tables, limits) = (parser.tables(), parser.options().limits);
        let has_bare_lists = tables.joins.iter().next().is_some()
            && !tables.grammar.coordination.bare_lists.is_empty();
        Self {
            workspace: Workspace {
                cache: parser.new_cache(),
                steering: Steering::default(),
                budget: Budget::new(limits.work),
            },
            bounds: Bounds {
                bytes: limits.chart_bytes,
                gap_depth: limits.gap_depth,
                remnants: limits.remnants,
            },
            tokens: Vec::new(),
            charts: Default::default(),
            footprints: Default::default(),
            widest: if has_bare_lists { Kind::BareLists } else { Kind::Plain },
            links: Vec::new(),
            parser: parser.clone(),
        }
    }

    /// Adds a token. With `now` it is parsed at once, while the speaker is still talking.
    pub fn push(&mut self, token: Token, now: bool) {
        if self.parser.tables().joins.may_end_a_list(&token.word.spellings) {
            self.links.push(self.tokens.len());
            // The main chart now takes over its lists, and a large one would crowd that out.
            let spare = self.bounds.bytes / RECOVERY_SHARE;
            self.charts[Kind::BareLists as usize].take_if(|chart| chart.bytes() > spare);
        }
        self.tokens.push(token);
        if now {
            self.at_least(Kind::Plain, self.tokens.len());
        }
    }

    pub fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
        self.links.retain(|&link| link < len);
        if len == 0 && self.workspace.cache.clear_utterance(self.parser.shared_cache()) {
            self.restart();
        }
        self.charts.iter_mut().flatten().for_each(|chart| chart.truncate(len));
    }

    pub fn shrink(&mut self) {
        self.charts.iter_mut().flatten().for_each(Chart::shrink);
    }

    pub fn bytes(&self) -> usize {
        let cache = &self.workspace.cache;
        let charts: usize = self.charts.iter().flatten().map(Chart::bytes).sum();
        charts + cache.bytes() - cache.solver.added
    }

    /// What the other charts leave of the bound on bytes. Only partials may have filled the recovery
    /// chart, so the exact ones leave it a fixed share.
    fn room(&self, kind: Kind) -> usize {
        let others = [Kind::Plain, Kind::BareLists].into_iter().filter(|&other| other != kind);
        let taken = others.flat_map(|other| &self.charts[other as usize]).map(Chart::bytes).sum();
        let (left, share) =
            (self.bounds.bytes.saturating_sub(taken), self.bounds.bytes / RECOVERY_SHARE);
        match kind {
            Kind::Recovery => left.max(share + self.workspace.cache.bytes()),
            _ => left.saturating_sub(share),
        }
    }

    /// Drops the charts, whose first rows outlast utterances.
    pub fn restart(&mut self) {
        self.charts = Default::default();
    }

    /// The chart that has every derivation of the tokens as a sentence.
    pub fn main(&mut self) -> (&Chart, &Cache) {
        let (chart, workspace) = self.exactly(Kind::Plain, self.tokens.len());
        (chart, &workspace.cache)
    }

    /// The chart that has a cover of all the tokens, by phrases that agree with `guide` if there is one.
    pub fn recovery(&mut self, guide: Option<&Guide<'_>>) -> &Chart {
        self.guided(Kind::Recovery as usize, guide).0
    }

    /// The same as [`main`](Self::main), with only the trees that a guide lets in if there is one.
    pub fn pruned(&mut self, pruning: Option<&Guide<'_>>) -> (&mut Chart, &mut Workspace) {
        match pruning {
            Some(_) => self.guided(PRUNED, pruning),
            None => self.exactly(Kind::Plain, self.tokens.len()),
        }
    }

    /// Where the model has changed its mind about a token, the rows from there on are built again.
    fn guided(&mut self, index: usize, guide: Option<&Guide<'_>>) -> (&mut Chart, &mut Workspace) {
        let kind = if index == PRUNED { Kind::Plain } else { Kind::Recovery };
        let goes_bare = index == PRUNED && guide.is_some_and(Guide::has_bare_list);
        let bare_until = if goes_bare { self.bare_until(self.tokens.len()) } else { 0 };
        let (room, workspace) = (self.room(Kind::Recovery), &mut self.workspace);
        let chart =
            self.charts[index].get_or_insert_with(|| Chart::new(workspace, self.bounds, kind));
        let (new, old) =
            (guide.map_or_else(Vec::new, Guide::footprints), &mut self.footprints[index]);
        if !(new.is_empty() && old.is_empty()) {
            chart.truncate(new.iter().zip(&*old).take_while(|(new, old)| new == old).count());
        }
        *old = new;
        chart.set_room(room);
        chart.go_bare_until(workspace, bare_until);
        chart.extend(workspace, &self.tokens, guide);
        chart.close_row(workspace, guide);
        (chart, workspace)
    }

    /// Whether a token may link two conjuncts.
    pub fn has_link(&self) -> bool {
        !self.links.is_empty()
    }

    /// No analysis of the tokens can cost less than this.
    pub fn least_cost(&self) -> Cost {
        self.tokens.iter().map(|token| token.word.least_cost).sum()
    }

    /// The length of the longest prefix that is known to be a sentence, or 0.
    pub fn longest_sentence(&self) -> usize {
        let exact =
            [Kind::Plain, Kind::BareLists].into_iter().flat_map(|kind| &self.charts[kind as usize]);
        exact.map(Chart::longest_sentence).max().unwrap_or(0)
    }

    /// What the main chart ran into, if anything.
    pub fn limit(&self) -> Option<Limit> {
        let chart = self.charts[Kind::Plain as usize].as_ref()?;
        (!chart.is_exact()).then(|| limit_of(chart, &self.workspace.cache))
    }

    /// Reads the partial derivations of the first `len` tokens, unless there certainly are none.
    pub fn connect<T>(
        &mut self,
        len: usize,
        aim: Aim,
        guide: Option<&Guide<'_>>,
        read: impl Fn(&Chart, ItemId) -> T,
    ) -> Option<(Option<T>, Option<Limit>)> {
        self.kinds(len).find_map(|kind| {
            let (chart, workspace) = self.at_least(kind, len);
            let (found, exact) =
                chart.connect(workspace, len, aim, guide, |chart, Connection { root, exact }| {
                    (root.map(|root| read(chart, root)), exact)
                });
            (found.is_some() || !exact)
                .then(|| (found, (!exact).then(|| limit_of(chart, &workspace.cache))))
        })
    }

    /// Whether the first `len` tokens and one more are alive. For a `sample`, whether they are soon
    /// found to be.
    pub fn allows(&mut self, len: usize, token: &Token, sample: Option<&mut Sample>) -> bool {
        let mut kinds = self.kinds(len);
        let mut try_in = |kind, work| {
            let (chart, workspace) = self.at_least(kind, len);
            chart.truncate(len);
            chart.try_token(workspace, token, work)
        };
        match sample {
            Some(Sample { kind, work, .. }) => try_in(*kind, Some(work)),
            None => kinds.any(|kind| try_in(kind, None)),
        }
    }

    pub fn is_sentence(&mut self, len: usize) -> bool {
        self.exactly(Kind::Plain, len).0.accepted().is_some()
    }

    /// Starts a sample in the first chart that holds the prefix, and gives what that chart waits for.
    pub fn sample(&mut self, len: usize, work: usize) -> (Sample, Vec<Wanted>) {
        let mut kind = Kind::Plain;
        if kind != self.widest_kind(len) && len > 0 {
            let (chart, workspace) = self.at_least(kind, len);
            if chart.connect(workspace, len, Aim::Life, None, |_, found| found.root.is_none()) {
                kind = self.widest;
            }
        }
        let (chart, workspace) = self.exactly(kind, len);
        let mut sample = Sample { kind, work: 0, reserve: workspace.budget.for_suggestions() };
        sample.renew(work);
        (sample, chart.wanted(workspace))
    }

    /// The chart that holds every continuation of the first `len` tokens.
    pub fn widest(&mut self, len: usize) -> (&mut Chart, &mut Workspace) {
        self.at_least(self.widest_kind(len), len)
    }

    pub fn statistics(&self) -> Statistics {
        let cache = &self.workspace.cache;
        Statistics {
            items: cache.items,
            unifications: cache.solver.worked,
            work: self.workspace.work() as u64,
        }
    }

    /// The last place before which the first `len` tokens may have a whole list with no separators.
    /// What is said of them must not depend on the tokens after them.
    fn bare_until(&self, len: usize) -> usize {
        match self.links.iter().rfind(|&&link| link < len) {
            // Actions settle on every continuation, so one chart may as well serve for both.
            Some(_) if self.widest == Kind::BareLists && self.parser.grammar().has_actions() => {
                usize::MAX
            }
            Some(&last) if self.widest == Kind::BareLists => last,
            _ => 0,
        }
    }

    /// The charts in which a prefix may be alive, the cheaper first.
    fn kinds(&self, len: usize) -> impl Iterator<Item = Kind> + use<> {
        std::iter::once(Kind::Plain)
            .chain(Some(self.widest_kind(len)).filter(|&it| it != Kind::Plain))
    }

    fn widest_kind(&self, len: usize) -> Kind {
        if self.bare_until(len) == usize::MAX { Kind::Plain } else { self.widest }
    }

    fn exactly(&mut self, kind: Kind, len: usize) -> (&mut Chart, &mut Workspace) {
        let (chart, workspace) = self.at_least(kind, len);
        chart.truncate(len);
        chart.close_row(workspace, None);
        (chart, workspace)
    }

    fn at_least(&mut self, kind: Kind, len: usize) -> (&mut Chart, &mut Workspace) {
        let bare_until = if kind == Kind::Plain { self.bare_until(len) } else { usize::MAX };
        let (room, workspace) = (self.room(kind), &mut self.workspace);
        let chart = self.charts[kind as usize]
            .get_or_insert_with(|| Chart::new(workspace, self.bounds, kind));
        chart.set_room(room);
        chart.go_bare_until(workspace, bare_until);
        chart.extend(workspace, &self.tokens[..len], None);
        (chart, workspace)
    }
}

fn limit_of(chart: &Chart, cache: &Cache) -> Limit {
    if chart.is_full(cache) { Limit::Chart } else { Limit::Work }
}
