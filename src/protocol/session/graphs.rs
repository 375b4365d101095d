//! The graphs of an event, with their meanings.

use std::collections::BTreeSet;

use super::budget::EventBudget;
use super::catalogue::Engine;
use crate::meaning::{Interpreter, Meaning};
use crate::protocol::arcs::{self, DependencyArc};
use crate::protocol::graph::{Clause, Graph, Piece, Relaxation};
use crate::protocol::settings::Settings;
use crate::speech::Heard;
use crate::{Approximate, Dependencies, Derivation};

pub fn graphs<T>(
    derivations: Vec<Derivation>,
    heard: &Heard<T>,
    engine: &Engine,
    settings: &Settings,
    budget: &mut EventBudget,
) -> Vec<Graph> {
    let words = &heard.words;
    let interpreter = interpreter(engine, settings);
    let mut graphs: Vec<(Graph, Vec<Meaning>)> = Vec::new();
    for derivation in derivations {
        if !budget.admits() {
            break;
        }
        // Once the graphs are chosen, a derivation can only be merged, and most show at once that
        // they cannot be.
        if graphs.len() == settings.best {
            let first = interpreter.as_ref().and_then(|it| budget.meaning(it, &derivation, words));
            if !first.is_some_and(|first| graphs.iter().any(|it| it.1.contains(&first))) {
                continue;
            }
        }
        let readings = interpreter.as_ref().map(|it| budget.readings(it, &derivation, words));
        let (meanings, truncated, error) = match readings {
            Some(Ok(readings)) => (readings.meanings, readings.truncated, None),
            Some(Err(error)) => (Vec::new(), false, Some(error.to_string())),
            None => (Vec::new(), false, None),
        };
        let may_merge = settings.merge && !meanings.is_empty();
        let covers = |known: &[Meaning]| meanings.iter().all(|it| known.contains(it));
        if may_merge && let Some((same, _)) = graphs.iter_mut().find(|it| covers(&it.1)) {
            same.merged += 1;
        } else if graphs.len() < settings.best {
            let dependencies = (settings.dependencies && derivation.open.is_empty())
                .then(|| engine.parser.dependencies(words, &derivation));
            let clauses = clauses(&derivation, heard, engine, settings);
            let arcs = arcs(&derivation, heard, engine, settings);
            let mut graph =
                Graph { dependencies, clauses, arcs, ..Graph::new(derivation, settings.derived) };
            if !heard.kept.iter().copied().eq(0..heard.tokens.len()) {
                graph = graph.renumbered(&heard.kept);
            }
            budget.spend(&graph);
            graph.meaning = meanings.first().map(Meaning::to_json);
            if meanings.len() > 1 {
                graph.readings = meanings.iter().map(Meaning::to_json).collect();
            }
            (graph.readings_truncated, graph.meaning_error) = (truncated, error);
            graphs.push((graph, meanings));
        }
    }
    graphs.into_iter().map(|(graph, _)| graph).collect()
}

/// Its `meaning` is that of the only piece that has one, if there are no others.
pub fn approximate_graph<T>(
    approximate: Approximate,
    heard: &Heard<T>,
    engine: &Engine,
    settings: &Settings,
) -> Graph {
    let words = &heard.words;
    let interpreter = interpreter(engine, settings);
    let interpreted = |piece: &Derivation| {
        let meaning = interpreter.as_ref()?.meaning(piece, words).ok()?.to_json();
        let tokens = piece.nodes.iter().flat_map(|node| node.tokens.iter().chain(&node.fixed));
        Some(Piece {
            tokens: tokens.copied().collect::<BTreeSet<_>>().into_iter().collect(),
            meaning,
        })
    };
    let pieces: Vec<Piece> = approximate.pieces.iter().filter_map(interpreted).collect();
    let graph = Graph {
        dependencies: settings
            .dependencies
            .then(|| engine.parser.dependencies(words, &approximate.graph)),
        relaxations: approximate.relaxations.iter().map(|it| Relaxation::new(it, words)).collect(),
        meaning: if let [only] = &pieces[..] { Some(only.meaning.clone()) } else { None },
        pieces,
        clauses: clauses(&approximate.graph, heard, engine, settings),
        arcs: arcs(&approximate.graph, heard, engine, settings),
        ..Graph::new(approximate.graph, settings.derived)
    };
    if heard.skipped.is_empty() { graph } else { graph.renumbered(&heard.kept) }
}

fn arcs<T>(
    derivation: &Derivation,
    heard: &Heard<T>,
    engine: &Engine,
    settings: &Settings,
) -> Vec<DependencyArc> {
    if !settings.arcs {
        return Vec::new();
    }
    let sentence = Dependencies::new(engine.parser.grammar(), &heard.words, Some(derivation));
    arcs::arcs(&sentence, &heard.kept)
}

/// `None` if no meaning would be shown or compared.
fn interpreter(engine: &Engine, settings: &Settings) -> Option<Interpreter> {
    let interpreter = engine.interpreter.clone().filter(|_| settings.meanings || settings.merge);
    interpreter.map(|it| it.with_details(settings.details))
}

fn clauses<T>(
    derivation: &Derivation,
    heard: &Heard<T>,
    engine: &Engine,
    settings: &Settings,
) -> Vec<Clause> {
    if !settings.clauses {
        return Vec::new();
    }
    let attached: Vec<bool> = heard.kept.iter().map(|&token| heard.attached[token]).collect();
    let clauses = engine.parser.spaced_clauses(derivation, &heard.words, &attached);
    clauses.into_iter().map(|clause| Clause::new(clause, derivation)).collect()
}
