//! All sentences, shortest first.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::sink::Sink;
use super::{Generation, Summary};
use crate::Status;
use crate::grammar::NodeKind;
use crate::rtg::{Anchorings, Search, Step, Stop, Term, Words};

pub(super) fn list(search: &mut Search, sink: &mut Sink) -> ControlFlow<Stop> {
    let lexicon = search.lexicon;
    let walk = sink.conjoins().then(|| Walk::new(lexicon));
    search.patience = sink.request.patience;
    for length in sink.request.lengths.clone() {
        search.run(length..=length, &mut |steps| {
            let (Some(term), before) = (Term::of(lexicon.rtg, steps), sink.count()) else {
                return ControlFlow::Continue(false);
            };
            each_wording(lexicon, steps, &mut |words| {
                let tokens: Vec<&str> =
                    term.tokens(lexicon, words).iter().map(|token| token.text).collect();
                sink.offer(&tokens).map_continue(drop)
            })?;
            ControlFlow::Continue(sink.count() > before)
        })?;
        walk.iter().try_for_each(|walk| walk.extend(&mut Vec::new(), length, sink))?;
    }
    ControlFlow::Continue(())
}

pub(super) fn trees(
    lexicon: &Anchorings,
    request: &Generation,
    visit: &mut dyn FnMut(&str) -> ControlFlow<()>,
) -> Summary {
    let (mut search, mut count) = (Search::new(lexicon), 0);
    search.patience = request.patience;
    let end = request.lengths.clone().filter(|_| request.count > 0).try_for_each(|length| {
        search.run(length..=length, &mut |steps| {
            let Some(term) = Term::of(lexicon.rtg, steps) else {
                return ControlFlow::Continue(false);
            };
            each_wording(lexicon, steps, &mut |words| {
                count += 1;
                match visit(&term.spell(lexicon, words)).is_break() || count == request.count {
                    true => ControlFlow::Break(Stop::Satisfied),
                    false => ControlFlow::Continue(()),
                }
            })?;
            ControlFlow::Continue(true)
        })
    });
    Summary { count, steps: search.steps, gave_up: end == ControlFlow::Break(Stop::OutOfSteps) }
}

/// Visits each way to choose the words of a derivation's trees.
pub(super) fn each_wording<'a>(
    lexicon: &Anchorings<'a>,
    steps: &[Step],
    visit: &mut dyn FnMut(&Words<'a, '_>) -> ControlFlow<Stop>,
) -> ControlFlow<Stop> {
    let choices: Vec<Vec<_>> = steps.iter().map(|step| lexicon.lexemes(step).collect()).collect();
    let mut chosen = vec![0; steps.len()];
    loop {
        visit(&Vec::from_iter(choices.iter().zip(&chosen).map(|(all, &at)| all.get(at).copied())))?;
        let Some(last) = (0..steps.len()).rfind(|&step| chosen[step] + 1 < choices[step].len())
        else {
            return ControlFlow::Continue(());
        };
        chosen[last] += 1;
        chosen[last + 1..].fill(0);
    }
}

/// Derivations with sharing are graphs, which no tree grammar generates. So sentences with a
/// conjunction are found by extending the prefixes that the parser calls viable.
struct Walk<'a> {
    tokens: BTreeSet<&'a str>,
    /// The first tokens of the words that stand between conjuncts.
    links: BTreeSet<&'a str>,
}

impl<'a> Walk<'a> {
    fn new(lexicon: &Anchorings<'a>) -> Self {
        let grammar = lexicon.rtg.grammar();
        let conjunctions = &grammar.coordination.conjunctions;
        let nodes = grammar.trees.iter().flat_map(|tree| &tree.nodes);
        let fixed = (nodes.filter(|node| node.kind == NodeKind::Word).map(|node| &node.label))
            .chain(
                conjunctions
                    .iter()
                    .flat_map(|it| it.opener.iter().chain(&it.link).chain(&it.closer)),
            )
            .chain(&grammar.coordination.separators);
        let forms = lexicon.groups.values().flatten().flat_map(|lexeme| &lexeme.forms);
        let tokens = forms
            .flat_map(|form| form.split_whitespace())
            .chain(fixed.map(|&word| grammar.symbols.text(word)));
        Self {
            tokens: tokens.collect(),
            links: conjunctions.iter().map(|it| grammar.symbols.text(it.link[0])).collect(),
        }
    }

    fn extend(
        &self,
        prefix: &mut Vec<&'a str>,
        length: usize,
        sink: &mut Sink,
    ) -> ControlFlow<Stop> {
        let is_linked = prefix.iter().skip(1).any(|token| self.links.contains(token));
        let next = match length - prefix.len() {
            0 | 1 if !is_linked => return ControlFlow::Continue(()),
            0 => return sink.offer(prefix).map_continue(drop),
            2 if !is_linked => &self.links,
            _ => &self.tokens,
        };
        for &token in next {
            prefix.push(token);
            if prefix.len() == length || sink.status(&prefix.join(" "))? != Status::Dead {
                self.extend(prefix, length, sink)?;
            }
            prefix.pop();
        }
        ControlFlow::Continue(())
    }
}
