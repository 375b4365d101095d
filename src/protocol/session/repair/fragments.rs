//! The parts of a failed utterance that parse alone.

use super::Plan;
use crate::protocol::event::{Fragment, Status};
use crate::protocol::graph::Graph;
use crate::protocol::session::chart::Chart;
use crate::protocol::session::token::Token;

const MOST: usize = 16;

/// From left to right, the longest whole sentences, or else the longest starts of sentences.
///
/// They have no meanings: the words around them may have been "do not".
pub fn fragments(tokens: &[Token], plan: &Plan, derived: bool, chart: &mut Chart) -> Vec<Fragment> {
    let words = plan.select(tokens);
    let (mut fragments, mut start) = (Vec::new(), 0);
    while start < words.len() && fragments.len() < MOST {
        let Some((end, status)) = longest(&words, start, chart) else {
            start += 1;
            continue;
        };
        chart.try_out(&words[start..end]);
        let best = chart.analyses(1).pop();
        let kept = &plan.kept[start..end];
        fragments.extend(best.map(|best| Fragment {
            tokens: kept.to_vec(),
            text: words[start..end].iter().map(|it| &*it.text).collect::<Vec<_>>().join(" "),
            status,
            derivation: Graph::new(best, derived).renumbered(kept),
        }));
        start = end;
    }
    chart.try_out(&[]);
    fragments
}

fn longest(words: &[&Token], start: usize, chart: &mut Chart) -> Option<(usize, Status)> {
    let mut best = None;
    for end in start + 1..=words.len() {
        chart.try_out(&words[start..end]);
        match (chart.status(), best) {
            (Status::Dead, _) => break,
            (Status::Viable, Some((_, Status::Complete))) => {}
            (Status::Viable, _) if end == start + 1 => {}
            (status, _) => best = Some((end, status)),
        }
    }
    best
}
