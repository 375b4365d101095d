//! The graphs of an event, with their meanings.

use conjoin::meaning::Meaning;
use conjoin::{Dependencies, Derivation};

use super::catalogue::Engine;
use super::repair::Plan;
use crate::protocol::graph::Graph;
use crate::protocol::settings::{Limits, Settings};

/// To merge, this many derivations are looked at for each that is to be shown.
const MERGED_PER_GRAPH: usize = 32;

pub struct Reader<'a> {
    pub engine: &'a Engine,
    pub settings: &'a Settings,
    pub plan: &'a Plan,
}

impl Reader<'_> {
    /// How many derivations to ask the parser for.
    pub fn wanted(&self, limits: &Limits) -> usize {
        match self.settings.merge && self.engine.interpreter.is_some() {
            true => self.settings.best.saturating_mul(MERGED_PER_GRAPH).min(limits.best),
            false => self.settings.best,
        }
    }

    /// `words` are the tokens that the parser was given.
    pub fn graphs(&self, derivations: Vec<Derivation>, words: &[String]) -> Vec<Graph> {
        let mut graphs: Vec<(Graph, Vec<Meaning>)> = Vec::new();
        for derivation in derivations {
            let readings =
                self.engine.interpreter.as_ref().map(|it| it.readings(&derivation, words));
            let (meanings, truncated, error) = match readings {
                Some(Ok(readings)) => (readings.meanings, readings.truncated, None),
                Some(Err(error)) => (Vec::new(), false, Some(error.to_string())),
                None => (Vec::new(), false, None),
            };
            let may_merge = self.settings.merge && !meanings.is_empty();
            let covers = |known: &[Meaning]| meanings.iter().all(|it| known.contains(it));
            if may_merge && let Some((same, _)) = graphs.iter_mut().find(|it| covers(&it.1)) {
                same.merged += 1;
            } else if graphs.len() < self.settings.best {
                let dependencies =
                    (self.settings.dependencies && derivation.open.is_empty()).then(|| {
                        Dependencies::new(self.engine.parser.grammar(), words, Some(&derivation))
                    });
                let mut graph =
                    Graph { dependencies, ..Graph::new(derivation, self.settings.derived) };
                if !self.plan.skipped.is_empty() {
                    graph = graph.renumbered(&self.plan.kept);
                }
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
}
