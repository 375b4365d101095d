//! What Universal Dependencies asks for beyond the arcs that the trees give.

use std::collections::BTreeMap;

use super::arcs::{Arc, Arcs, Place, is_subject};
use crate::score::universal;

/// Arcs by their head.
struct Dependents(BTreeMap<Option<Place>, Vec<Arc>>);

impl Dependents {
    fn new<'a>(arcs: impl IntoIterator<Item = &'a Arc>) -> Self {
        let mut index: BTreeMap<_, Vec<_>> = BTreeMap::new();
        arcs.into_iter().for_each(|arc| index.entry(arc.head).or_default().push(arc.clone()));
        Self(index)
    }

    /// The dependents of a word whose relation passes a test.
    fn of(&self, head: Place, test: impl Fn(&str) -> bool) -> Vec<Place> {
        let arcs = self.0.get(&Some(head)).into_iter().flatten();
        arcs.filter(|arc| test(&arc.label)).map(|arc| arc.dependent).collect()
    }

    fn is_passive(&self, verb: Place) -> bool {
        !self.of(verb, |label| label == "aux:pass").is_empty()
    }
}

/// The arcs with passive subjects marked, stranded prepositions on their fronted objects, and the
/// modifiers of an auxiliary or a copula on its head.
pub(super) fn mended(arcs: &Arcs) -> Vec<Arc> {
    let index = Dependents::new(&arcs.arcs);
    let mend = |mut arc: Arc| {
        let Some(head) = arc.head else { return arc };
        if matches!(&*arc.label, "nsubj" | "csubj") && index.is_passive(head) {
            arc.label += ":pass";
        } else if arc.label == "advmod"
            && let Some(above) = arcs
                .arcs
                .iter()
                .find(|it| it.dependent == head && matches!(universal(&it.label), "aux" | "cop"))
        {
            arc.head = above.head;
        } else if arc.label == "case" && arc.dependent.token > head.token {
            let is_bare = |it: &Place| {
                it.token < head.token && index.of(*it, |label| label == "case").is_empty()
            };
            arc.head =
                index.of(head, |label| label == "obl").into_iter().find(is_bare).or(arc.head);
        }
        arc
    };
    arcs.arcs.iter().cloned().map(mend).collect()
}

pub(super) fn graph(arcs: &Arcs) -> Vec<Arc> {
    let mut graph = mended(arcs);
    add_markers(arcs, &mut graph);
    add_controlled_subjects(&mut graph);
    resolve_relative_pronouns(arcs, &mut graph);
    graph
}

/// `obl:on`, `advcl:because`, `conj:and`
fn add_markers(arcs: &Arcs, graph: &mut [Arc]) {
    let index = Dependents::new(&*graph);
    for arc in graph {
        let marker = match (&*arc.label, arc.head) {
            ("obl" | "nmod" | "advcl" | "acl", _) => {
                index.of(arc.dependent, |label| matches!(label, "case" | "mark")).pop()
            }
            // In a list only the last conjunct has the conjunction.
            ("conj", Some(first)) => (index.of(first, |label| label == "conj").into_iter())
                .filter(|&it| it.token >= arc.dependent.token)
                .find_map(|conjunct| index.of(conjunct, |label| label == "cc").pop()),
            _ => None,
        };
        let Some(marker) = marker else { continue };
        let words = [marker].into_iter().chain(index.of(marker, |label| label == "fixed"));
        let words: Vec<_> =
            words.filter_map(|it| arcs.words.get(&it)).map(|it| it.lemma.to_lowercase()).collect();
        if words.iter().all(|word| word.chars().all(char::is_alphabetic)) {
            arc.label = format!("{}:{}", arc.label, words.join("_"));
        }
    }
}

/// An `xcomp` takes its head's object, or else its subject, as its own subject.
fn add_controlled_subjects(graph: &mut Vec<Arc>) {
    let index = Dependents::new(&*graph);
    let subjects = |verb| index.of(verb, |label| universal(label) == "nsubj");
    let mut todo: Vec<(Place, Vec<Place>)> =
        index.0.keys().flatten().map(|&it| (it, subjects(it))).collect();
    let mut seen = std::collections::BTreeSet::new();
    while let Some((verb, subjects)) = todo.pop() {
        let objects = index.of(verb, |label| label == "obj");
        let controllers = if objects.is_empty() { subjects } else { objects };
        for clause in index.of(verb, |label| label == "xcomp") {
            if index.of(clause, is_subject).is_empty() && seen.insert((clause, controllers.clone()))
            {
                let label =
                    if index.is_passive(clause) { "nsubj:pass:xsubj" } else { "nsubj:xsubj" };
                let arc =
                    |&dependent| Arc { head: Some(clause), dependent, label: label.to_owned() };
                graph.extend(controllers.iter().map(arc));
                todo.push((clause, controllers.clone()));
            }
        }
    }
}

/// A relative pronoun hands its relations to the noun that it stands for, and depends on it as `ref`.
fn resolve_relative_pronouns(arcs: &Arcs, graph: &mut Vec<Arc>) {
    let mut above: BTreeMap<Place, Vec<Arc>> = BTreeMap::new();
    graph.iter().for_each(|arc| above.entry(arc.dependent).or_default().push(arc.clone()));
    let nouns_over = |word: &Place| -> Vec<Place> {
        let relatives =
            above.get(word).into_iter().flatten().filter(|arc| arc.label == "acl:relcl");
        relatives.filter_map(|arc| arc.head).collect()
    };
    for (&pronoun, _) in arcs.words.iter().filter(|(_, word)| word.refers) {
        let path = std::iter::successors(Some(pronoun), |word| above.get(word)?.first()?.head);
        let Some(nouns) =
            path.take(above.len()).map(|it| nouns_over(&it)).find(|it| !it.is_empty())
        else {
            continue;
        };
        graph.retain(|arc| arc.dependent != pronoun);
        for noun in nouns {
            graph.extend(above[&pronoun].iter().map(|arc| Arc { dependent: noun, ..arc.clone() }));
            graph.push(Arc { head: Some(noun), dependent: pronoun, label: "ref".to_owned() });
        }
    }
}
