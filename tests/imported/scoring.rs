//! Scores a parser on a suite, which has one JSON case a line.

use std::collections::{BTreeMap, BTreeSet};

use conjoin::{Derivation, FinalStatus, Operation, Parser, Status};
use serde_json::Value;

use crate::needs::shared;
use crate::support::spell;

const BEST: usize = 500;
/// Grammars differ on whether these head trees of their own, so a link may pass through them.
const FUNCTION_WORDS: [&str; 6] = [
    ", ; and or but nor",
    "about as at by for from in into of on than to with",
    "a an the that 's",
    "are be been being is was were",
    "did do does had has have",
    "can could should will would n't not",
];

/// For each measure, how many cases have it and the texts of those that miss it.
#[derive(Debug, Default)]
pub struct Score(BTreeMap<&'static str, (usize, Vec<String>)>);

impl Score {
    fn record(&mut self, measure: &'static str, hit: bool, text: &str) {
        let (total, misses) = self.0.entry(measure).or_default();
        *total += 1;
        misses.extend((!hit).then(|| text.to_owned()));
    }

    /// Asserts that a measure has `of` cases, and that at least `hits` of them meet it.
    #[track_caller]
    pub fn require(&self, measure: &str, hits: usize, of: usize) {
        let (total, misses) = &self.0[measure];
        let met = total - misses.len();
        assert!(
            *total == of && met >= hits,
            "{measure} {met}/{total}, not {hits}/{of}: {misses:#?}"
        );
    }

    #[track_caller]
    pub fn require_each(&self, figures: &[(&str, usize, usize)]) {
        figures.iter().for_each(|&(measure, hits, of)| self.require(measure, hits, of));
    }

    #[track_caller]
    pub fn require_all(&self, measure: &str) {
        assert_eq!(self.0[measure].1, [""; 0], "these miss {measure}");
    }

    pub fn add(&mut self, parser: &Parser, cases: &[Value]) {
        cases.iter().for_each(|case| self.add_case(parser, case));
    }

    fn add_case(&mut self, parser: &Parser, case: &Value) {
        let text = case["text"].as_str().unwrap();
        let (mut stream, mut dead) = (parser.stream(), None);
        let tokens = match case["raw"] == true {
            true => parser.tokenize(text),
            false => text.split_whitespace().map(str::to_owned).collect(),
        };
        for (index, token) in tokens.iter().enumerate() {
            stream.push(token).unwrap();
            if case.get("dead").is_some() && stream.partial(0).status == Status::Dead {
                dead = dead.or(Some(index as u64 + 1));
            }
        }
        let needs_graphs = case.get("links").or(case.get("derivations")).is_some();
        let result = stream.end(if needs_graphs { BEST } else { 0 });

        if let Some(good) = case["good"].as_bool() {
            let hit =
                result.status == if good { FinalStatus::Complete } else { FinalStatus::Failed };
            self.record("verdict", hit, text);
            self.record(if good { "accepted" } else { "rejected" }, hit, text);
        }
        if let Some(count) = case.get("count").map(Value::to_string) {
            let text = format!("{text}: {}, not {count}", result.count);
            self.record("count", count == result.count, &text);
        }
        if let Some(position) = case.get("dead") {
            self.record("dead", position.as_u64() == dead, text);
        }
        if let Some(wanted) = strings(&case["derivations"]) {
            let wanted: BTreeSet<String> = wanted.into_iter().map(str::to_owned).collect();
            let found: BTreeSet<String> = result.derivations.iter().map(spell).collect();
            let (missing, extra) =
                (wanted.difference(&found).next(), found.difference(&wanted).next());
            let text = format!("{text}: lacks {missing:?}, adds {extra:?}");
            self.record("derivations", found == wanted, &text);
        }
        if let Some(links) = strings(&case["links"]) {
            let first =
                result.derivations.iter().position(|d| has_links(d, &result.tokens, &links));
            self.record("links", first.is_some(), text);
            self.record("links-first", first == Some(0), text);
        }
    }
}

pub fn suite(name: &str) -> Option<Vec<Value>> {
    let text = std::fs::read_to_string(shared(&format!("suites/{name}.jsonl"))?).unwrap();
    Some(text.lines().map(|line| serde_json::from_str(line).unwrap()).collect())
}

fn strings(list: &Value) -> Option<Vec<&str>> {
    list.as_array()?.iter().map(Value::as_str).collect()
}

/// Whether each link, such as `ate#2(Lee plums)`, is met by a node of its own.
pub fn has_links(graph: &Derivation, tokens: &[String], links: &[&str]) -> bool {
    let position = |name: &str| {
        let (word, nth) = name.split_once('#').unwrap_or((name, "1"));
        (0..tokens.len()).filter(|&at| tokens[at] == word).nth(nth.parse::<usize>().unwrap() - 1)
    };
    let candidates = |link: &&str| {
        let names = link.split(['(', ' ', ')']).filter(|name| !name.is_empty());
        let positions: Vec<usize> = names.map(|name| position(name).unwrap()).collect();
        let meets = |&node: &usize| {
            graph.nodes[node].tokens.contains(&positions[0])
                && neighbours(graph, tokens, node).is_superset(&positions.iter().copied().collect())
        };
        (0..graph.nodes.len()).filter(meets).collect()
    };
    can_choose_apart(&links.iter().map(candidates).collect::<Vec<_>>(), &[])
}

fn can_choose_apart(candidates: &[Vec<usize>], taken: &[usize]) -> bool {
    let Some((first, rest)) = candidates.split_first() else { return true };
    first
        .iter()
        .any(|node| !taken.contains(node) && can_choose_apart(rest, &[taken, &[*node]].concat()))
}

/// The tokens of the nodes next to `start`, through function words but not in sister conjuncts.
fn neighbours(graph: &Derivation, tokens: &[String], start: usize) -> BTreeSet<usize> {
    let is_function_word = |&token: &usize| {
        let mut words = FUNCTION_WORDS.iter().flat_map(|words| words.split(' '));
        words.any(|word| word.eq_ignore_ascii_case(&tokens[token]))
    };
    let (mut seen, mut pending) = (BTreeSet::from([start]), vec![(start, false)]);
    while let Some((node, left_a_conjunct)) = pending.pop() {
        for edge in graph.edges.iter().filter(|edge| edge.parent == node || edge.child == node) {
            let (down, conjoins) = (edge.parent == node, edge.operation == Operation::Conjoin);
            let other = if down { edge.child } else { edge.parent };
            let is_new = !(conjoins && down && left_a_conjunct) && seen.insert(other);
            if is_new && graph.nodes[other].tokens.iter().all(is_function_word) {
                pending.push((other, left_a_conjunct || conjoins && !down));
            }
        }
    }
    seen.iter().flat_map(|&node| graph.nodes[node].tokens.iter().copied()).collect()
}
