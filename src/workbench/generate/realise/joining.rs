//! Ways to join two sentences, saying once what they have in common.

use std::collections::HashMap;

use indexmap::IndexSet;

use crate::grammar::{Grammar, Joins, Symbol};

/// The candidates that are also tried with other forms of their words.
const REINFLECTED: usize = 24;

/// Candidates for the parser to judge, shortest first. Of each conjunction only the first spelling
/// is used.
pub(super) fn candidates(
    grammar: &Grammar,
    left: &[Vec<String>],
    right: &[Vec<String>],
) -> Vec<Vec<String>> {
    let words = |symbols: &[Symbol]| {
        Vec::from_iter(symbols.iter().map(|&word| grammar.symbols.text(word).to_owned()))
    };
    let mut names = IndexSet::new();
    let conjunctions = grammar
        .coordination
        .conjunctions
        .iter()
        .filter(|it| it.joins == Joins::All && names.insert(it.name));
    let mut patterns: Vec<_> =
        conjunctions.map(|it| [&it.opener, &it.link, &it.closer].map(|part| words(part))).collect();
    // Before the last member of a longer list.
    patterns.extend(
        grammar
            .coordination
            .separators
            .get(..1)
            .map(|separator| [Vec::new(), words(separator), Vec::new()]),
    );

    let pairs = left.iter().flat_map(|a| right.iter().flat_map(move |b| [(a, b), (b, a)]));
    let mut found = IndexSet::new();
    for ([opener, link, closer], (first, second)) in
        patterns.iter().flat_map(|it| pairs.clone().map(move |pair| (it, pair)))
    {
        let before = first.iter().zip(second).take_while(|(a, b)| a == b).count();
        let after = first[before..]
            .iter()
            .rev()
            .zip(second[before..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        for (before, after) in
            (0..=before).flat_map(|before| (0..=after).map(move |after| (before, after)))
        {
            let [a, b] = [first, second].map(|tokens| &tokens[before..tokens.len() - after]);
            for b in remnants(a, b).iter().filter(|b| !a.is_empty() && !b.is_empty()) {
                found.insert(
                    [&first[..before], opener, a, link, b, closer, &first[first.len() - after..]]
                        .concat(),
                );
            }
        }
    }
    let mut found = Vec::from_iter(found);
    found.sort_by_key(Vec::len);
    found
}

/// The candidates, and after them the shortest with one word in another form: a verb agrees with a
/// joined subject as it does with neither part.
pub(super) fn with_other_forms(grammar: &Grammar, mut all: Vec<Vec<String>>) -> Vec<Vec<String>> {
    let mut forms = HashMap::<String, IndexSet<String>>::new();
    let mut more = Vec::new();
    for tokens in all.iter().take(REINFLECTED) {
        for (at, token) in tokens.iter().enumerate() {
            let others = forms.entry(token.clone()).or_insert_with(|| {
                let lemmas: IndexSet<_> =
                    grammar.readings(token).iter().map(|it| it.lemma).collect();
                let all = lemmas.into_iter().flat_map(|lemma| grammar.forms_of(lemma));
                all.map(|(form, _)| form).filter(|form| form != token).collect()
            });
            let with = |form: &String| {
                [&tokens[..at], std::slice::from_ref(form), &tokens[at + 1..]].concat()
            };
            more.extend(others.iter().map(with));
        }
    }
    all.append(&mut more);
    all.sort_by_key(Vec::len);
    all
}

/// The second conjunct whole, and without each run of tokens that the first has too.
fn remnants(first: &[String], second: &[String]) -> Vec<Vec<String>> {
    let runs =
        (0..second.len()).flat_map(|start| (start + 1..second.len()).map(move |end| start..end));
    let shared = runs.filter(|run| first.windows(run.len()).any(|it| *it == second[run.clone()]));
    let gapped = shared.map(|run| [&second[..run.start], &second[run.end..]].concat());
    std::iter::once(second.to_vec()).chain(gapped).collect()
}
